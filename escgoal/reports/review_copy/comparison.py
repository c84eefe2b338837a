"""Each figure of a review copy beside the rerun's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from escgoal.analyses.assessment import Assessment
from escgoal.reports.review_copy.figures import MAIN_GROUPS, Figure, figures_of
from escgoal.reports.review_copy.printed import reference_points
from escgoal.reports.review_copy.proofreading import Basis, Difference, Proof
from escgoal.reports.review_copy.unpacking import ReviewCopy
from escgoal.reports.sections.names import full_name
from escgoal.reports.templating.document import text_of
from escgoal.reports.typesetting import numbers
from escgoal.version import __version__

_MOST_QUOTED = 20
_AS_PRINTED = "as printed"
_OF_AN_ANALYSIS = ("reference points", "candidate goals")


@dataclass(frozen=True)
class Comparison:
    stock: str
    group: str
    name: str
    reported: str
    rerun: str
    allowed: str
    agrees: bool


@dataclass
class Verification:
    """`problems` are files that fail their hashes, and stocks that could not be rerun."""

    files: int
    version: str | None
    has_record: bool
    comparisons: list[Comparison] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    kept: Path | None = None
    proof: Proof | None = None

    @property
    def differing(self) -> list[Comparison]:
        return [each for each in self.comparisons if not each.agrees]

    @property
    def misprinted(self) -> list[Difference]:
        """The places where the pages are not what the attachments give."""
        return [each for each in (self.proof.differences if self.proof else ()) if each.decisive]

    @property
    def agrees(self) -> bool:
        return not self.problems and not self.differing and not self.misprinted

    @property
    def exit_status(self) -> int:
        return 0 if self.agrees else 1


def compared(copy: ReviewCopy, rerun: Sequence[Assessment]) -> Iterator[Comparison]:
    for a in rerun:
        name, figures = full_name(a.stock), {figure.name: figure for figure in figures_of(a)}
        for key, value in copy.figures_for(a.stock).items():
            yield _beside(name, figures.get(key) or Figure("not in the rerun", repr(key[:60]), None), value)
        for each in reference_points(copy, a.stock):
            figure = figures.get(each.name) or Figure(_AS_PRINTED, each.name, None)
            group = _AS_PRINTED if copy.record else MAIN_GROUPS[0]
            yield _beside(name, figure, each.value, each.rounding, group)


def _beside(stock: str, figure: Figure, value: float | None, rounding: float = 0, group: str = "") -> Comparison:
    def shown(number: float | None) -> str:
        return text_of(figure.form(number))

    ends = dict.fromkeys(map(shown, (figure.low, figure.high)))
    allowed = " to ".join(ends) if figure.value is not None and len(ends) > 1 else ""
    name = f"{figure.name}, {_AS_PRINTED}" if group == _AS_PRINTED else figure.name
    return Comparison(
        stock, group or figure.group, name, shown(value), shown(figure.value), allowed, figure.admits(value, rounding)
    )


def described(found: Verification, *, every: bool) -> Iterator[str]:
    """The main figures and any that differ, a count of the rest, and the verdict."""
    by_stock: dict[str, list[Comparison]] = {}
    for each in found.comparisons:
        by_stock.setdefault(each.stock, []).append(each)
    for stock, comparisons in by_stock.items():
        is_analysed = len(by_stock) == 1 or any(each.group in _OF_AN_ANALYSIS for each in comparisons)
        main = MAIN_GROUPS if is_analysed else ()
        listed = [each for each in comparisons if every or each.group in main or not each.agrees]
        if not listed:
            yield f"{stock}: {numbers.counted(comparisons, 'figure agrees', 'figures agree')}."
            continue
        width = max((len(each.name) for each in listed), default=0)
        yield stock
        yield f"  {'':{width}}  {'Reported':>11} {'Rerun':>11}"
        for each in listed:
            verdict = "agrees" if each.agrees else "DIFFERS"
            allowance = (
                f" (sampling error allows {each.allowed})" if each.allowed and (every or not each.agrees) else ""
            )
            yield f"  {each.name:{width}}  {each.reported:>11} {each.rerun:>11}  {verdict}{allowance}"
        if rest := len(comparisons) - len(listed):
            yield f"  {numbers.counted(rest, 'other figure agrees', 'other figures agree')}."
    yield from _passages(found, every=every)
    yield ""
    yield from _verdict(found)


def _passages(found: Verification, *, every: bool) -> Iterator[str]:
    doubtful = [each for each in (found.proof.differences if found.proof else ()) if not each.decisive]
    for heading, differences in (
        ("The pages DIFFER from what the attachments give:", found.misprinted),
        ("These passages differ, as sampling can make them. Read them:", doubtful),
    ):
        if differences:
            yield f"\n{heading}"
        for each in differences if every else differences[:_MOST_QUOTED]:
            yield f"  Page {each.page} of the PDF: {each.printed}" if each.page else "  Missing from the PDF"
            yield f"    It should be: {each.redrawn}" if each.redrawn else "    It should not be there."
        if not every and len(differences) > _MOST_QUOTED:
            yield f"  --all lists {len(differences) - _MOST_QUOTED:,} more."


def _scope(proof: Proof) -> Iterator[str]:
    passages = f"Compared with a report redrawn from the attachments: {proof.passages:,} paragraphs, rows and charts"
    if proof.basis is Basis.EXACT:
        yield f"{passages}, in every word and number."
    elif proof.basis is Basis.SAMPLED:
        yield f"{passages}. Goals, findings and counts were held to be exact, and estimates to be within their error."
        yield "Not compared: the axes of charts, and any added line that has only numbers or a chart's words."
        if proof.unjudged:
            yield f"Not compared: {proof.unjudged:,} lesser estimates, such as diagnostics, whose error is not known."
    else:
        yield "Compared on the pages: the tables of reference points, and that each goal is printed somewhere."
        yield "Not compared: all other text, which another version or the authors' own templates worded."
    yield "Not compared: the lines and bars of charts, pictures, equations, and anything in the margins."


def _verdict(found: Verification) -> Iterator[str]:
    total = len(found.comparisons)
    if found.proof:
        yield from _scope(found.proof)
    if (found.differing or found.misprinted) and found.version != __version__:
        made_by = f"escgoal {found.version}" if found.version else "another version"
        yield f"It was made by {made_by}, and this is {__version__}. docs/upgrading.md says which results changed."
    if found.misprinted:
        places = numbers.counted(found.misprinted, "place")
        yield f"The review copy does not agree: in {places} its pages are not what its attachments give."
    if found.differing:
        yield f"The rerun does not agree: {len(found.differing):,} of {total:,} figures are beyond sampling error."
    elif found.problems:
        yield "The review copy could not be verified."
    elif found.misprinted:
        return
    elif total:
        yield f"All {found.files:,} files match their hashes."
        yield f"The rerun agrees: all {total:,} figures are within sampling error."
    else:
        yield f"All {found.files:,} files match their hashes, and the rerun finished with no figure to compare."
