"""A season of daily counts: the share of a usual run that it missed, and the fish that would have passed."""

from dataclasses import dataclass

import numpy as np

from escgoal.stock.series import ByYear
from escgoal.stock.streams import expected_counts, filling_errors, usual_shares

# By day of the year.
ByDay = dict[int, ByYear]


@dataclass(frozen=True)
class MissedDays:
    """By year: the `fish` expected on the days that it lacks, their `share` of the run, and the `cv` that they add."""

    fish: ByYear
    share: ByYear
    cv: ByYear


def missed_days(whole: ByDay, partial: ByDay, years: list[int]) -> MissedDays:
    """Each day is filled as a stream would be, and a `partial` one never to less than itself.

    A day that no year counted lies on the line between its neighbours.
    """
    days = range(min([*whole, *partial]), max([*whole, *partial]) + 1)
    expected, usual = expected_counts(whole, years), usual_shares(whole)
    known = sorted(expected)
    fish, share = {}, {}
    for year in years:
        missed = [day for day in days if year not in whole.get(day, {})]
        if not known or year not in expected[known[0]]:
            # Only days that never have fish were counted, so nothing shows the size of this run.
            fish[year], share[year] = 0.0, float(bool(missed) and (not known or any(usual.values())))
            continue
        passing = np.interp(missed, known, [expected[day][year] for day in known])
        seen = np.array([partial.get(day, {}).get(year, 0.0) for day in missed])
        fish[year] = float(np.maximum(passing - seen, 0).sum())
        total = fish[year] + seen.sum() + sum(own.get(year, 0) for own in whole.values())
        share[year] = round(float(fish[year] / total), 9) if total > 0 else sum(usual.get(day, 0) for day in missed)
    return MissedDays(fish, share, filling_errors(whole, {year: each for year, each in share.items() if each}))
