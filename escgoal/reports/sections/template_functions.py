"""Functions that every template can call by name. The typed view of each section is in sections/."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.status import YearStatus
from escgoal.analyses.model.observed_series import without_repeats
from escgoal.stock.series import Index

LAST_YEARS = 5


def methods_of(a: Assessment) -> list[str]:
    """The parts that this stock's analysis used. Each has a template in methods/, and they are in its order."""
    stock = without_repeats(a.fit.stock) if a.fit else a.stock
    state_space, model = stock.kind == "state-space", stock.spec.model
    used = {
        "streams": a.stock.streams,
        "days": a.stock.filling.of == "days" and (a.stock.filling or a.stock.filling.unfilled),
        "reconstruction": a.reconstruction,
        "brood-table": stock.brood_table and (stock.kind == "brood-table" or a.classical or a.comparison),
        model.curve: a.fit,
        f"errors-{model.errors}": a.fit,
        "regimes": a.regimes,
        "covariates": a.fit and stock.covariates,
        "females": model.spawners == "females",
        "hatchery": a.fit and stock.hatchery,
        "maturity": "D" in a.parameters,
        "maturity-trend": "mean_age_trend" in a.parameters,
        "fixed-age": state_space and "D" not in a.parameters,
        "fisheries": state_space,
        **{f"fishery-{fishery.kind}": state_space for fishery in stock.fisheries},
        "observations": state_space,
        "index": state_space and stock.indices,
        "inriver": state_space and stock.inriver,
        "ages": "D" in a.parameters and stock.ages and not stock.ages.assumed,
        "sampling": a.fit,
        "reference-points": a.fit,
        "overlay": a.overlays,
        "classical": a.classical,
        "comparison": a.comparison,
        "markov": a.markov,
        "simulation": a.yield_risk,
        "equilibrium": a.equilibrium,
        "watershed": a.watershed,
        "prediction": a.forecasts,
        "outlook": a.future,
        "percentile": a.percentile,
        "risk": a.risk_analysis,
        "judging": True,
    }
    return [name for name, is_used in used.items() if is_used]


def methods(assessments: Sequence[Assessment]) -> dict[str, list[Assessment]]:
    """Each part used by any stock, with the stocks that used it, keeping every stock's order."""
    order: list[str] = []
    for a in assessments:
        own = methods_of(a)
        for i, name in reversed(list(enumerate(own))):
            if name not in order:
                is_last = i == len(own) - 1
                order.insert(len(order) if is_last else order.index(own[i + 1]), name)
    return {name: [a for a in assessments if name in methods_of(a)] for name in order}


@dataclass(frozen=True)
class RecentYear:
    year: int
    count: float | None
    incomplete: bool
    status: YearStatus | None


def recent_years(a: Assessment) -> list[RecentYear]:
    """The last five runs, in the current goal's units, each with its status if its goal was in those units."""
    stock = a.stock
    units = stock.goals.current.units if stock.goals.current else stock.units
    counts, last = stock.counts(units), stock.years[-1]
    found = []
    for year in range(last - stock.step * (LAST_YEARS - 1), last + 1, stock.step):
        judged = a.in_force.years.get(year)
        count = counts.values.get(year, counts.minimums.get(year))
        found.append(
            RecentYear(year, count, year in counts.minimums, judged if judged and judged.goal.units == units else None)
        )
    return found


def paired_years(a: Assessment, index: Index) -> list[int]:
    return [year for year in a.stock.escapement.positive if year in index.series.values]


def tabled(a: Assessment) -> list[str]:
    """The parameters of the report's table, in reading order."""
    assert a.fit
    order = (
        "ln_alpha", "ln_alpha_long_term", "ln_alpha_first", "ln_alpha_regime", "covariate", "covariate_correction",
        "beta", "sigma", "phi", "walk_sigma", "S_msy", "S_msy_index",
        "S_msy_hilborn", "MSY", "U_msy", "S_eq", "S_max", "S_gen",
        "maturity", "maturity_first", "mean_age_trend", "D", "detectability", "index_sigma",
        "mortality_ratio", "rate_mean", "rate_concentration", "rate_sigma", "catch_steadiness", "spawner_sigma",
    )  # fmt: skip
    names = [name for name in a.fit.posterior.parameters if name != "phi" or a.stock.spec.model.errors == "ar1"]
    return sorted(
        (name for name in names if split_name(name)[0] in order),
        key=lambda name: (order.index(split_name(name)[0]), name),
    )


def split_name(name: str) -> tuple[str, list[int]]:
    """detectability_1_2 is the parameter detectability, of the first index in its second period."""
    return re.sub(r"(_\d+)+$", "", name), [int(number) for number in re.findall(r"_(\d+)", name)]
