"""Everything known about one stock. Text, tables, figures and results.json all read this, so they cannot disagree."""

from dataclasses import dataclass, field

import numpy as np

from escgoal.analyses import history as histories
from escgoal.analyses.arrays import Estimate, estimate
from escgoal.analyses.classical import crosschecks, forms, ricker, yields
from escgoal.analyses.diagnostics.causes import Cause, likely_causes
from escgoal.analyses.diagnostics.cautions import Caution, cautions_about
from escgoal.analyses.forecasts import outlook, prediction
from escgoal.analyses.goals import percentiles, recommendation, risk, rules, status
from escgoal.analyses.goals.candidate_cautions import CandidateCaution, cautions_about_candidate
from escgoal.analyses.goals.profiles import Chances
from escgoal.analyses.model.posterior import curve_of, spawner_share, units_per_spawner
from escgoal.analyses.model.requirements import FEWEST_COUNTS, unmet_by_scenario, unmet_requirements
from escgoal.analyses.running.fitting import Fit, Fitter
from escgoal.analyses.sensitivity import last_review, refits
from escgoal.analyses.sensitivity.overlays import Overlay, overlays
from escgoal.problems import InputError
from escgoal.spec.analyses import Risk, RuleName
from escgoal.stock import Stock
from escgoal.stock.goals import FEMALES, INRIVER, SPAWNERS, Goal


@dataclass
class Assessment:
    """A part that does not apply to the stock, or was not asked for, is None or empty."""

    stock: Stock
    fit: Fit | None
    history: histories.History
    in_force: status.Tally
    beside: status.Tally
    parameters: dict[str, Estimate] = field(default_factory=dict)
    reconstruction: histories.Reconstruction | None = None
    support: recommendation.Support | None = None
    profile: list[Chances] = field(default_factory=list)
    chances: dict[str, dict[float, Chances]] = field(default_factory=dict)
    candidates: list[rules.Candidate] = field(default_factory=list)
    recommended: recommendation.Recommendation = field(init=False)
    against_current: status.Tally | None = None
    against_recommended: status.Tally | None = None
    regression: ricker.Regression | None = None
    classical: ricker.Classical | None = None
    comparison: forms.Comparison | None = None
    markov: list[yields.Interval] = field(default_factory=list)
    yield_risk: yields.YieldRisk | None = None
    equilibrium: crosschecks.Equilibrium | None = None
    watershed: crosschecks.Watershed | None = None
    percentile: percentiles.Percentiles | None = None
    risk_analysis: risk.RiskAnalysis | None = None
    scenarios: list[refits.ScenarioResult] = field(default_factory=list)
    unfitted_scenarios: list[refits.UnfittedScenario] = field(default_factory=list)
    overlays: list[Overlay] = field(default_factory=list)
    regimes: list[histories.Regime] = field(default_factory=list)
    retrospective: refits.Retrospective | None = None
    since_review: last_review.SinceReview | None = None
    forecasts: prediction.Prediction | None = None
    future: outlook.Outlook | None = None
    cautions: list[Caution] = field(default_factory=list)
    candidate_cautions: list[CandidateCaution] = field(default_factory=list)
    likely_causes: list[Cause] = field(default_factory=list)

    @property
    def S_msy_in_goal_units(self) -> Estimate:
        return self.parameters.get("S_msy_index") or self.parameters.get("S_msy_goal_units") or self.parameters["S_msy"]

    @property
    def at_optimum(self) -> Chances:
        return self.chances[self.stock.units][self.S_msy_in_goal_units.median]

    @property
    def against_inriver(self) -> status.Tally | None:
        """Each year's inriver count against the inriver goal then in force."""
        counted = any(self.stock.inriver_count(goal.units) for goal in self.stock.goals.goals if goal.type == INRIVER)
        return status.of_series(self.stock, INRIVER) if counted else None

    @property
    def refits_converged(self) -> bool:
        peels = self.retrospective.peels[1:] if self.retrospective else []
        refitted = all(each.converged for each in (*self.scenarios[1:], *peels))  # type: ignore[attr-defined]
        return refitted and (self.since_review is None or self.since_review.converged)

    @property
    def converged(self) -> bool:
        return (self.fit is None or self.fit.converged) and self.refits_converged

    def at(self, goal: Goal | None) -> list[Chances]:
        """The chances at a goal's bounds, if the model can speak to its units."""
        if goal is None or self.stock.goals.is_new_measure(goal):
            return []
        known = self.chances.get(goal.units, {})
        return [known[bound] for bound in goal.bounds if bound in known]


