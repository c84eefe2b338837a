"""What stops a stock from being analysed as it asks, though its files read cleanly.

Its years can still be judged against its goal, so `check` and `status` pass where `fit` does not.
"""

from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from escgoal.analyses.curves import CURVES
from escgoal.analyses.model import productivity_shifts
from escgoal.problems import listed
from escgoal.stock import Scenario, Stock
from escgoal.stock.goals import FEMALES, SPAWNERS

FEWEST_BROODS = 4
FEWEST_TO_COMPARE = 10
FEWEST_TO_FORECAST = 13
FEWEST_COUNTS = 5
FEWEST_IN_A_REGIME = 3
# No stock's capacity is this many times its usual escapement, but a beta fitted in thousands puts it further off still.
_OTHER_UNITS = 200


def unmet_requirements(stock: Stock) -> list[str]:
    place = f'{stock.origin}, stock "{stock.name}"'
    found = [f"{place}: {fault}" for fault in (*model_obstacles(stock), *_analyses(stock), *_previous(stock))]
    if stock.scenarios and stock.kind == "none":
        found.append(f"{place}: a scenario needs a model to refit. Remove it, or give the stock a model.")
    return found


def unmet_by_scenario(scenario: Scenario) -> list[str]:
    """These cost the stock one row of a table, and nothing more."""
    if scenario.stock.kind == "none":
        return ["a scenario needs a model to refit. Remove it, or give it a model."]
    return list(model_obstacles(scenario.stock))


def model_obstacles(stock: Stock) -> Iterator[str]:
    if stock.kind == "brood-table":
        yield from _brood_table(stock)
    elif stock.kind == "state-space":
        yield from _state_space(stock)
    elif not any(map(stock.modelled, stock.counts(stock.units).values)):
        yield (
            f"there are no complete counts of {stock.units} in the years analysed. Check the goal's units and "
            "model.years."
        )
    if stock.kind != "none":
        yield from _parts(stock)
    elif asked := _parts_asked(stock):
        yield f"{asked[0]} needs a spawner-recruit model, and this stock has none. Give it returns, or remove the key."
    measures = {goal.measure for goal in stock.goals.goals if goal.measure}
    if len(measures) > 1 and not stock.spec.model.years:
        yield "the escapements change units from one goal to the next. Set model.years to years in one unit."


def _parts_asked(stock: Stock) -> list[str]:
    model = stock.spec.model
    asked = {
        "model.regimes": model.regimes,
        "[[covariate]]": stock.covariates,
        "model.maturity": model.maturity == "trend",
    }
    return [key for key, given in asked.items() if given]


def _parts(stock: Stock) -> Iterator[str]:
    """Parts of a model that cannot be combined, or that the data cannot support."""
    model = stock.spec.model
    if model.regimes and model.errors == "random-walk":
        yield 'regimes and a random walk are two accounts of the same change. Remove one, as with model.errors = "ar1".'
    if model.maturity == "trend":
        yield from _maturity_trend(stock)
    if stock.river and (stock.inriver or stock.hatchery):
        yield (
            "a reconstruction cannot be combined with [[inriver]] or hatchery fish. Give an inriver count as a "
            'reconstruction.count with at = "entrance", and take hatchery fish out of the counts.'
        )
    if stock.kind == "state-space" and not stock.ages:
        return
    broods = productivity_shifts.fitted_broods(stock)
    for first, after in pairwise([0, *sorted(model.regimes), 9999] if model.regimes and broods else []):
        if (count := sum(first <= year < after for year in broods)) < FEWEST_IN_A_REGIME:
            which = f"from {first}" if first else f"before {after}"
            yield (
                f"the regime {which} has {count} of the fitted broods, {broods[0]}-{broods[-1]}, and needs "
                f"{FEWEST_IN_A_REGIME}. In model.regimes give the first brood of each regime but the earliest."
            )
    for covariate in stock.covariates:
        values = [covariate.values[year] for year in broods if year in covariate.values]
        if len(values) < FEWEST_COUNTS or len(set(values)) < 2:
            yield (
                f'the covariate "{covariate.name}" has {len(values)} values for the fitted broods, and needs '
                f"{FEWEST_COUNTS} that are not all the same. Check its column and its lag."
            )


