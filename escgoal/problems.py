"""Bad input, reported with its place and its cure."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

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


class Message(str):
    """A problem or a warning about a Place."""

    place: Place


def at(place: object, words: str) -> str:
    if not isinstance(place, Place):
        return f"{place}: {words}"
    message = Message(f"{place}: {words}")
    message.place = place
    return message


def followed_by(message: str, words: str) -> str:
    """A message with more said, about the same place."""
    if not isinstance(message, Message):
        return f"{message} {words}"
    longer = Message(f"{message} {words}")
    longer.place = message.place
    return longer


class InputError(Exception):
    """One or more things that the user must mend. Each problem is a line of plain text."""

    def __init__(self, *problems: str) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(*self.problems)

    def __str__(self) -> str:
        return "\n".join(self.problems)


class Problems:
    """Gathers problems, so that a file's faults are all reported at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, place: object, message: str) -> None:
        self.found.append(at(place, message))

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
