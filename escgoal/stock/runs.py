"""Whether a column of runs says anything that escapement and harvest do not."""

import math
from collections.abc import Sequence
from statistics import fmean, pstdev

from escgoal.stock.series import Fishery, Series

# Separate estimates scatter about each other by about their errors. Under this share of that, one came from the other.
_LEAST_SEPARATE_SCATTER = 0.4
_FEWEST_TO_TELL = 5


def repeated_years(
    escapement: Series, run: Series, fisheries: Sequence[Fishery], *, is_counted: bool = False
) -> set[int]:
    """The years whose run only adds up an escapement and harvests that were themselves given.

    A run is a separate estimate when it has a stated error, or `is_counted`, and strays from that sum as such an
    error would.
    """
    gaps = {}
    for year, size in run.positive.items():
        if total := _added_up(year, escapement, fisheries):
            gaps[year] = math.log(size / total)
    if (run.cv or is_counted) and len(gaps) >= _FEWEST_TO_TELL:
        expected = fmean(run.cv_in(year) for year in gaps)
        if pstdev(gaps.values()) > _LEAST_SEPARATE_SCATTER * expected:
            return set()
    return set(gaps)


def _added_up(year: int, escapement: Series, fisheries: Sequence[Fishery]) -> float | None:
    if year not in escapement.positive or not fisheries:
        return None
    fish = escapement.values[year]
    for fishery in reversed(fisheries):
        if fishery.by_difference or fishery.kind == "borrowed":
            return None
        if year in fishery.harvest.values:
            fish += fishery.harvest.values[year]
        elif year in fishery.rate.values:
            fish /= 1 - fishery.rate.values[year]
        else:
            return None
    return fish
