"""A stock's goals through time."""

from dataclasses import dataclass

SPAWNERS = "spawners"
FEMALES = "females"


@dataclass(frozen=True)
class Goal:
    """`units` is spawners, females or an index's name. `measure` only labels what the escapement series counted."""

    type: str
    lower: float
    upper: float | None = None
    units: str = SPAWNERS
    since: int | None = None
    until: int | None = None
    measure: str | None = None

    @property
    def bounds(self) -> tuple[float, ...]:
        return (self.lower,) if self.upper is None else (self.lower, self.upper)

    def same_range(self, other: "Goal") -> bool:
        return (self.lower, self.upper, self.units) == (other.lower, other.upper, other.units)

    def covers(self, year: int) -> bool:
        return (self.since or 0) <= year <= (self.until or year)


@dataclass(frozen=True)
class GoalHistory:
    """The department's goals (BEG, SEG) follow one another, and so do the Board's (OEG); the two can overlap."""

    goals: tuple[Goal, ...] = ()

    def _latest(self, year: int, *, board: bool) -> Goal | None:
        begun = [goal for goal in self.goals if (goal.type == "OEG") == board and (goal.since or 0) <= year]
        latest = max(reversed(begun), key=lambda goal: goal.since or 0, default=None)
        return latest if latest and latest.covers(year) else None

    def in_force(self, year: int) -> Goal | None:
        """The goal that judges a year: the one adopted last, and the OEG where two were adopted together."""
        both = [goal for goal in (self._latest(year, board=True), self._latest(year, board=False)) if goal]
        return max(both, key=lambda goal: goal.since or 0, default=None)

    def beside(self, year: int) -> Goal | None:
        """The other goal of a year that had both an OEG and a BEG or SEG."""
        judged = self.in_force(year)
        return self._latest(year, board=judged.type != "OEG") if judged else None

    @property
    def current(self) -> Goal | None:
        """The goal that a finding would replace. An OEG is the Board's to change, so the department's comes first."""
        return self._latest(9999, board=False) or self._latest(9999, board=True)

    @property
    def current_oeg(self) -> Goal | None:
        oeg = self._latest(9999, board=True)
        return None if oeg == self.current else oeg

    @property
    def last_ended(self) -> Goal | None:
        return max((goal for goal in self.goals if goal.until), key=lambda goal: goal.until or 0, default=None)
