"""What a committee looks at to choose the goals worth reanalysing."""

from dataclasses import dataclass

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals import status
from escgoal.analyses.goals.status import Tally
from escgoal.analyses.goals.update import StockUpdate
from escgoal.stock.goals import Goal

RECENT_RUNS = 5
# A goal has then passed through three of the Board's three-year cycles unchanged.
OLD_AGE = 10
# A smaller move is within what a few more years, or rounding, can do to a percentile.
LARGE_MOVE = 0.25


@dataclass(frozen=True)
class Screening:
    """`age` is the seasons that the goal has been in force, and `new_years` those of them with a count.

    `moves` holds, for the lower and upper bound, the rule's over the goal's less one.
    """

    age: int | None
    new_years: int | None
    recent: Tally
    candidate: Goal | None
    moves: tuple[float | None, float | None]

    @property
    def is_old(self) -> bool:
        return self.age is not None and self.age >= OLD_AGE

    @property
    def moves_far(self) -> bool:
        return any(move is not None and round(abs(move), 2) >= LARGE_MOVE for move in self.moves)


def screening(a: Assessment, record: StockUpdate) -> Screening:
    goal = a.stock.goals.current
    reliable = a.recommended.source == "rule" and (a.fit is None or a.fit.converged)
    candidate = a.recommended.goal if reliable else None
    age = new_years = None
    if goal and goal.since:
        age = max(record.year - goal.since + 1, 0)
        new_years = sum(year >= goal.since for year in status.judged_counts(a.stock, goal.units).years)
    moves = (_move(goal.lower, candidate.lower), _move(goal.upper, candidate.upper)) if goal and candidate else None
    tally = status.of_series(a.stock, goal.series, record.year) if goal else record.tally
    return Screening(age, new_years, tally.only(record.runs(RECENT_RUNS)), candidate, moves or (None, None))


def _move(old: float | None, new: float | None) -> float | None:
    return new / old - 1 if old and new is not None else None
