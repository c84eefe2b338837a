"""Competing spawner-recruit forms fitted by least squares, as Clark et al. (2007) compared them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from escgoal.analyses.arrays import Floats
from escgoal.analyses.model.posterior import spawner_share
from escgoal.problems import InputError
from escgoal.stock import Stock

# Ln R = alpha + gamma ln S - beta1 S - beta2 P - beta3 S P, where P is the spawners of the run before.
# Gamma is 1, and each beta 0, in a form that does not name it.
TERMS = {
    "linear": (),
    "ricker": ("beta1",),
    "autoregressive": ("beta1",),
    "general-ricker": ("beta1", "gamma"),
    "cushing": ("gamma",),
    "main-effects": ("beta1", "beta2"),
    "full-interaction": ("beta1", "beta2", "beta3"),
    "general-interaction": ("beta3", "gamma"),
    "interaction": ("beta3",),
}
_NESTED_IN = {
    "ricker": "linear",
    "autoregressive": "ricker",
    "general-ricker": "ricker",
    "cushing": "linear",
    "main-effects": "ricker",
    "full-interaction": "main-effects",
    "general-interaction": "interaction",
    "interaction": "linear",
}
_JACKKNIFED = {"ricker": "beta1", "cushing": "gamma", "interaction": "beta3"}
_WHITE_NOISE_LAG = 6
# The regression is of ln(R/S), so it estimates gamma less 1. Other terms are 0 in a form that lacks them.
_WITHOUT_TERM = {"gamma": 1}
# The department's reports give the coefficients of large stocks for spawners in thousands.
_FITTED_IN_THOUSANDS = 10_000
# Twice the coefficients of the fullest form.
_FEWEST_FOLLOWED = 8


@dataclass(frozen=True)
class Coefficient:
    """Gamma is tested against 1, the others against 0."""

    estimate: float
    p: float | None


@dataclass(frozen=True)
class FormFit:
    form: str
    coefficients: dict[str, Coefficient]
    sigma: float
    r2: float
    negative_log_likelihood: float
    aic: float
    white_noise_p: float
    S_msy: float | None


@dataclass(frozen=True)
class RatioTest:
    against: str
    statistic: float
    p: float


@dataclass(frozen=True)
class Comparison:
    """Every form is fitted to the same broods. Coefficients are for spawners and recruits in `unit` fish."""

    years: list[int]
    unit: float
    fits: dict[str, FormFit]
    ratio_tests: dict[str, RatioTest]
    jackknife: dict[str, dict[int, Coefficient]]

    @property
    def ranked(self) -> list[FormFit]:
        return sorted(self.fits.values(), key=lambda fit: fit.aic)

    @property
    def contenders(self) -> list[FormFit]:
        """The best form, and those within 2 of its AIC."""
        return [fit for fit in self.ranked if fit.aic - self.ranked[0].aic <= 2]


class Broods:
    def __init__(self, stock: Stock) -> None:
        assert stock.brood_table
        keys, every = stock.spec.analysis.comparison, {b.year: b.spawners for b in stock.brood_table.broods}
        if keys and keys.spawners_before is not None:
            every.setdefault(min(every) - stock.step, keys.spawners_before)
        rows = [(b.year, b.spawners, b.recruits, every.get(b.year - stock.step)) for b in stock.pairs]
        self.years, spawners, recruits, before = np.array(rows, dtype=float).T
        self.stock, self.unit = stock, 1000.0 if np.median(spawners) >= _FITTED_IN_THOUSANDS else 1.0
        self.spawners, self.recruits, self.before = spawners / self.unit, recruits / self.unit, before / self.unit
        self.followed = np.isfinite(self.before)
        if self.followed.sum() < _FEWEST_FOLLOWED:
            raise InputError(
                f"{stock.origin}: brood-interaction models need {_FEWEST_FOLLOWED} broods whose previous year's "
                "spawners are known. Remove analysis.comparison and analysis.simulation."
            )

    def ols(self, form: str, rows: np.ndarray) -> Any:
        from statsmodels.regression.linear_model import OLS

        design = _design(form, self.spawners[rows], self.before[rows])
        return OLS(np.log(self.recruits / self.spawners)[rows], design).fit(method="qr")

    def mean_return(self, fit: FormFit, spawners: ArrayLike, before: ArrayLike) -> Floats:
        """In fish, with the lognormal correction."""
        size, previous = np.broadcast_arrays(np.divide(spawners, self.unit), np.divide(before, self.unit))
        weights = [fit.coefficients[term].estimate - _WITHOUT_TERM.get(term, 0) for term in ("alpha", *TERMS[fit.form])]
        phi = fit.coefficients["phi"].estimate if "phi" in fit.coefficients else 0.0
        log_ratio = _design(fit.form, size, previous) @ weights + fit.sigma**2 / (2 * (1 - phi**2))
        return np.asarray(self.unit * size * np.exp(np.minimum(log_ratio, 200)))

    def fit(self, form: str) -> FormFit:
        from statsmodels.stats.diagnostic import acorr_ljungbox

        rows = self.followed
        result, extra, penalty = self._autoregressive() if form == "autoregressive" else (self.ols(form, rows), {}, 0.0)
        coefficients = {term: _coefficient(result, term, i) for i, term in enumerate(("alpha", *TERMS[form]))} | extra
        observed, likelihood = np.log(self.recruits[rows]), float(penalty - result.llf)
        fit = FormFit(
            form,
            coefficients,
            float(np.sqrt(result.scale)),
            float(np.corrcoef(observed, observed - result.resid)[0, 1] ** 2),
            likelihood,
            2 * likelihood + 2 * len(coefficients),
            float(acorr_ljungbox(result.resid, lags=[_WHITE_NOISE_LAG])["lb_pvalue"].iloc[0]),
            None,
        )
        grid = np.linspace(0, 10 * self.unit * self.spawners.max(), 20_001)[1:]
        surplus = self.mean_return(fit, grid, grid) - grid / spawner_share(self.stock)
        best = int(surplus.argmax())
        return replace(fit, S_msy=float(grid[best]) if 0 < best < len(grid) - 1 else None)

    def _autoregressive(self) -> tuple[Any, dict[str, Coefficient], float]:
        """Exact maximum likelihood, profiled over phi, with gaps in the years respected."""
        from scipy.optimize import minimize_scalar
        from statsmodels.regression.linear_model import OLS

        rows = self.followed
        gaps = (np.diff(self.years[rows]) // self.stock.step).astype(int)
        table = np.column_stack(
            [np.log(self.recruits / self.spawners)[rows], _design("ricker", self.spawners[rows], 0)]
        )

        def at(phi: float) -> tuple[Any, float]:
            carried = np.r_[0, phi**gaps]
            spread = np.sqrt((1 - carried**2) / (1 - phi**2))
            white = (table - carried[:, None] * np.roll(table, 1, axis=0)) / spread[:, None]
            return OLS(white[:, 0], white[:, 1:]).fit(), float(np.log(spread).sum())

        phi = float(minimize_scalar(lambda phi: at(phi)[1] - at(phi)[0].llf, bounds=(-0.98, 0.98), method="bounded").x)
        result, penalty = at(phi)
        return result, {"phi": Coefficient(phi, None)}, penalty


def _design(form: str, spawners: Floats, before: Floats | float) -> Floats:
    columns = {"beta1": -spawners, "beta2": np.negative(before), "beta3": -spawners * before, "gamma": np.log(spawners)}
    return np.stack([np.ones_like(spawners), *(columns[term] for term in TERMS[form])], axis=-1)


def _coefficient(result: Any, term: str, column: int) -> Coefficient:
    return Coefficient(float(result.params[column]) + _WITHOUT_TERM.get(term, 0), float(result.pvalues[column]))


def comparison(stock: Stock) -> Comparison:
    from scipy.special import chdtrc

    broods = Broods(stock)
    fits = {form: broods.fit(form) for form in TERMS}
    tests = {}
    for form, simpler in _NESTED_IN.items():
        statistic = max(2 * (fits[simpler].negative_log_likelihood - fits[form].negative_log_likelihood), 0.0)
        tests[form] = RatioTest(simpler, statistic, float(chdtrc(1, statistic)))
    jackknife = {}
    for form, term in _JACKKNIFED.items():
        # Each form is jackknifed on all the broods that it can use, and a made-up previous escapement is not used.
        real = np.isin(
            broods.years - stock.step, [b.year for b in stock.brood_table.broods] if stock.brood_table else []
        )
        rows = broods.followed & real if term == "beta3" else np.ones_like(broods.followed)
        jackknife[form] = {
            int(year): _coefficient(broods.ols(form, rows & (broods.years != year)), term, 1)
            for year in broods.years[rows]
        }
    return Comparison(broods.years[broods.followed].astype(int).tolist(), broods.unit, fits, tests, jackknife)
