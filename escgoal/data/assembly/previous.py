"""Reads the analysis behind the last review: our own results, JAGS draws or published estimates."""

import json
import zipfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from escgoal.data import files
from escgoal.data.assembly.sources import Sources
from escgoal.data.blocks import headers
from escgoal.data.cells.opening import read_grids
from escgoal.data.cells.values import decimal_mark, number_of, text_of
from escgoal.data.problems import MAX_FILE_BYTES, InputError, Problems
from escgoal.data.spec.analyses import Previous
from escgoal.data.stock.previous import PreviousDraws

_JAGS_NAMES = {
    "ln_alpha": ("lnalpha", "logalpha"),
    "beta": ("beta",),
    "sigma": ("sigmawhite", "sigmaw", "sigma", "sigmar"),
    "phi": ("phi",),
}


def read_previous(sources: Sources, keys: Previous) -> PreviousDraws | None:
    if keys.results:
        given = keys.results.replace("\\", "/")
        prefix = given.removesuffix("results.json") if given.endswith("results.json") else f"{given.rstrip('/')}/"
        return _own(sources.path(f"{prefix}results.json"), sources.path(f"{prefix}draws.npz"))
    if keys.draws:
        draws = _jags(sources.path(keys.draws))
    elif keys.ln_alpha is not None and keys.beta is not None:
        published = {"ln_alpha": keys.ln_alpha, "beta": keys.beta, "sigma": keys.sigma or 0.0, "phi": keys.phi}
        draws = {name: np.array([value]) for name, value in published.items()}
    else:
        return None
    return PreviousDraws(draws | {"beta": draws["beta"] / keys.multiplier})


def _own(results: Path, draws: Path) -> PreviousDraws:
    text = files.read_text(results)
    try:
        summary = json.loads(text)
        if summary["format"] != 1:
            raise InputError(f"{results}: these results are in a newer format. Upgrade escgoal.")
        with zipfile.ZipFile(draws) as archive:
            if any(archive.getinfo(f"{name}.npy").file_size > MAX_FILE_BYTES for name in _JAGS_NAMES):
                raise ValueError("no fit has so many draws")
        with np.load(draws, allow_pickle=False) as stored:
            arrays = {name: stored[name].astype(float).ravel() for name in _JAGS_NAMES}
        fit = summary["fit"]
        return PreviousDraws(arrays, fit["curve"], fit["bias_correction"], fit["years"][-1], fit["spawners"])
    except (OSError, ValueError, KeyError, TypeError, EOFError, MemoryError, zipfile.BadZipFile):
        raise InputError(
            f"{results.parent}: this folder does not hold a whole fit. It needs the results.json and draws.npz "
            "that escgoal fit wrote."
        ) from None


def _jags(path: Path) -> dict[str, NDArray[np.float64]]:
    header, *rows = [row for row in read_grids(path)[0].undamaged().rows if any(cell != "" for cell in row)] or [()]
    names = [headers.key(text_of(cell)) for cell in header]
    if rows and all(len(row) == len(names) + 1 for row in rows):
        names.insert(0, "")  # R's write.table gives row names no header.
    draws, problems = {"phi": np.zeros(len(rows))}, Problems()
    for name, spellings in _JAGS_NAMES.items():
        column = next((names.index(spelling) for spelling in spellings if spelling in names), None)
        if column is None:
            if name != "phi":
                problems.add(path, f"there is no column {name.replace('_', '')}. Save lnalpha, beta, phi and sigma.")
            continue
        texts = [row[column] if column < len(row) else "" for row in rows]
        decimal = decimal_mark(texts[:200]) or "."
        values = np.array([number.value if (number := number_of(text, decimal)) else np.nan for text in texts])
        valid = {"ln_alpha": np.isfinite(values), "phi": np.abs(values) < 1}.get(name, values > 0)
        if not valid.all():
            first = int(np.argmin(valid))
            problems.add(
                f"{path}, row {first + 2}, column {names[column]}",
                f'"{text_of(texts[first])}" is not a possible draw. Beta and sigma are positive, and phi lies '
                "between -1 and 1. Export the draws again.",
            )
        draws[name] = values
    if len(rows) < 2:
        problems.add(path, "there are no draws. Save one row for each draw.")
    problems.raise_any()
    return draws
