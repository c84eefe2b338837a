"""What a stock's model makes of its data, in plain text for the command line."""

from collections.abc import Iterator
from functools import cache
from typing import Any

import jinja2

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.model.adjustments import adjustments
from escgoal.analyses.model.priors import unused_priors
from escgoal.analyses.model.requirements import unmet_by_scenario, unmet_requirements
from escgoal.problems import spans
from escgoal.reports.templating import TEMPLATES
from escgoal.reports.typesetting import numbers
from escgoal.stock import Stock

# Documents never print a key, so the cures are here and not beside the sentences.
_CURES = {
    "few draws": "Raise sampler.max_draws.",
    "prior conflict": "Check that prior's units, and widen or remove it.",
    "data conflict": "Check those values, or give the series a larger cv.",
    "second mode": "Give the doubtful parameter a prior, or simplify the model.",
    "scale": "Add direct counts, or give the index a firmer detectability.",
    "no process error": "Check that no cv is too large, or set priors.sigma.",
    "trend": 'Try model.errors = "random-walk", or narrow model.years.',
    "ages": "Pool rare ages with ages.range, lower ages.sample_weight, or set priors.D.",
    "fishing": "Check the harvests and effort, or narrow model.years to the years with counts.",
    "years": "Check those years' values, or narrow model.years.",
    "river": "Check the reaches and their counts, and give each index a detectability.",
    "curve": 'Add years, set priors.ln_alpha, or set model.kind = "none".',
}
_CAUTION_CURES = {
    "assumed ages": 'The state-space model allows for that: set model.kind = "state-space".',
    "rounding": "Set a smaller rule.round_to.",
}
_ANY_RULE = "To have a candidate all the same, name its rule in rule.name."
_DERIVED_ESCAPEMENT = "If it is the escapement that was found by subtraction, remove it from the stock file."


def model_notes(stock: Stock) -> Iterator[str]:
    """What can be said before a fit."""
    if faults := unmet_requirements(stock):
        yield from (f"Cannot be fitted: {fault}" for fault in faults)
        return
    if stock.kind == "state-space" and stock.ages and stock.ages.modelled != (stock.ages.ages[0], stock.ages.ages[-1]):
        youngest, oldest = stock.ages.modelled
        yield f"Rare ages are pooled into ages {youngest}-{oldest}. Set ages.range to change that."
    for each in adjustments(stock):
        said = _plain("adjustment_said", each, ", ".join(spans(each.years, stock.step)))
        yield f"{said} {_DERIVED_ESCAPEMENT}" if each.kind == "repeated run" and stock.run.cv else said
    yield from (f"Note: priors.{name} has no effect on this model." for name in unused_priors(stock))
    for scenario in stock.scenarios:
        yield from (f'Scenario "{scenario.name}" cannot be fitted: {fault}' for fault in unmet_by_scenario(scenario))


def fit_warnings(a: Assessment) -> list[str]:
    """What the author should know once the stock is fitted."""
    said: list[tuple[str, str]] = [(each.kind, _plain("caution_said", each)) for each in a.cautions]
    said += [(each.kind, _plain("candidate_caution_said", each)) for each in a.candidate_cautions]
    found = [f"{words} {_CAUTION_CURES.get(kind, '')}".strip() for kind, words in said]
    if a.recommended.why_none == "poorly determined":
        found.append(f"{_plain('no_rule_said', a.recommended.why_none)} {_ANY_RULE}")
    if a.fit and a.likely_causes:
        early = any(each.health.stopped_early for each in (a.fit.posterior, a.fit.river) if each)
        cures = dict.fromkeys(_CURES[each.kind] for each in a.likely_causes)
        opening = "Sampling was stopped early, with no hope of converging." if early else "The fit did not converge."
        found = [" ".join([opening, _plain("causes_said", a.likely_causes), *cures])]
    for each in a.unfitted_scenarios:
        found.append(f'The scenario "{each.name}" could not be fitted, and is marked so: {" ".join(each.problems)}')
    return [f"{a.stock.name}: {warning}" for warning in found]


@cache
def _sentences() -> Any:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(TEMPLATES))
    environment.filters |= numbers.FILTERS
    environment.tests["several"] = numbers.several
    return environment.get_template("model-notes.html").module


def _plain(macro: str, *arguments: object) -> str:
    return " ".join(str(getattr(_sentences(), macro)(*arguments)).split())
