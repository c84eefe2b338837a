"""What a fit that converged still rests on, beyond what its intervals show."""

from dataclasses import dataclass
from typing import Literal

from escgoal.analyses.fitting import Fit

FEWEST_TRUSTED_BROODS = 12


@dataclass(frozen=True)
class Caution:
    kind: Literal["few broods", "assumed scale"]
    value: float | None = None


def cautions_about(fit: Fit, returned_broods: int) -> list[Caution]:
    stock, found = fit.stock, []
    if returned_broods < FEWEST_TRUSTED_BROODS:
        found.append(Caution("few broods", returned_broods))
    direct = {*stock.escapement.positive, *stock.run.positive} & set(fit.posterior.years)
    if stock.kind == "state-space" and not direct:
        found.append(Caution("assumed scale"))
    return found