def _maturity_trend(stock: Stock) -> Iterator[str]:
    cure = "Remove model.maturity"
    if stock.kind != "state-space":
        yield f'a trend in maturity needs model.kind = "state-space", with ages by calendar year. {cure}, or set that.'
    elif stock.ages and (stock.ages.assumed or len(set(stock.ages.modelled)) == 1):
        yield f"a trend in maturity cannot be combined with a fixed or assumed age. {cure}, or give age samples."
    elif stock.ages and sum(bool(stock.ages.sizes.get(year)) for year in stock.model_years) < FEWEST_COUNTS:
        yield f"a trend in maturity needs ages from {FEWEST_COUNTS} years. {cure}."


def _brood_table(stock: Stock) -> Iterator[str]:
    if not stock.brood_table:
        yield 'a brood table needs [recruits], or [ages] with a run or harvests. Add them, or set model.kind = "none".'
    elif len(stock.fitted_pairs) < FEWEST_BROODS:
        yield (
            f"too few broods have both spawners and a complete return: {len(stock.fitted_pairs)}, where a curve needs "
            f'{FEWEST_BROODS}. Add years, or set model.kind = "none" to use the counts alone.'
        )
    elif len({brood.spawners for brood in stock.fitted_pairs}) < 2:
        yield "every brood has the same number of spawners, so no curve can be fitted. Check the escapement column."
    if stock.units not in (SPAWNERS, FEMALES):
        index = stock.index(stock.units)
        if len(index.spec.periods) not in index.expansions:
            yield f'the goal is in units of "{index.name}", which cannot be related to spawners. Give it an expansion.'


def _state_space(stock: Stock) -> Iterator[str]:
    years = stock.model_years
    if not stock.ages:
        yield (
            "the state-space model needs [ages]. Add them, or ages.fixed if none were sampled; or set "
            'model.kind = "brood-table" or "none".'
        )
        return
    if len(years) - stock.ages.modelled[0] // stock.step < FEWEST_BROODS:
        yield (
            f"too few years: {len(years)} years hold the returns of fewer than {FEWEST_BROODS} broods. "
            'Add years, or set model.kind = "none" to use the counts alone.'
        )
    if stock.spec.model.spawners == "females":
        yield 'female spawners need model.kind = "brood-table". Set that, or remove model.spawners.'
    if stock.line and stock.ages.modelled != (2, 2):
        yield "one line of pink salmon has a fixed age of 2. Remove [ages], or remove line."
    youngest, oldest = stock.ages.modelled
    if (prior := stock.spec.priors.maturity) and len(prior) != oldest - youngest + 1:
        yield f"priors.maturity needs one number for each age from {youngest} to {oldest}."
    if stock.river:
        if stock.units not in (SPAWNERS, FEMALES):
            yield "a reconstructed stock's goal must be in spawners. Remove the goal's units."
        if stock.spec.harvest or stock.spec.index or stock.spec.run:
            yield (
                "a reconstructed stock takes its runs and harvests from [reconstruction] alone. Move [[harvest]] to a "
                "reach and [[index]] to a count, and remove [run]."
            )
        return
    direct = any(year in series.positive for series in stock.direct_counts for year in years)
    if not direct and not any(index.spec.detectability or index.spec.expansion for index in stock.indices):
        yield (
            "nothing says how many spawners an index count stands for. Add direct estimates in [escapement], "
            "or give the index a detectability prior."
        )
    if not stock.fisheries:
        yield "the state-space model needs harvests. Add [[harvest]], with assumed_rate if none were recorded."
    for index in stock.indices:
        seen = {index.period(year) for year in index.series.positive if year in years}
        if stock.units == index.name and len(index.spec.periods) not in seen:
            yield f'the index "{index.name}" has no counts in its last period, so a goal cannot be set in it.'
    for fishery in stock.fisheries:
        if fishery.kind == "effort" and (gaps := [year for year in years if year not in fishery.effort]):
            yield f'the harvest "{fishery.name}" has no effort for {listed(gaps)}. Fill it in, or narrow model.years.'
        if fishery.kind in ("yearly", "effort") and not {*fishery.harvest.values, *fishery.rate.values} & set(years):
            yield f'the harvest "{fishery.name}" has no values in the years modelled. Fill it in, or use assumed_rate.'


