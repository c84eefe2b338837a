"""Judges each place where a review copy's pages are not those that its attachments give."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import Enum

from escgoal.analyses.assessment import Assessment
from escgoal.reports.review_copy.figures import Figure, figures_of
from escgoal.reports.review_copy.pairing import Pair, paired
from escgoal.reports.review_copy.passages import Line, Passage, Token
from escgoal.reports.typesetting import numbers
from escgoal.stock import Stock

Reported = Callable[[Stock], Mapping[str, float | None]]

_OF_A_FINDING = ("seg", "beg", "oeg", "recommend", "recommends", "recommended")
_AROUND = 6
# A smaller one could as well be a number of years or of draws.
_LEAST_TELLING_COUNT = 100


class Basis(Enum):
    """What the pages can be held to."""

    EXACT = "The rerun's numbers are the authors' to the last digit."
    SAMPLED = "The rerun's numbers differ from the authors' by sampling error."
    REWORDED = "Another version, or the authors' own templates, chose the words."


@dataclass(frozen=True)
class Difference:
    """One that is not `decisive` could come of sampling, and is for the reviewer to read."""

    page: int | None
    printed: str
    redrawn: str
    decisive: bool


@dataclass(frozen=True)
class Proof:
    """`unjudged` counts the estimates that differ, and whose sampling error is not known."""

    basis: Basis
    passages: int
    differences: list[Difference]
    unjudged: int


class Proofreader:
    """`reported` gives the figures that the authors had for a stock, and `marks` are those of the redrawn estimates."""

    def __init__(
        self, basis: Basis, rerun: Sequence[Assessment], reported: Reported, marks: Mapping[float, str]
    ) -> None:
        self._basis, self._unjudged = basis, 0
        figures = [(figure, reported(a.stock).get(figure.name)) for a in rerun for figure in figures_of(a)]
        self._figures = {marks[each.value]: each for each, _ in figures if each.value and each.value in marks}
        self._candidates = {
            (numbers.count(each.value), numbers.count(theirs))
            for each, theirs in figures
            if each.group == "candidate goals"
        }
        self._goals = [goal for a in rerun for goal in (a.stock.goals.current, a.stock.finding) if goal]
        counts = (n for a in rerun for n in a.stock.counts(a.stock.units).values.values() if n >= _LEAST_TELLING_COUNT)
        self._given = set(map(numbers.count, [*counts, *(bound for goal in self._goals for bound in goal.bounds)]))

    def proof(self, passages: Sequence[Passage], lines: Sequence[Line]) -> Proof:
        if self._basis is Basis.REWORDED:
            differences = list(self._missing_goals(passages, lines))
        else:
            pairs = paired(passages, lines)
            if self._basis is Basis.SAMPLED:
                pairs = _without_stray_axes(pairs, passages)
            differences = [each for pair in pairs for each in self._differences(pair)]
        return Proof(self._basis, len(passages), differences, self._unjudged)

    def _missing_goals(self, passages: Sequence[Passage], lines: Sequence[Line]) -> Iterator[Difference]:
        ours, theirs = (
            " ".join(["", *(t.text for text in each for t in text.tokens), ""]) for each in (passages, lines)
        )
        for bounds in dict.fromkeys(tuple(map(numbers.count, goal.bounds)) for goal in self._goals):
            if (wanted := f" {' '.join(bounds)} ") in ours and wanted not in theirs:
                yield Difference(None, "", f"a goal of {'–'.join(bounds)}", decisive=True)

    def _differences(self, pair: Pair) -> Iterator[Difference]:
        ours, theirs = pair.passage.tokens if pair.passage else [], pair.printed.tokens
        for here, there in _unlike(ours, theirs):
            if self._is_explained(pair.passage, ours[here], theirs[there]):
                continue
            decisive = self._is_decisive(pair.passage, ours[here], theirs[there])
            if decisive or not (pair.passage and pair.passage.kind == "chart"):
                redrawn = pair.passage.around(here, _AROUND) if pair.passage else ""
                page = pair.lines[0].page if pair.lines else None
                yield Difference(page, pair.printed.around(there, _AROUND), redrawn, decisive)

    def _is_explained(self, passage: Passage | None, redrawn: list[Token], printed: list[Token]) -> bool:
        if passage and _is_of_the_layout(passage, redrawn, printed):
            return True
        if self._basis is Basis.EXACT or not _is_one_number(redrawn, printed):
            return False
        (ours,), (theirs,) = redrawn, printed
        if not ours.mark:
            return (ours.text, theirs.text) in self._candidates
        if figure := self._figures.get(ours.mark):
            return _admits(figure, ours, theirs)
        self._unjudged += 1
        return True

    def _is_decisive(self, passage: Passage | None, redrawn: list[Token], printed: list[Token]) -> bool:
        """Sampling can change the words around an estimate, but no goal, finding or count among them."""
        if self._basis is Basis.EXACT or not passage:
            return True
        if passage.is_about_sampling:
            return False
        if _is_one_number(redrawn, printed) and redrawn[0].mark:
            return True
        is_given = any(not each.mark and each.text in self._given for each in redrawn)
        is_of_a_finding = any(each.text in _OF_A_FINDING for each in (*redrawn, *printed))
        return is_given or is_of_a_finding or not (passage.kind == "chart" or any(each.mark for each in passage.tokens))


def _without_stray_axes(pairs: list[Pair], passages: Sequence[Passage]) -> list[Pair]:
    """An axis follows the estimates that it spans, so its printed labels may be paired with no chart."""
    labels = {"thousands", "millions", *(t.text for each in passages if each.kind == "chart" for t in each.tokens)}
    return [
        pair
        for pair in pairs
        if pair.passage or any(not t.is_number and t.text not in labels for t in pair.printed.tokens)
    ]


def _unlike(ours: list[Token], theirs: list[Token]) -> Iterator[tuple[slice, slice]]:
    """Words are lined up first, so that a number is set against the one in its place."""
    a, b = ([each.shape for each in tokens] for tokens in (ours, theirs))
    for kind, i, i_end, j, j_end in SequenceMatcher(None, a, b, autojunk=False).get_opcodes():
        if kind == "equal":
            places = zip(range(i, i_end), range(j, j_end), strict=True)
            yield from ((slice(m, m + 1), slice(n, n + 1)) for m, n in places if ours[m].text != theirs[n].text)
        elif "".join(each.text for each in ours[i:i_end]) != "".join(each.text for each in theirs[j:j_end]):
            yield slice(i, i_end), slice(j, j_end)


def _is_one_number(redrawn: list[Token], printed: list[Token]) -> bool:
    return len(redrawn) == len(printed) == 1 and redrawn[0].is_number and printed[0].is_number


def _is_of_the_layout(passage: Passage, redrawn: list[Token], printed: list[Token]) -> bool:
    """The number of a page in the contents, or of an item in a list."""
    if passage.kind == "entry":
        return redrawn == passage.tokens[-1:] and _is_one_number(redrawn, printed)
    return passage.kind == "item" and not redrawn and all(each.is_number for each in printed)


def _admits(figure: Figure, ours: Token, theirs: Token) -> bool:
    """Both are rounded, to three digits or to the places that they show, and may be in percent."""
    value, shown = figure.value or 0, ours.value or 0
    scale = 100 if abs(shown - 100 * value) < abs(shown - value) else 1
    places = re.fullmatch(r"\D?[\d,]+\.(\d+)", ours.text)
    step = 10 ** -len(places[1]) if places else max(0.01 * abs(shown), 0 if "10−" in ours.text else 1)
    return abs(shown - (theirs.value or 0)) <= scale * max(figure.high - value, value - figure.low) + step