def fits_wanted(stock: Stock) -> list[Stock]:
    """The fits that an assessment will ask for and that can be made side by side."""
    if stock.kind == "none" or unmet_requirements(stock):
        return []
    scenarios = [each.stock for each in stock.scenarios if not unmet_by_scenario(each)]
    return [stock, *scenarios, *refits.peeled(stock), *last_review.hindcast(stock)]


def assess(stock: Stock, fitter: Fitter) -> Assessment:
    if faults := unmet_requirements(stock):
        raise InputError(*faults)
    fit = fitter.fit(stock) if stock.kind != "none" else None
    result = Assessment(stock, fit, histories.history(stock, fit), status.in_force(stock), status.beside(stock))
    if fit:
        _add_estimates(result, fit)
    _add_classical(result)
    _add_goals(result)
    if fit:
        _add_followups(result, fit, fitter)
    return result


def _add_estimates(result: Assessment, fit: Fit) -> None:
    stock, posterior, history = result.stock, fit.posterior, result.history
    result.parameters = histories.parameters(posterior)
    if stock.units != stock.model_units:
        name = "S_msy_goal_units" if stock.units in (SPAWNERS, FEMALES) else "S_msy_index"
        result.parameters[name] = estimate(posterior["S_msy"] * units_per_spawner(stock, posterior, stock.units))
    result.regimes = histories.regimes(stock, result.parameters)
    result.reconstruction = histories.reconstruction(stock, fit.river) if fit.river else None
    returned = histories.returned_broods(fit)
    broods = {year: (history.spawners[year].median, history.recruits[year].median) for year in returned}
    no_surplus = float(np.mean(~curve_of(stock, posterior).surplus))
    S_msy, ru80 = result.parameters["S_msy"].median, result.S_msy_in_goal_units.ru80
    result.support = recommendation.support(broods, spawner_share(stock), S_msy, no_surplus, ru80)
    result.cautions = cautions_about(fit, len(returned))
    result.likely_causes = likely_causes(fit)


def _add_classical(result: Assessment) -> None:
    stock, asked = result.fit.stock if result.fit else result.stock, result.stock.spec.analysis
    result.regression = ricker.regression(stock)
    if asked.classical and result.regression:
        result.classical = ricker.classical(stock, asked.classical.resamples)
    if asked.comparison:
        result.comparison = forms.comparison(stock)
    if asked.markov:
        result.markov = yields.markov_table(stock, asked.markov.width)
    if asked.simulation:
        result.yield_risk = yields.yield_risk(stock, asked.simulation)
    if asked.equilibrium:
        result.equilibrium = crosschecks.equilibrium(stock, asked.equilibrium)
    if asked.watershed:
        sigma = asked.watershed.sigma
        if sigma is None and result.fit:
            sigma = float(np.median(result.fit.posterior["sigma"] / np.sqrt(1 - result.fit.posterior["phi"] ** 2)))
        result.watershed = crosschecks.watershed(asked.watershed, sigma or 0.0, stock.spec.sampler.seed)


