"""A stock's folder of results: results.json, tidy tables and the draws."""

import io
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from escgoal.analyses.arrays import PERCENTS, Estimate
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.update import StockUpdate
from escgoal.reports.exports import results_json
from escgoal.reports.exports.safe_csv import as_csv
from escgoal.reports.files import ownership
from escgoal.reports.files.writing import write_output

if TYPE_CHECKING:
    import pandas as pd

Rows = list[list[Any]]

_SUMMARY = ["median", *(f"q{percent:g}" for percent in PERCENTS)]
_CORE = ("ln_alpha", "beta", "sigma", "phi", "S_msy")


def write_results(a: Assessment, out: Path, inputs: Collection[Path]) -> list[Path]:
    folder = out / a.stock.id
    contents = {f"{name}.csv": as_csv(rows) for name, rows in _tables(a) if len(rows) > 1} | _draws(a)
    earlier = [folder / name for name in ownership.stored_results(folder).get("files", []) if Path(name).name == name]
    stale = [path for path in earlier if path.name not in contents and ownership.written_by_us(path)]
    contents["results.json"] = results_json.as_json(results_json.results(a) | {"files": sorted(contents)})
    written = write_output({folder / name: content for name, content in contents.items()}, inputs)
    for path in stale:
        if path.resolve() not in inputs:
            with suppress(OSError):
                path.unlink()
    return written


def write_status(update: StockUpdate, out: Path, inputs: Collection[Path]) -> list[Path]:
    """An update fits nothing, so it goes beside an earlier fit's results and not over them."""
    folder = out / update.stock.id
    content = results_json.status_results(update.stock, update.tally, update.beside) | {
        "year": update.year,
        "to_watch": update.watch,
    }
    return write_output(
        {
            folder
            / ("status.json" if "files" in ownership.stored_results(folder) else "results.json"): results_json.as_json(
                content
            )
        },
        inputs,
    )


def tables(a: Assessment) -> dict[str, "pd.DataFrame"]:
    """The tables that are written beside results.json, by name, for a notebook."""
    import pandas as pd

    return {name: pd.read_csv(io.BytesIO(as_csv(rows))) for name, rows in _tables(a) if len(rows) > 1}


def _summary(value: Estimate) -> list[object]:
    return [f"{value.median:.8g}", *([f"{number:.8g}" for number in value.quantiles.values()] or [""] * len(PERCENTS))]


def _tables(a: Assessment) -> Iterator[tuple[str, Rows]]:
    yield "parameters", [["parameter", *_SUMMARY], *([name, *_summary(value)] for name, value in a.parameters.items())]
    for table, key, names in (
        ("by-year", "year", ("escapement", "harvest", "run", "harvest_rate")),
        ("by-brood", "brood_year", ("spawners", "recruits", "residuals", "productivity")),
    ):
        rows: Rows = [
            [name, year, *_summary(value)] for name in names for year, value in getattr(a.history, name).items()
        ]
        yield table, [["quantity", key, *_SUMMARY], *rows]
    rows = [
        [point.escapement, a.stock.units, name, share, chance]
        for point in a.profile
        for name in ("optimal_yield", "overfishing", "optimal_recruitment")
        for share, chance in getattr(point, name).items()
    ]
    yield "profiles", [["escapement", "units", "profile", "percent_of_maximum", "probability"], *rows]
    yield (
        "expected-yield",
        [
            ["escapement", "units", *_SUMMARY],
            *([p.escapement, a.stock.units, *_summary(p.expected_yield)] for p in a.profile),
        ],
    )
    yield (
        "candidates",
        [["rule", "lower", "upper", "units"], *([c.rule, c.lower, c.upper, a.stock.units] for c in a.candidates)],
    )
    rows = [
        [
            name,
            s.year,
            s.count,
            s.goal.units,
            s.goal.lower,
            s.goal.upper,
            s.outcome,
            *(vars(s.chances).values() if s.chances else [None] * 3),
        ]
        for name, tally in (
            ("in force", a.in_force),
            ("current", a.against_current),
            ("recommended", a.against_recommended),
        )
        for s in (tally.years.values() if tally else ())
    ]
    yield (
        "goal-status",
        [["goal", "year", "count", "units", "lower", "upper", "outcome", "p_below", "p_within", "p_above"], *rows],
    )


def _draws(a: Assessment) -> dict[str, bytes]:
    if not a.fit:
        return {}
    posterior, archive = a.fit.posterior, io.BytesIO()
    arrays: dict[str, Any] = {"years": posterior.years, "brood_years": posterior.brood_years, **posterior.draws}
    np.savez(archive, **dict(sorted(arrays.items())))
    chains, draws = posterior.draws["beta"].shape
    columns: list[Any] = [
        np.repeat(np.arange(chains) + 1, draws),
        *(posterior[name].astype(np.float32) for name in _CORE),
    ]
    lines = [["chain", *_CORE], *np.column_stack([column.astype(str) for column in columns]).tolist()]
    return {"draws.npz": archive.getvalue(), "draws.csv": "".join(",".join(line) + "\n" for line in lines).encode()}
