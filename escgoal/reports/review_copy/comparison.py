"""Each figure of a review copy beside the rerun's."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from escgoal.analyses.assessment import Assessment
from escgoal.reports.review_copy.figures import MAIN_GROUPS, Figure, figures_of
from escgoal.reports.review_copy.printed import reference_points
from escgoal.reports.review_copy.unpacking import ReviewCopy
from escgoal.reports.sections.names import full_name
from escgoal.reports.templating.document import text_of
from escgoal.reports.typesetting import numbers
from escgoal.version import __version__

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

    @property
    def differing(self) -> list[Comparison]:
        return [each for each in self.comparisons if not each.agrees]

    @property
    def agrees(self) -> bool:
        return not self.problems and not self.differing

    @property
    def exit_status(self) -> int:
        return 0 if self.agrees else 1


def compared(copy: ReviewCopy, rerun: Sequence[Assessment]) -> Iterator[Comparison]:
    recorded = copy.record.figures if copy.record else {}
    for a in rerun:
        name, figures = full_name(a.stock), {figure.name: figure for figure in figures_of(a)}
        for key, value in recorded.get(a.stock.origin.name, recorded.get(a.stock.id, {})).items():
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
    yield ""
    yield from _verdict(found)


def _verdict(found: Verification) -> Iterator[str]:
    total = len(found.comparisons)
    if not found.has_record and not found.problems:
        yield "This copy has no record of its figures, so only its printed tables of reference points were compared."
    if found.differing and found.version != __version__:
        made_by = f"escgoal {found.version}" if found.version else "another version"
        yield f"It was made by {made_by}, and this is {__version__}. docs/upgrading.md says which results changed."
    if found.differing:
        yield f"The rerun does not agree: {len(found.differing):,} of {total:,} figures are beyond sampling error."
    elif found.problems:
        yield "The review copy could not be verified."
    elif total:
        yield f"All {found.files:,} files match their hashes."
        yield f"The rerun agrees: all {total:,} figures are within sampling error."
    else:
        yield f"All {found.files:,} files match their hashes, and the rerun finished with no figure to compare."
