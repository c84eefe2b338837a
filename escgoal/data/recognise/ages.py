"""Whether columns of ages are returns by brood year or the fish of a calendar year."""

import numpy as np

from escgoal.data.columns.ages import year_kind
from escgoal.data.layouts import headers
from escgoal.data.recognise.columns import Columns
from escgoal.spec.cures import Value
from escgoal.spec.stock import SHARES_OFF

# Ages that add up to less than this share of the escapement are a sample of it.
_LARGEST_SAMPLE = 0.4
# A run follows its own escapement this closely. A brood's return seldom does.
_FOLLOWS_CLOSELY = 0.7
_RETURN_WORDS = ("r", "rec", "recruit", "recruits", "return", "returns")


def are_returns(
    columns: Columns, ages: list[int], escapement: int | None, runs: list[list[int]], total: int | None
) -> bool:
    """`runs` are the sets of columns that make up a calendar year's run, and `total` is a column of recruits."""
    if "ages" in columns.given or "recruits" in columns.given:
        return "recruits" in columns.given
    sums = columns.sums
    totals = sums.added(ages)[sums.added(ages) > 0]
    most = totals[: len(totals) * 4 // 5 + 1]
    if np.all((np.abs(most - 1) <= SHARES_OFF) | (np.abs(most - 100) <= 100 * SHARES_OFF)):
        return False
    said = [set(headers.words(columns.header(i))) for i in ages]
    kind = year_kind(columns.table)
    if all(words & {"escapement", "spawners", "run", "harvest", "catch"} for words in said):
        return False
    fish, spawners = sums.paired(ages, [] if escapement is None else [escapement])
    is_a_sample = bool(len(fish)) and np.median(fish / spawners) < _LARGEST_SAMPLE
    runs = [*runs, *([[total]] if total is not None and kind == "calendar" else [])]
    if any(sums.agree(ages, run) for run in runs) or (
        total is not None and is_a_sample and not sums.agree([total], ages)
    ):
        return False
    if kind == "brood" or (kind is None and all(words.intersection(_RETURN_WORDS) for words in said)):
        return True
    if escapement is None or sums.agree(ages, [escapement]) or not len(fish) or is_a_sample:
        return False
    follows = sums.correlation(ages, [escapement], 6) > _FOLLOWS_CLOSELY and sums.is_never_less(ages, [escapement])
    if follows or (runs and total is None) or (kind == "calendar" and not all("r" in words for words in said)):
        names: list[Value] = [columns.table.name(i) for i in ages]
        choices = {"For returns": columns.cures.set("recruits.columns", names)}
        choices["For calendar years"] = columns.cures.set("ages.fill", "average")
        columns.ask(ages[0], "the age columns could be returns by brood year or fish by calendar year.", choices)
    return True
