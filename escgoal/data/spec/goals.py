"""The stock file's keys for its goals and for the review's finding on them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from escgoal.data.spec.keys import Keys, Line, NotNegative, Positive, Text, Year


def _raised(value: Any) -> Any:
    return value.strip().upper() if isinstance(value, str) else value


GoalType = Annotated[Literal["BEG", "SEG", "OEG"], BeforeValidator(_raised)]


class Bounds(Keys):
    type: GoalType
    lower: NotNegative
    upper: Positive | None = None
    units: Text | None = None
    line: Line | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.upper is not None and self.lower > self.upper:
            raise ValueError(
                f"the lower bound {self.lower:,.0f} is over the upper, {self.upper:,.0f}. Swap or mend them"
            )
        return self


class Goal(Bounds):
    since: Year | None = None
    until: Year | None = None
    measure: Text | None = None

    @model_validator(mode="after")
    def _dated(self) -> Self:
        if self.since and self.until and self.since > self.until:
            raise ValueError(f"since ({self.since}) is after until ({self.until}). Mend one of them")
        return self


class Removal(Keys):
    remove: Literal[True]
    line: Line | None = None


class ReviewKeys(Keys):
    goal: list[Goal] = Field(default_factory=list)
    finding: list[Bounds | Removal] = Field(default_factory=list)

    @field_validator("goal", "finding", mode="before")
    @classmethod
    def _one_or_many_goals(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict) else value
