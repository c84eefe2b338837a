"""The caveats that a stock's results call for."""

import math
from dataclasses import dataclass
from typing import Literal

from escgoal.analyses.goals.recommendation import precision_of
from escgoal.analyses.model.observed_series import assumed_errors
from escgoal.analyses.model.priors import beliefs
from escgoal.reports.sections.stock.scenarios import Scenarios
from escgoal.reports.sections.stock.status import RecentBroods, StockStatus, unlogged
from escgoal.reports.sections.template_functions import paired_years

_STRONG_CORRELATION = 0.5
# On the log scale: returns about a quarter under those typical.
_POOR_RECENT_BROODS = -0.3
_NOTABLE_CORRECTION = 0.1
_FEWEST_PAIRED_YEARS = 6


@dataclass(frozen=True)
class LooseIndex:
    """An index that few years tie to numbers of spawners."""

    name: str
    paired: int


class Discussion(StockStatus):
    @property
    def precision(self) -> Literal["well", "moderately", "poorly"]:
        return precision_of(self.a.S_msy_in_goal_units.ru80)

    @property
    def rests_on_form(self) -> bool:
        """Whether a narrow interval owes more to the form of the curve than to the data."""
        support = self.a.support
        assert support
        return self.precision != "poorly" and (support.grade == "poor" or support.position != "within")

    @property
    def beyond_interval(self) -> float | None:
        """Of the scenarios' S_MSY that lie outside the main interval, the farthest, in the goal's units."""
        main = self.a.S_msy_in_goal_units
        if not self.trusted_yields or not main.median:
            return None
        outside = [each.median for each in Scenarios(self.a).optima if not main.low <= each.median <= main.high]
        return max(outside, key=lambda median: abs(math.log(median / main.median)), default=None)

    @property
    def prior_assures_surplus(self) -> bool:
        assert self.a.fit
        return beliefs(self.a.fit.stock)["ln_alpha"].lower >= 0

    @property
    def strongly_correlated(self) -> bool:
        return self.a.parameters["phi"].median > _STRONG_CORRELATION

    @property
    def surely_correlated(self) -> bool:
        return self.a.parameters["phi"].low > 0

    @property
    def poor_broods(self) -> RecentBroods | None:
        recent = self.recent_broods
        return recent if recent and recent.departure < unlogged(_POOR_RECENT_BROODS) - 1 else None

    @property
    def correction(self) -> float | None:
        """How much the lognormal correction raises S_MSY, if that is much."""
        corrected, plain = (self.a.parameters[f"S_msy_{kind}"].median for kind in ("corrected", "uncorrected"))
        shift = corrected / plain - 1 if plain and not self.no_surplus else 0
        return shift if shift >= _NOTABLE_CORRECTION else None

    @property
    def years_modelled(self) -> list[int]:
        return self.a.fit.posterior.years if self.a.fit else []

    @property
    def years_aged(self) -> int:
        return sum(map(bool, self.stock.ages.sizes.values())) if self.stock.ages else 0

    @property
    def seldom_aged(self) -> bool:
        return "D" in self.a.parameters and 2 * self.years_aged < len(self.years_modelled)

    @property
    def loose_indices(self) -> list[LooseIndex]:
        indices = self.a.fit.stock.indices if self.a.fit else ()
        every = [LooseIndex(index.name, len(paired_years(self.a, index))) for index in indices]
        return [index for index in every if index.paired < _FEWEST_PAIRED_YEARS]

    @property
    def errors_assumed(self) -> bool:
        return self.a.fit is not None and bool(assumed_errors(self.a.fit.stock))

    @property
    def fixed_shares(self) -> bool:
        return any(fishery.share != 1 for fishery in self.stock.fisheries)
