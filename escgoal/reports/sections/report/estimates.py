"""The results that only a report gives: indices, ages, the reconstruction and every parameter."""

from dataclasses import dataclass
from statistics import fmean

from escgoal.analyses.arrays import Estimate
from escgoal.analyses.model.posterior import detectability_name
from escgoal.reports.sections.records import Extremes
from escgoal.reports.sections.stock.status import StockStatus
from escgoal.reports.sections.template_functions import paired_years, tabled
from escgoal.reports.sections.view import StockView
from escgoal.stock.series import Index


@dataclass(frozen=True)
class PairedIndex:
    """`share` is the detectability in the period of the last paired year, which `since` or `before` bounds."""

    index: Index
    key: str
    years: list[int]
    share: Estimate | None

    @property
    def since(self) -> int | None:
        return max((start for start in self.index.spec.periods if start <= self.years[-1]), default=None)

    @property
    def before(self) -> int | None:
        return None if self.since else min(self.index.spec.periods, default=None)

    @property
    def spawners_per_count(self) -> float | None:
        return 1 / self.share.median if self.share else None


@dataclass(frozen=True)
class CommonestAge:
    age: int
    share: float


class Observations(StockView):
    @property
    def indices(self) -> list[PairedIndex]:
        found: list[PairedIndex] = []
        for index in self.stock.indices:
            if years := paired_years(self.a, index):
                share = self.a.parameters.get(detectability_name(self.stock, index.name, index.period(years[-1])))
                found.append(PairedIndex(index, f"index-{len(found) + 1}" if found else "index", years, share))
        return found

    @property
    def commonest(self) -> CommonestAge | None:
        """In the run, where the model estimates its ages; else in the samples."""
        ages, modelled = self.stock.ages, self.a.history.composition
        if not (self.stock.spec.ages and ages and len(ages.ages) > 1) or ages.assumed:
            return None
        means = {age: fmean(shares.values()) for age, shares in modelled.items()} or {
            age: fmean(row[i] for row in ages.shares.values()) for i, age in enumerate(ages.ages)
        }
        return CommonestAge(*max(means.items(), key=lambda item: item[1]))


class Reconstruction(StockView):
    @property
    def totals(self) -> Extremes:
        assert self.a.reconstruction
        return Extremes.of(self.a.reconstruction.total_run)

    @property
    def several(self) -> bool:
        return self.a.reconstruction is not None and len(self.a.reconstruction.substocks) > 1

    @property
    def fed_by(self) -> str:
        assert self.stock.river
        return self.stock.river.reaches[self.stock.river.feeds].name


@dataclass(frozen=True)
class Parameter:
    name: str
    value: Estimate

    @property
    def positive(self) -> bool:
        """A CV means nothing for a quantity that may be under zero."""
        return self.value.quantiles["2.5"] >= 0


class Recruitment(StockStatus):
    @property
    def residuals(self) -> Extremes:
        return Extremes.of(self.a.history.residuals)

    @property
    def parameters(self) -> list[Parameter]:
        return [Parameter(name, self.a.parameters[name]) for name in tabled(self.a)]
