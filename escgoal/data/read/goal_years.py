"""Goals whose years lie inside another's."""

from escgoal.spec.goals import Goal


def resumed(goals: list[Goal]) -> list[Goal]:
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


def _replaces(later: Goal, earlier: Goal) -> bool:
    same_series = later.type == earlier.type or {later.type, earlier.type} == {"BEG", "SEG"}
    return same_series and later.line == earlier.line and (earlier.since or 0) < (later.since or 0)
