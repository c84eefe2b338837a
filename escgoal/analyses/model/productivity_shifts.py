"""What moves a brood's productivity besides its spawners: its regime, and covariates."""

from bisect import bisect_right
from dataclasses import dataclass
from statistics import fmean, pstdev

from escgoal.data.stock import Stock
from escgoal.data.stock.series import Covariate


def fitted_broods(stock: Stock) -> list[int]:
    """The brood years that the model gives a return."""
    if stock.kind == "brood-table":
        return [brood.year for brood in stock.fitted_pairs]
    assert stock.ages
    return stock.model_years[: -(stock.ages.modelled[0] // stock.step)]


def regimes(stock: Stock) -> list[list[int]]:
    """The fitted broods of each regime, the present one last. One with none, as in a shorter refit, is left out."""
    starts, found = sorted(stock.spec.model.regimes), dict[int, list[int]]()
    for year in fitted_broods(stock):
        found.setdefault(bisect_right(starts, year), []).append(year)
    return list(found.values())


@dataclass(frozen=True)
class CovariateScale:
    """Of the values for the fitted broods, in logs if the covariate is."""

    mean: float
    sd: float
    reference: float


def covariate_scale(stock: Stock, covariate: Covariate) -> CovariateScale:
    values = [covariate.values[year] for year in fitted_broods(stock) if year in covariate.values] or [0.0]
    reference = fmean(values) if covariate.reference is None else covariate.reference
    return CovariateScale(fmean(values), pstdev(values) or 1.0, reference)
