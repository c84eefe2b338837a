"""The Ricker curve by least squares, with a residual bootstrap and the residuals' autocorrelation."""

from dataclasses import dataclass

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.analyses.curves import Ricker, corrected
from escgoal.analyses.model.posterior import spawner_share
from escgoal.analyses.model.requirements import FEWEST_BROODS
from escgoal.stock import Stock


@dataclass(frozen=True)
class Regression:
    """Ln(R/S) on S. Reference points are None where the slope shows no crowding or the stock no surplus."""

    n: int
    ln_alpha: float
    beta: float
    sigma: float
    ln_alpha_corrected: float
    adjusted_r2: float | None
    S_msy: float | None
    S_eq: float | None
    U_msy: float | None
    MSY: float | None
    S_msy_uncorrected: float | None
    residuals: dict[int, float]


@dataclass(frozen=True)
class Classical:
    """The interval's upper end is None where over 5% of resamples show no crowding, and so have no S_MSY."""

    resamples: int
    without_optimum: float
    S_msy_interval: tuple[float | None, float | None]
    acf: list[float]
    pacf: list[float]
    significant_beyond: float

    @property
    def correlated_lags(self) -> list[int]:
        return [lag for lag, value in enumerate(self.acf, 1) if abs(value) > self.significant_beyond]


def _points(stock: Stock) -> tuple[Floats, Floats]:
    spawners, recruits = np.array([(brood.spawners, brood.recruits) for brood in stock.pairs]).T
    return spawners, np.log(recruits / spawners)


def _least_squares(x: Floats, y: Floats) -> tuple[Floats, Floats, Floats]:
    """Ln alpha, beta and residuals, for each row of y."""
    centred = x - x.mean()
    beta = -(y @ centred) / (centred @ centred)
    ln_alpha = y.mean(axis=-1) + beta * x.mean()
    return ln_alpha, beta, y - ln_alpha[..., None] + beta[..., None] * x


def _sigma(residuals: Floats) -> Floats:
    return np.sqrt((residuals**2).sum(axis=-1) / (residuals.shape[-1] - 2))


def _curve(stock: Stock, ln_alpha: Floats, beta: Floats, sigma: Floats, correct: bool) -> Ricker:
    return Ricker(
        corrected(ln_alpha, sigma) if correct else ln_alpha, np.where(beta > 0, beta, np.nan), spawner_share(stock)
    )


def regression(stock: Stock) -> Regression | None:
    if len(stock.pairs) < FEWEST_BROODS or len({brood.spawners for brood in stock.pairs}) < 2:
        return None
    x, y = _points(stock)
    ln_alpha, beta, residuals = _least_squares(x, y)
    sigma = _sigma(residuals)
    curve = _curve(stock, ln_alpha, beta, sigma, stock.spec.model.bias_correction)
    points = (curve.S_msy, curve.S_eq, curve.U_msy, curve.MSY, _curve(stock, ln_alpha, beta, sigma, False).S_msy)
    S_msy, S_eq, U_msy, MSY, uncorrected = (float(point) if point > 0 else None for point in points)
    return Regression(
        len(x),
        float(ln_alpha),
        float(beta),
        float(sigma),
        float(corrected(ln_alpha, sigma)),
        float(1 - sigma**2 / y.var(ddof=1)) if y.var() else None,
        S_msy,
        S_eq,
        U_msy,
        MSY,
        uncorrected,
        dict(zip((brood.year for brood in stock.pairs), residuals.tolist(), strict=True)),
    )


def classical(stock: Stock, resamples: int) -> Classical:
    from statsmodels.tsa.stattools import levinson_durbin

    x, y = _points(stock)
    _, _, residuals = _least_squares(x, y)
    rng = np.random.default_rng(stock.spec.sampler.seed)
    ln_alpha, beta, again = _least_squares(x, y - residuals + rng.choice(residuals, (resamples, len(x))))
    optima = _curve(stock, ln_alpha, beta, _sigma(again), stock.spec.model.bias_correction).S_msy
    ends = np.quantile(np.where(beta > 0, optima, np.inf), [0.05, 0.95], method="nearest")
    low, high = (float(end) if np.isfinite(end) else None for end in ends)

    # Broods keep their places in time, so a gap adds nothing to a lag's sum.
    places = np.array([(brood.year - stock.pairs[0].year) // stock.step for brood in stock.pairs])
    spaced = np.zeros(places[-1] + 1)
    spaced[places] = residuals
    lags = max(1, min(10, len(x) // 3))
    acf = np.correlate(spaced, spaced, "full")[len(spaced) - 1 :][: lags + 1] / max(spaced @ spaced, 1e-300)
    pacf = levinson_durbin(np.r_[1, acf[1:]], lags, isacov=True)[2]
    return Classical(
        resamples, float(np.mean(beta <= 0)), (low, high), acf[1:].tolist(), pacf[1:].tolist(), 1.96 / len(x) ** 0.5
    )
