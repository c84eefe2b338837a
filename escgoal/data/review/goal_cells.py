"""The goal that a statement gives in its columns of type and bounds."""

import re
from dataclasses import replace

from escgoal.data.cells.values import likely_number
from escgoal.data.columns.goal_words import DOTTED
from escgoal.data.plain import PlainCell
from escgoal.data.review.findings import Statement
from escgoal.data.review.words import Words, likely_words, read_words
from escgoal.problems import InputError, at
from escgoal.spec.cures import can_be_quoted
from escgoal.stock.goals import Goal

_FEWEST_WITH_A_COMMA = 1000


def goal_in_columns(statement: Statement, prefix: str) -> Words:
    words, action = Words(), statement.text("action")
    may_eliminate = action is None or read_words(action).action == "eliminate"
    for role in ("type", "goal", "lower", "upper"):
        if not (cell := statement.cells.get(prefix + role)):
            continue
        refuse_point_for_comma(cell)
        read = _bound(cell, role) if role in ("lower", "upper") else read_words(cell.text)
        if read.action == "keep" or (read.action == "eliminate" and may_eliminate):
            continue
        if read.unread or read.action != "set":
            wanted = "BEG, SEG or LB SEG" if role == "type" else 'a range such as 15,000-24,000, or "No change"'
            raise not_read(cell, f'"{cell.text}" cannot be read. Write {wanted}.')
        if part := given_differently(words, read):
            fault = f"the {part} is given twice in this row, and differently."
            raise InputError(at(cell.place, fault, {"To go by the other cell": cell.cures.skip}))
        words = combined(words, read)
    return replace(words, units=statement.text(f"{prefix}units") or words.units)


def _bound(cell: PlainCell, role: str) -> Words:
    if cell.number is None:
        likely = likely_number(cell.text)
        choices = {f"If it is {likely:,.10g}": cell.cures.read_as(likely)} if likely else {}
        raise InputError(at(cell.place, f'"{cell.text}" is not a number. Write the bound alone.', choices))
    return Words(lower=cell.number) if role == "lower" else Words(upper=cell.number)


def refuse_point_for_comma(cell: PlainCell) -> None:
    """No goal is 1.250 fish, unless a decimal mark, a multiplier or the word million has made more of it."""
    dotted = DOTTED.search(cell.text)
    if dotted and not re.search("(?i)million|thousand", cell.text) and (cell.number or 0) < _FEWEST_WITH_A_COMMA:
        mended = DOTTED.sub(lambda number: number[0].replace(".", ","), cell.text)
        cure = cell.cures.read_as(mended) if can_be_quoted(mended) else None
        raise InputError(at(cell.place, f"{dotted[0]} may have a point for its comma.", {"If so": cure}))


def not_read(cell: PlainCell, words: str) -> InputError:
    likely = likely_words(cell.text)
    cure = cell.cures.read_as(likely) if likely and can_be_quoted(likely) else None
    return InputError(at(cell.place, words, {f'If it means "{likely}"': cure}))


def given_differently(first: Words, second: Words) -> str | None:
    for name, part in (("type", "type"), ("lower", "lower bound"), ("upper", "upper bound")):
        one, other = getattr(first, name), getattr(second, name)
        if None not in (one, other) and one != other:
            return part
    return None


def combined(first: Words, second: Words) -> Words:
    return Words(
        type=first.type or second.type,
        lower=second.lower if first.lower is None else first.lower,
        upper=second.upper if first.upper is None else first.upper,
        lower_bound_only=first.lower_bound_only or second.lower_bound_only,
        units=second.units or first.units,
        moves=first.moves + second.moves,
    )


def differs(words: Words, goal: Goal | None) -> bool:
    if words.type and (not goal or goal.type != words.type):
        return True
    if words.lower is not None:
        return not goal or (words.lower, words.upper) != (goal.lower, goal.upper)
    return words.upper is not None and (not goal or words.upper != goal.upper)
