"""The appendices: a stock's data and yearly estimates, and the sheet of a stock that has no account."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from escgoal.analyses.goals.status import YearStatus
from escgoal.analyses.review.screening import RECENT_RUNS
from escgoal.data.review.goals import finding_of
from escgoal.data.review.notes import says_preliminary
from escgoal.reports.sections.area.lines import marks_of, method_of
from escgoal.reports.sections.records import Record
from escgoal.reports.sections.stock.years import Against, Years
from escgoal.reports.sections.view import StockView
from escgoal.stock.annotations import Note
from escgoal.stock.broods import Brood
from escgoal.stock.series import Ages, Series

Kind = Literal[
    "escapement", "filled", "hatchery", "run", "count", "harvest", "reach", "rate", "borrowed", "effort", "catch below",
    "covariate", "females",
]  # fmt: skip

# The most columns that an upright page holds, of counts, of ages and of returns by age.
_UPRIGHT_COLUMNS, _UPRIGHT_AGES, _UPRIGHT_BROOD_AGES, _UPRIGHT_SUBSTOCKS = 9, 13, 6, 4
_DENSE_COLUMNS, _NARROW_COLUMNS = 12, 3


@dataclass(frozen=True)
class Column:
    kind: Kind
    series: Series
    name: str = ""

    @property
    def cv_varies(self) -> bool:
        return len(set(self.series.cv.values())) > 1

    @property
    def one_cv(self) -> float | None:
        return None if self.cv_varies else next(iter(self.series.cv.values()), None)


@dataclass(frozen=True)
class AgeSample:
    """Of the escapement, or of the harvest in some `fisheries`."""

    ages: Ages
    fisheries: list[str] = field(default_factory=list)

    def shares(self, year: int) -> list[float | None]:
        return list(self.ages.shares.get(year, [None] * len(self.ages.ages)))


@dataclass(frozen=True)
class JudgedYear:
    """Against the goal put forward, and against the goal then in force."""

    now: YearStatus
    then: YearStatus | None


class DataAppendix(StockView):
    @cached_property
    def columns(self) -> list[Column]:
        s = self.stock
        filled = dict.fromkeys(s.escapement.years, 0.0) | s.filling.share if s.filling else {}
        found = [Column("escapement", s.escapement), Column("filled", Series(filled))]
        found += [Column("hatchery", Series(s.hatchery.shares if s.hatchery else {})), Column("run", s.run)]
        found += [Column("count", count.series, count.name) for count in s.inriver]
        found += [Column("count", index.series, index.name) for index in s.indices]
        for fishery in (fishery for fishery in s.fisheries if not fishery.by_difference):
            found.append(Column("harvest", fishery.harvest, fishery.name))
            if fishery.spec.borrowed_from:
                found.append(Column("borrowed", fishery.rate, fishery.spec.borrowed_from))
            else:
                found.append(Column("rate", fishery.rate, fishery.name))
        counts, reaches = (s.river.counts, s.river.reaches) if s.river else ((), ())
        found += [Column("count", count.series, count.spec.name) for count in counts if count.series != s.escapement]
        found += [Column("reach", reach.harvest, reach.name) for reach in reaches if reach.harvest]
        found += [Column("effort", Series(fishery.effort), fishery.name) for fishery in s.fisheries]
        found += [Column("catch below", Series(count.less), count.spec.name) for count in counts]
        found += [Column("covariate", Series(each.as_given), each.name) for each in s.covariates]
        return [column for column in (*found, Column("females", Series(s.female_share))) if column.series]

    @property
    def years(self) -> list[int]:
        return sorted({*self.stock.years, *(year for column in self.columns for year in column.series.years)})

    @property
    def _width(self) -> int:
        return 1 + sum(2 if column.cv_varies else 1 for column in self.columns)

    @property
    def wide(self) -> bool:
        return self._width > _UPRIGHT_COLUMNS

    @property
    def style(self) -> str:
        if self._width > _DENSE_COLUMNS:
            return "yearly dense"
        return "yearly narrow" if self._width <= _NARROW_COLUMNS else "yearly"

    @property
    def any_incomplete(self) -> bool:
        return any(column.series.minimums for column in self.columns)

    @property
    def any_gap(self) -> bool:
        filled = (column.series.cv if column.cv_varies else column.series.years for column in self.columns)
        return any(len(years) < len(self.years) for years in filled)

    @property
    def shared_harvests(self) -> bool:
        return any(fishery.share != 1 for fishery in self.stock.fisheries)

    @cached_property
    def harvest_samples(self) -> list[AgeSample]:
        found: list[AgeSample] = []
        for fishery in self.stock.fisheries:
            if fishery.ages and all(fishery.ages != sample.ages for sample in found):
                found.append(AgeSample(fishery.ages, [f.name for f in self.stock.fisheries if f.ages == fishery.ages]))
        return found

    @property
    def age_samples(self) -> list[AgeSample]:
        ages = self.stock.ages
        return [AgeSample(ages), *self.harvest_samples] if ages and self.stock.spec.ages and not ages.assumed else []

    @property
    def years_aged(self) -> list[int]:
        return sorted({year for sample in self.age_samples for year in sample.ages.shares})

    @property
    def ages_wide(self) -> bool:
        return 1 + sum(len(sample.ages.ages) for sample in self.age_samples) > _UPRIGHT_AGES

    @property
    def substocks_wide(self) -> bool:
        return self.a.reconstruction is not None and len(self.a.reconstruction.substocks) > _UPRIGHT_SUBSTOCKS

    @property
    def brood_ages(self) -> list[int]:
        return list(self.stock.brood_table.maturity) if self.stock.brood_table else []

    @property
    def broods_wide(self) -> bool:
        return len(self.brood_ages) > _UPRIGHT_BROOD_AGES

    @staticmethod
    def per_spawner(brood: Brood) -> float | None:
        return brood.recruits / brood.spawners if brood.recruits and brood.spawners and not brood.reason else None

    @cached_property
    def against(self) -> Against | None:
        years = Years(self.context, self.a)
        return next((each for each in (years.proposed, years.now) if each and each.tally.judged), None)

    @property
    def judged_years(self) -> list[JudgedYear]:
        then = self.a.in_force.years
        every = self.against.tally.years if self.against else {}
        return [JudgedYear(now, then.get(year)) for year, now in every.items() if now.count is not None or year in then]

    @property
    def any_chances(self) -> bool:
        return any(each.now.chances for each in self.judged_years)


class Sheet(Years):
    @property
    def method(self) -> str | None:
        return method_of(self.stock, self.current)

    @property
    def recent(self) -> Record:
        return Record.in_years(self.stock, self.context.review.record(self.stock).runs(RECENT_RUNS))

    @property
    def reason(self) -> str | None:
        finding = finding_of(self.stock)
        return finding.reason if finding else None

    @property
    def notes(self) -> list[str]:
        noted = self.stock.annotations
        return [
            mark.text for mark in marks_of([*noted.on_area, *noted.on_stock, *noted.on_goal, *noted.on_boards_goal])
        ]

    @property
    def notes_on_years(self) -> dict[str, list[int]]:
        """A note that says only "Preliminary" is left to the sentence about preliminary counts."""
        found: dict[str, list[int]] = {}
        for year, notes in sorted(self.stock.annotations.on_years.items()):
            for mark in marks_of(note for note in notes if not _is_only_preliminary(note)):
                found.setdefault(mark.text, []).append(year)
        return found


def _is_only_preliminary(note: Note) -> bool:
    return says_preliminary(note) and len(note.text.split()) == 1
