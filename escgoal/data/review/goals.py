"""A stock's goals and finding, from its keys."""

from pathlib import Path

from escgoal.data.problems import Problems, suggestion
from escgoal.data.spec import goals as keys
from escgoal.data.spec.stock import StockFile
from escgoal.data.stock.goals import FEMALES, SPAWNERS, Goal, GoalHistory
from escgoal.data.stock.series import Index


def read_goals(
    spec: StockFile, origin: Path, indices: tuple[Index, ...], line: str | None, problems: Problems
) -> tuple[GoalHistory, Goal | None, bool]:
    units = {name.casefold(): name for name in (SPAWNERS, FEMALES, *(index.name for index in indices))}
    for synonym in ("escapement", "fish", spec.escapement.method if spec.escapement else None):
        units.setdefault((synonym or "fish").casefold(), SPAWNERS)

    def goal(entry: keys.Bounds, default: str) -> Goal:
        name = entry.units or default
        if name.casefold() not in units:
            problems.add(origin, f'a goal has units = "{name}", which is no index. {suggestion(name, units.values())}')
        dates = (entry.since, entry.until, entry.measure) if isinstance(entry, keys.Goal) else ()
        return Goal(entry.type, entry.lower, entry.upper, units.get(name.casefold(), SPAWNERS), *dates)

    goals = [goal(entry, SPAWNERS) for entry in spec.goal if entry.line in (None, line)]
    starts = [(goal.type == "OEG", goal.since) for goal in goals]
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
    if findings and not history.current:
        problems.add(origin, "the finding removes a goal, but none is in force. Add the [[goal]].")
    return history, None, bool(findings)
