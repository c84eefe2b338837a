"""A stock's goals and finding, from its keys."""

from pathlib import Path

from escgoal.problems import Problems, suggestion
from escgoal.spec import goals as keys
from escgoal.spec.stock import StockFile
from escgoal.stock.goals import FEMALES, INRIVER, SPAWNERS, Goal, GoalHistory
from escgoal.stock.series import Index


def read_goals(
    spec: StockFile, origin: Path, indices: tuple[Index, ...], line: str | None, problems: Problems
) -> tuple[GoalHistory, Goal | None, bool]:
    """The goals, the goal that the finding puts forward, and whether the finding is to remove the goal."""
    counts = [*(index.name for index in indices), *(count.name for count in spec.inriver)]
    units = {name.casefold(): name for name in (SPAWNERS, FEMALES, *counts)}
    for synonym in ("escapement", "fish", spec.escapement.method if spec.escapement else None):
        units.setdefault((synonym or "fish").casefold(), SPAWNERS)

    def goal(entry: keys.Range, default: str) -> Goal:
        is_counted_inriver = entry.type == INRIVER and spec.inriver
        name = entry.units or (spec.inriver[0].name if is_counted_inriver else default)
        if name.casefold() not in units:
            problems.add(origin, f'a goal has units = "{name}", which is no index. {suggestion(name, units.values())}')
        since, until = (entry.since, entry.until) if isinstance(entry, keys.Goal) else (None, None)
        counted_in = units.get(name.casefold(), SPAWNERS)
        return Goal(entry.type, entry.lower, entry.upper, counted_in, since, until, entry.measure)

    goals = [goal(entry, SPAWNERS) for entry in spec.goal if entry.line in (None, line)]
    starts = [(goal.series, goal.since) for goal in goals]
    if len(set(starts)) < len(starts):
        problems.add(
            f'{origin}, the goals of "{spec.name}"',
            "two begin in the same year, or have no year. Give each its since.",
        )
    history = GoalHistory(tuple(sorted(goals, key=lambda goal: goal.since or 0)))
    findings = [entry for entry in spec.finding if entry.line in (None, line)]
    if len(findings) > 1:
        problems.add(origin, "there is more than one finding. Keep one, or one for each line.")
    if findings and isinstance(findings[0], keys.Bounds):
        return history, goal(findings[0], history.current.units if history.current else SPAWNERS), False
    if findings and isinstance(findings[0], keys.Unchanged):
        return history, history.current, False
    removes = any(isinstance(finding, keys.Removal) for finding in findings)
    if findings and not history.current:
        verb = "removes" if removes else "restates"
        problems.add(origin, f"the finding {verb} a goal, but none is in force. Add the [[goal]].")
    return history, None, removes


def resumed(goals: list[keys.Goal]) -> list[keys.Goal]:
    """A goal of 2010-2022 around one of 2017-2018 holds until 2016, and again from 2019."""
    for position, outer in enumerate(goals):
        for inner in goals:
            if inner.since and inner.until and outer.until and _replaces(inner, outer) and inner.until < outer.until:
                before = outer.model_copy(update={"until": inner.since - 1})
                after = outer.model_copy(update={"since": inner.until + 1})
                is_followed = any(goal.since == after.since and _replaces(goal, outer) for goal in goals)
                pieces = [before] if is_followed else [before, after]
                return resumed([*goals[:position], *pieces, *goals[position + 1 :]])
    return goals


def _replaces(later: keys.Goal, earlier: keys.Goal) -> bool:
    same_series = later.type == earlier.type or {later.type, earlier.type} == {"BEG", "SEG"}
    return same_series and later.line == earlier.line and (earlier.since or 0) < (later.since or 0)