def _add_goals(result: Assessment) -> None:
    stock, fit = result.stock, result.fit
    profiler = refits.profiler_of(fit, stock.units) if fit else None
    result.candidates = rules.from_posterior(profiler, stock.spec.rule) if profiler else []
    result.candidates += _other_candidates(result)
    result.recommended = recommendation.recommend(stock, result.candidates, result.support, result.percentile)
    current, goal = stock.goals.current, result.recommended.goal
    result.against_current = status.against(stock, current) if current else None
    result.against_recommended = status.against(stock, goal) if goal else None
    if goal and result.recommended.source == "rule":
        (chosen,) = (each for each in result.candidates if each.rule == result.recommended.rule)
        result.candidate_cautions = cautions_about_candidate(stock, chosen, profiler, result.risk_analysis)
    if not (fit and profiler and result.support):
        return
    bounds: dict[str, set[float]] = {stock.units: {b for c in result.candidates for b in (c.lower, c.upper) if b}}
    bounds[stock.units].add(result.S_msy_in_goal_units.median)
    goals = [each for each in (current, goal, stock.goals.current_oeg) if each]
    for each in goals:
        bounds.setdefault(each.units, set()).update(each.bounds)
    for units, values in bounds.items():
        if own := profiler if units == stock.units else refits.profiler_of(fit, units):
            result.chances[units] = {chances.escapement: chances for chances in own.at(sorted(values))}
    shown = [bound for each in goals if each.units == stock.units for bound in each.bounds]
    result.profile = profiler.at(profiler.grid(shown, result.support.largest * float(np.median(profiler.factor))))


def _other_candidates(result: Assessment) -> list[rules.Candidate]:
    """From the rules that need no posterior."""
    stock, asked = result.stock, result.stock.spec.analysis
    preferred, step = recommendation.preferred_rules(stock, result.support), stock.spec.rule.round_to
    ranges: dict[RuleName, rules.Range | None] = {}
    if result.yield_risk:
        factor = float(np.median(units_per_spawner(stock, result.fit.posterior if result.fit else None, stock.units)))
        safe = result.yield_risk.range
        ranges["yield-risk"] = (safe[0] * factor, safe[1] * factor) if safe else None
    if not result.fit or asked.percentile or {"percentile", "older-percentile"} & set(preferred):
        rate = result.history.average("harvest_rate") if stock.kind == "state-space" else None
        result.percentile = found = percentiles.percentiles(stock, rate.long_term if rate else None)
        ranges |= {
            "percentile": found.range if found else None,
            "older-percentile": found.older_range if found else None,
        }
    counts = {year: count for year, count in stock.counts(stock.units).positive.items() if stock.modelled(year)}
    if (asked.risk or "risk-analysis" in preferred) and len(counts) >= FEWEST_COUNTS:
        goals = [goal.lower for goal in (stock.goals.current, stock.finding) if goal and goal.units == stock.units]

        def tabled(threshold: float) -> list[float]:
            return sorted({*goals, rules.candidate("risk-analysis", (threshold, None), step).lower or threshold})

        result.risk_analysis = risk.risk_analysis(
            counts, stock.step, asked.risk or Risk(), stock.spec.sampler.seed, tabled
        )
        ranges["risk-analysis"] = (result.risk_analysis.threshold, None)
    return [rules.candidate(rule, exact, step) for rule, exact in ranges.items()]


def _add_followups(result: Assessment, fit: Fit, fitter: Fitter) -> None:
    stock, asked = result.stock, result.stock.spec.analysis
    current, goal = stock.goals.current, result.recommended.goal
    if stock.scenarios:
        judged = next(
            (each for each in (goal, current) if each and each.units == stock.units and result.at(each)), None
        )
        result.scenarios, result.unfitted_scenarios = refits.scenarios(stock, fit, fitter, judged)
        grid, fitted = [point.escapement for point in result.profile], [each.name for each in result.scenarios]
        result.overlays = overlays(stock, fit, fitter, fitted, grid, [current, goal])
    if asked.retrospective:
        result.retrospective = refits.retrospective(stock, fit, fitter)
    if stock.spec.previous and result.support:
        result.since_review = last_review.since_review(stock, fit, fitter, result.support.largest)
    if asked.prediction:
        result.forecasts = prediction.prediction(fit, result.history, fitter, asked.prediction.broods)
    if asked.outlook:
        goals: list[tuple[str, str | None, Goal]] = (
            [("current", None, current)] if current and result.at(current) else []
        )
        if goal and result.at(goal) and not (current and current.same_range(goal)):
            goals.append(("recommended", None, goal))
        goals += [("other", each.name, Goal("", each.lower, each.upper, stock.units)) for each in asked.outlook.goal]
        result.future = outlook.outlook(stock, fit, goals) if goals else None
