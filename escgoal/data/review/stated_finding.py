"""A statement's words and columns as the keys of one finding, or the refusal of them."""

from dataclasses import replace
from typing import Any

from escgoal.data.plain import PlainCell
from escgoal.data.review.findings import GOAL_PARTS, Statement
from escgoal.data.review.goal_cells import (
    combined,
    differs,
    given_differently,
    goal_in_columns,
    not_read,
    refuse_point_for_comma,
)
from escgoal.data.review.words import Words, casts_doubt, likely_words, read_words
from escgoal.problems import InputError, at
from escgoal.spec import goals as keys
from escgoal.spec.toml import validated
from escgoal.stock import Stock
from escgoal.stock.goals import FEMALES, SPAWNERS, Goal

_EXAMPLES = '"No change", "Eliminate", "Change to SEG 15,000-24,000" or "Establish LB SEG 107,000"'
_ALL_SPAWNERS = ("total escapement", "total spawners", "total fish", "spawners", "escapement")


def stated_finding(stock: Stock, statement: Statement) -> keys.Finding | None:
    action, columns = statement.cells.get("action"), goal_in_columns(statement, "")
    in_place_of_a_goal = (statement.cells[role] for role in ("goal", "type") if role in statement.cells)
    action = action or next((cell for cell in in_place_of_a_goal if read_words(cell.text).action != "set"), None)
    if not action and columns == Words():
        return None
    place, current = action.place if action else statement.place, stock.goals.current
    said = _beside_columns(action, columns) if action else Words()
    if action and said.action == "eliminate":
        if not current:
            raise InputError(at(place, f'"{stock.name}" has no goal to eliminate. Give its current goal in the table.'))
        if columns.lower is not None:
            raise _contradiction(statement, action, "the goal is eliminated, yet new bounds are given.")
        return keys.Removal(remove=True)
    if action and said.action == "keep":
        if differs(columns, current):
            raise _contradiction(statement, action, "this says no change, yet the recommended goal is another.")
        return keys.Unchanged(unchanged=True)
    if action and said.unread:
        raise not_read(action, f'"{said.unread}" in "{action.text}" is not understood. Write {_EXAMPLES}.')
    if action and (part := given_differently(said, columns)):
        raise _contradiction(statement, action, f"the {part} is given twice in this row, and differently.")
    words = combined(said, columns)
    if current and words.units and words == Words(units=words.units) and _units(words.units, stock):
        return keys.Restatement(measure=words.units)
    return validated(keys.Bounds, _goal_keys(words, stock, statement, place), place)


def _beside_columns(action: PlainCell, columns: Words) -> Words:
    """Beside bounds in columns of their own, an action such as "Shift it down" is only a description.

    It may not cast doubt on them, and what can be read of it must agree with them.
    """
    refuse_point_for_comma(action)
    said = read_words(action.text)
    if not said.unread or columns.lower is None or casts_doubt(action.text):
        return said
    likely = likely_words(action.text)
    return replace(read_words(likely), units=None) if likely else Words()


def _contradiction(statement: Statement, action: PlainCell, words: str) -> InputError:
    """The `action` is in its own column, or else in the place of the goal or its type."""
    others = statement.cures(*(role for role in GOAL_PARTS if statement.cells.get(role) is not action))
    choices = {"To go by the words": others.skip, "To go by the other cells": action.cures.skip}
    return InputError(at(action.place, words, choices))


def _goal_keys(words: Words, stock: Stock, statement: Statement, place: str) -> dict[str, Any]:
    """What the words leave unsaid stays as it is in the current goal."""
    current, units = stock.goals.current, _units(words.units, stock)
    kind = words.type or (current.type if current else None)
    bounds = _bounds(words, current, place, in_new_units=bool(units))
    lower, upper = bounds["lower"] or 0, bounds["upper"]
    units_in_words = read_words(statement.text("action") or "").units or ""

    def refusal(fault: str, *meanings: tuple[float, float | None]) -> InputError:
        choices = {}
        for low, high in meanings:
            goal = f"LB {kind or 'SEG'} {low:,.10g}" if high is None else f"{kind or 'SEG'} {low:,.10g}-{high:,.10g}"
            choices[f"For {goal}"] = statement.instead(f"Change to {goal} {units_in_words}".strip())
        return InputError(at(place, fault, choices))

    if upper is not None and lower > upper:
        raise refusal(f"the lower bound {lower:,.10g} is over the upper, {upper:,.10g}.", (upper, lower))
    for move in words.moves:
        value, before = bounds[move.bound] or 0, getattr(current, move.bound, None)
        if before is not None and not units and (value - before) * move.direction < 0:
            numbers = f"the numbers ({before:,.10g} to {value:,.10g})"
            raise refusal(f"the words move the {move.bound} bound one way, and {numbers} the other.", (lower, upper))
    if words.lower_bound_only and upper is not None:
        raise refusal("a lower-bound goal has no upper bound.", (lower, upper), (lower, None))
    if upper is None and current and current.upper is not None and not words.lower_bound_only:
        fault = 'there is one bound, and the current goal has two. Give both, or write "LB" before the type.'
        keeps_upper = [(lower, current.upper)] if lower <= current.upper and not units else []
        raise refusal(fault, (lower, None), *keeps_upper)
    if not kind:
        raise refusal("the new goal's type is not given. Write BEG, SEG or LB SEG.", (lower, upper))
    return {"type": kind, **bounds, **units}


def _bounds(words: Words, current: Goal | None, place: str, *, in_new_units: bool) -> dict[str, float | None]:
    bounds = {"lower": words.lower, "upper": words.upper}
    if words.lower is None:
        changes_something = words.type or words.lower_bound_only or words.upper or words.moves
        if not current or in_new_units or not changes_something:
            raise InputError(at(place, f"the new goal's bounds are not given. Write them, as in {_EXAMPLES}."))
        bounds = {"lower": current.lower, "upper": None if words.lower_bound_only else words.upper or current.upper}
    for move in words.moves:
        value = bounds[move.bound] = bounds[move.bound] if move.value is None else move.value
        if value is None or value == getattr(current, move.bound, None):
            fault = f'the new {move.bound} bound is not given. Add it, as in "... bound to 50,000".'
            raise InputError(at(place, fault))
    return bounds


def _units(said: str | None, stock: Stock) -> dict[str, str]:
    """The key that makes a finding a change of units: `units` where the stock has such counts, else `measure`."""
    current, plain = stock.goals.current, (said or "").casefold()
    same = {"", "fish", (stock.spec.label or "").casefold(), ((current and current.measure) or "").casefold()}
    if not said or plain in same:
        return {}
    known = {index.name.casefold(): index.name for index in stock.indices}
    known |= {FEMALES: FEMALES} if stock.female_share else {}
    if current and current.units != SPAWNERS:
        known |= dict.fromkeys(_ALL_SPAWNERS, SPAWNERS)
    if plain in known:
        return {} if current and known[plain] == current.units else {"units": known[plain]}
    if len(second_rows := [index.name for index in stock.indices if not index.spec.expand]) == 1:
        return {"units": second_rows[0], "measure": said}
    return {} if plain in ("spawners", "escapement") and not (current and current.measure) else {"measure": said}
