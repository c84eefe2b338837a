"""What in the data or the priors most likely kept a fit from converging."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from escgoal.analyses.arrays import Floats, log_sd
from escgoal.analyses.diagnostics.health import LARGEST_RHAT, SMALLEST_ESS
from escgoal.analyses.diagnostics.predictive_checks import predictive_checks
from escgoal.analyses.model.posterior import Posterior
from escgoal.analyses.model.priors import Belief, beliefs
from escgoal.analyses.running.fitting import Fit

Kind = Literal[
    "few draws", "prior conflict", "data conflict", "second mode", "scale", "no process error", "trend", "ages",
    "fishing", "years", "river", "curve",
]  # fmt: skip

_MOST_CAUSES = 3
_SDS_APART = 3
# A posterior that is pressed against a bound is about exponential, with its median 0.7 SD from it.
_SDS_FROM_BOUND = 0.8
_SHARE_OF_BOUND = 0.02
_IMPLAUSIBLE_P = 0.005
_SMALL_SIGMA = 0.15
_PERSISTENT_PHI = 0.9
_FAR_WORSE = 2


@dataclass(frozen=True)
class Cause:
    """`subject` is a parameter or a kind of series, and `name` that of an index or a fishery."""

    kind: Kind
    subject: str | None = None
    name: str | None = None
    years: list[int] = field(default_factory=list)


def likely_causes(fit: Fit) -> list[Cause]:
    """The most telling first. A fit that converged has none."""
    if fit.converged:
        return []
    if fit.stock.spec.sampler.max_draws * fit.stock.spec.sampler.chains < 2 * SMALLEST_ESS:
        return [Cause("few draws")]
    if fit.river and not fit.river.health.converged:
        return [Cause("river")]
    found = [*_prior_conflicts(fit), *_data_conflicts(fit)]
    if fit.posterior.health.second_mode:
        found.append(Cause("second mode"))
    return found[:_MOST_CAUSES] or [_least_known(fit.posterior)]


def _prior_conflicts(fit: Fit) -> Iterator[Cause]:
    for name, belief in beliefs(fit.stock).items():
        own = [each for each in fit.posterior.parameters if re.fullmatch(rf"{name}(_\d+)?", each)]
        forbids_scatter = name == "sigma" and np.quantile(fit.posterior[name], 0.95) < _SMALL_SIGMA
        if not belief.default and (forbids_scatter or any(_strains(belief, fit.posterior[each]) for each in own)):
            yield Cause("prior conflict", re.sub(r"_\d+$", "", name))


def _strains(belief: Belief, draws: Floats) -> bool:
    middle = float(np.median(draws))
    if belief.family == "normal" and abs(middle - belief.first) > _SDS_APART * belief.second:
        return True
    if belief.family == "lognormal" and abs(np.log(middle / belief.first)) > _SDS_APART * log_sd(belief.second):
        return True
    chosen_bounds = [bound for bound in (belief.lower, belief.upper) if bound and np.isfinite(bound)]
    near = max(_SDS_FROM_BOUND * draws.std(), _SHARE_OF_BOUND * abs(middle))
    return any(abs(middle - bound) < near for bound in chosen_bounds)


def _data_conflicts(fit: Fit) -> Iterator[Cause]:
    with np.errstate(all="ignore"):
        checks = predictive_checks(fit)
    for check in checks:
        if check.p < _IMPLAUSIBLE_P:
            outside = [
                year
                for year, value in check.observed.items()
                if not check.predicted[year].quantiles["2.5"] <= value <= check.predicted[year].quantiles["97.5"]
            ]
            yield Cause("data conflict", check.series, check.name, outside)


def _least_known(posterior: Posterior) -> Cause:
    """From the parameter that mixed worst. Reference points only follow the others."""
    health = posterior.health
    if np.quantile(posterior["sigma"], 0.1) < _SMALL_SIGMA:
        return Cause("no process error")
    if np.quantile(posterior["phi"], 0.5) > _PERSISTENT_PHI:
        return Cause("trend")
    failing = {
        name: min(mixing.ess, mixing.tail_ess)
        for name, mixing in (health.mixing | health.yearly).items()
        if not name.startswith(("S_", "U_", "MSY"))
        and not (mixing.rhat <= LARGEST_RHAT and min(mixing.ess, mixing.tail_ess) >= SMALLEST_ESS)
    }
    parameters = [name for name in failing if name in health.mixing]
    # Years that allow two answers drag the parameters with them, but mix worse than any.
    worst_parameter = min((failing[name] for name in parameters), default=math.inf)
    if worse := [name for name in failing if name in health.yearly and failing[name] < worst_parameter / _FAR_WORSE]:
        by_calendar = [name for name in worse if not name.startswith(("recruits", "residual", "productivity"))]
        return Cause("years", years=sorted({int(name.rpartition("_")[2]) for name in by_calendar or worse}))
    if any(name.startswith("detectability") for name in parameters):
        return Cause("scale")
    worst = min(parameters, key=failing.__getitem__, default="")
    if worst == "D" or worst.startswith("maturity"):
        return Cause("ages")
    return Cause("fishing" if worst.startswith(("rate_", "mortality_ratio")) else "curve")
