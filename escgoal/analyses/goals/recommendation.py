"""Whether the data can support a BEG, and the goal that the documents put forward."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from escgoal.analyses.goals.percentiles import HIGH_CONTRAST, LOW_CONTRAST, Percentiles
from escgoal.analyses.goals.rules import Candidate
from escgoal.data.review.goals import finding_of, restated_in
from escgoal.spec.analyses import RuleName
from escgoal.stock import Stock
from escgoal.stock.goals import Goal

Change = Literal[
    "no change", "change range", "change type", "change range and type", "change units", "new goal", "remove"
]
WhyNone = Literal[
    "no surplus", "heavily fished", "little contrast", "poorly determined", "inriver count", "no rule is met"
]
_MORE_LIKELY_THAN_NOT = 0.5
# RU80 ran from 0.38 to 2.11 in the stocks that Szarzi et al. (2007) compared; these part that range. The department has
# set a BEG on an RU80 as high as 1.0.
_WELL_DETERMINED, _POORLY_DETERMINED = 0.6, 1.2


def precision_of(ru80: float | None) -> Literal["well", "moderately", "poorly"]:
    if ru80 is None or ru80 >= _POORLY_DETERMINED:
        return "poorly"
    return "well" if ru80 < _WELL_DETERMINED else "moderately"


@dataclass(frozen=True)
class Support:
    """The tests of the Chinook Technical Committee (1999), and one of precision.

    A large escapement is one in the top third. Only broods whose main ages have returned take part. `ru80` is that of
    S_MSY in the goal's units.
    """

    smallest: float
    largest: float
    failed_to_replace: list[int]
    S_msy: float
    no_surplus: float
    ru80: float | None = 0.0

    @property
    def contrast(self) -> float:
        return self.largest / self.smallest

    @property
    def grade(self) -> Literal["poor", "fair", "good"]:
        if self.contrast < LOW_CONTRAST:
            return "poor"
        return "fair" if self.contrast <= HIGH_CONTRAST else "good"

    @property
    def position(self) -> Literal["below", "within", "above", "no surplus"]:
        """Where S_MSY lies against the escapements whose returns have been seen."""
        if self.S_msy <= 0 or self.no_surplus >= _MORE_LIKELY_THAN_NOT:
            return "no surplus"
        if self.S_msy < self.smallest:
            return "below"
        return "above" if self.S_msy > self.largest else "within"

    @property
    def is_precise(self) -> bool:
        return precision_of(self.ru80) != "poorly"

    @property
    def supports_beg(self) -> bool:
        return self.grade != "poor" and bool(self.failed_to_replace) and self.position == "within" and self.is_precise


def support(
    broods: dict[int, tuple[float, float]], share: float, S_msy: float, no_surplus: float, ru80: float | None = 0.0
) -> Support:
    sizes = [spawners for spawners, _ in broods.values()]
    large = np.quantile(sizes, 2 / 3)
    failed = [
        year for year, (spawners, recruits) in broods.items() if spawners >= large and recruits < spawners / share
    ]
    return Support(min(sizes), max(sizes), failed, S_msy, no_surplus, ru80)


@dataclass(frozen=True)
class Recommendation:
    """Staff's finding if they have stated one; else a rule's candidate, if any rule gives one."""

    goal: Goal | None
    source: Literal["staff", "rule", "none"]
    rule: RuleName | None
    change: Change | None
    why_none: WhyNone | None = None


def preferred_rules(stock: Stock, support: Support | None) -> list[RuleName]:
    """The rules to try, in order. One that the stock file names has no substitute."""
    if stock.spec.rule.name:
        return [stock.spec.rule.name]
    if support is None:
        lower_bound = stock.spec.analysis.risk or (stock.goals.current and stock.goals.current.upper is None)
        return ["risk-analysis", "percentile"] if lower_bound else ["percentile"]
    if support.position == "no surplus":
        return []
    if support.position == "above":
        return ["percentile"]
    return ["overfishing-risk", "eggers"] if support.is_precise else []


def recommend(
    stock: Stock, candidates: list[Candidate], support: Support | None, percentile: Percentiles | None = None
) -> Recommendation:
    current = stock.goals.current
    if stock.remove_goal:
        return Recommendation(None, "staff", None, "remove")
    if stock.finding:
        return Recommendation(stock.finding, "staff", stock.spec.rule.name, _change(current, stock.finding))
    if finding_of(stock):
        # The finding names no bounds: it is for new units alone, or for no change where there is no goal.
        return Recommendation(None, "staff", None, "change units" if restated_in(stock) else "no change")
    if not stock.spec.rule.name and (reason := _why_no_default(stock, support, percentile)):
        return Recommendation(None, "none", None, None, reason)
    offered = {candidate.rule: candidate for candidate in candidates}
    for rule in preferred_rules(stock, support):
        if (chosen := offered.get(rule)) and chosen.lower is not None:
            for_yield = rule in ("overfishing-risk", "profile-range", "90-percent-msy", "eggers")
            goal = Goal(
                "BEG" if for_yield and support and support.supports_beg else "SEG",
                chosen.lower,
                chosen.upper,
                stock.units,
            )
            return Recommendation(goal, "rule", rule, _change(current, goal))
    return Recommendation(None, "none", stock.spec.rule.name, None, "no rule is met")


def _why_no_default(stock: Stock, support: Support | None, percentile: Percentiles | None) -> WhyNone | None:
    """Past escapements stand in for a curve that must be extrapolated only where Clark et al. (2014) advise them."""
    if stock.only_counts_inriver:
        return "inriver count"
    if support and support.position == "no surplus":
        return "no surplus"
    if support and support.position == "above" and percentile and not percentile.advised:
        return "heavily fished" if percentile.tier == "heavily fished" else "little contrast"
    if support and support.position != "above" and not support.is_precise:
        return "poorly determined"
    return None


def _change(current: Goal | None, goal: Goal) -> Change:
    if current is None:
        return "new goal"
    if current.same_range(goal) and goal.measure in (None, current.measure):
        return "no change" if current.type == goal.type else "change type"
    return "change range" if current.type == goal.type else "change range and type"
