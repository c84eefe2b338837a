"""Spawner-recruit curves and their reference points, for one set of parameters or for every draw at once."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import lambertw

from escgoal.analyses.arrays import Floats

# The correction for serial correlation is unbounded as phi nears 1. Past this, S_MSY no longer changes.
_LARGEST_LN_ALPHA = 200.0


def corrected(ln_alpha: ArrayLike, sigma: ArrayLike, phi: ArrayLike = 0.0) -> Floats:
    """Ln alpha for the mean return rather than the median, under lognormal AR(1) errors."""
    return np.asarray(ln_alpha + np.square(sigma) / (2 * (1 - np.square(phi))))


@dataclass(frozen=True)
class Curve(ABC):
    """`share` is the part of the escapement that the curve calls spawners: 1, or the share of females.

    Recruits are always both sexes, so yield is R - S / share. A draw that cannot replace itself has no surplus,
    and its S_EQ, S_MSY, U_MSY and MSY are 0.
    """

    ln_alpha: Floats
    beta: Floats
    share: float = 1.0

    # Beta is for each fish raised to this power.
    power: ClassVar[int] = 1

    @classmethod
    def fall(cls, beta: Any, spawners: Any, before: Any, xp: Any = np) -> Any:
        """The fall in a brood's ln(R/S), from its own spawners and those of the run before."""
        return cls.crowding(beta * spawners, xp)

    @cached_property
    def scale(self) -> Floats:
        """Beta for each single fish."""
        return self.beta ** (1 / self.power)

    @classmethod
    def single(cls, ln_alpha: float, beta: float, share: float = 1.0) -> Self:
        return cls(np.asarray(ln_alpha), np.asarray(beta), share)

    @staticmethod
    @abstractmethod
    def crowding(x: Floats, xp: Any = np) -> Floats:
        """The fall in ln(R/S) at x = `scale` times spawners. `xp` is NumPy, or JAX's copy of it inside a model."""

    @staticmethod
    @abstractmethod
    def _equilibrium(a: Floats) -> Floats: ...

    @staticmethod
    @abstractmethod
    def _optimum(a: Floats) -> Floats: ...

    @cached_property
    def _a(self) -> Floats:
        return np.minimum(self.ln_alpha + np.log(self.share), _LARGEST_LN_ALPHA)

    @property
    def surplus(self) -> np.ndarray:
        return self._a > 0

    def _where_surplus(self, values: Floats) -> Floats:
        return np.where(self.surplus, values, 0.0)

    @cached_property
    def S_eq(self) -> Floats:
        return self._where_surplus(self._equilibrium(self._a) / self.scale)

    @cached_property
    def S_msy(self) -> Floats:
        return self._where_surplus(self._optimum(np.maximum(self._a, 1e-12)) / self.scale)

    @cached_property
    def MSY(self) -> Floats:
        return self._where_surplus(self.sustained_yield(self.S_msy))

    @property
    def U_msy(self) -> Floats:
        return self._where_surplus(-np.expm1(self.crowding(self.scale * self.S_msy) - np.maximum(self._a, 0)))

    @property
    def S_max(self) -> Floats | None:
        return None

    @property
    def S_gen(self) -> Floats:
        """The spawners whose return, unfished, is S_MSY."""
        target = self.S_msy / self.share
        return self._bisect(lambda spawners: self.recruits(spawners) - target, 0 * target, self.S_msy)

    def recruits(self, spawners: Floats) -> Floats:
        """Expected returns. Spawners of shape (n, 1) give (n, draw)."""
        return spawners * np.exp(self._a - self.crowding(self.scale * spawners)) / self.share

    def sustained_yield(self, spawners: Floats) -> Floats:
        return self.recruits(spawners) - spawners / self.share

    def yield_range(self, fraction: float) -> tuple[Floats, Floats]:
        """The spawners between which yield is at least this fraction of MSY."""
        target = fraction * self.MSY
        far = np.minimum(self.S_eq, 1e4 * self.S_msy)
        return (
            self._bisect(lambda spawners: self.sustained_yield(spawners) - target, 0 * target, self.S_msy),
            self._bisect(lambda spawners: self.sustained_yield(spawners) - target, far, self.S_msy),
        )

    def recruitment_range(self, fraction: float) -> tuple[Floats, Floats] | None:
        """The spawners between which returns are at least this fraction of their maximum, if they have one."""
        return None

    @staticmethod
    def _bisect(excess: Callable[[Floats], Floats], short: Floats, over: Floats) -> Floats:
        for _ in range(34):
            middle = (short + over) / 2
            reached = excess(middle) >= 0
            short, over = np.where(reached, short, middle), np.where(reached, middle, over)
        return over


