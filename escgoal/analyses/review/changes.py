"""What a finding does to a goal, bound by bound."""

from typing import Literal

from escgoal.data.review.goals import restated_in
from escgoal.stock import Stock
from escgoal.stock.goals import Goal

Step = Literal[
    "establish", "eliminate", "change units", "add upper", "drop upper", "raise both", "lower both",
    "raise lower", "lower lower", "raise upper", "lower upper", "change type",
]  # fmt: skip


def changes_units(stock: Stock, goal: Goal) -> bool:
    current = stock.goals.current
    if current is None:
        return False
    other_measure = goal.measure and goal.measure.casefold() != (current.measure or "").casefold()
    return goal.units != current.units or bool(other_measure)


def steps(stock: Stock) -> list[Step]:
    """None where staff keep the goal or have stated no finding. Bounds in different units are not compared."""
    current, goal = stock.goals.current, stock.finding
    if stock.remove_goal:
        return ["eliminate"]
    if goal is None:
        return ["change units"] if restated_in(stock) else []
    if current is None:
        return ["establish"]
    moves: list[Step] = ["change units"] if changes_units(stock, goal) else _moves(current, goal)
    return moves if goal.type == current.type else [*moves, "change type"]


def _moves(old: Goal, new: Goal) -> list[Step]:
    moves: list[Step] = []
    if new.lower != old.lower:
        moves.append("raise lower" if new.lower > old.lower else "lower lower")
    if old.upper is None or new.upper is None:
        if old.upper != new.upper:
            moves.insert(0, "add upper" if old.upper is None else "drop upper")
    elif new.upper != old.upper:
        moves.append("raise upper" if new.upper > old.upper else "lower upper")
    if moves == ["raise lower", "raise upper"]:
        return ["raise both"]
    return ["lower both"] if moves == ["lower lower", "lower upper"] else moves
