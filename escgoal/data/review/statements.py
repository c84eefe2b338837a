"""What a statement in a table means for its stock: the keys that a stock file would have given."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from escgoal.data.review.findings import GOAL_PARTS, Statement
from escgoal.data.review.goal_cells import differs, goal_in_columns
from escgoal.data.review.goals import finding_of, restated_in, with_keys
from escgoal.data.review.listings import listings_in
from escgoal.data.review.stated_finding import stated_finding
from escgoal.data.review.words import Words, read_words
from escgoal.problems import InputError, Problems, at, followed_by
from escgoal.spec import goals as keys
from escgoal.stock import Stock
from escgoal.stock.goals import SPAWNERS, Goal

# No review moves a bound so far. Thousands taken for fish, or a number cut at its comma, do.
_FAR_OFF = 20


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
        finding = stated_finding(stock, statement)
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
    if not replaced or said.action != "set" or said.unread or said.moves or goal_in_columns(statement, "") != Words():
        return None
    in_new_units = said.units and (replaced.units, replaced.measure) != (latest.units, latest.measure)
    return latest if (in_new_units or said.lower is not None) and not differs(said, latest) else None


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


def _check_current_goal(stock: Stock, statement: Statement) -> None:
    said, standing = goal_in_columns(statement, "current "), stock.goals.standing()
    if differs(said, None) and all(differs(said, goal) for goal in standing):
        known = " and ".join(map(in_words, standing)) or "none"
        cure = statement.cures(*(f"current {part}" for part in GOAL_PARTS)).skip
        words = (
            f'the current goal here is not that of "{stock.name}" in {stock.origin}, which is {known}. '
            f"If that one is right, {cure}."
        )
        raise InputError(at(statement.place, words))