class Ricker(Curve):
    """R = alpha S exp(-beta S)."""

    @staticmethod
    def crowding(x: Floats, xp: Any = np) -> Floats:
        return x

    @staticmethod
    def _equilibrium(a: Floats) -> Floats:
        return a

    @staticmethod
    def _optimum(a: Floats) -> Floats:
        return 1 - lambertw(np.exp(1 - a)).real

    @property
    def S_max(self) -> Floats:
        return 1 / self.scale

    @property
    def S_msy_hilborn(self) -> Floats:
        """Hilborn's (1985) approximation, for comparison with older work. It turns negative past ln alpha 7.1."""
        return self.S_eq * (0.5 - 0.07 * self._a)

    def recruitment_range(self, fraction: float) -> tuple[Floats, Floats]:
        low, high = (-lambertw(-fraction / np.e, branch).real for branch in (0, -1))
        return low / self.scale, high / self.scale


class BevertonHolt(Curve):
    """R = alpha S / (1 + beta S)."""

    @staticmethod
    def crowding(x: Floats, xp: Any = np) -> Floats:
        return xp.log1p(x)

    @staticmethod
    def _equilibrium(a: Floats) -> Floats:
        return np.expm1(a)

    @staticmethod
    def _optimum(a: Floats) -> Floats:
        return np.expm1(a / 2)


class HockeyStick(Curve):
    """R = alpha min(S, 1 / beta), from Barrowman and Myers (2000). Yield is greatest at the bend."""

    @staticmethod
    def crowding(x: Floats, xp: Any = np) -> Floats:
        return xp.log(xp.maximum(x, 1.0))

    @staticmethod
    def _equilibrium(a: Floats) -> Floats:
        return np.exp(a)

    @staticmethod
    def _optimum(a: Floats) -> Floats:
        return np.ones_like(a)

    @property
    def S_max(self) -> Floats:
        """The fewest spawners that give the largest return."""
        return 1 / self.scale

    def recruitment_range(self, fraction: float) -> tuple[Floats, Floats]:
        return fraction / self.scale, np.full_like(self.scale, np.inf)


class BroodInteraction(Curve):
    """R = alpha S exp(-beta S P), where P is the spawners of the run before (Clark et al. 2007).

    Reference points and profiles are for a constant escapement, at which P is S.
    """

    power = 2

    @classmethod
    def fall(cls, beta: Any, spawners: Any, before: Any, xp: Any = np) -> Any:
        return beta * spawners * before

    @staticmethod
    def crowding(x: Floats, xp: Any = np) -> Floats:
        return x**2

    @staticmethod
    def _equilibrium(a: Floats) -> Floats:
        return np.sqrt(np.maximum(a, 0))

    @staticmethod
    def _optimum(a: Floats) -> Floats:
        return np.sqrt(np.maximum(0.5 - lambertw(np.exp(0.5 - a) / 2).real, 0))

    @property
    def S_max(self) -> Floats:
        return np.sqrt(0.5) / self.scale

    def recruitment_range(self, fraction: float) -> tuple[Floats, Floats]:
        low, high = (np.sqrt(-lambertw(-(fraction**2) / np.e, branch).real / 2) for branch in (0, -1))
        return low / self.scale, high / self.scale


CURVES: dict[str, type[Curve]] = {
    "ricker": Ricker,
    "beverton-holt": BevertonHolt,
    "hockey-stick": HockeyStick,
    "brood-interaction": BroodInteraction,
}
