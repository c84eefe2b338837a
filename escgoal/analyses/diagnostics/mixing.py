"""R-hat and effective sample sizes (Vehtari et al. 2021), for draws laid out as (chain, draw).

ArviZ gives the same numbers, and the tests hold these to it. It is not used here because importing it takes longer than
most fits take to sample.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from escgoal.analyses.arrays import Floats

_FEWEST_DRAWS = 4


@dataclass(frozen=True)
class Mixing:
    rhat: float
    ess: float
    tail_ess: float


def mixing_of(draws: Floats) -> Mixing:
    chains, length = draws.shape
    if length < _FEWEST_DRAWS or not np.isfinite(draws).all() or np.ptp(draws) == 0:
        return Mixing(math.nan, math.nan, math.nan)
    halves = np.concatenate([draws[:, : length // 2], draws[:, -(length // 2) :]])
    bulk, folded = _normal_scores(halves), _normal_scores(np.abs(halves - np.median(halves)))
    with np.errstate(all="ignore"):
        tails = [_ess((halves <= cut).astype(float)) for cut in np.quantile(draws, (0.05, 0.95))]
        return Mixing(max(_rhat(bulk), _rhat(folded)) if chains > 1 else math.nan, _ess(bulk), min(tails))


def _normal_scores(values: Floats) -> Floats:
    """Of the ranks among all chains. Ties share the mean of their ranks."""
    _, which, ties = np.unique(values.ravel(), return_inverse=True, return_counts=True)
    ranks = np.cumsum(ties) - (ties - 1) / 2
    return ndtri((ranks - 3 / 8) / (values.size + 1 / 4))[which].reshape(values.shape)


def _variances(chains: Floats) -> tuple[float, float]:
    """Within chains, and over all of them."""
    return chains.var(axis=1, ddof=1).mean(), chains.var(axis=1).mean() + chains.mean(axis=1).var(ddof=1)


def _rhat(chains: Floats) -> float:
    within, overall = _variances(chains)
    return float(np.sqrt(overall / within))


def _ess(chains: Floats) -> float:
    """Autocorrelations are summed in pairs of lags, for as long as the pairs stay positive, and made to fall."""
    if np.ptp(chains) == 0:
        return float(chains.size)
    length, (within, overall) = chains.shape[1], _variances(chains)
    spectrum = np.abs(np.fft.rfft(chains - chains.mean(axis=1, keepdims=True), 2 * length)) ** 2
    correlations = 1 - (within - np.fft.irfft(spectrum.mean(axis=0))[:length] / length) / overall
    correlations[0] = 1
    pairs = correlations[: 2 * max((length - 1) // 2, 1)].reshape(-1, 2).sum(axis=1)
    kept = int(np.argmax(pairs <= 0)) if (pairs <= 0).any() else len(pairs) - 1
    last = correlations[2 * kept] if pairs[kept] >= 0 else max(correlations[2 * kept], 0)
    time = 2 * np.minimum.accumulate(pairs[:kept]).sum() - 1 + last
    return float(chains.size / max(time, 1 / math.log10(chains.size)))
