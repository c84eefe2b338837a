"""The numbers that a report gives for a stock, each with the range in which another run of it would fall."""

import dataclasses
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from statistics import NormalDist

import numpy as np

from escgoal.analyses.arrays import PERCENTS, Estimate
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.diagnostics.health import SMALLEST_ESS
from escgoal.analyses.goals.profiles import Chances
from escgoal.reports.typesetting import numbers

Form = Callable[[float | None], str]

# Standard errors of the difference between two runs. Among a thousand figures, one passes 4.5 in under 1% of reviews.
_ERRORS_ALLOWED = 4.5
_ARITHMETIC = 1e-6
# For what is simulated afresh, or is worked out from a reconstruction's medians.
_SIMULATED = 0.1
_NORMAL = NormalDist()
_LEVELS = sorted([50, *PERCENTS])
_SCORES = [_NORMAL.inv_cdf(level / 100) for level in _LEVELS]
_SAMPLED_PARTS = (
    "reconstruction", "regimes", "scenarios", "overlays", "retrospective", "since_review", "forecasts", "future",
    "watershed", "classical",
)  # fmt: skip
_EXACT_PARTS = ("regression", "comparison", "markov", "percentile", "equilibrium")
_ONLY_DRAWN = ("profile", "old_profile", "new_profile", "at_bounds", "at_lower_bound", "changes")
MAIN_GROUPS = ("reference points", "goals", "candidate goals", "years")
_LEAST_ESS = 10
# Fewer than the risk analysis simulates, where it has to.
_SIMULATED_ESS = 5_000


@dataclass(frozen=True)
class Figure:
    group: str
    name: str
    value: float | None
    low: float = 0
    high: float = 0
    form: Form = numbers.significant

    def admits(self, other: float | None, rounding: float = 0) -> bool:
        if self.value is None or other is None:
            return self.value is None and other is None
        slack = rounding + _ARITHMETIC * abs(self.value) + 1e-12
        return min(self.low, self.value) - slack <= other <= max(self.high, self.value) + slack


def figures_of(a: Assessment) -> list[Figure]:
    found = [*_parameters(a), *_goals(a), *_years(a), *_parts(a)]
    return [
        each if each.value is None or math.isfinite(each.value) else _exact(each.group, each.name, None)
        for each in found
    ]


def _exact(group: str, name: str, value: float | None, form: Form = numbers.count, share: float = 0) -> Figure:
    value = None if value is None else float(value)
    slack = share * abs(value or 0)
    return Figure(group, name, value, (value or 0) - slack, (value or 0) + slack, form)


def _error_of_share(share: float, ess: float) -> float:
    return _ERRORS_ALLOWED * math.sqrt(2 * share * (1 - share) / ess)


def _percentile(group: str, name: str, estimate: Estimate, level: float, ess: float, form: Form) -> Figure:
    """A percentile's error in rank is a binomial's. The other percentiles turn that into an error in value."""
    if not estimate.quantiles:
        return _exact(group, name, estimate.median, form)
    values = [estimate.quantiles.get(f"{each:g}", estimate.median) for each in _LEVELS]
    score = _NORMAL.inv_cdf(level / 100)
    reach = _error_of_share(level / 100, ess) / _NORMAL.pdf(score)
    # Beyond the last percentile kept, a skewed posterior spreads faster than between the last two.
    slopes = [2 * (values[i + 1] - values[i]) / (_SCORES[i + 1] - _SCORES[i]) for i in (0, -2)]
    scores = [_SCORES[0] - 1, *_SCORES, _SCORES[-1] + 1]
    low, high = np.interp(
        [score - reach, score + reach], scores, [values[0] - slopes[0], *values, values[-1] + slopes[1]]
    )
    return Figure(group, name, values[_LEVELS.index(level)], float(low), float(high), form)


def _chance(group: str, name: str, chance: float, ess: float) -> Figure:
    reach = _error_of_share(min(max(chance, 0.01), 0.99), ess)
    return Figure(group, name, chance, chance - reach, chance + reach, numbers.chance)


def _ess(a: Assessment, name: str, *, in_tail: bool = False) -> float:
    """Where it was not measured, the least that a converged fit has."""
    mixing = a.fit.posterior.health.mixing.get(name) if a.fit else None
    if not mixing or not math.isfinite(ess := mixing.tail_ess if in_tail else mixing.ess):
        return SMALLEST_ESS
    if _is_reconstructed(a):
        ess = min(ess, SMALLEST_ESS)
    return max(ess, _LEAST_ESS)


def _is_reconstructed(a: Assessment) -> bool:
    """The error of a reconstruction's own draws reaches the fit that follows it."""
    return bool(a.fit and a.fit.river)


def percentile_name(name: str, level: float) -> str:
    return name if level == 50 else f"{name}, {level:g}th percentile"


def _parameters(a: Assessment) -> Iterator[Figure]:
    for name, estimate in a.parameters.items():
        is_main = name in ("S_msy", "S_msy_index", "S_msy_goal_units", "MSY", "U_msy", "S_eq", "ln_alpha", "beta")
        for level in (50, 5, 95, 2.5, 97.5):
            is_shown = is_main and (level == 50 or (name == "S_msy" and level in (5, 95)))
            group, ess = "reference points" if is_shown else "other estimates", _ess(a, name, in_tail=level != 50)
            form = partial(numbers.parameter_text, name)
            yield _percentile(group, percentile_name(name, level), estimate, level, ess, form)


