"""The settings file: who issues the documents, and their headings. One file serves every stock."""

import datetime
import re
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from escgoal.spec.keys import Headers, Keys, Names, Text, Year, one_or_many
from escgoal.spec.prose import DocumentProse

DEFAULT_NAME = "escgoal.toml"
DEPARTMENT = "Alaska Department of Fish and Game"
LONGEST_SCREEN = 30


class Agency(Keys):
    name: Text = DEPARTMENT
    state: Text | None = None
    divisions: Text = "Divisions of Sport Fish and Commercial Fisheries"
    address: list[Text] = Field(default_factory=list)
    city: Text | None = None
    logo: str | None = None
    series_text: Text | None = None
    equal_opportunity: list[Text] = Field(default_factory=list)


class Person(Keys):
    name: Text
    title: Text | None = None

    def __str__(self) -> str:
        return f"{self.name}, {self.title}" if self.title else self.name


def _as_people(value: Any) -> Any:
    entries = value if isinstance(value, list) else [value]
    return [{"name": entry} if isinstance(entry, str) else entry for entry in entries]


People = Annotated[list[Person], BeforeValidator(_as_people)]


class Memo(Keys):
    recipients: People = Field(default=[Person(name="Members, Alaska Board of Fisheries")], alias="to", min_length=1)
    through: People = Field(default_factory=list, alias="thru")
    senders: People = Field(default=[Person(name="Escapement goal review staff")], alias="from", min_length=1)
    subject: Text | None = None
    phone: Text | None = None
    file_number: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _either_spelling(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and "thru" not in keys:
            return {"thru" if key == "through" else key: value for key, value in keys.items()}
        return keys

    # Users' templates may print each list as one line, under these names.
    @property
    def to(self) -> str:
        return "; ".join(map(str, self.recipients))

    @property
    def thru(self) -> str:
        return "; ".join(map(str, self.through))

    @property
    def sender(self) -> str:
        return "; ".join(map(str, self.senders))


def _with_article(speaker: str) -> str:
    """As it reads inside a sentence: "committee" and "The committee" are both "the committee"."""
    if speaker.casefold() in ("department", "committee"):
        return f"the {speaker.casefold()}"
    return re.sub("^The ", "the ", speaker)


class GroupNote(Keys):
    """On the rows of one species or one area; with neither, on the whole table."""

    text: Text
    species: Text | None = None
    area: Text | None = None


class Review(Keys):
    area: Text | None = None
    region: Names = Field(default_factory=list)
    speaker: Annotated[Text, AfterValidator(_with_article)] = "the department"
    interval: Literal[90, 95] = 90
    years: Literal[5, 6] = 5
    preliminary: list[Year] = Field(default_factory=list)
    note: list[GroupNote] = Field(default_factory=list)
    tables: Literal["one", "by-species"] = "one"
    shade: Literal["in-force", "current"] = "in-force"
    not_comparable: Annotated[list[Text], BeforeValidator(one_or_many)] = Field(default_factory=list)
    quiet: Headers = Field(default_factory=list)


class Report(Keys):
    series: Text = "Fishery Manuscript"
    number: Text | None = None
    title: Text | None = None
    authors: list[Text] = Field(default=["Escapement goal review staff"], min_length=1)


class Screen(NamedTuple):
    """Picks out the stocks that were below goal in at least `misses` of their last `window` runs."""

    misses: int
    window: int


def read_screen(text: str) -> Screen:
    match = re.fullmatch(r"\s*(\d+)\s*(?:/|of)\s*(\d+)\s*", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]) <= LONGEST_SCREEN:
        raise ValueError("give the misses and then the years, such as 4/5")
    return Screen(int(match[1]), int(match[2]))


class Status(Keys):
    title: Text | None = None
    misses: Annotated[int, Field(ge=1)] = 4
    window: Annotated[int, Field(ge=1, le=LONGEST_SCREEN)] = 5
    screens: list[str] = Field(default_factory=list)
    previous: str | None = None
    previous_name: Text | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.misses > self.window:
            raise ValueError("misses cannot be more than the window of years")
        for text in self.screens:
            read_screen(text)
        return self

    @property
    def every_screen(self) -> list[Screen]:
        return list(dict.fromkeys(map(read_screen, self.screens))) or [Screen(self.misses, self.window)]


class SettingsFile(Keys):
    format: Annotated[int, Field(ge=1, le=1)] = 1
    date: datetime.date | None = None
    templates: str | None = None
    agency: Agency = Field(default_factory=Agency)
    memo: Memo = Field(default_factory=Memo)
    review: Review = Field(default_factory=Review)
    report: Report = Field(default_factory=Report)
    status: Status = Field(default_factory=Status)
    prose: DocumentProse = Field(default_factory=DocumentProse)
