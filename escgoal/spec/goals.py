"""The stock file's keys for its goals and for what a review says of them. docs/review.md describes each."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from escgoal.spec.keys import AnyCase, Keys, Line, NotNegative, Positive, Text, Year


def _as_written(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    letters = value.strip().upper().replace("-", "")
    return "inriver" if letters == "INRIVER" else letters


GoalType = Annotated[Literal["BEG", "SEG", "OEG", "inriver"], BeforeValidator(_as_written)]
Level = Literal["yield", "management", "conservation"]


class Range(Keys):
    type: GoalType
    lower: NotNegative
    upper: Positive | None = None
    units: Text | None = None
    measure: Text | None = None
    line: Line | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.upper is not None and self.lower > self.upper:
            raise ValueError(
                f"the lower bound {self.lower:,.0f} is over the upper, {self.upper:,.0f}. Swap or mend them"
            )
        return self


class Dated(Keys):
    since: Year | None = None
    until: Year | None = None

    @model_validator(mode="after")
    def _dated(self) -> Self:
        if self.since and self.until and self.since > self.until:
            raise ValueError(f"since ({self.since}) is after until ({self.until}). Mend one of them")
        return self


class Goal(Dated, Range):
    pass


class Bounds(Range):
    """A finding that the goal should be this."""

    reason: Text | None = None


class Removal(Keys):
    remove: Literal[True]
    line: Line | None = None
    reason: Text | None = None


class Unchanged(Keys):
    unchanged: Literal[True]
    line: Line | None = None
    reason: Text | None = None


class Restatement(Keys):
    """A finding that the goal should be put in other units, with no word yet of its bounds in them."""

    measure: Text
    line: Line | None = None
    reason: Text | None = None


def _form(finding: Any) -> str:
    """The brackets keep a form's name out of the place that an error gives."""
    keys = finding if isinstance(finding, dict) else getattr(finding, "__dict__", {})
    if "measure" in keys and not {"type", "lower", "upper"} & set(keys):
        return "[restatement]"
    if "remove" in keys:
        return "[removal]"
    return "[unchanged]" if "unchanged" in keys else "[bounds]"


Finding = Annotated[
    Annotated[Bounds, Tag("[bounds]")]
    | Annotated[Removal, Tag("[removal]")]
    | Annotated[Unchanged, Tag("[unchanged]")]
    | Annotated[Restatement, Tag("[restatement]")],
    Discriminator(_form),
]


class Listing(Dated):
    """As a stock of concern. `until` is the year in which the Board took the stock off the list."""

    level: Annotated[Level, AnyCase]


class Note(Keys):
    """On the stock, or on its counts in `years`."""

    text: Text
    years: list[Year] = Field(default_factory=list)


class Reported(Keys):
    """The stock's row in its area's table. These counts judge their years, and are no part of any analysis."""

    units: Text = "spawners"
    counts: dict[Year, NotNegative] = Field(default_factory=dict)
    incomplete: list[Year] = Field(default_factory=list)
    missing: list[Year] = Field(default_factory=list)


class ReviewKeys(Keys):
    goal: list[Goal] = Field(default_factory=list)
    finding: list[Finding] = Field(default_factory=list)
    assessment_method: Text | None = None
    label: Text | None = None
    description: Text | None = None
    replaces: Text | None = None
    listing: list[Listing] = Field(default_factory=list)
    concern: Text | None = None
    measures: Text | None = None
    note: list[Note] = Field(default_factory=list)
    preliminary: list[Year] = Field(default_factory=list)
    not_comparable: list[Year] = Field(default_factory=list)
    reported: Reported | None = None

    @field_validator("goal", "finding", "listing", "note", "preliminary", "not_comparable", mode="before")
    @classmethod
    def _one_or_many_entries(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict | int) else value