def _goals(a: Assessment) -> Iterator[Figure]:
    stock, ess = a.stock, min(_ess(a, "S_msy"), _ess(a, "S_msy", in_tail=True))
    for role, goal in (("current", stock.goals.current), ("recommended", stock.finding)):
        for end, bound in zip(("lower", "upper"), goal.bounds if goal else (), strict=False):
            yield _exact("goals", f"{role} {end} bound", bound)
        for end, chances in zip(("lower", "upper"), a.at(goal), strict=False):
            yield from _at_bound(f"{role} {end} bound", chances, ess, is_lower=end == "lower")
    yield from _candidates(a)
    if a.support:
        yield _exact("goals", "the data support a BEG", a.support.supports_beg, lambda yes: "yes" if yes else "no")
    if a.risk_analysis:
        for risks in a.risk_analysis.at_bounds:
            if risks.threshold in {goal.lower for goal in (stock.goals.current, stock.finding) if goal}:
                yield _chance(
                    "goals", f"risk of unneeded action at {risks.threshold:g}", risks.unneeded_action, _SIMULATED_ESS
                )


def _at_bound(bound: str, chances: Chances, ess: float, *, is_lower: bool) -> Iterator[Figure]:
    for share, chance in chances.optimal_yield.items():
        yield _chance("goals" if share == 90 else "other chances", f"{bound}, {share}% of MSY", chance, ess)
    for share, chance in chances.overfishing.items():
        group = "goals" if share == 80 and is_lower else "other chances"
        yield _chance(group, f"{bound}, overfishing at {share}%", chance, ess)
    yield _percentile(
        "other estimates", f"{bound}, expected yield", chances.expected_yield, 50, SMALLEST_ESS, numbers.fish
    )


def _candidates(a: Assessment) -> Iterator[Figure]:
    """A bound read off a profile moves about as much as a tail of S_MSY does, and may then round the other way."""
    tail = _percentile("", "", a.parameters["S_msy"], 90, SMALLEST_ESS, numbers.fish) if a.fit else None
    sampled = (tail.high - tail.low) / 2 / tail.value if tail and tail.value else _SIMULATED
    for each in a.candidates:
        is_exact = "percentile" in each.rule and not _is_reconstructed(a)
        error = _SIMULATED if each.rule in ("risk-analysis", "yield-risk") else sampled
        share = 0 if is_exact else error
        for end, bound in (("lower", each.lower), ("upper", each.upper)):
            step = a.stock.spec.rule.round_to or 10 ** (math.floor(math.log10(bound or 1)) - 1)
            slack = share + step / bound if share and bound else 0
            yield _exact("candidate goals", f"{each.rule} candidate, {end} bound", bound, share=slack)


def _years(a: Assessment) -> Iterator[Figure]:
    tallies = {"the goal in force": a.in_force, "the recommended goal": a.stock.finding and a.against_recommended}
    share = _SIMULATED if _is_reconstructed(a) else 0
    for goal, tally in tallies.items():
        if tally and tally.judged:
            for outcome in ("below", "within", "above"):
                yield _exact("years", f"years {outcome} {goal}", len(getattr(tally, outcome)), share=share)
    for series in ("escapement", "harvest", "recruits"):
        for year, estimate in getattr(a.history, series).items():
            yield _percentile("yearly values", f"{series} in {year}", estimate, 50, SMALLEST_ESS, numbers.fish)


def _parts(a: Assessment) -> Iterator[Figure]:
    share = _SIMULATED if _is_reconstructed(a) else _ARITHMETIC
    for part in (*_SAMPLED_PARTS, *_EXACT_PARTS):
        group = part.replace("_", " ")
        for name, value in _numbers_in(getattr(a, part), group):
            if isinstance(value, Estimate) and value.quantiles:
                yield _percentile(group, name, value, 50, SMALLEST_ESS, numbers.significant)
            elif isinstance(value, float) and part in _EXACT_PARTS and not (_is_reconstructed(a) and abs(value) < 1):
                yield _exact(group, name, value, numbers.significant, max(share, 1e-3))


def _numbers_in(value: object, path: str) -> Iterator[tuple[str, Estimate | float]]:
    if isinstance(value, Estimate | float):
        yield path, value
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _numbers_in(item, f"{path}, {key}")
    elif isinstance(value, list | tuple):
        for number, item in enumerate(value, 1):
            # The forecasters are ranked by a score that itself has sampling error.
            name = f"{item.curve} {item.errors}" if hasattr(item, "errors") else getattr(item, "name", None)
            yield from _numbers_in(item, f"{path}, {number if name is None else name}")
    elif dataclasses.is_dataclass(value):
        for field in (each.name for each in dataclasses.fields(value) if each.name not in _ONLY_DRAWN):
            yield from _numbers_in(getattr(value, field), f"{path}, {field}")
