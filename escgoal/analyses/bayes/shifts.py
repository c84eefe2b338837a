"""Parts that shift each brood's productivity away from that at which reference points are taken."""

from typing import Protocol, Self

import numpy as np

from escgoal.analyses.bayes.building_blocks import Array, Parameter, factor, laid_out, latent, part, static
from escgoal.analyses.model import productivity_shifts
from escgoal.analyses.model.priors import Belief
from escgoal.stock import Stock


class Shift(Protocol):
    @classmethod
    def of(cls, stock: Stock, beliefs: dict[str, Belief], brood_years: list[int]) -> list[Self]:
        """As many of this kind as the stock has. `brood_years` runs on past the last real brood."""

    def __call__(self) -> Array:
        """What it adds to each brood's ln R."""


@part
class EarlierRegime:
    """Its broods have their own ln alpha, in place of the present one and with the same prior."""

    ln_alpha: Parameter
    broods: Array
    number: int = static()

    @classmethod
    def of(cls, stock: Stock, beliefs: dict[str, Belief], brood_years: list[int]) -> list[Self]:
        return [
            cls(Parameter.of(beliefs["ln_alpha"], 1.0), np.isin(brood_years, years).astype(float), k)
            for k, years in enumerate(productivity_shifts.regimes(stock)[:-1], 1)
        ]

    def __call__(self) -> Array:
        return self.ln_alpha(f"ln_alpha_regime_{self.number}") * self.broods


@part
class Covariate:
    """A value that is missing is unknown, with the mean and SD of the others. Values are in those SDs."""

    coefficient: Parameter
    departures: Array
    missing: Array
    sd: Array
    number: int = static()

    @classmethod
    def of(cls, stock: Stock, beliefs: dict[str, Belief], brood_years: list[int]) -> list[Self]:
        parts = []
        for k, covariate in enumerate(stock.covariates, 1):
            scale = productivity_shifts.covariate_scale(stock, covariate)
            departures = (laid_out(covariate.values, brood_years, scale.mean) - scale.reference) / scale.sd
            coefficient = Parameter.of(beliefs[f"covariate_{k}"], 0.0, 1 / scale.sd)
            missing = ~np.isin(brood_years, list(covariate.values))
            parts.append(cls(coefficient, departures, missing, np.float64(scale.sd), k))
        return parts

    def __call__(self) -> Array:
        unknown = latent(f"covariate {self.number} gaps", self.missing.shape)
        factor(f"covariate {self.number} gaps prior", -0.5 * unknown**2)
        return self.coefficient(f"covariate_{self.number}") * self.sd * (self.departures + self.missing * unknown)


SHIFTS: tuple[type[Shift], ...] = (EarlierRegime, Covariate)
