"""Turns a reconstruction's draws into data for the spawner-recruit model."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from escgoal.analyses.arrays import Floats
from escgoal.analyses.model.posterior import Posterior
from escgoal.stock.river import River
from escgoal.stock.series import SMALLEST_CV

# A year without counts is nearly all prior. Some must stay, or what is left would be sampling noise about zero.
_LARGEST_SHARE_REMOVED = 0.8
_PRIOR_DRAWS = 400


@dataclass(frozen=True)
class RiverEvidence:
    """Log escapements, then the logit rates of the fished years. `whitening @ (truth - mean)` is standard normal."""

    mean: Floats
    whitening: Floats
    fished: np.ndarray


def evidence(river: River, posterior: Posterior) -> RiverEvidence:
    """What the river's counts and harvests say of the sub-stock that is fitted.

    Its own counts leave the prior on its runs little to say, and dividing out a normal likeness of that prior would
    add more error than it removes. studies/joint_fit.py measures both cases.
    """
    run, rate = (posterior[f"{name}_{river.feeds + 1}"] for name in ("run", "rate"))
    if river.has_own_counts:
        return as_observed(run, rate)
    return without_run_prior(run, rate, run_prior_precision(river, posterior))


def run_prior_precision(river: River, posterior: Posterior) -> Floats:
    """The precision of the reconstruction's own prior on the sub-stock's log runs, averaged over its parameters.

    A log run is the log of the whole run plus the log of a share at each fork. To first order that is white noise
    plus a multiple of each fork's AR(1) logits. Its mean is free, so no precision lies along that direction.
    """
    years = np.arange(len(posterior.years))
    lags = np.abs(years[:, None] - years)
    some = np.linspace(0, len(posterior["run_sigma"]) - 1, _PRIOR_DRAWS).astype(int)
    by_lag = np.outer(posterior["run_sigma"][some] ** 2, years == 0)
    for branch, slope in _slopes_on_logits(river, posterior).items():
        sigma, phi = (posterior[f"fork_{name}_{branch + 1}"][some, None] for name in ("sigma", "phi"))
        by_lag += (slope[some, None] * sigma) ** 2 / (1 - phi**2) * phi**years
    precision = np.zeros(lags.shape)
    for covariances in by_lag:
        inverse = np.linalg.inv(covariances[lags])
        of_mean = inverse.sum(axis=0)
        precision += (inverse - np.outer(of_mean, of_mean) / of_mean.sum()) / _PRIOR_DRAWS
    return precision


def _slopes_on_logits(river: River, posterior: Posterior) -> dict[int, Floats]:
    """How the sub-stock's log run moves with the logit of the share that turns into each branch, draw by draw."""

    def run_into(branches: list[int]) -> Floats:
        return np.sum([posterior[f"run_{i + 1}"] for branch in branches for i in river.substocks_of(branch)], axis=0)

    slopes = {}
    for branches in map(river.above, range(len(river.reaches))):
        for position, branch in enumerate(branches[:-1]):
            share = np.mean(run_into([branch]) / run_into(branches[position:]), axis=1)
            turns_in = river.feeds in river.substocks_of(branch)
            reaches_fork = any(river.feeds in river.substocks_of(each) for each in branches[position:])
            of_whole_run = posterior.get(f"run_slope_{branch + 1}")
            slopes[branch] = turns_in - reaches_fork * share + (0.0 if of_whole_run is None else of_whole_run)
    return slopes


def as_observed(run: Floats, rate: Floats) -> RiverEvidence:
    """The posterior's own mean and covariance. `run` and `rate` are draws, as (draw, year)."""
    fished = np.median(rate, axis=0) > 0
    draws = np.hstack([np.log(run) + np.log1p(-rate), logit(rate[:, fished])])
    # With the least error that any observation is given, which also keeps the covariance invertible.
    covariance = np.cov(draws, rowvar=False) + SMALLEST_CV**2 * np.eye(draws.shape[1])
    return RiverEvidence(draws.mean(axis=0), np.linalg.inv(np.linalg.cholesky(covariance)), fished)


def without_run_prior(run: Floats, rate: Floats, prior_precision: Floats) -> RiverEvidence:
    """With a normal prior on the log runs divided out, as in Markov melding (Goudie et al. 2019).

    That prior draws each year toward the rest, and the spawner-recruit model would do so again.
    """
    found, years = as_observed(run, rate), run.shape[1]
    root = np.linalg.inv(found.whitening)
    sizes, directions = np.linalg.eigh(prior_precision)
    standardized = np.sqrt(np.maximum(sizes, 0))[:, None] * directions.T
    departures = standardized @ np.log(run).mean(axis=0)
    log_run_slopes = np.hstack([np.eye(years), np.eye(years)[:, found.fished] * expit(found.mean[years:])])

    # Along each axis the draws have a precision of 1, of which the prior gave `pull` squared.
    left, pull, axes = np.linalg.svd(standardized @ log_run_slopes @ root)
    removed = _LARGEST_SHARE_REMOVED / np.maximum(pull**2, _LARGEST_SHARE_REMOVED)
    precision = np.pad(1 - removed * pull**2, (0, len(axes) - years), constant_values=1)
    shift = removed * pull * (left.T @ departures) / precision[:years]
    mean = found.mean + root @ axes[:years].T @ shift
    return RiverEvidence(mean, np.sqrt(precision)[:, None] * axes @ found.whitening, found.fished)
