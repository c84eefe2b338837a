"""What a fit that converged still rests on, beyond what its intervals show."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from escgoal.analyses.model.productivity import spawners_and_recruits
from escgoal.analyses.running.fitting import Fit

FEWEST_TRUSTED_BROODS = 12
_LARGEST_UNSEEN_SHARE = 0.25


@dataclass(frozen=True)
class Caution:
    kind: Literal["few broods", "assumed scale", "unseen bend"]
    value: float | None = None


def cautions_about(fit: Fit, returned_broods: int) -> list[Caution]:
    stock, found = fit.stock, []
    if returned_broods < FEWEST_TRUSTED_BROODS:
        found.append(Caution("few broods", returned_broods))
    direct = {year for series in stock.direct_counts for year in series.positive} & set(fit.posterior.years)
    if stock.kind == "state-space" and not direct:
        found.append(Caution("assumed scale"))
    if stock.spec.model.curve == "hockey-stick":
        smallest = spawners_and_recruits(stock, fit.posterior)[0].min(axis=-1)
        if (unseen := float(np.mean(fit.posterior["S_max"] < smallest))) > _LARGEST_UNSEEN_SHARE:
            found.append(Caution("unseen bend", unseen))
    return found
