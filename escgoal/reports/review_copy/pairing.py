"""Pairs the passages of a redrawn report with the lines of a printed one.

Two printings of one report break their lines and pages differently, and a PDF does not hold a page's text in reading
order. So each paragraph, row, caption and chart is looked for on its own, and its lines are struck off.
"""

import math
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from escgoal.reports.review_copy.passages import Line, Passage, Text

# The number of a footnote or an item, where it has a line of its own.
_MARKER = r"\s*\d\d?\.?\s*"
_OF_AN_ESTIMATE = 0.01
_LEAST_LIKENESS = 0.3
# In characters of a key: about two pages.
_NEARBY = 8000


@dataclass(frozen=True)
class Pair:
    """A passage and the lines that come nearest to it. With no passage, the lines are not in the redrawn report."""

    passage: Passage | None
    lines: list[Line]

    @cached_property
    def printed(self) -> Text:
        return Text(" ".join(line.words for line in self.lines))


def paired(passages: Sequence[Passage], lines: Sequence[Line]) -> list[Pair]:
    """Those that are not printed letter for letter."""
    heads = list({each.letters: each for each in passages if each.kind == "head"}.values())
    left, rest = list(passages), [line for line in lines if line.is_compared]
    pairs: list[Pair] = []
    # A paragraph that a page's end has parted is whole again once all that lies between its parts is struck off.
    while True:
        before = len(rest)
        for stage in _STAGES:
            found, rest = _struck_off(left, rest, stage)
            done = {id(pair.passage) for pair in found}
            left, pairs = [each for each in left if id(each) not in done], pairs + found
        _, rest = _struck_off(
            [head for head in heads if all(each.letters != head.letters for each in left)], rest, _Stage(_letters)
        )
        rest = [line for line in rest if not re.fullmatch(_MARKER, line.words)]
        if len(rest) == before:
            break
    pairs += [pair for pair in _nearest(left, rest) if not _is_of_heads(pair, heads)]
    return [pair for pair in pairs if not pair.passage or pair.passage.letters != pair.printed.letters]


def _is_of_heads(pair: Pair, heads: Sequence[Passage]) -> bool:
    """Whether it is only a head that is not printed, or part of one that is printed again."""
    if pair.passage:
        return pair.passage.kind == "head" and not pair.lines
    return any(pair.printed.letters in head.letters for head in heads if _words(pair.printed))


def _letters(text: Text) -> str:
    return text.letters


def _words(text: Text) -> str:
    """The unit of an axis goes with its numbers."""
    return re.sub("#|thousands|millions", "", text.shape)


def _shape(text: Text) -> str:
    return text.shape


class _Stage(NamedTuple):
    key: Callable[[Text], str]
    applies: Callable[[Passage], bool] = lambda _: True
    farthest: float = math.inf


# What could be mistaken for part of something else comes late: a heading may be a chart's label too.
_STAGES = (
    _Stage(_shape, lambda passage: passage.kind == "entry"),
    _Stage(_letters, lambda passage: not passage.could_be_a_label),
    _Stage(_shape, lambda passage: not passage.could_be_a_label, farthest=1),
    _Stage(_shape, lambda passage: not passage.could_be_a_label),
    _Stage(_words, lambda passage: passage.kind in ("chart", "item") and bool(_words(passage))),
    _Stage(_letters),
    _Stage(_shape),
)


def _struck_off(passages: Sequence[Passage], lines: Sequence[Line], stage: _Stage) -> tuple[list[Pair], list[Line]]:
    """The passages whose key is that of some lines in a row, and the lines that remain."""
    whole, starts = "".join(map(stage.key, lines)), [0, *accumulate(len(stage.key(line)) for line in lines)]
    taken: set[int] = set()
    found, last = [], 0
    for passage in filter(stage.applies, passages):
        wanted = stage.key(passage)
        for begin, end in ((max(last - _NEARBY, 0), last + _NEARBY + len(wanted)), (0, len(whole))):
            runs = [run for run in _runs(whole, starts, wanted, begin, end) if taken.isdisjoint(run)]
            pairs = [Pair(passage, list(lines[run.start : run.stop])) for run in runs]
            distances = [_distance(passage, pair.printed) if stage.key is _shape else 0 for pair in pairs]
            if runs and min(distances) < stage.farthest:
                best = distances.index(min(distances))
                taken.update(runs[best])
                found.append(pairs[best])
                last = starts[runs[best].stop]
                break
    return found, [line for i, line in enumerate(lines) if i not in taken]


def _runs(whole: str, starts: list[int], wanted: str, begin: int, end: int) -> Iterator[range]:
    while (begin := whole.find(wanted, begin, end)) >= 0:
        first, last = bisect_left(starts, begin), bisect_right(starts, begin + len(wanted)) - 1
        if (starts[first], starts[last]) == (begin, begin + len(wanted)):
            yield range(first, last)
        begin += 1


def _distance(passage: Passage, printed: Text) -> float:
    """How unlike their numbers are: 1 for each exact number that differs, and a little for each estimate."""
    ours, theirs = ([token for token in each.tokens if token.value is not None] for each in (passage, printed))
    return sum(
        _OF_AN_ESTIMATE * min(abs((b.value or 0) / (a.value or 1) - 1), 1) if a.mark else a.text != b.text
        for a, b in zip(ours, theirs, strict=False)
    )


def _nearest(passages: Sequence[Passage], lines: Sequence[Line]) -> list[Pair]:
    """Each line goes to the passage that has most of its pairs of words, or else with the line before it."""
    pairs = [Pair(passage, []) for passage in passages]
    holders: dict[tuple[str, str], list[int]] = {}
    for number, passage in enumerate(passages):
        for words in passage.pairs:
            holders.setdefault(words, []).append(number)
    last = None
    for line in lines:
        votes = Counter(number for words in line.pairs for number in holders.get(words, ()))
        best = max(votes, key=lambda n: (votes[n], n == last, not pairs[n].lines), default=None)
        follows = last is not None and pairs[last].lines[-1].number == line.number - 1
        if best is not None and _words(line) and votes[best] >= _LEAST_LIKENESS * len(line.pairs):
            last = best
        elif last is None or not follows:
            last = len(pairs)
            pairs.append(Pair(None, []))
        pairs[last].lines.append(line)
    return pairs
