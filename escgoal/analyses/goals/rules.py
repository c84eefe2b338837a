"""The rules that turn a posterior into a candidate goal."""

import math
from dataclasses import dataclass

import numpy as np

from escgoal.analyses.goals.profiles import Profiler
from escgoal.spec.analyses import Rule, RuleName

Range = tuple[float, float | None]

EGGERS = (0.8, 1.6)
# A range whose upper bound is less than this multiple of its lower has collapsed: it is finer than counts can be
# made or a fishery managed, and arises where a rule's two conditions barely overlap.
NARROWEST = 1.2


@dataclass(frozen=True)
class Candidate:
    """Rounded bounds, and the rule's own. Where the rule gives no goal for this stock, there are none."""

    rule: RuleName
    lower: float | None = None
    upper: float | None = None
    exact: Range | None = None


def rounded(value: float, step: float | None = None) -> float:
    """To the step, or to two significant digits; never to less than one fish."""
    step = step or max(1.0, 10.0 ** (math.floor(math.log10(max(value, 1))) - 1))
    return max(math.floor(value / step + 0.5), 1) * step


def candidate(rule: RuleName, exact: Range | None, step: float | None) -> Candidate:
    if exact is None or not 0 < exact[0] < math.inf or (exact[1] is not None and exact[1] < NARROWEST * exact[0]):
        return Candidate(rule)
    lower, upper = exact
    # A step too coarse for this range would close it, or move the lower bound by more than half.
    for size in (step, None):
        bounds = rounded(lower, size), None if upper is None else rounded(upper, size)
        if bounds[0] != bounds[1] and abs(bounds[0] - lower) <= lower / 2:
            return Candidate(rule, *bounds, exact)
    return Candidate(rule)


def from_posterior(profiler: Profiler, keys: Rule) -> list[Candidate]:
    best = float(np.median(profiler.S_msy))
    safe = _where_risk_falls(profiler, keys.msy_share, keys.risk)
    likely = _where_likely(profiler, keys.msy_share, keys.upper_chance)
    threshold = _where_risk_falls(profiler, keys.msy_share, keys.threshold_risk) if keys.threshold_risk else best
    ranges: dict[RuleName, Range | None] = {
        "overfishing-risk": (safe, likely[1]) if likely else None,
        "profile-range": _where_likely(profiler, keys.profile_share, keys.profile_chance),
        "90-percent-msy": _on_median_curve(profiler) if best else None,
        "eggers": (EGGERS[0] * best, EGGERS[1] * best),
        "threshold": (threshold, None),
    }
    return [candidate(rule, exact, keys.round_to) for rule, exact in ranges.items()]


def _where_risk_falls(profiler: Profiler, share: float, risk: float) -> float:
    low, _ = profiler.yield_range(share)
    return float(low[math.ceil((1 - risk) * len(low)) - 1])


def _where_likely(profiler: Profiler, share: float, chance: float) -> tuple[float, float] | None:
    """The profile changes only at the ends of the draws' ranges, so those are the only places to look."""
    ends = np.concatenate(profiler.yield_range(share))
    ends = ends[np.isfinite(ends)]
    likely = ends[profiler.optimal_yield(share, ends) >= chance]
    return (float(likely.min()), float(likely.max())) if likely.size else None


def _on_median_curve(profiler: Profiler) -> Range:
    curve = profiler.curve
    beta = np.median(curve.beta / profiler.factor**curve.power)
    low, high = curve.single(float(np.median(curve.ln_alpha)), float(beta), curve.share).yield_range(0.9)
    return float(low), float(high)
