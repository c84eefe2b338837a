"""results.json. docs/results.md describes it."""

import dataclasses
import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from escgoal.analyses.arrays import Estimate
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.diagnostics.health import Health
from escgoal.analyses.goals.status import Tally
from escgoal.analyses.model.adjustments import adjustments
from escgoal.analyses.model.posterior import detectability_name
from escgoal.analyses.model.priors import beliefs
from escgoal.analyses.model.productivity_shifts import covariate_scale
from escgoal.problems import Choice, as_message
from escgoal.stock import Stock
from escgoal.stock.series import extreme_years
from escgoal.version import __version__

FORMAT = 1

# Properties that are results in their own right, and so are written beside a dataclass's fields.
_DERIVED = (
    "contrast", "grade", "position", "is_precise", "supports_beg", "advised",
    "range", "change", "mean_departure", "clearly_worse", "reason",
)  # fmt: skip


def plain(value: Any) -> Any:
    """Only what strict JSON can hold."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Estimate):
        return plain(
            {"median": value.median, "quantiles": value.quantiles} if value.quantiles else {"median": value.median}
        )
    if isinstance(value, Tally):
        outcomes = ("below", "within", "above", "missing", "undetermined")
        chances = {year: status.chances for year, status in value.years.items() if status.chances}
        return {name: getattr(value, name) for name in outcomes} | {"chances": plain(chances)}
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if dataclasses.is_dataclass(value):
        names = [field.name for field in dataclasses.fields(value)]
        return {
            name: plain(getattr(value, name))
            for name in names + [name for name in _DERIVED if hasattr(type(value), name)]
        }
    return value.item() if isinstance(value, np.generic) else [plain(item) for item in value]


def as_json(results: Mapping[str, Any]) -> bytes:
    return json.dumps(results, allow_nan=False, separators=(",", ":")).encode() + b"\n"


def status_results(stock: Stock, in_force: Tally, beside: Tally) -> dict[str, Any]:
    """What can be said without a fit."""
    about = {
        "format": FORMAT,
        "version": __version__,
        "stock": stock.name,
        "species": stock.species,
        "area": stock.spec.area,
    }
    goals = {"goals": stock.goals.goals, "current_goal": stock.goals.current}
    return dict(
        plain(
            about
            | {"model": "none", "parameters": {}}
            | goals
            | {"status": in_force, "status_beside": beside if beside.years else None}
        )
    )


def results(a: Assessment) -> dict[str, Any]:
    found = {
        "model": a.stock.kind,
        "units": a.stock.units,
        "regression": a.regression,
        "status_current_goal": a.against_current,
        "status_recommended_goal": a.against_recommended,
        "recommendation": a.recommended,
        "candidates": a.candidates,
        "support": a.support,
        "history": a.history,
        "brood_table": a.stock.brood_table.broods if a.stock.brood_table else None,
        "indices": [_index(a, k) for k in range(len(a.stock.indices))],
        "harvest_shares": {f.name: {"share": f.share, "mainstem": f.mainstem_shares} for f in a.stock.fisheries},
        "profiles": a.profile,
        "at_bounds": {units: list(points.values()) for units, points in a.chances.items()},
        "diagnostics": {"converged": True, "divergences": 0},
    }
    optional = (
        "reconstruction", "classical", "comparison", "markov", "yield_risk", "equilibrium", "watershed", "percentile",
        "risk_analysis", "scenarios", "unfitted_scenarios", "overlays",
        "regimes",
        "candidate_cautions", "retrospective", "since_review", "forecasts", "future",
    )  # fmt: skip
    found |= _parts(a)
    found |= {name: value for name in optional if (value := getattr(a, name))}
    return status_results(a.stock, a.in_force, a.beside) | plain(found | _fit(a))


def _parts(a: Assessment) -> dict[str, Any]:
    """What the stock has of streams, inriver counts, hatchery fish and covariates."""
    stock = a.stock
    streams = {
        name: {"counts": each.values, "filled": stock.filling.fish.get(name, {})}
        for name, each in stock.streams.items()
    }
    parts = {
        "streams": streams,
        "filled_share": stock.filling.share,
        "filled_cv": stock.filling.cv,
        "missed_share": stock.filling.unfilled,
        "status_inriver": a.against_inriver,
        "inriver": [
            {"name": each.name, "after": each.spec.after, "counts": each.series.values} for each in stock.inriver
        ],
        "hatchery_share": stock.hatchery and stock.hatchery.shares,
        "covariates": [
            {
                "name": each.name,
                "log": each.spec.log,
                "lag": each.spec.lag,
                "varies": each.varies,
                "values": each.values,
            }
            | {"reference": covariate_scale(stock, each).reference, "coefficient": a.parameters[f"covariate_{k}"]}
            for k, each in enumerate(stock.covariates if a.fit else (), 1)
        ],
    }
    return {name: value for name, value in parts.items() if value}


def _fit(a: Assessment) -> dict[str, Any]:
    if not (a.fit and a.support):
        return {}
    stock, posterior = a.stock, a.fit.posterior
    mixing = dict(posterior.health.mixing)
    number = next((k for k, index in enumerate(stock.indices, 1) if index.name == stock.units), 0)
    if alias := mixing.get(f"S_msy_index_{number}", mixing.get("S_msy")):
        mixing |= {"S_msy_index": alias, "S_msy_goal_units": alias}
    parameters: dict[str, Any] = {"S_max": None}
    for name, value in a.parameters.items():
        checked = dataclasses.asdict(mixing[name]) if name in mixing else dict.fromkeys(("rhat", "ess", "tail_ess"))
        parameters[name] = plain(value) | {"cv": value.cv, "ru80": value.ru80} | checked
    model = stock.spec.model
    fit = {
        "curve": model.curve,
        "errors": model.errors,
        "maturity": model.maturity,
        "bias_correction": model.bias_correction,
        "spawners": model.spawners,
        "years": posterior.years,
        "brood_years": posterior.brood_years,
        "seed": stock.spec.sampler.seed,
        "priors": beliefs(a.fit.stock),
        "adjustments": adjustments(stock),
    }
    diagnostics = _health(posterior.health) | {
        "converged": a.fit.converged,
        "refits_converged": a.refits_converged,
        "no_surplus_share": a.support.no_surplus,
        "likely_causes": a.likely_causes,
        "cautions": a.cautions,
    }
    if a.fit.river:
        diagnostics["reconstruction"] = _health(a.fit.river.health)
    return {"parameters": parameters, "fit": fit, "diagnostics": diagnostics}


def _health(health: Health) -> dict[str, Any]:
    names = (
        "converged", "divergences", "chains", "draws", "attempts", "faults",
        "restarted_chains", "stopped_early", "yearly",
    )  # fmt: skip
    counts = {name: getattr(health, name) for name in names}
    return counts | {"max_rhat": health.worst_rhat[0], "min_ess": health.worst_ess[0]}


def _index(a: Assessment, position: int) -> dict[str, Any]:
    index = a.stock.indices[position]
    periods = [
        {
            "since": since,
            "detectability": a.parameters.get(detectability_name(a.stock, index.name, period)),
            "expansion": index.expansions.get(period),
        }
        for period, since in enumerate([None, *sorted(index.spec.periods)])
    ]
    return {"name": index.name, "periods": periods}


def check_results(stock: Stock) -> dict[str, Any]:
    """How the stock was read, for check --json. Missing values and incomplete broods are left out."""
    found = {
        "name": stock.name,
        "species": stock.species,
        "model": stock.kind,
        "series": {name: _whole(values) for name, values in stock.series.items()},
        "incomplete_counts": stock.escapement.minimums,
        "filled_share": stock.filling.share,
        "missed_share": stock.filling.unfilled,
        "broods_left_out": stock.brood_table.left_out if stock.brood_table else {},
        "broods_completed": stock.brood_table.completed if stock.brood_table else [],
        "goals": stock.goals.goals,
    }
    return dict(plain(found))


def check_report(stocks: Sequence[Stock], problems: Sequence[str], warnings: Sequence[str]) -> dict[str, Any]:
    """All that check --json prints. Every problem is a question, though some can be answered only in the file."""
    return {
        "stocks": list(map(check_results, stocks)),
        "warnings": [{"name": each.name, "message": str(each)} for each in map(as_message, warnings)],
        "questions": [
            {"message": each.statement, "choices": list(map(_choice, each.choices))}
            for each in map(as_message, problems)
        ],
    }


def _choice(choice: Choice) -> dict[str, Any]:
    values: dict[str, dict[str, Any]] = {}
    for each in choice.values:
        shown = {year: each.by_year[year] for year in sorted(extreme_years(each.by_year))}
        values.setdefault(each.stock, {})[each.series] = _whole(shown)
    return {
        "label": choice.label,
        "set": list(choice.cure.assignments),
        "values": values,
        "warnings": [{"name": each.name, "message": each.statement} for each in map(as_message, choice.warnings)],
        "asks_more": choice.asks_more,
    }


def _whole(by_year: Mapping[int, float]) -> dict[int, float]:
    return {year: int(value) if value == int(value) else value for year, value in by_year.items()}
