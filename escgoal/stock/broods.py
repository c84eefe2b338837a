"""The brood table: each year's spawners and the fish that they produced."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Literal

from escgoal.stock.series import Age, ByYear

# A brood is completed if the ages it lacks make up no more than this share of an average return.
MINOR_SHARE = 0.05

Reason = Literal["no spawners", "no return", "incomplete", "zero spawners", "zero return"]
Returns = dict[Age, ByYear]
# By brood year, the labels of the ages whose return is not known.
Lacking = dict[int, tuple[str, ...]]


@dataclass(frozen=True)
class Brood:
    year: int
    spawners: float | None
    recruits: float | None
    by_age: dict[int, float] = field(default_factory=dict)
    completed: tuple[str, ...] = ()
    lacking: tuple[str, ...] = ()

    @property
    def reason(self) -> Reason | None:
        """Why the brood is left out of a spawner-recruit fit, if it is."""
        if self.recruits is None:
            return "incomplete" if self.lacking else "no return"
        if self.spawners is None:
            return "no spawners"
        if self.spawners == 0:
            return "zero spawners"
        return "zero return" if self.recruits == 0 else None


@dataclass(frozen=True)
class BroodTable:
    """`recruits_cv` holds only the errors that were given.

    The `young` broods were left out as plainly not all back. The `doubtful` ones are used, but may not be.
    """

    broods: tuple[Brood, ...]
    maturity: dict[int, float]
    built: bool = False
    recruits_cv: ByYear = field(default_factory=dict)
    young: tuple[int, ...] = ()
    doubtful: tuple[int, ...] = ()

    @property
    def recruits(self) -> ByYear:
        return {brood.year: brood.recruits for brood in self.broods if brood.recruits is not None}

    @property
    def left_out(self) -> dict[Reason, list[int]]:
        reasons: dict[Reason, list[int]] = {}
        for brood in self.broods:
            if brood.reason:
                reasons.setdefault(brood.reason, []).append(brood.year)
        return reasons

    @property
    def completed(self) -> list[int]:
        return [brood.year for brood in self.broods if brood.completed and not brood.reason]


def from_totals(spawners: ByYear, recruits: ByYear, lacking: Lacking) -> BroodTable:
    """A total that lacks some ages is no return. Zeros after the last return are broods that have not come back yet."""
    last = max((year for year, value in recruits.items() if value and year not in lacking), default=0)
    known = {year: value for year, value in recruits.items() if year <= last and year not in lacking}
    years = sorted({*spawners, *known, *lacking})
    return BroodTable(tuple(Brood(y, spawners.get(y), known.get(y), lacking=lacking.get(y, ())) for y in years), {})


def from_runs(spawners: ByYear, run_at_age: dict[int, dict[int, float]]) -> BroodTable:
    ages = sorted({age for run in run_at_age.values() for age in run})
    returns = {Age(age, str(age)): {year - age: run.get(age, 0.0) for year, run in run_at_age.items()} for age in ages}
    broods = _completed(spawners, _without_unreturned(returns) if len(ages) > 1 else returns, sorted(spawners))
    return BroodTable(broods, _maturity(broods), built=True)


def from_returns(spawners: ByYear, returns: Returns) -> BroodTable:
    """From returns by age as typed, where a zero or a blank may each mean none or unknown."""
    returns = _blanks_as_none(_without_unreturned(returns))
    years = sorted({*spawners, *(year for values in returns.values() for year, value in values.items() if value)})
    broods = _completed(spawners, returns, years)
    return BroodTable(broods, _maturity(broods))


def _usual(returns: Returns) -> dict[Age, float]:
    return {age: fmean(values.values()) if values else 0.0 for age, values in returns.items()}


def _is_minor(ages: Iterable[Age], usual: dict[Age, float]) -> bool:
    return sum(usual[age] for age in ages) <= MINOR_SHARE * sum(usual.values())


def _seen_years(returns: Returns) -> set[int]:
    """The calendar years in which any fish returned."""
    return {year + age.total for age, values in returns.items() for year, value in values.items() if value}


def _without_unreturned(returns: Returns) -> Returns:
    """Drop zeros that stand for calendar years with no record: those yet to come, and those never sampled.

    A zero in a rare age of the last brood may be a true zero. So a stretch of years with no fish at all counts
    as unrecorded only where that costs some brood a major age.
    """
    seen, usual = _seen_years(returns), _usual(returns)
    if not seen:
        return {age: {} for age in returns}
    broods = {year for values in returns.values() for year in values}
    empty = {year + age.total for year in broods for age in returns} - seen
    stretches = [{year for year in empty if year < min(seen)}, {year for year in empty if year > max(seen)}]
    stretches += [{year} for year in empty if min(seen) < year < max(seen)]
    unrecorded: set[int] = set()
    for stretch in stretches:
        if not all(_is_minor((age for age in returns if year + age.total in stretch), usual) for year in broods):
            unrecorded |= stretch
    return {
        age: {year: value for year, value in values.items() if year + age.total not in unrecorded}
        for age, values in returns.items()
    }


def _blanks_as_none(returns: Returns) -> Returns:
    """In a rare age's column that is mostly blank, a blank in a recorded year means that none were seen."""
    seen, usual = _seen_years(returns), _usual(returns)
    return {
        age: {year - age.total: 0.0 for year in seen} | values
        if _is_minor([age], usual) and 2 * len(values) < len(seen)
        else values
        for age, values in returns.items()
    }


def _completed(spawners: ByYear, returns: Returns, years: list[int]) -> tuple[Brood, ...]:
    usual, broods = _usual(returns), []
    for year in years:
        known = {age: values[year] for age, values in returns.items() if year in values}
        missing = sorted(age for age in returns if age not in known and usual[age])
        labels = tuple(age.label for age in missing)
        if not known or not _is_minor(missing, usual):
            broods.append(Brood(year, spawners.get(year), None, lacking=labels if any(known.values()) else ()))
            continue
        # The mean return at that age fills the gap. A brood that it would swamp gets that age's usual share instead.
        fill, seen = sum(usual[age] for age in missing), sum(known.values())
        scale = seen / sum(usual[age] for age in known) if fill > 2 * MINOR_SHARE * seen else 1.0
        by_age: dict[int, float] = {}
        for age, value in sorted((known | {age: usual[age] * scale for age in missing}).items()):
            by_age[age.total] = by_age.get(age.total, 0) + value
        broods.append(Brood(year, spawners.get(year), sum(by_age.values()), by_age, completed=labels))
    return tuple(broods)


def _maturity(broods: tuple[Brood, ...]) -> dict[int, float]:
    whole = [(brood.by_age, brood.recruits) for brood in broods if brood.recruits]
    ages = sorted({age for by_age, _ in whole for age, value in by_age.items() if value})
    return {age: fmean(by_age.get(age, 0) / total for by_age, total in whole) for age in ages}
