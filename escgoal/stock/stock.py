"""A stock, validated. Analyses take it as it is and do not check it again."""

import datetime
from dataclasses import dataclass, field, replace
from pathlib import Path
from statistics import fmean
from typing import Any

from escgoal.spec.analyses import Analyses, Rule
from escgoal.spec.cures import Cures
from escgoal.spec.stock import Kind, StockFile
from escgoal.stock.annotations import Annotations
from escgoal.stock.broods import Brood, BroodTable
from escgoal.stock.calendar import Calendar
from escgoal.stock.goals import FEMALES, INRIVER, SPAWNERS, Goal, GoalHistory
from escgoal.stock.names import NameKey, name_key, without_line
from escgoal.stock.previous import PreviousDraws
from escgoal.stock.prose import Prose
from escgoal.stock.river import River
from escgoal.stock.series import Ages, ByYear, Covariate, Fishery, Hatchery, Index, Inriver, Series
from escgoal.stock.streams import Filling

# After the last count, a longer stretch would rest on the rates of the past more than on any data.
_MOST_YEARS_ON_HARVEST = 3


@dataclass(frozen=True)
class Reading:
    role: str
    table: str
    column: str
    years: tuple[int, ...]
    values: ByYear = field(default_factory=dict)


@dataclass(frozen=True)
class Scenario:
    name: str
    changes: dict[str, Any]
    stock: "Stock"
    overlay: bool = False


