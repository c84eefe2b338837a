"""What the HTML needs to judge other bounds by itself."""

import json

import numpy as np

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals import status
from escgoal.analyses.sensitivity.refits import profiler_of
from escgoal.stock.goals import Goal


def explorer_data(a: Assessment) -> str:
    """The counts, the profiles on a fine grid, and the keys that a finding for this stock must have."""
    stock = a.stock
    years = status.against(stock, Goal("SEG", 0, None, stock.units)).years.values()
    data: dict[str, object] = {
        "stock": stock.id,
        "keys": {"units": stock.units} if stock.units != "spawners" or stock.indices else {},
        "line": stock.line,
        "counts": [[round(y.count, 6), y.incomplete] for y in years if y.count is not None],
    }
    if a.fit and a.profile and (profiler := profiler_of(a.fit, stock.units)):
        top = a.profile[-1].escapement
        near, far = np.linspace(0, top, 241).round(2), np.geomspace(top, 1000 * top, 120).round()
        grid = np.unique(np.r_[near, far, list(a.chances[stock.units])])
        data["grid"] = grid.tolist()
        for share in (90, 80):
            data[f"yield{share}"] = profiler.optimal_yield(share / 100, grid).round(5).tolist()
            data[f"overfishing{share}"] = profiler.overfishing(share / 100, grid).round(5).tolist()
        # Yield bends slowly, so the profile's own points serve, with a few beyond them.
        points = [*a.profile, *a.chances[stock.units].values(), *profiler.at(far[1::4])]
        data["expected"] = sorted({each.escapement: round(each.expected_yield.median, 2) for each in points}.items())
    return json.dumps(data, separators=(",", ":"))
