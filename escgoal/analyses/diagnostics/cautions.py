"""What a fit that converged still rests on, beyond what its intervals show."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from escgoal.analyses.model.productivity import spawners_and_recruits
from escgoal.analyses.running.fitting import Fit

FEWEST_TRUSTED_BROODS = 12
_LARGEST_UNSEEN_SHARE = 0.25
# Halfway from a steady rate to a steady catch.
_STEADY_CATCH = 0.5
_FEWEST_UNCOUNTED = 3


@dataclass(frozen=True)
class Caution:
    kind: Literal["few broods", "young broods", "assumed ages", "assumed scale", "steady catch", "unseen bend"]
    value: float | None = None
    years: list[int] = field(default_factory=list)


def cautions_about(fit: Fit, returned_broods: int) -> list[Caution]:
    stock, found = fit.stock, []
    if returned_broods < FEWEST_TRUSTED_BROODS:
        found.append(Caution("few broods", returned_broods))
    if stock.kind == "brood-table" and stock.brood_table:
        if young := [year for year in stock.brood_table.doubtful if year in fit.posterior.brood_years]:
            found.append(Caution("young broods", years=young))
        if stock.brood_table.built and stock.calendar.is_mostly_unaged(stock.ages):
            found.append(Caution("assumed ages"))
    if len(uncounted := _uncounted_under_a_steady_catch(fit)) >= _FEWEST_UNCOUNTED:
        found.append(Caution("steady catch", years=uncounted))
    direct = {year for series in stock.direct_counts for year in series.positive} & set(fit.posterior.years)
    if stock.kind == "state-space" and not direct:
        found.append(Caution("assumed scale"))
    if stock.spec.model.curve == "hockey-stick":
        smallest = spawners_and_recruits(stock, fit.posterior)[0].min(axis=-1)
        if (unseen := float(np.mean(fit.posterior["S_max"] < smallest))) > _LARGEST_UNSEEN_SHARE:
            found.append(Caution("unseen bend", unseen))
    return found


def _uncounted_under_a_steady_catch(fit: Fit) -> list[int]:
    """Such a harvest is about the same whatever the run, so it tells little of a year with no count."""
    stock, posterior = fit.stock, fit.posterior
    steadiness = [posterior[name] for name in posterior.parameters if name.startswith("catch_steadiness")]
    if not steadiness or min(np.median(each) for each in steadiness) < _STEADY_CATCH:
        return []
    counts = [*stock.direct_counts, *(index.series for index in stock.indices)]
    return [year for year in posterior.years if not any(year in series.positive for series in counts)]
