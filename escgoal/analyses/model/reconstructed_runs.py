"""Turns a reconstruction's draws into data for the spawner-recruit model."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from escgoal.analyses.arrays import Floats
from escgoal.data.stock.series import SMALLEST_CV

# A year without counts is nearly all prior. Some must stay, or what is left would be sampling noise about zero.
_LARGEST_SHARE_REMOVED = 0.8


@dataclass(frozen=True)
class RiverEvidence:
    """Log escapements, then the logit rates of the fished years. `whitening @ (truth - mean)` is standard normal."""

    mean: Floats
    whitening: Floats
    fished: np.ndarray


def as_observed(run: Floats, rate: Floats) -> RiverEvidence:
    """The posterior's own mean and covariance. `run` and `rate` are draws, as (draw, year)."""
    fished = np.median(rate, axis=0) > 0
    draws = np.hstack([np.log(run) + np.log1p(-rate), logit(rate[:, fished])])
    # With the least error that any observation is given, which also keeps the covariance invertible.
    covariance = np.cov(draws, rowvar=False) + SMALLEST_CV**2 * np.eye(draws.shape[1])
    return RiverEvidence(draws.mean(axis=0), np.linalg.inv(np.linalg.cholesky(covariance)), fished)


def without_run_prior(run: Floats, rate: Floats) -> RiverEvidence:
    """With the prior that log runs are normal about their mean divided out, as in Markov melding.

    That prior draws each year toward the rest, and the spawner-recruit model would do so again.
    """
    found, years = as_observed(run, rate), run.shape[1]
    root = np.linalg.inv(found.whitening)
    standardized = (np.eye(years) - 1 / years) / np.sqrt(np.log(run).var(axis=1, ddof=1).mean() + SMALLEST_CV**2)
    departures = standardized @ np.log(run).mean(axis=0)
    log_run_slopes = np.hstack([np.eye(years), np.eye(years)[:, found.fished] * expit(found.mean[years:])])

    # Along each axis the draws have a precision of 1, of which the prior gave `pull` squared.
    left, pull, axes = np.linalg.svd(standardized @ log_run_slopes @ root)
    removed = _LARGEST_SHARE_REMOVED / np.maximum(pull**2, _LARGEST_SHARE_REMOVED)
    precision = np.pad(1 - removed * pull**2, (0, len(axes) - years), constant_values=1)
    shift = removed * pull * (left.T @ departures) / precision[:years]
    mean = found.mean + root @ axes[:years].T @ shift
    return RiverEvidence(mean, np.sqrt(precision)[:, None] * axes @ found.whitening, found.fished)
