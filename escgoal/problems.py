"""Bad input, reported with its place and its cure."""

import platform
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Self

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
MAX_YEARS = 300
MAX_STOCKS = 5_000
FIRST_YEAR = 1700
LAST_YEAR = 2300
_MOST_SUGGESTED = 30


class Place(str):
    """Words that name a place on a sheet. They remember it, so that a page can show a message beside its cell."""

    sheet: str
    row: int | None
    column: int | None

    @classmethod
    def on(cls, sheet: str, row: int | None, column: int | None, words: str) -> "Place":
        place = cls(f"{sheet}, {words}" if words else sheet)
        place.sheet, place.row, place.column = sheet, row, column
        return place


@dataclass(frozen=True)
class Cure:
    """Keys that answer a question, each as KEY=VALUE. It prints as --set options that can be pasted into any shell."""

    assignments: tuple[str, ...] = ()

    def __add__(self, other: "Cure") -> "Cure":
        return Cure((*self.assignments, *other.assignments))

    def __str__(self) -> str:
        # PowerShell ends an argument at its first closing quotation mark, so each is quoted whole.
        return " ".join(f'--set "{assignment}"' for assignment in self.assignments)


@dataclass(frozen=True)
class Values:
    """One series of a stock, by year."""

    stock: str
    series: str
    by_year: Mapping[int, float]


@dataclass(frozen=True)
class Choice:
    """One answer to a question. Once it has been tried, it has the `values` and the `warnings` that it would give.

    If it `asks_more`, those are of the first sound answers to the questions that follow.
    """

    label: str
    cure: Cure
    values: tuple[Values, ...] = ()
    warnings: tuple[str, ...] = ()
    asks_more: bool = False


# By a label such as "To leave it out". One with no cure is not offered.
Choices = Mapping[str, Cure | None]


class Message(str):
    """A problem or a warning as one line of text, which keeps its parts. A problem with `choices` is a question.

    `statement` is the line without its choices, and `name` that of the check which gave a warning.
    """

    statement: str
    place: Place | None
    choices: tuple[Choice, ...]
    name: str

    @classmethod
    def of(cls, statement: str, place: Place | None = None, choices: Iterable[Choice] = (), name: str = "") -> Self:
        offered = tuple(choices)
        parts = [statement, *(f"{each.label}, {each.cure}." for each in offered), *([f"[{name}]"] if name else [])]
        message = cls(" ".join(parts))
        message.statement, message.place, message.choices, message.name = statement, place, offered, name
        return message

    def offering(self, choices: Choices) -> "Message":
        more = [Choice(label, cure) for label, cure in choices.items() if cure]
        return Message.of(self.statement, self.place, (*self.choices, *more), self.name) if more else self


def as_message(text: str) -> Message:
    return text if isinstance(text, Message) else Message.of(text)


def at(place: object, words: str, choices: Choices | None = None) -> Message:
    return Message.of(f"{place}: {words}", place if isinstance(place, Place) else None).offering(choices or {})


class InputError(Exception):
    """One or more things that the user must mend. Each problem is a line of plain text."""

    def __init__(self, *problems: str) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)

    def offering(self, choices: Choices) -> "InputError":
        return InputError(*(as_message(problem).offering(choices) for problem in self.problems))


class Problems:
    """Gathers problems, so that a file's faults are all reported at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, place: object, words: str, choices: Choices | None = None) -> None:
        self.found.append(at(place, words, choices))

    @contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.found.extend(error.problems)

    def raise_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


def suggestion(given: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known name, or else lists the names."""
    names = {name.casefold(): name for name in known if name}
    if nearest := get_close_matches(given.casefold(), names, n=1):
        return f'Did you mean "{names[nearest[0]]}"?'
    if not names:
        return "There are none to choose from."
    listed = ", ".join(list(names.values())[:_MOST_SUGGESTED])
    return f"Choose from: {listed}{', and more' if len(names) > _MOST_SUGGESTED else ''}."


def spans(years: Iterable[int], step: int = 1, dash: str = "-") -> list[str]:
    """Years as runs: 1975, 1976, 1977 and 1980 become 1975-1977 and 1980."""
    runs: list[list[int]] = []
    for year in sorted(years):
        if runs and year - runs[-1][1] == step:
            runs[-1][1] = year
        else:
            runs.append([year, year])
    return [str(first) if first == last else f"{first}{dash}{last}" for first, last in runs]


def listed(years: Iterable[int]) -> str:
    return ", ".join(spans(years))


def quoted(names: Iterable[str], most: int = 8) -> str:
    """Names in quotation marks, as a phrase: "a", "b" and "c"."""
    items = [f'"{name}"' for name in names]
    if len(items) > most:
        items[most - 1 :] = [f"{len(items) - most + 1:,} more"]
    return f"{', '.join(items[:-1])} and {items[-1]}" if len(items) > 1 else "".join(items)


def remedy_for_library(error: str) -> str:
    """For a library that would not load, from the words of its error."""
    if re.search(r"(?i)policy|blocked|access is denied|permission denied", error):
        return "This machine's rules block a file of that library. Ask IT to allow the folder that escgoal is in."
    if "DLL load failed" in error:
        return "Ask IT to install the Microsoft Visual C++ Redistributable for x64, which it needs."
    if "jax" in error.casefold() and (sys.platform, platform.machine()) in (("darwin", "x86_64"), ("win32", "ARM64")):
        return "JAX has no build for Intel Macs or Windows on ARM. On Windows, install escgoal with an x64 Python."
    return "Install escgoal again."
