"""Reads the analysis behind the last review: our own results, JAGS draws or published estimates."""

import json
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from escgoal import files
from escgoal.data.layouts.sheet import Sheet
from escgoal.data.read.jags_draws import PARAMETERS, read_draws
from escgoal.data.read.sources import Sources
from escgoal.problems import MAX_FILE_BYTES, InputError, as_message
from escgoal.spec.analyses import Previous
from escgoal.stock.previous import PreviousDraws

_OF_COVARIATES = "covariate_correction"


def read_previous(sources: Sources, keys: Previous) -> PreviousDraws | None:
    try:
        return _read(sources, keys)
    except InputError as error:
        *others, last = error.problems
        without = {"To go without the earlier analysis": sources.cures.set("previous", "")}
        raise InputError(*others, as_message(last).offering(without)) from None


def _read(sources: Sources, keys: Previous) -> PreviousDraws | None:
    if keys.results:
        given = keys.results.replace("\\", "/")
        prefix = given.removesuffix("results.json") if given.endswith("results.json") else f"{given.rstrip('/')}/"
        return _own(sources.path(f"{prefix}results.json"), sources.path(f"{prefix}draws.npz"))
    if keys.draws:
        sheet = Sheet.opened(sources.path(keys.draws), keys, replace(sources.cures, section="previous"))
        draws = read_draws(sheet, keys.headers)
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
            names = [*PARAMETERS, *([_OF_COVARIATES] if f"{_OF_COVARIATES}.npy" in archive.namelist() else [])]
            if any(archive.getinfo(f"{name}.npy").file_size > MAX_FILE_BYTES for name in names):
                raise ValueError("no fit has so many draws")
        with np.load(draws, allow_pickle=False) as stored:
            arrays = {name: stored[name].astype(float).ravel() for name in names}
        fit = summary["fit"]
        return PreviousDraws(arrays, fit["curve"], fit["bias_correction"], fit["years"][-1], fit["spawners"])
    except (OSError, ValueError, KeyError, TypeError, EOFError, MemoryError, zipfile.BadZipFile):
        raise InputError(
            f"{results.parent}: this folder does not hold a whole fit. It needs the results.json and draws.npz "
            "that escgoal fit wrote."
        ) from None
