"""How spawners produce recruits: the curve, and the errors around it."""

from typing import Self

import jax
import jax.numpy as jnp
import numpy as np
import numpyro

from escgoal.analyses.arrays import Floats
from escgoal.analyses.bayes.building_blocks import Array, Parameter, factor, log_normal, part, static
from escgoal.analyses.bayes.shifts import SHIFTS, Shift
from escgoal.analyses.curves import CURVES
from escgoal.analyses.model import productivity_shifts
from escgoal.analyses.model.priors import Belief, typical_spawners
from escgoal.stock import Stock


@part
class Recruitment:
    """`typical_spawners` is the crude figure that the default prior on beta was set from, if the model refines it."""

    ln_alpha: Parameter
    beta: Parameter
    sigma: Parameter
    phi: Parameter | None
    walk_sigma: Parameter | None
    typical_spawners: Array | None
    shifts: list[Shift]
    in_present_regime: Array | None
    curve: str = static()

    @classmethod
    def of(cls, stock: Stock, beliefs: dict[str, Belief], spawners: Floats, brood_years: list[int]) -> Self:
        """`spawners` are rough ones, and `brood_years` are padded as the model's arrays are."""
        curve, regimes = stock.spec.model.curve, productivity_shifts.regimes(stock)
        pressure = spawners ** CURVES[curve].power
        typical = float(np.mean(pressure))
        # Beta moves in steps of about its standard error, which keeps its log density smooth near zero.
        unit = 0.5 / (max(float(np.std(pressure)), 0.1 * typical) * len(spawners) ** 0.5)
        linear = curve in ("ricker", "brood-interaction") and beliefs["beta"].family != "lognormal"
        return cls(
            Parameter.of(beliefs["ln_alpha"], 1.0),
            Parameter.of(
                beliefs["beta"], (1.5 if curve == "hockey-stick" else 0.6) / typical, unit if linear else None
            ),
            Parameter.of(beliefs["sigma"], 0.5),
            Parameter.of(beliefs["phi"], 0.2) if "phi" in beliefs else None,
            Parameter.of(beliefs["walk_sigma"], 0.1, 0.05) if "walk_sigma" in beliefs else None,
            np.float64(typical_spawners(stock)) if beliefs["beta"].default and stock.kind == "state-space" else None,
            [shift for kind in SHIFTS for shift in kind.of(stock, beliefs, brood_years)],
            np.isin(brood_years, regimes[-1]).astype(float) if len(regimes) > 1 else None,
            curve,
        )

    def crowding(self, log_spawners: Array, log_before: Array, used: Array) -> Array:
        """How far each brood's spawners, and those of the run before, lower its ln(R/S)."""
        curve = CURVES[self.curve]
        if self.typical_spawners is None:
            beta = self.beta("beta")
        else:
            # The default prior is on beta times the typical escapement. On beta alone it would favour small stocks,
            # and so overrule the detectability of an index.
            typical = jnp.exp(jnp.sum(jnp.where(used, log_spawners, 0.0)) / jnp.sum(used))
            rescaling = (self.typical_spawners / typical) ** curve.power
            beta = numpyro.deterministic("beta", self.beta.unrecorded("beta") * rescaling)
        return curve.fall(beta, jnp.exp(log_spawners), jnp.exp(log_before), jnp)

    def __call__(self, sigma: Array, productivity: Array, used: Array, gaps: Array | None) -> None:
        """`productivity` is ln(R/S) plus crowding. `gaps` is the broods since the one before; None if always one."""
        shift = sum(each() for each in self.shifts)
        present = 1.0 if self.in_present_regime is None else self.in_present_regime
        if self.walk_sigma:
            self._random_walk(self.walk_sigma("walk_sigma"), sigma, productivity - shift, used, gaps)
        else:
            shift -= (1 - present) * self._autoregressive(sigma, productivity - shift, used, gaps)
        if self.shifts:
            numpyro.deterministic("shift", shift)

    def _autoregressive(self, sigma: Array, productivity: Array, used: Array, gaps: Array | None) -> Array:
        """Across a gap of k broods the correlation is phi to the k. The first brood has the stationary variance.

        Returns ln alpha, which applies to the broods of the present regime.
        """
        phi = self.phi("phi") if self.phi else numpyro.deterministic("phi", jnp.zeros(()))
        later = jnp.arange(len(used)) > 0
        carried = jnp.where(later, phi if gaps is None or not self.phi else phi**gaps, 0.0)
        variance = sigma**2 * (1 - carried**2) / (1 - phi**2)
        fresh, exposure = productivity - carried * jnp.pad(productivity[:-1], (1, 0)), 1 - carried
        if self.in_present_regime is not None:
            exposure = self.in_present_regime - carried * jnp.pad(self.in_present_regime[:-1], (1, 0))
        weight = jnp.where(used, exposure / variance, 0.0)
        # Ln alpha is normal given the rest. Writing it so removes the funnel that opens as phi nears 1.
        precision = jnp.sum(weight * exposure)
        ln_alpha = self.ln_alpha.around("ln_alpha", jnp.sum(weight * fresh) / precision, precision)
        factor("recruitment", -0.5 * ((fresh - exposure * ln_alpha) ** 2 / variance + jnp.log(variance)), used)
        return ln_alpha

    def _random_walk(self, walk: Array, sigma: Array, productivity: Array, used: Array, gaps: Array | None) -> None:
        """The walk is integrated out with a Kalman filter; analyses.productivity draws it afterwards."""
        numpyro.deterministic("phi", jnp.zeros(()))
        steps = jnp.where(jnp.arange(len(used)) > 0, 1 if gaps is None else gaps, 0) * walk**2

        def update(state: tuple[Array, Array], brood: tuple[Array, Array]) -> tuple[tuple[Array, Array], Array]:
            (level, variance), (seen, step) = state, brood
            total = variance + step + sigma**2
            gain = (variance + step) / total
            return (level + gain * (seen - level), gain * sigma**2), log_normal(seen, level, jnp.sqrt(total))

        _, terms = jax.lax.scan(update, (self.ln_alpha("ln_alpha_first"), jnp.zeros(())), (productivity, steps))
        factor("recruitment", terms, used)