def _analyses(stock: Stock) -> Iterator[str]:
    asked = {name for name, keys in stock.spec.analysis if keys}
    for name in sorted(asked & {"classical", "comparison", "markov", "simulation"}):
        needed = FEWEST_TO_COMPARE if name in ("comparison", "simulation") else FEWEST_BROODS
        if len(stock.pairs) < needed:
            yield f"analysis.{name} needs {needed} complete broods and there are {len(stock.pairs)}. Remove it."
    if stock.kind == "none":
        for name in sorted(asked & {"retrospective", "prediction", "outlook"}):
            yield f"analysis.{name} needs a spawner-recruit model. Remove it."
    if "prediction" in asked and stock.kind == "brood-table" and len(stock.pairs) < FEWEST_TO_FORECAST:
        yield f"analysis.prediction needs {FEWEST_TO_FORECAST} broods and there are {len(stock.pairs)}. Remove it."
    if "outlook" in asked and not has_maturity(stock):
        yield (
            "analysis.outlook needs ages at return. Give it maturity = { 4 = 0.3, 5 = 0.7 }, with this stock's shares."
        )
    counts = [year for year in stock.counts(stock.units).positive if stock.modelled(year)]
    if "risk" in asked and len(counts) < FEWEST_COUNTS:
        yield f"analysis.risk needs {FEWEST_COUNTS} years of counts and there are {len(counts)}. Remove it."
    if keys := stock.spec.analysis.equilibrium:
        first, last = keys.years or (0, 9999)
        both = [year for year in stock.calendar.harvest if first <= year <= last]
        if (keys.escapement is None or keys.harvest is None) and not both:
            yield "analysis.equilibrium has no years with both escapement and harvest. Give it those two averages."
    if (keys := stock.spec.analysis.watershed) and keys.sigma is None and stock.kind == "none":  # type: ignore[assignment]
        yield "analysis.watershed needs sigma for a stock with no model. Add it."
    if "watershed" in asked and stock.species not in (None, "chinook"):
        yield "the watershed model is for stream-type Chinook salmon. Remove analysis.watershed."
    rule = stock.spec.rule.name
    if rule == "yield-risk" and "simulation" not in asked:
        yield 'the rule "yield-risk" needs [analysis.simulation] with a yield_floor. Add it.'
    if stock.kind == "none" and rule not in (None, "percentile", "older-percentile", "risk-analysis", "yield-risk"):
        yield f'the rule "{rule}" needs a spawner-recruit model. Choose percentile, older-percentile or risk-analysis.'


def _previous(stock: Stock) -> Iterator[str]:
    keys = stock.spec.previous
    if keys and stock.kind == "none":
        yield "[previous] compares spawner-recruit models, and this stock has none. Remove it."
    elif keys and keys.refit_through:
        yield from (
            f"refitted through {keys.refit_through}, {f}" for f in model_obstacles(stock.through(keys.refit_through))
        )
    elif stock.previous:
        if stock.previous.spawners not in (None, stock.spec.model.spawners):
            yield "the previous results count spawners of another sex. Compare analyses with the same model.spawners."
        sizes = list(stock.calendar.spawners.positive.values())
        capacity = median(stock.previous.draws["beta"].tolist()) ** (-1 / CURVES[stock.previous.curve].power)
        if sizes and not 1 / _OTHER_UNITS < capacity / median(sizes) < _OTHER_UNITS:
            yield (
                f"the previous beta puts the largest return at {capacity:,.3g} spawners, far from this stock's "
                f"{median(sizes):,.0f}. If it was fitted in thousands of fish, set previous.multiplier = 1000."
            )


def has_maturity(stock: Stock) -> bool:
    """Whether the ages at return are known well enough to carry the stock forward."""
    outlook = stock.spec.analysis.outlook
    return bool((outlook and outlook.maturity) or stock.ages or (stock.brood_table and stock.brood_table.maturity))
