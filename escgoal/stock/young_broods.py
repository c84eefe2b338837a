"""Whether the last broods of a table of bare totals are all back.

A table that is brought up to date each year ends in a ramp: a brood of which only the jacks have returned, and before
it one or two that lack their older fish. A real collapse looks the same but for the calendar, so a brood is left out
only when it is both too young to be back and as small as its jacks alone would make it.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import takewhile
from statistics import median

from escgoal.stock.series import ByYear

# The age of the first jacks, and the oldest age that can be a main part of a return. Pink salmon have one age.
_AGES = {"chinook": (3, 6), "sockeye": (3, 6), "chum": (3, 5), "coho": (2, 4), "pink": (2, 2)}
_AGES_OF_MOST, _OLDEST_OF_ANY = (3, 5), 6
# As shares of a usual return: the most that is taken for jacks alone. The less that the calendar says, the more the
# size must, since a whole brood of sockeye has been known to come back at 0.3% of the usual.
_JACKS_BY_SPECIES_AND_YEAR, _JACKS_BY_YEAR, _JACKS_BY_RAMP, _JACKS_BY_SIZE_ALONE = 0.2, 0.05, 0.01, 0.001
# And the most that raises a doubt.
_SMALL_BY_SPECIES_AND_YEAR, _SMALL = 0.5, 0.25
_STEEP = 5
_MOST_BROODS_OF_JACKS = 2
_LAST_BROODS, _FEWEST_EARLIER = 3, 3


@dataclass(frozen=True)
class YoungBroods:
    """`lacking` has the ages that each plain case has yet to return at. The `doubtful` broods stay in the fit."""

    lacking: dict[int, tuple[str, ...]] = field(default_factory=dict)
    doubtful: tuple[int, ...] = ()

    def among(self, years: Collection[int]) -> "YoungBroods":
        lacking = {year: ages for year, ages in self.lacking.items() if year in years}
        return YoungBroods(lacking, tuple(year for year in self.doubtful if year in years))


def young_broods(spawners: ByYear, totals: ByYear, species: str | None, last_year: int) -> YoungBroods:
    """`last_year` is that of the last count. It dates the returns only if it is later than the last brood with one."""
    sizes = _sizes(spawners, totals)
    first, oldest = _AGES.get(species or "", _AGES_OF_MOST)
    if not sizes or first == oldest:
        return YoungBroods()
    is_known, is_dated = species in _AGES, last_year > max(sizes)
    latest_first = sorted(sizes, reverse=True)
    if is_dated:
        of_jacks = _JACKS_BY_SPECIES_AND_YEAR if is_known else _JACKS_BY_YEAR
    else:
        is_ramp = _STEEP * sizes[latest_first[0]] < sizes[latest_first[1]] <= _SMALL
        of_jacks = _JACKS_BY_RAMP if is_ramp else _JACKS_BY_SIZE_ALONE

    jacks = list(takewhile(lambda year: last_year - year <= first and sizes[year] <= of_jacks, latest_first))
    if 0 < len(jacks) <= _MOST_BROODS_OF_JACKS:
        through = max(last_year, min(jacks) + first)
        ages_to_come = {year: range(max(through - year + 1, first), oldest + 1) for year in sorted(sizes)}
        lacking = {year: tuple(map(str, ages)) for year, ages in ages_to_come.items() if ages}
        may_lack_the_oldest = [year for year in sizes if year not in lacking and through - year < _OLDEST_OF_ANY]
        return YoungBroods(lacking, () if is_known else tuple(may_lack_the_oldest))

    def is_doubtful(year: int) -> bool:
        age = last_year - year
        if not is_dated:
            return age < oldest and sizes[year] < min(_SMALL, *(sizes[y] for y in latest_first[_LAST_BROODS:]))
        if is_known:
            return age < oldest - 1 or (age < oldest and sizes[year] <= _SMALL_BY_SPECIES_AND_YEAR)
        return age < oldest and sizes[year] <= _SMALL

    return YoungBroods(doubtful=tuple(sorted(takewhile(is_doubtful, latest_first))))


def _sizes(spawners: ByYear, totals: ByYear) -> ByYear:
    """Each return as a share of the usual one, in fish or for each spawner, whichever makes it look the larger."""
    returns = {year: fish for year, fish in sorted(totals.items()) if fish}
    earlier = list(returns)[:-_LAST_BROODS]
    if len(earlier) < _FEWEST_EARLIER:
        return {}
    per_spawner = {year: fish / spawners[year] for year, fish in returns.items() if spawners.get(year)}
    usual = median(returns[year] for year in earlier)
    usual_per_spawner = median([per_spawner[year] for year in earlier if year in per_spawner] or [float("inf")])
    return {year: max(fish / usual, per_spawner.get(year, 0) / usual_per_spawner) for year, fish in returns.items()}