@dataclass(frozen=True)
class Stock:
    id: str
    name: str
    origin: Path
    spec: StockFile
    kind: Kind
    species: str | None
    line: str | None
    listed_years: tuple[int, ...]
    escapement: Series
    female_share: ByYear
    indices: tuple[Index, ...]
    run: Series
    fisheries: tuple[Fishery, ...]
    ages: Ages | None
    river: River | None
    calendar: Calendar
    brood_table: BroodTable | None
    goals: GoalHistory
    finding: Goal | None
    remove_goal: bool
    prose: Prose
    previous: PreviousDraws | None
    readings: tuple[Reading, ...]
    unread: dict[str, list[str]]
    notes: tuple[str, ...]
    inputs: dict[str, Path]
    warnings: tuple[str, ...] = ()
    scenarios: tuple[Scenario, ...] = ()
    annotations: Annotations = field(default_factory=Annotations)
    table_name: str | None = None
    sheet_found: str | None = None
    streams: dict[str, Series] = field(default_factory=dict)
    filling: Filling = field(default_factory=Filling)
    inriver: tuple[Inriver, ...] = ()
    covariates: tuple[Covariate, ...] = ()
    hatchery: Hatchery | None = None
    cures: Cures = field(default_factory=Cures, compare=False)

    @property
    def doubts(self) -> tuple[str, ...]:
        """The first release's name for `warnings`."""
        return self.warnings

    @property
    def system(self) -> str:
        """The river or district as its table named it, without the species or line that tell it from others."""
        return self.table_name or without_line(self.name)[0]

    @property
    def key(self) -> NameKey:
        return name_key(self.system, self.species)._replace(line=self.line)

    @property
    def series(self) -> dict[str, ByYear]:
        """Each series that has values, without incomplete counts and broods."""
        series = {
            "escapement": self.counts(SPAWNERS).values,
            "run": self.calendar.run,
            "harvest": self.calendar.harvest,
        }
        series |= {"recruits": self.brood_table.recruits if self.brood_table else {}}
        series |= {f"index: {index.name}": index.series.values for index in self.indices}
        series |= {f"inriver: {count.name}": count.series.values for count in self.inriver}
        series |= {f"covariate: {covariate.name}": covariate.values for covariate in self.covariates}
        return {name: values for name, values in series.items() if values}

    @property
    def has_counts(self) -> bool:
        return any(self._abundances())

    @property
    def is_only_counts(self) -> bool:
        """Whether it has no data to analyse but a record of escapements, and asks for no analysis of that."""
        asks = self.spec.rule != Rule() or self.spec.analysis != Analyses() or self.prose.passages
        has_more = self.fisheries or self.run or any(index.spec.expand for index in self.indices)
        return self.kind == "none" and not (asks or has_more)

    @property
    def step(self) -> int:
        """Years from one run to the next: two for one line of pink salmon."""
        return 2 if self.line else 1

    @property
    def units(self) -> str:
        """The units in which goals are set and candidates given."""
        if (goal := self.finding or self.goals.current) and not self.inriver_count(goal.units):
            return goal.units
        if self.kind == "none" and not self.counts(SPAWNERS) and self.indices:
            return self.indices[0].name
        return self.model_units

    @property
    def model_units(self) -> str:
        return FEMALES if self.spec.model.spawners == "females" else SPAWNERS

    @property
    def mean_female_share(self) -> float:
        return fmean(self.female_share.values())

    def index(self, name: str) -> Index:
        return next(index for index in self.indices if index.name == name)

    def inriver_count(self, name: str) -> Inriver | None:
        return next((count for count in self.inriver if count.name == name), None)

    @property
    def only_counts_inriver(self) -> bool:
        """Its one goal includes fish that are yet to be caught, and nothing tells the spawners from that count."""
        goal = self.goals.current
        count = self.inriver_count(goal.units) if goal and goal.type == INRIVER else None
        return count is not None and count.series.values == self.counts(self.units).values

    @property
    def direct_counts(self) -> list[Series]:
        """The series that are in numbers of fish, as an index is not."""
        return [self.escapement, *(count.series for count in self.inriver), self.run]

    def counts(self, units: str) -> Series:
        """The series that a goal in these units is judged on. It never depends on a fitted model."""
        if count := self.inriver_count(units):
            return count.series
        if units not in (SPAWNERS, FEMALES):
            return self.index(units).series
        direct = self.kind == "state-space" and any(index.spec.expansion is None for index in self.indices)
        total = self.calendar.counted if direct else self.calendar.spawners
        return total.times(self.female_share) if units == FEMALES else total

    def modelled(self, year: int) -> bool:
        first, last = self.spec.model.years or (year, year)
        return first <= year <= last

    @property
    def years(self) -> list[int]:
        """Every calendar year from the first count or estimate of abundance to the last.

        It is never empty. A stock with no counts has the years that its table lists for it, or else one year: the
        last in which a goal of its own began, or last year.
        """
        seen = {year for series in self._abundances() for year in series.years} or set(self.listed_years)
        if not seen:
            begun = [goal.since for goal in self.goals.goals if goal.since]
            seen = {max(begun, default=datetime.date.today().year - 1)}
        return list(range(min(seen), max(seen) + 1, self.step))

    @property
    def judged_years(self) -> list[int]:
        """The years, with any empty rows before and after them: a year listed with no count is a missing year."""
        years = self.years
        known = [*years, *(year for year in self.listed_years if (year - years[0]) % self.step == 0)]
        return list(range(min(known), max(known) + 1, self.step))

    @property
    def model_years(self) -> list[int]:
        """The calendar years of the state-space model: from the first count to the last, and a few more if fished."""
        sources = [self.river.counted] if self.river else self._abundances()
        seen = {year for series in sources for year in series.positive if self.modelled(year)}
        if not seen:
            return []
        last = max(seen)
        while last - max(seen) + self.step <= _MOST_YEARS_ON_HARVEST and self._known_by_harvest(last + self.step):
            last += self.step
        return list(range(min(seen), last + 1, self.step))

    def _known_by_harvest(self, year: int) -> bool:
        """A harvest speaks of its run only through rates that the years share, which a stated prior replaces."""
        by_effort = [fishery for fishery in self.fisheries if fishery.kind == "effort"]
        has_effort = all(year in fishery.effort for fishery in by_effort)
        is_fished = any(year in fishery.harvest.positive for fishery in self.fisheries)
        return self.modelled(year) and is_fished and has_effort and not (self.spec.priors.harvest_rate or self.river)

    def _abundances(self) -> list[Series]:
        counted = [self.river.counted] if self.river else []
        return [*self.direct_counts, *(index.series for index in self.indices), *counted]

    @property
    def pairs(self) -> list[Brood]:
        """The broods that a spawner-recruit analysis of the brood table uses."""
        broods = self.brood_table.broods if self.brood_table else ()
        return [brood for brood in broods if brood.reason is None and self.modelled(brood.year)]

    @property
    def fitted_pairs(self) -> list[Brood]:
        """Those of the pairs that the model's curve can use."""
        if self.spec.model.curve == "brood-interaction":
            return [brood for brood in self.pairs if self.spawners_before(brood.year)]
        return self.pairs

    def spawners_before(self, brood_year: int) -> float | None:
        """Those of the run before, in the brood table."""
        broods = self.brood_table.broods if self.brood_table else ()
        return next((brood.spawners for brood in broods if brood.year == brood_year - self.step), None)

    def with_model(self, **changes: Any) -> "Stock":
        spec = self.spec.model_copy(update={"model": self.spec.model.model_copy(update=changes)})
        return replace(self, spec=spec, scenarios=())

    def through(self, year: int) -> "Stock":
        """The stock as it would be modelled with nothing after this year."""
        first, last = self.spec.model.years or (self.years[0], year)
        return self.with_model(years=(first, min(last, year)))
