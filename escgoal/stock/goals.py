"""A stock's goals through time."""

from dataclasses import dataclass

SPAWNERS = "spawners"
FEMALES = "females"
INRIVER = "inriver"

_DEPARTMENTS = ("BEG", "SEG")
_EVER = 9999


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

    @property
    def series(self) -> str:
        """Goals of one series replace one another: the department's, the Board's OEGs, or its inriver goals."""
        return "department" if self.type in _DEPARTMENTS else self.type

    def covers(self, year: int) -> bool:
        return (self.since or 0) <= year <= (self.until or year)


@dataclass(frozen=True)
class GoalHistory:
    """The department's goal (a BEG or SEG), the Board's OEG and its inriver goal can all hold at once."""

    goals: tuple[Goal, ...] = ()

    def of_series(self, series: str, year: int = _EVER) -> Goal | None:
        begun = [goal for goal in self.goals if goal.series == series and (goal.since or 0) <= year]
        latest = max(reversed(begun), key=lambda goal: goal.since or 0, default=None)
        return latest if latest and latest.covers(year) else None

    def _escapement_goals(self, year: int) -> list[Goal]:
        return [goal for series in ("OEG", "department") if (goal := self.of_series(series, year))]

    def in_force(self, year: int) -> Goal | None:
        """The goal that judges a year: the one adopted last, and the OEG where two were adopted together.

        An inriver goal counts fish that may yet be caught, so it judges only a year with no escapement goal.
        """
        latest = max(self._escapement_goals(year), key=lambda goal: goal.since or 0, default=None)
        return latest or self.of_series(INRIVER, year)

    def beside(self, year: int) -> Goal | None:
        """The other goal of a year that had both an OEG and a BEG or SEG."""
        judged = self.in_force(year)
        return next((goal for goal in self._escapement_goals(year) if goal != judged), None)

    def standing(self, year: int = _EVER) -> list[Goal]:
        """Every goal that holds in a year, or now. The department's comes first."""
        return [goal for series in ("department", "OEG", INRIVER) if (goal := self.of_series(series, year))]

    @property
    def current(self) -> Goal | None:
        """The goal that a finding would replace. The others are the Board's to change."""
        return next(iter(self.standing()), None)

    @property
    def current_oeg(self) -> Goal | None:
        oeg = self.of_series("OEG")
        return None if oeg == self.current else oeg

    @property
    def last_ended(self) -> Goal | None:
        return max((goal for goal in self.goals if goal.until), key=lambda goal: goal.until or 0, default=None)

    def is_new_measure(self, goal: Goal) -> bool:
        """Whether a goal counts fish in a way that none of these did, so that no count on record can judge it."""
        known = {(each.measure or "").casefold() for each in self.goals}
        has_own_counts = all(goal.units != each.units for each in self.goals)
        return bool(self.goals and goal.measure and goal.measure.casefold() not in known and not has_own_counts)
