"""What a statement in a table means for its stock: the keys that a stock file would have given."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from escgoal.data.cells.values import likely_number
from escgoal.data.plain import PlainCell
from escgoal.data.problems import InputError, Problems, at, followed_by
from escgoal.data.review.findings import GOAL_PARTS, Statement
from escgoal.data.review.goals import finding_of, restated_in, with_keys
from escgoal.data.review.listings import listings_in
from escgoal.data.review.words import Words, likely_words, read_words
from escgoal.data.spec import goals as keys
from escgoal.data.spec.cures import can_be_quoted
from escgoal.data.spec.toml import validated
from escgoal.data.stock import Stock
from escgoal.data.stock.goals import FEMALES, SPAWNERS, Goal

_EXAMPLES = '"No change", "Eliminate", "Change to SEG 15,000-24,000" or "Establish LB SEG 107,000"'
# No review moves a bound so far. Thousands taken for fish, or a number cut at its comma, do.
_FAR_OFF = 20
_ALL_SPAWNERS = ("total escapement", "total spawners", "total fish", "spawners", "escapement")


def with_statement(stock: Stock, statement: Statement, warnings: list[str]) -> Stock:
    changes: dict[str, Any] = {}
    if (label := statement.text("label")) and not stock.spec.label:
        changes["label"] = label
    if method := statement.text("method"):
        changes |= with_method(stock, method)
    problems = Problems()
    with problems.gathered():
        if listing := statement.cells.get("listing"):
            changes["listing"] = list(dict.fromkeys([*stock.spec.listing, *listings_in(listing)]))
    stock = with_keys(stock, **changes)
    try:
        stock = _with_stated_finding(stock, statement, warnings)
    except InputError as error:
        cure = f"To leave this finding out, {statement.left_out}."
        problems.found += [followed_by(problem, cure) for problem in error.problems]
    problems.raise_any()
    return stock


def _with_stated_finding(stock: Stock, statement: Statement, warnings: list[str]) -> Stock:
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
    if isinstance(finding, keys.Bounds):
        warnings += _about_new_goal(stock, finding, statement)
    return stock


def _about_new_goal(stock: Stock, finding: keys.Bounds, statement: Statement) -> Iterator[str]:
    current = stock.goals.current
    if "action" in statement.cells and _keeps_the_goal(stock):
        words = (
            f'the goal of "{stock.name}" is already {_outcome(stock)}, so it is reported as unchanged. If it is to '
            f"change, give the old goal in the table and the new one here; if not, {statement.instead('No change')}."
        )
        yield at(statement.cells["action"].place, words)
    if not current or finding.units or finding.measure:
        return
    pairs = ((finding.lower, current.lower), (finding.upper, current.upper))
    if any(new and old and not 1 / _FAR_OFF < new / old < _FAR_OFF for new, old in pairs):
        words = (
            f'the new goal of "{stock.name}", {_outcome(stock)}, is far from the current {in_words(current)}. '
            "Check that it is in single fish, and that no number was cut at its comma."
        )
        yield at(statement.place, words)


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
        words = (
            f'this finding for "{stock.name}" ({_outcome(found)}) differs from the one already given '
            f"({_outcome(stock)}), in {stock.origin} or in an earlier row."
        )
        raise InputError(at(place, words))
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
    if action and said.action == "eliminate":
        if not current:
            raise InputError(at(place, f'"{stock.name}" has no goal to eliminate. Give its current goal in the table.'))
        if columns.lower is not None:
            raise _contradiction(statement, action, "the goal is eliminated, yet new bounds are given.")
        return keys.Removal(remove=True, reason=reason)
    if action and said.action == "keep":
        if _differs(columns, current):
            raise _contradiction(statement, action, "this says no change, yet the recommended goal is another.")
        return keys.Unchanged(unchanged=True, reason=reason)
    # Beside bounds in columns of their own, an action such as "Establish a range" is only a description.
    if action and said.unread and columns.lower is None:
        raise _not_read(action, f'"{said.unread}" in "{action.text}" is not understood. Write {_EXAMPLES}.')
    if action and not said.unread and (part := _given_differently(said, columns)):
        raise _contradiction(statement, action, f"the {part} is given twice in this row, and differently.")
    words = columns if said.unread else _combined(said, columns)
    if current and words.units and words == Words(units=words.units) and _units(words.units, stock):
        return keys.Restatement(measure=words.units, reason=reason)
    return validated(keys.Bounds, _goal_keys(words, stock, statement, place) | {"reason": reason}, place)


def _contradiction(statement: Statement, action: PlainCell, words: str) -> InputError:
    """The `action` is in its own column, or else in the place of the goal or its type."""
    others = statement.cures(*(role for role in GOAL_PARTS if statement.cells.get(role) is not action))
    cures = f"To go by the words, {others.skip}; to go by the other cells, {action.cures.skip}."
    return InputError(at(action.place, f"{words} {cures}"))


def _not_read(cell: PlainCell, words: str) -> InputError:
    likely = likely_words(cell.text)
    cure = f' If it means "{likely}", {cell.cures.read_as(likely)}.' if likely and can_be_quoted(likely) else ""
    return InputError(at(cell.place, words + cure))


def _goal_in_columns(statement: Statement, prefix: str) -> Words:
    words, action = Words(), statement.text("action")
    may_eliminate = action is None or read_words(action).action == "eliminate"
    for role in ("type", "goal", "lower", "upper"):
        if not (cell := statement.cells.get(prefix + role)):
            continue
        read = _bound(cell, role) if role in ("lower", "upper") else read_words(cell.text)
        if read.action == "keep" or (read.action == "eliminate" and may_eliminate):
            continue
        if read.unread or read.action != "set":
            wanted = "BEG, SEG or LB SEG" if role == "type" else 'a range such as 15,000-24,000, or "No change"'
            raise _not_read(cell, f'"{cell.text}" cannot be read. Write {wanted}.')
        if part := _given_differently(words, read):
            cure = f"To go by the other cell, {cell.cures.skip}."
            raise InputError(at(cell.place, f"the {part} is given twice in this row, and differently. {cure}"))
        words = _combined(words, read)
    return replace(words, units=statement.text(f"{prefix}units") or words.units)


def _bound(cell: PlainCell, role: str) -> Words:
    if cell.number is None:
        likely = likely_number(cell.text)
        cure = f"If it is {likely:,.10g}, {cell.cures.read_as(likely)}." if likely else "Write the bound alone."
        raise InputError(at(cell.place, f'"{cell.text}" is not a number. {cure}'))
    return Words(lower=cell.number) if role == "lower" else Words(upper=cell.number)


def _given_differently(first: Words, second: Words) -> str | None:
    for name, part in (("type", "type"), ("lower", "lower bound"), ("upper", "upper bound")):
        one, other = getattr(first, name), getattr(second, name)
        if None not in (one, other) and one != other:
            return part
    return None


def _combined(first: Words, second: Words) -> Words:
    return Words(
        type=first.type or second.type,
        lower=second.lower if first.lower is None else first.lower,
        upper=second.upper if first.upper is None else first.upper,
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
        cure = statement.cures(*(f"current {part}" for part in GOAL_PARTS)).skip
        words = (
            f'the current goal here is not that of "{stock.name}" in {stock.origin}, which is {known}. '
            f"If that one is right, {cure}."
        )
        raise InputError(at(statement.place, words))


def _goal_keys(words: Words, stock: Stock, statement: Statement, place: str) -> dict[str, Any]:
    """What the words leave unsaid stays as it is in the current goal."""
    current, units = stock.goals.current, _units(words.units, stock)
    kind = words.type or (current.type if current else None)
    bounds = _bounds(words, current, place, in_new_units=bool(units))
    lower, upper = bounds["lower"] or 0, bounds["upper"]
    units_in_words = read_words(statement.text("action") or "").units or ""

    def refusal(fault: str, *meanings: tuple[float, float | None]) -> InputError:
        cures = []
        for low, high in meanings:
            goal = f"LB {kind or 'SEG'} {low:,.10g}" if high is None else f"{kind or 'SEG'} {low:,.10g}-{high:,.10g}"
            if cure := statement.instead(f"Change to {goal} {units_in_words}".strip()):
                cures.append(f" For {goal}, {cure}.")
        return InputError(at(place, fault + "".join(cures)))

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
    return {} if plain in ("spawners", "escapement") and not (current and current.measure) else {"measure": said}
