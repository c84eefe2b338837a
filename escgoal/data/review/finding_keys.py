"""What a statement in a table means for its stock: the keys that a stock file would have given."""

from typing import Any

from escgoal.data.review.concerns import with_words
from escgoal.data.review.findings import GOAL_PARTS, Statement
from escgoal.data.review.goal_cells import differs, goal_in_columns
from escgoal.data.review.goals import in_words, with_keys
from escgoal.data.review.listings import with_listings
from escgoal.data.review.sources_of_findings import Findings, Source
from escgoal.data.review.stated_finding import stated_finding
from escgoal.data.review.words import Words, read_words
from escgoal.problems import InputError, Problems, at
from escgoal.spec import goals as keys
from escgoal.stock import Stock
from escgoal.stock.goals import Goal


def with_statement(stock: Stock, statement: Statement, findings: Findings) -> Stock:
    changes: dict[str, Any] = {}
    for key in ("label", "description"):
        if (text := statement.text(key)) and not getattr(stock.spec, key):
            changes[key] = text
    if method := statement.text("method"):
        changes |= with_method(stock, method)
    problems, finding = Problems(), None
    with problems.gathered():
        for key in (key for key in ("concern", "measures") if key in statement.cells):
            cell = statement.cells[key]
            stock = with_words(stock, key, cell.text, cell.place, cell.cures.skip)
        if listing := statement.cells.get("listing"):
            stock = with_listings(stock, listing)
    stock = with_keys(stock, **changes)
    try:
        stock, finding = _with_stated_finding(stock, statement)
    except InputError as error:
        problems.found += error.offering({"To leave this finding out": statement.left_out}).problems
    problems.raise_any()
    if finding:
        stock = findings.given(stock, finding, Source(statement.place, statement.left_out))
    if reason := statement.cells.get("reason"):
        findings.add_reason(stock, reason.text, Source(reason.place, reason.cures.skip))
    return stock


def _with_stated_finding(stock: Stock, statement: Statement) -> tuple[Stock, keys.Finding | None]:
    if pending := _goal_that_is_the_finding(stock, statement) or _undated_in_new_units(stock, statement):
        others = [keys.Goal.model_validate(vars(goal)) for goal in stock.goals.goals if goal != pending]
        stock = with_keys(stock, goal=others)
        bounds = {name: getattr(pending, name) for name in ("type", "lower", "upper", "units", "measure")}
        if not pending.since:
            bounds["measure"] = read_words(statement.cells["action"].text).units
        return stock, keys.Bounds(**bounds)
    _check_current_goal(stock, statement)
    return stock, stated_finding(stock, statement)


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


def _undated_in_new_units(stock: Stock, statement: Statement) -> Goal | None:
    """Or with no year, beside counts in its own units. It would otherwise pass for an earlier goal."""
    current, action = stock.goals.current, statement.cells.get("action")
    if not (current and action) or (said := read_words(action.text)).action != "set" or said.unread or said.moves:
        return None
    others = (goal for goal in stock.goals.goals if not (goal.since or goal.until) and goal.units != current.units)
    return next((goal for goal in others if (said.units or said.lower) and not differs(said, goal)), None)


def with_method(stock: Stock, method: str) -> dict[str, Any]:
    """The keys that say how fish are counted. The percentile approach reads the escapement's own method."""
    # As it reads inside a sentence, unless it is a name such as DIDSON.
    method, escapement = method.lower() if method[1:].islower() else method, stock.spec.escapement
    changes: dict[str, Any] = {"assessment_method": stock.spec.assessment_method or method}
    if escapement and not escapement.method and not stock.indices:
        changes["escapement"] = escapement.model_copy(update={"method": stock.annotations.spelt_out(method)})
    return changes


def _check_current_goal(stock: Stock, statement: Statement) -> None:
    said, standing = goal_in_columns(statement, "current "), stock.goals.standing()
    if differs(said, None) and all(differs(said, goal) for goal in standing):
        known = " and ".join(map(in_words, standing)) or "none"
        cure = statement.cures(*(f"current {part}" for part in GOAL_PARTS)).skip
        words = f'the current goal here is not that of "{stock.name}" in {stock.origin}, which is {known}.'
        raise InputError(at(statement.place, words, {"If that one is right": cure}))
