"""What a biometrician would query in a rule's candidate before putting it forward."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from escgoal.analyses.goals.profiles import Profiler
from escgoal.analyses.goals.risk import RiskAnalysis
from escgoal.analyses.goals.rules import Candidate
from escgoal.analyses.model.requirements import FEWEST_COUNTS
from escgoal.stock import Stock

_NEARLY_ALL = 0.9
# As a multiple of the risk that the rule accepts.
_WELL_PAST = 1.5


@dataclass(frozen=True)
class CandidateCaution:
    """`value` against `limit`: the bound against S_MSY, the counts under it against all, or two risks."""

    kind: Literal["above optimum", "above counts", "rounding"]
    value: float
    limit: float


def cautions_about_candidate(
    stock: Stock, candidate: Candidate, profiler: Profiler | None, risks: RiskAnalysis | None
) -> list[CandidateCaution]:
    assert candidate.lower and candidate.exact
    found, lower = [], candidate.lower
    # A threshold is put at S_MSY, and may then be rounded up.
    if profiler and min(lower, candidate.exact[0]) > (best := float(np.median(profiler.S_msy))):
        found.append(CandidateCaution("above optimum", lower, best))
    counts = stock.counts(stock.units).values
    under = sum(count < lower for count in counts.values())
    if len(counts) >= FEWEST_COUNTS and under >= _NEARLY_ALL * len(counts):
        found.append(CandidateCaution("above counts", under, len(counts)))
    accepted, risk = _risk_once_rounded(stock, candidate, profiler, risks)
    if risk > _WELL_PAST * accepted:
        found.append(CandidateCaution("rounding", risk, accepted))
    return found


def _risk_once_rounded(
    stock: Stock, candidate: Candidate, profiler: Profiler | None, risks: RiskAnalysis | None
) -> tuple[float, float]:
    """The risk that the rule accepts, and that of its rounded bounds. Both are 0 for a rule that states none."""
    keys, bounds = stock.spec.rule, [bound for bound in (candidate.lower, candidate.upper) if bound]
    of_overfishing = {"overfishing-risk": keys.risk, "threshold": keys.threshold_risk}.get(candidate.rule)
    if profiler and of_overfishing:
        return of_overfishing, float(profiler.overfishing(keys.msy_share, bounds)[0])
    if profiler and candidate.rule == "profile-range":
        return 1 - keys.profile_chance, 1 - float(profiler.optimal_yield(keys.profile_share, bounds).min())
    if risks and candidate.rule == "risk-analysis":
        (rounded,) = (each for each in risks.at_bounds if each.threshold == candidate.lower)
        return risks.accepted_risk, rounded.unneeded_action
    return 0.0, 0.0
