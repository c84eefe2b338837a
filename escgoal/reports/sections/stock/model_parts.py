"""What a stock's regimes, covariates, hatchery fish and ages at return come to."""

import math
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from escgoal.analyses.arrays import Estimate
from escgoal.analyses.history import Regime
from escgoal.analyses.model.productivity_shifts import covariate_scale
from escgoal.reports.sections.stock.status import PerSpawner, unlogged
from escgoal.reports.sections.view import StockView

Direction = Literal["up", "down", "unclear"]


def direction_of(value: Estimate) -> Direction:
    """Which side of zero its interval lies on."""
    if value.low > 0:
        return "up"
    return "down" if value.high < 0 else "unclear"


@dataclass(frozen=True)
class CovariateEffect:
    """`change` is in the return, for a value that is doubled if it is `logged` and otherwise larger by `step`.

    `reference` and `step` are in the column's own units. Unless it `varies`, the figures hold it at the reference.
    """

    name: str
    logged: bool
    lag: int
    reference: float
    at_mean: bool
    step: float
    change: float
    direction: Direction
    varies: bool

    @property
    def is_later(self) -> bool:
        return self.lag > 0


class ModelParts(StockView):
    @property
    def earlier_regimes(self) -> list[Regime]:
        return self.a.regimes[:-1]

    def per_spawner(self, regime: Regime) -> float:
        return PerSpawner.of(regime.ln_alpha).median

    def has_surplus(self, regime: Regime) -> bool:
        return regime.S_msy.median > 0

    @property
    def covariates(self) -> list[CovariateEffect]:
        found = []
        for k, covariate in enumerate(self.stock.covariates, 1):
            scale, keys = covariate_scale(self.stock, covariate), covariate.spec
            effect, step = self.a.parameters[f"covariate_{k}"], math.log(2) if keys.log else scale.sd
            reference = math.exp(scale.reference) if keys.log else scale.reference
            if abs(reference) < 1e-9 * scale.sd:
                reference = 0.0  # The mean of standardised values is zero but for rounding.
            change = unlogged(effect.median * step) - 1
            at_mean, direction = covariate.reference is None, direction_of(effect)
            found.append(
                CovariateEffect(
                    keys.name, keys.log, keys.lag, reference, at_mean, step, change, direction, covariate.varies
                )
            )
        return found

    @property
    def covariate_names(self) -> list[str]:
        return [covariate.name for covariate in self.stock.covariates]

    @property
    def pools_broods(self) -> bool:
        """Whether an analysis that takes all broods alike leaves out something that the model has."""
        return bool(self.a.regimes or self.stock.covariates or self.a.history.productivity)

    @property
    def unseen_bend(self) -> float | None:
        """The chance that a hockey stick bends below every escapement seen, where that is notable."""
        return next((caution.value for caution in self.a.cautions if caution.kind == "unseen bend"), None)

    @property
    def hatchery_share(self) -> float | None:
        return fmean(self.stock.hatchery.shares.values()) if self.stock.hatchery else None

    @property
    def age_trend(self) -> Direction | None:
        trend = self.a.parameters.get("mean_age_trend")
        return direction_of(trend) if trend else None

    @property
    def assumed_ages(self) -> dict[int, float]:
        ages = self.stock.ages
        if not (ages and ages.assumed and ages.average):
            return {}
        return {age: share for age, share in zip(ages.ages, ages.average, strict=True) if share}
