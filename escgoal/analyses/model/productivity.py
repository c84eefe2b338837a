"""Each brood's productivity: its residual from the curve, and the random walk where there is one."""

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.analyses.curves import CURVES
from escgoal.analyses.model.posterior import Draws, Posterior
from escgoal.stock import Stock

RECENT_BROODS = 5


def spawners_and_recruits(stock: Stock, draws: Draws | Posterior) -> tuple[Floats, Floats]:
    """By brood, on the last axis. A brood table's are known, and so have no axis of draws."""
    if "recruits" in draws:
        recruits = draws["recruits"]
        return draws["spawners"][..., : recruits.shape[-1]], recruits
    spawners, recruits = np.array([(brood.spawners, brood.recruits) for brood in stock.fitted_pairs]).T
    return spawners, recruits


def counted_before(stock: Stock) -> Floats:
    """For each of a brood table's pairs, the spawners of the run before; or its own, where the curve ignores them."""
    return np.array([stock.spawners_before(brood.year) or brood.spawners for brood in stock.fitted_pairs])


def realised(stock: Stock, draws: Draws | Posterior) -> Floats:
    """Ln(R/S) with the effect of crowding put back: ln alpha, plus that brood's shift and error."""
    spawners, recruits = spawners_and_recruits(stock, draws)
    before = np.concatenate([spawners[..., :1], spawners[..., :-1]], axis=-1)
    if stock.kind == "brood-table":
        follows_on = np.diff([brood.year for brood in stock.fitted_pairs], prepend=0) == stock.step
        before = np.where(follows_on, before, counted_before(stock))
    return np.log(recruits / spawners) + CURVES[stock.spec.model.curve].fall(draws["beta"][..., None], spawners, before)


def unshifted(stock: Stock, draws: Draws | Posterior) -> Floats:
    """What each brood would have realised in the present regime, with each covariate at its reference."""
    shift = draws.get("shift")
    return realised(stock, draws) - (0.0 if shift is None else shift)


def residuals(stock: Stock, draws: Draws | Posterior) -> Floats:
    level = draws["productivity"] if "productivity" in draws else draws["ln_alpha"][..., None]
    return unshifted(stock, draws) - level


def filtered(seen: Floats, gaps: Floats, first: Floats, walk: Floats, sigma: Floats) -> tuple[Floats, Floats]:
    """The Kalman filter's mean and variance of the walk after each brood."""
    means, variances = np.empty_like(seen), np.empty_like(seen)
    mean, variance = first, 0 * first
    for b, gap in enumerate(gaps):
        variance = variance + gap * walk**2
        gain = variance / (variance + sigma**2)
        mean, variance = mean + gain * (seen[..., b] - mean), gain * sigma**2
        means[..., b], variances[..., b] = mean, variance
    return means, variances


def walk(stock: Stock, draws: Draws, brood_years: list[int], rng: np.random.Generator) -> Draws:
    """Draws the walk that the model integrated out, by filtering forward and sampling backward."""
    gaps = np.diff(brood_years, prepend=brood_years[0]) / stock.step
    step = draws["walk_sigma"]
    means, variances = filtered(unshifted(stock, draws), gaps, draws["ln_alpha_first"], step, draws["sigma"])
    path = means + np.sqrt(variances) * rng.standard_normal(means.shape)
    for b in reversed(range(len(gaps) - 1)):
        pull = variances[..., b] / (variances[..., b] + gaps[b + 1] * step**2)
        noise = np.sqrt(variances[..., b] * (1 - pull)) * rng.standard_normal(step.shape)
        path[..., b] = means[..., b] + pull * (path[..., b + 1] - means[..., b]) + noise
    return {
        "productivity": path,
        "ln_alpha": path[..., -RECENT_BROODS:].mean(axis=-1),
        "ln_alpha_long_term": path.mean(axis=-1),
    }
