"""What a statement in a table means for its stock: the keys that a stock file would have given."""

from dataclasses import replace
from typing import Any

from escgoal.data.problems import InputError
from escgoal.data.review.findings import Statement
from escgoal.data.review.goals import finding_of, restated_in, with_keys
from escgoal.data.review.listings import listings_in_words
from escgoal.data.review.words import Words, read_words
from escgoal.data.spec import goals as keys
from escgoal.data.spec.toml import validated
from escgoal.data.stock import Stock
from escgoal.data.stock.goals import FEMALES, SPAWNERS, Goal

_EXAMPLES = '"No change", "Eliminate", "Change to SEG 15,000-24,000" or "Establish LB SEG 107,000"'
_ALL_SPAWNERS = ("total escapement", "total spawners", "total fish", "spawners", "escapement")


def with_statement(stock: Stock, statement: Statement, warnings: list[str]) -> Stock:
    changes: dict[str, Any] = {}
    if (label := statement.text("label")) and not stock.spec.label:
        changes["label"] = label
    if method := statement.text("method"):
        changes |= with_method(stock, method)
    if listing := statement.cells.get("listing"):
        listed = listings_in_words(listing.text, listing.place)
        changes["listing"] = list(dict.fromkeys([*stock.spec.listing, *listed]))
    stock = with_keys(stock, **changes)
    if pending := _goal_that_is_the_finding(stock, statement):
        others = [keys.Goal.model_validate(vars(goal)) for goal in stock.goals.goals if goal != pending]
        stock = with_keys(stock, goal=others)
        bounds = {name: getattr(pending, name) for name in ("type", "lower", "upper", "units", "measure")}
        finding: keys.Finding | None = keys.Bounds(**bounds, reason=statement.text("reason"))
    else:
        _check_current_goal(stock, statement)
        finding = _finding(stock, statement)
    if finding is None:
        return stock
    stock = _with_finding(stock, finding, statement.place)
    if isinstance(finding, keys.Bounds) and "action" in statement.cells and _keeps_the_goal(stock):
        warnings.append(
            f'{statement.cells["action"].place}: the goal of "{stock.name}" is already {_outcome(stock)}, so it is '
            "reported as unchanged. If it is to change, give the old goal in the table and the new one here."
        )
    return stock


def _keeps_the_goal(stock: Stock) -> bool:
    current, goal = stock.goals.current, stock.finding
    return bool(current and goal and replace(goal, measure=goal.measure or current.measure) == _undated(current))


def _undated(goal: Goal) -> Goal:
    return replace(goal, since=None, until=None)


def _goal_that_is_the_finding(stock: Stock, statement: Statement) -> Goal | None:
    """A table may list the recommended goal under the current one, with the year in which it would begin."""
    latest, action = stock.goals.current, statement.cells.get("action")
    if not (latest and latest.since and action and stock.has_counts and latest.since > stock.years[-1]):
        return None
    said, replaced = read_words(action.text), stock.goals.of_series(latest.series, latest.since - 1)
    if not replaced or said.action != "set" or said.unread or said.moves or _goal_in_columns(statement, "") != Words():
        return None
    in_new_units = said.units and (replaced.units, replaced.measure) != (latest.units, latest.measure)
    return latest if (in_new_units or said.lower is not None) and not _differs(said, latest) else None


def with_method(stock: Stock, method: str) -> dict[str, Any]:
    """The keys that say how fish are counted. The percentile approach reads the escapement's own method."""
    # As it reads inside a sentence, unless it is a name such as DIDSON.
    method, escapement = method.lower() if method[1:].islower() else method, stock.spec.escapement
    changes: dict[str, Any] = {"assessment_method": stock.spec.assessment_method or method}
    if escapement and not escapement.method and not stock.indices:
        changes["escapement"] = escapement.model_copy(update={"method": method})
    return changes


def _with_finding(stock: Stock, finding: keys.Finding, place: str) -> Stock:
    earlier, found = finding_of(stock), with_keys(stock, finding=[finding])
    if earlier is None:
        return found
    if _outcome(found) != _outcome(stock):
        raise InputError(
            f'{place}: this finding for "{stock.name}" ({_outcome(found)}) differs from the one already given '
            f"({_outcome(stock)}), in {stock.origin} or in an earlier row. Keep one of them."
        )
    return stock if earlier.reason else found


def _outcome(stock: Stock) -> str:
    if stock.remove_goal:
        return "eliminate"
    if units := restated_in(stock):
        return f"restate in {units}"
    return in_words(stock.finding) if stock.finding else "no goal"


def in_words(goal: Goal) -> str:
    """For messages."""
    upper = " or more" if goal.upper is None else f"-{goal.upper:,.10g}"
    return f"{goal.type} {goal.lower:,.10g}{upper}" + ("" if goal.units == SPAWNERS else f" in {goal.units}")


