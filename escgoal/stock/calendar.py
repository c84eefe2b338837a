"""Spawners, harvest and run by calendar year, worked out from whichever of them were observed."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from escgoal.stock.series import Ages, ByYear, Fishery, Hatchery, Index, Inriver, Series

ByAge = dict[int, float]


@dataclass(frozen=True)
class Calendar:
    """`counted` is direct escapement, or an earlier count less harvest; `spawners` adds expanded index counts.

    `strays` are the hatchery fish among the spawners. They are in the run, but in no harvest.
    """

    counted: Series
    spawners: Series
    run: ByYear
    run_at_age: dict[int, ByAge]
    averaged: frozenset[int]
    strays: ByYear = field(default_factory=dict)

    @property
    def harvest(self) -> ByYear:
        spawners = self.spawners.values
        return {year: max(run - spawners[year], 0) for year, run in self.run.items() if year in spawners}

    @property
    def harvest_rate(self) -> ByYear:
        """Of the natural-origin run."""
        natural = {year: run - self.strays.get(year, 0) for year, run in self.run.items()}
        return {year: harvest / natural[year] for year, harvest in self.harvest.items() if natural[year] > 0}

    def is_mostly_unaged(self, ages: Ages | None) -> bool:
        """Whether most runs were parted among several broods by assumed or average ages."""
        if not ages or len(ages.ages) == 1:
            return False
        return ages.assumed or 2 * len(self.averaged) > len(self.run_at_age)


def build_calendar(
    escapement: Series,
    indices: Sequence[Index],
    run: Series,
    fisheries: Sequence[Fishery],
    ages: Ages | None,
    inriver: Sequence[Inriver] = (),
    hatchery: Hatchery | None = None,
) -> Calendar:
    """The count nearest the spawning grounds gives a year's spawners. Runs by age leave out hatchery fish."""
    counted, upstream_first = escapement, sorted(inriver, key=lambda count: -count.passed)
    for count in upstream_first:
        counted = _preferring(counted, _left_by(fisheries[count.passed :], count.series))
    if fisheries:
        counted = _preferring(counted, replace(_left_by(fisheries, run), minimums={}))
    spawners = counted
    for index in indices:
        expanded = index.expanded
        spawners = _preferring(spawners, Series(expanded.values, {}, expanded.minimums))
    totals, run_at_age, averaged = dict(run.values), {}, set()
    from_hatchery = {year: fish * hatchery.share_in(year) for year, fish in spawners.values.items()} if hatchery else {}
    separate = any(fishery.ages for fishery in fisheries)
    for year in sorted({*spawners.values, *run.values, *(year for count in inriver for year in count.series.values)}):
        shares = _shares(ages, year)
        # The fish at each stage of the run at which they are known, with the fisheries that they have come through.
        stages = [(spawners.values[year], fisheries)] if year in spawners.values else []
        strays = from_hatchery.get(year, 0.0)
        can_part_strays = bool(stages) or not hatchery
        if can_part_strays:
            stages += [
                (c.series.values[year], fisheries[: c.passed]) for c in upstream_first if year in c.series.values
            ]
        by_age = None
        if fisheries and (separate or year not in run.values):
            before = (_before_fishing(year, fish - strays, shares, passed) for fish, passed in stages)
            by_age = next(filter(None, before), None)
        if by_age is None and year in run.values and can_part_strays:
            by_age = {age: (run.values[year] - strays) * share for age, share in shares.items()}
        if by_age is not None:
            totals.setdefault(year, sum(by_age.values()) + strays)
        if by_age is not None and ages and _UNAGED not in by_age:
            run_at_age[year] = by_age
            if year not in ages.shares:
                averaged.add(year)
    return Calendar(counted, spawners, dict(sorted(totals.items())), run_at_age, frozenset(averaged), from_hatchery)


_UNAGED = 0


def _preferring(first: Series, second: Series) -> Series:
    values = dict(sorted((second.values | first.values).items()))
    minimums = {year: value for year, value in (second.minimums | first.minimums).items() if year not in values}
    cv = {year: cv for year, cv in second.cv.items() if year not in first.values} | first.cv
    return Series(values, cv, minimums)


def _shares(ages: Ages | None, year: int) -> ByAge:
    shares = ages.shares.get(year, ages.average) if ages else None
    return dict(zip(ages.ages, shares, strict=True)) if ages and shares else {_UNAGED: 1.0}


def _rate(fishery: Fishery, year: int) -> float | None:
    if fishery.kind == "assumed":
        return fishery.assumed(year).mean
    return None if fishery.kind == "borrowed" else fishery.rate.values.get(year)


def _left_by(fisheries: Sequence[Fishery], count: Series) -> Series:
    left, at_least = (
        {year: fish for year, size in sizes.items() if (fish := _survivors(year, size, fisheries)) is not None}
        for sizes in (count.values, count.minimums)
    )
    return Series(left, _survivor_cvs(left, count, fisheries), at_least)


def _survivors(year: int, fish: float, fisheries: Sequence[Fishery]) -> float | None:
    for fishery in fisheries:
        if year in fishery.harvest.values:
            fish -= fishery.harvest.values[year]
        elif (rate := _rate(fishery, year)) is not None:
            fish *= 1 - rate
        else:
            return None
    # Errors of measurement can leave fewer than none, which is no count.
    return fish if fish >= 0 else None


def _survivor_cvs(survivors: ByYear, run: Series, fisheries: Sequence[Fishery]) -> ByYear:
    """By the delta method, for years in which the run's error is known."""
    cvs = {}
    for year in (year for year in run.cv if survivors.get(year, 0) > 0):
        fish, variance = run.values[year], (run.values[year] * run.cv[year]) ** 2
        for fishery in fisheries:
            if (caught := fishery.harvest.values.get(year)) is not None:
                fish, variance = fish - caught, variance + (caught * fishery.harvest.cv.get(year, 0)) ** 2
            else:
                rate = _rate(fishery, year) or 0.0
                variance = variance * (1 - rate) ** 2 + (fish * rate * fishery.rate.cv.get(year, 0)) ** 2
                fish *= 1 - rate
        cvs[year] = variance**0.5 / fish
    return cvs


def _before_fishing(year: int, spawners: float, shares: ByAge, fisheries: Sequence[Fishery]) -> ByAge | None:
    """The run by age, from the spawners back down through each fishery. None if a fishery's take is unknown."""
    fish = {age: spawners * share for age, share in shares.items()}
    for fishery in reversed(fisheries):
        if year in fishery.harvest.values:
            caught = _shares(fishery.ages, year) if fishery.ages else shares
            for age, share in caught.items():
                fish[age] = fish.get(age, 0) + fishery.harvest.values[year] * share
        elif (rate := _rate(fishery, year)) is not None:
            fish = {age: number / (1 - rate) for age, number in fish.items()}
        elif fishery.kind == "borrowed" and _UNAGED not in fish:
            fish = {age: number / (1 - fishery.borrowed(year - age)) for age, number in fish.items()}
        else:
            return None
    return fish
