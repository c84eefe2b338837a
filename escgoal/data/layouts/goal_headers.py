"""Which part of a goal a header names."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from escgoal.data.layouts.headers import key, set_of, words
from escgoal.data.layouts.multipliers import UNIT_WORDS


class GoalPart(NamedTuple):
    """A column of a goal. `type` is one that the header itself gives, as "BEG lower" does."""

    part: str
    type: str | None = None
    recommended: bool = False


_GOAL_PARTS = {
    "lower": set_of("lower low min minimum lb l"),
    "upper": set_of("upper high max maximum ub u"),
    "type": set_of("type"),
    "since": set_of("since from start first initial established implemented adopted set started effective est"),
    "until": set_of("until to through end last ended rescinded eliminated"),
}
_ABOUT_GOALS = set_of("goal goals eg range beg seg oeg")
_GOAL_FILLER = (
    _ABOUT_GOALS | UNIT_WORDS | set_of("escapement esc current existing bound limit year yr of in fish point")
)
_PROPOSED = set_of("recommended proposed new")


@lru_cache(maxsize=2**14)
def goal_part(header: str) -> GoalPart | None:
    """Which of lower, upper, range, type, since and until the header names."""
    parts = {re.sub(r"^(?:escapement)?goal(?=lower|upper|type)|(?<=er)(?:bound|goal)$", "", w) for w in words(header)}
    parts = {part for part in parts if not part.isdecimal() and (len(part) > 1 or part in "lu")}
    about_goals = bool(parts & _ABOUT_GOALS) or "goal" in key(header)
    if (parts & {"escapement", "esc"} or "%" in header) and not about_goals:
        return None
    rest = parts - _GOAL_FILLER - _PROPOSED - {"escapementgoal", "goalrange"}
    part = next((part for part, known in _GOAL_PARTS.items() if rest and rest <= known), None)
    if not rest and parts & {"year", "yr"}:
        part = "since"
    elif not rest:
        part = "range" if about_goals else None
    elif not about_goals and len(key(header)) == 1:
        part = None
    kind = next((kind.upper() for kind in ("beg", "seg", "oeg") if kind in parts), None)
    return GoalPart(part, kind, bool(parts & _PROPOSED)) if part else None


def goal_columns(names: Sequence[str], *parts: str) -> list[int]:
    return [i for i, name in enumerate(names) if (found := goal_part(name)) and found.part in parts]
