"""A stock under review: its finding, and the stock with other keys."""

from dataclasses import replace
from typing import Any

from escgoal.data.read.goals import read_goals
from escgoal.problems import Problems
from escgoal.spec import goals as keys
from escgoal.stock import Stock
from escgoal.stock.goals import SPAWNERS, Goal


def with_keys(stock: Stock, **changes: Any) -> Stock:
    """The stock as if its file had these keys, which must be ones that no table is read for."""
    spec, problems = stock.spec.model_copy(update=changes), Problems()
    goals, finding, remove = read_goals(spec, stock.origin, stock.indices, stock.line, problems)
    problems.raise_any()
    return replace(stock, spec=spec, goals=goals, finding=finding, remove_goal=remove)


def finding_of(stock: Stock) -> keys.Finding | None:
    """The finding as its keys state it."""
    return next((entry for entry in stock.spec.finding if entry.line in (None, stock.line)), None)


def restated_in(stock: Stock) -> str | None:
    """The new units of a finding that gives no bounds."""
    finding = finding_of(stock)
    return finding.measure if isinstance(finding, keys.Restatement) else None


def outcome_of(stock: Stock) -> str:
    if stock.remove_goal:
        return "eliminate"
    if units := restated_in(stock):
        return f"restate in {units}"
    return in_words(stock.finding) if stock.finding else "no goal"


def in_words(goal: Goal) -> str:
    """For messages."""
    upper = " or more" if goal.upper is None else f"-{goal.upper:,.10g}"
    return f"{goal.type} {goal.lower:,.10g}{upper}" + ("" if goal.units == SPAWNERS else f" in {goal.units}")


def is_a_change(stock: Stock) -> bool:
    goal, current = stock.finding, stock.goals.current
    if not (goal and current):
        return bool(goal or stock.remove_goal or restated_in(stock))
    return not goal.same_range(current) or goal.type != current.type or goal.measure not in (None, current.measure)
