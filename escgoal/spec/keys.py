"""What every table of keys shares: unknown keys are errors, and the small types they are built from."""

import codecs
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator

from escgoal.files import clean
from escgoal.problems import FIRST_YEAR, LAST_YEAR


class Keys(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True
    )


def in_order(pair: tuple[int, int]) -> tuple[int, int]:
    if pair[0] > pair[1]:
        raise ValueError(f"{pair[0]} is after {pair[1]}. Write the smaller number first")
    return pair


def _no_boolean(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError("this should be a number")
    return value


def _lowered(value: Any) -> Any:
    return value.strip().casefold() if isinstance(value, str) else value


def _cells(text: str) -> str:
    corner = r"(?:[A-Z]{1,3}(?:[1-9]\d*)?|[1-9]\d*)"
    plain = re.sub(r"[ $]", "", text).upper()
    if not re.fullmatch(rf"{corner}(?::{corner})?", plain):
        raise ValueError(f'"{text}" names no cells. Write a cell such as "B7", a row such as "14", or "A3:F40"')
    return plain


def _encoding(name: str) -> str:
    try:
        "1,a".encode(name).decode(name, "replace")
    except (LookupError, UnicodeError):
        raise ValueError(f'"{name}" is no encoding. Name one such as "utf-16", "cp1251" or "mac-roman"') from None
    return codecs.lookup(name).name


def one_or_many(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _between_commas(value: Any) -> Any:
    return [part for item in one_or_many(value) for part in str(item).split(",")]


Numeric = BeforeValidator(_no_boolean)
AnyCase = BeforeValidator(_lowered)
Text = Annotated[str, AfterValidator(clean), Field(min_length=1)]
Year = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
Years = Annotated[tuple[Year, Year], AfterValidator(in_order)]
TotalAge = Annotated[int, Field(ge=1, le=12)]
AgeRange = Annotated[tuple[TotalAge, TotalAge], AfterValidator(in_order)]
Positive = Annotated[float, Field(gt=0), Numeric]
NotNegative = Annotated[float, Field(ge=0), Numeric]
Share = Annotated[float, Field(gt=0, lt=1), Numeric]
Line = Annotated[Literal["odd", "even"], AnyCase]
Cells = Annotated[str, AfterValidator(_cells)]
CellList = Annotated[list[Cells], BeforeValidator(_between_commas)]
Headers = Annotated[list[Text], BeforeValidator(_between_commas)]
Names = Annotated[list[str], BeforeValidator(one_or_many)]


class Prior(Keys):
    """A prior distribution. Its keys say which family it is; `lower` and `upper` cut off any family."""

    mean: float | None = None
    sd: Positive | None = None
    median: Positive | None = None
    cv: Positive | None = None
    shape: Positive | None = None
    rate: Positive | None = None
    a: Positive | None = None
    b: Positive | None = None
    lower: float | None = None
    upper: float | None = None

    @property
    def family(self) -> str | None:
        given = {name for name, value in self if value is not None} - {"lower", "upper"}
        if not given:
            return "uniform" if self.lower is not None and self.upper is not None else None
        return next((family for family, names in FAMILIES.items() if given == set(names)), None)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.family is None:
            raise ValueError(
                "a prior takes mean and sd (normal), median and cv (lognormal), lower and upper (uniform), "
                "a and b (beta), or shape and rate (gamma, on 1/sigma squared)"
            )
        if self.lower is not None and self.upper is not None and self.lower >= self.upper:
            raise ValueError("lower must be less than upper")
        return self


FAMILIES = {"normal": ("mean", "sd"), "lognormal": ("median", "cv"), "precision": ("shape", "rate"), "beta": ("a", "b")}


# These keys of a Source name cells, so they mean nothing on another sheet.
CELL_KEYS = ("range", "skip", "accept", "read_as")
OPENING_KEYS = ("encoding", "size_limit")


class SheetKeys(Keys):
    """Which sheet of a file to read, and how to read its cells."""

    sheet: str | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None
    size_limit: Positive | None = None
    range: Cells | None = None
    skip: CellList | None = None
    accept: CellList | None = None
    read_as: dict[Cells, str] | None = None
    missing: Names | None = None
    quiet: Headers | None = None

    @field_validator("read_as")
    @classmethod
    def _single_cells(cls, cells: dict[str, str] | None) -> dict[str, str] | None:
        if many := [name for name in cells or {} if not re.fullmatch(r"[A-Z]+\d+", name)]:
            raise ValueError(f'"{many[0]}" is not one cell. Name each cell, as in read_as = {{ B7 = 14500 }}')
        return cells

    def as_source(self) -> "Source":
        return Source.model_construct(**{name: getattr(self, name) for name in SheetKeys.model_fields})


class Source(SheetKeys):
    """Where a series comes from. What is not given here is taken from the top of the stock file."""

    file: str | None = None
    where: dict[str, str] | None = None
    year: str | None = None
    multiplier: Positive | None = None
    decimal: Literal[".", ","] | None = None
    headers: Headers | None = None
    ignore: Names | None = None
    combine: Annotated[Literal["sum", "peak"], AnyCase] | None = None
    season: Annotated[Literal["first", "second"], AnyCase] | None = None
    goal_type: Text | None = None

    def table_key(self, name: str) -> Any:
        """The value of one of the keys above."""
        return getattr(self, name)


class Measured(Source):
    column: str | None = None
    cv: NotNegative | str | None = None
    se: NotNegative | str | None = None
    default_cv: Share | None = None
    omit: list[Year] = Field(default_factory=list)

    @model_validator(mode="after")
    def _one_error(self) -> Self:
        if self.cv is not None and self.se is not None:
            raise ValueError("give cv or se, not both")
        if isinstance(self.cv, float) and self.cv >= 2:
            raise ValueError(f"a cv of {self.cv:g} is surely a percent. Write {self.cv / 100:g}")
        return self


def opening_keys(keys: Mapping[str, Any]) -> dict[str, Any]:
    """Those that say how a file is to be opened."""
    return {key: keys[key] for key in OPENING_KEYS if key in keys}