def _finding(stock: Stock, statement: Statement) -> keys.Finding | None:
    action, columns = statement.cells.get("action"), _goal_in_columns(statement, "")
    in_place_of_a_goal = (statement.cells[role] for role in ("goal", "type") if role in statement.cells)
    action = action or next((cell for cell in in_place_of_a_goal if read_words(cell.text).action != "set"), None)
    if not action and columns == Words():
        return None
    place, reason, current = action.place if action else statement.place, statement.text("reason"), stock.goals.current
    said = read_words(action.text) if action else Words()
    if said.action == "eliminate":
        if not current:
            raise InputError(f'{place}: "{stock.name}" has no goal to eliminate. Give its current goal in the table.')
        if columns.lower is not None:
            raise InputError(f"{place}: the goal is eliminated, yet new bounds are given. Remove one or the other.")
        return keys.Removal(remove=True, reason=reason)
    if said.action == "keep":
        if _differs(columns, current):
            raise InputError(
                f"{place}: this says no change, yet the recommended goal is not the current one. Mend one."
            )
        return keys.Unchanged(unchanged=True, reason=reason)
    # Beside bounds in columns of their own, an action such as "Establish a range" is only a description.
    if said.unread and columns.lower is None:
        raise InputError(
            f'{place}: "{said.unread}" in "{action and action.text}" is not understood. Write {_EXAMPLES}.'
        )
    words = columns if said.unread else _combined(said, columns, place)
    if current and words.units and words == Words(units=words.units) and _units(words.units, stock):
        return keys.Restatement(measure=words.units, reason=reason)
    return validated(keys.Bounds, _goal_keys(words, stock, place) | {"reason": reason}, place)


def _goal_in_columns(statement: Statement, prefix: str) -> Words:
    words = Words()
    for role in ("type", "goal"):
        if cell := statement.cells.get(prefix + role):
            read = read_words(cell.text)
            if read.action == "keep" or (read.action == "eliminate" and "action" not in statement.cells):
                continue
            if read.unread or read.action != "set":
                wanted = "BEG, SEG or LB SEG" if role == "type" else 'a range such as 15,000-24,000, or "No change"'
                raise InputError(f'{cell.place}: "{cell.text}" cannot be read. Write {wanted}.')
            words = _combined(words, read, cell.place)
    for role in ("lower", "upper"):
        if cell := statement.cells.get(prefix + role):
            if cell.number is None:
                raise InputError(f'{cell.place}: "{cell.text}" is not a number. Write the bound alone.')
            bound = Words(lower=cell.number) if role == "lower" else Words(upper=cell.number)
            words = _combined(words, bound, cell.place)
    return replace(words, units=statement.text(f"{prefix}units") or words.units)


def _combined(first: Words, second: Words, place: str) -> Words:
    parts: dict[str, Any] = {}
    for name in ("type", "lower", "upper"):
        one, other = getattr(first, name), getattr(second, name)
        if None not in (one, other) and one != other:
            what = name if name == "type" else f"{name} bound"
            raise InputError(f"{place}: the {what} is given twice in this row, and differently. Mend one of them.")
        parts[name] = other if one is None else one
    return Words(
        **parts,
        lower_bound_only=first.lower_bound_only or second.lower_bound_only,
        units=second.units or first.units,
        moves=first.moves + second.moves,
    )


def _differs(words: Words, goal: Goal | None) -> bool:
    if words.type and (not goal or goal.type != words.type):
        return True
    if words.lower is not None:
        return not goal or (words.lower, words.upper) != (goal.lower, goal.upper)
    return words.upper is not None and (not goal or words.upper != goal.upper)


def _check_current_goal(stock: Stock, statement: Statement) -> None:
    said, standing = _goal_in_columns(statement, "current "), stock.goals.standing()
    if _differs(said, None) and all(_differs(said, goal) for goal in standing):
        known = " and ".join(map(in_words, standing)) or "none"
        raise InputError(
            f'{statement.place}: the current goal here is not that of "{stock.name}" in {stock.origin}, which is '
            f"{known}. Mend one of them."
        )


def _goal_keys(words: Words, stock: Stock, place: str) -> dict[str, Any]:
    """What the words leave unsaid stays as it is in the current goal."""
    current, units = stock.goals.current, _units(words.units, stock)
    bounds = {"lower": words.lower, "upper": words.upper}
    if words.lower is None:
        changes_something = words.type or words.lower_bound_only or words.upper or words.moves
        if not current or units or not changes_something:
            raise InputError(f"{place}: the new goal's bounds are not given. Write them, as in {_EXAMPLES}.")
        bounds = {"lower": current.lower, "upper": None if words.lower_bound_only else words.upper or current.upper}
    for move in words.moves:
        value = bounds[move.bound] = bounds[move.bound] if move.value is None else move.value
        before = getattr(current, move.bound, None)
        if value is None or value == before:
            raise InputError(f'{place}: the new {move.bound} bound is not given. Add it, as in "... bound to 50,000".')
        if before is not None and not units and (value - before) * move.direction < 0:
            raise InputError(
                f"{place}: the words move the {move.bound} bound one way, and the numbers ({before:,.10g} to "
                f"{value:,.10g}) the other. Mend one of them."
            )
    if words.lower_bound_only and bounds["upper"] is not None:
        raise InputError(f'{place}: a lower-bound goal has no upper bound. Remove "LB", or the upper bound.')
    if bounds["upper"] is None and current and current.upper is not None and not words.lower_bound_only:
        raise InputError(
            f'{place}: there is one bound, and the current goal has two. Give both, or write "LB" before the type to '
            "drop the upper bound."
        )
    if not (words.type or current):
        raise InputError(f"{place}: the new goal's type is not given. Write BEG, SEG or LB SEG.")
    return {"type": words.type or (current and current.type), **bounds, **units}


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
    return {} if plain in ("spawners", "escapement") and not (current and current.measure) else {"measure": said}
