"""A scenario's yield profile beside the main one, and the range of escapements that suits both."""

from dataclasses import dataclass

from escgoal.analyses.arrays import Estimate, estimate
from escgoal.analyses.goals import rules
from escgoal.analyses.goals.profiles import Chances, Profiler
from escgoal.analyses.running.fitting import Fit, Fitter
from escgoal.analyses.sensitivity.refits import profiler_of
from escgoal.spec.analyses import Rule, RuleName
from escgoal.stock import Stock
from escgoal.stock.goals import Goal

_RANGE_RULES: tuple[RuleName, ...] = ("overfishing-risk", "profile-range", "90-percent-msy", "eggers")


@dataclass(frozen=True)
class BothChances:
    escapement: float
    main: Chances
    other: Chances


@dataclass(frozen=True)
class Overlay:
    """In the goal's units. `both` is where one rule is met under both analyses, and has no bounds if nowhere."""

    name: str
    S_msy: Estimate
    profile: list[Chances]
    at_bounds: list[BothChances]
    both: rules.Candidate
    converged: bool


def overlays(
    stock: Stock, fit: Fit, fitter: Fitter, fitted: list[str], grid: list[float], goals: list[Goal | None]
) -> list[Overlay]:
    """For each scenario that asks for one, was fitted, and can be put in the goal's units."""
    main, found = profiler_of(fit, stock.units), []
    bounds = {bound for goal in goals if goal and goal.units == stock.units for bound in goal.bounds}
    for scenario in (each for each in stock.scenarios if each.overlay and each.name in fitted):
        refit = fitter.fit(scenario.stock)
        if main and (other := profiler_of(refit, stock.units)):
            both = suits_both(main, other, stock.spec.rule)
            shown = sorted(bounds | {bound for bound in (both.lower, both.upper) if bound})
            at_bounds = [BothChances(*each) for each in zip(shown, main.at(shown), other.at(shown), strict=True)]
            found.append(
                Overlay(scenario.name, estimate(other.S_msy), other.at(grid), at_bounds, both, refit.converged)
            )
    return found


def suits_both(main: Profiler, other: Profiler, keys: Rule) -> rules.Candidate:
    """The overlap of the two ranges, by the stock's own rule if that gives a range from a curve."""
    rule = keys.name if keys.name in _RANGE_RULES else _RANGE_RULES[0]
    assert rule
    ranges = [next(c.exact for c in rules.from_posterior(each, keys) if c.rule == rule) for each in (main, other)]
    met = [(lower, upper) for lower, upper in filter(None, ranges) if upper]
    if len(met) < len(ranges):
        return rules.Candidate(rule)
    lowers, uppers = zip(*met, strict=True)
    return rules.candidate(rule, (max(lowers), min(uppers)), keys.round_to)
