"""The Goals view: every goal on a line, for a committee to work down."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from escgoal.analyses.goals.update import StockUpdate, Update
from escgoal.analyses.review.changes import steps
from escgoal.analyses.review.review import counts_alone
from escgoal.analyses.review.screening import RECENT_RUNS, screening
from escgoal.data.review.goals import finding_of, restated_in
from escgoal.reports.page.assessments import Assessments, without_finding
from escgoal.reports.sections.area.screening import Screened
from escgoal.reports.sections.names import short_name
from escgoal.stock import Stock


@dataclass(frozen=True)
class Run:
    year: int
    count: float | None
    outcome: str | None
    is_incomplete: bool


@dataclass(frozen=True)
class Finding:
    """What staff have said of a goal. Its `kind` is none, unchanged, eliminate, restate or change."""

    kind: str
    reason: str | None
    new_units: str | None

    @classmethod
    def of(cls, stock: Stock) -> "Finding":
        stated, units = finding_of(stock), restated_in(stock)
        if stock.remove_goal:
            kind = "eliminate"
        elif steps(stock):
            kind = "restate" if units else "change"
        else:
            kind = "unchanged" if stated else "none"
        return cls(kind, stated.reason if stated else None, stock.finding.measure if stock.finding else units)

    @property
    def is_a_change(self) -> bool:
        return self.kind not in ("none", "unchanged")


@dataclass(frozen=True)
class GoalLine:
    record: StockUpdate
    screened: Screened
    is_unfitted: bool

    @property
    def stock(self) -> Stock:
        return self.record.stock

    @property
    def name(self) -> str:
        return short_name(self.stock)

    @property
    def finding(self) -> Finding:
        return Finding.of(self.stock)

    @property
    def runs(self) -> list[Run]:
        record = self.record
        return [
            Run(year, record.count(year), record.outcome(year), year in record.counts.minimums)
            for year in record.runs(RECENT_RUNS)
        ]

    @property
    def largest_move(self) -> float:
        return max((abs(move) for move in self.screened.found.moves if move is not None), default=-1)

    @property
    def rule_differs(self) -> bool:
        return self.screened.found.moves_far and not self.screened.not_advised

    @property
    def flags(self) -> int:
        found = self.screened.found
        return sum([self.record.watch, found.is_old, self.rule_differs, self.record.listing is not None])


# What most needs attention comes first.
ORDERS: dict[str, Callable[[GoalLine], Any]] = {
    "name": lambda line: line.name.casefold(),
    "age": lambda line: -(line.screened.found.age or 0),
    "below": lambda line: (-len(line.screened.found.recent.below), -line.record.watch),
    "rule": lambda line: -line.largest_move,
    "screens": lambda line: -line.flags,
    "finding": lambda line: not line.finding.is_a_change,
}


def goal_lines(update: Update, assessments: Assessments, order: str, *, backward: bool) -> list[GoalLine]:
    """With no `order` they are in that of staff's table."""
    lines = []
    for record in update.stocks:
        stock = without_finding(record.stock)
        found = assessments.of(stock)
        a = found.a or counts_alone(stock)
        lines.append(GoalLine(record, Screened(a, screening(a, record), bool(found.problems)), found.is_unfitted))
    return sorted(lines, key=ORDERS[order], reverse=backward) if order in ORDERS else lines
