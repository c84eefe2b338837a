"""What one cell says: a number, a year, or that there is no value."""

import datetime
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from escgoal.data.tables.grid import Cell

FIRST_YEAR = 1700
LAST_YEAR = 2300

_NO_DATA = re.compile(
    r"#?n\.?[/ ]?[adcs]\.?|nan|null|nil|none|missing|unknown|unk|blank|empty|tbd|pending|incomplete|unavailable"
    r"|<na>|\\n|#div/0!|#null!|(no|not) [a-z ]+|[a-z]\)?|\(?[a-z](, ?[a-z])*\)?|\[[a-z]\]|[\W_ᵃ-ᶻªʰ-ʸ]*"
)
_FOOTNOTE = r"(?: ?(?:[*†‡ᵃ-ᶻªʰ-ʸ¹²³⁴-⁹]+|\^?[a-jl](?:, ?[a-jl])*|\([a-z]\)|\[\w\]))?"
_NUMBER = re.compile(
    r"(?P<minimum>>=?|≥)? ?(?P<sign>[-+−–]?) ?(?P<digits>[.,]?\d[\d.,'’ ]*?)(?P<power>[eE][-+]?\d+)?"
    rf" ?(?P<percent>%)?(?P<plus>\+| ?\((?i:partial|incomplete|min|minimum)\.?\))?(?P<footnote>{_FOOTNOTE})",
    re.ASCII,
)
_YEAR = re.compile(rf"(?:BY ?)?(\d)[,. ']?(\d{{3}})(?:[.,]0+)?{_FOOTNOTE}(?: ?\(?(?i:prelim)\w*\.?\)?)?")
_DATE = re.compile(r"(\d{4})-\d\d-\d\d(?:[T ][\d:.]+Z?)?|\d\d?[/.]\d\d?[/.](\d{4})")


@dataclass(frozen=True)
class Number:
    value: float
    percent: bool = False
    minimum: bool = False
    footnoted: bool = False


def text_of(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:.12g}"
    return cell if isinstance(cell, str) else cell.isoformat()[:10]


def is_missing(cell: Cell) -> bool:
    if isinstance(cell, str):
        return _NO_DATA.fullmatch(cell.casefold().strip("()") or "") is not None
    return isinstance(cell, float) and math.isnan(cell)


def is_numeric(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and _NUMBER.fullmatch(cell) is not None)


def year_of(cell: Cell) -> int | None:
    if isinstance(cell, datetime.date):
        # A year that Excel has formatted as a date shows as a day in 1905.
        year = (cell.toordinal() - datetime.date(1899, 12, 30).toordinal()) if cell.year == 1905 else cell.year
    elif isinstance(cell, float):
        year = int(cell) if cell.is_integer() else 0
    elif match := _YEAR.fullmatch(cell):
        year = int(match[1] + match[2])
    elif match := _DATE.fullmatch(cell):
        year = int(match[1] or match[2])
    else:
        return None
    return year if FIRST_YEAR <= year <= LAST_YEAR else None


def number_of(cell: Cell, decimal: str = ".") -> Number | None:
    """The cell's number, or None if it cannot be one under this decimal mark."""
    if isinstance(cell, float):
        return Number(cell) if math.isfinite(cell) else None
    if not isinstance(cell, str) or not (match := _NUMBER.fullmatch(cell)):
        return None
    whole, _, fraction = match["digits"].strip().partition(decimal)
    grouped = re.fullmatch(r"\d*|[1-9]\d{0,2}(?:[,.'’ ]\d{3})+", whole)
    if not grouped or not re.fullmatch(r"\d*", fraction):
        return None
    value = float(f"{re.sub(r'[^0-9]', '', whole) or 0}.{fraction or 0}{match['power'] or ''}")
    if not math.isfinite(value):
        return None
    return Number(
        -value if match["sign"] not in ("", "+") else value,
        percent=bool(match["percent"]),
        minimum=bool(match["minimum"] or match["plus"]),
        footnoted=bool(match["footnote"]),
    )


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that these cells show, or None where either would do, as with 1,234."""
    votes = {".": 0, ",": 0}
    either = 0
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            marks = [mark for mark in votes if number_of(cell, mark)]
            if len(marks) == 1:
                votes[marks[0]] += 1
            either += len(marks) == 2 and "," in cell
    # One mistyped 12,34 among many 12,345s must not turn them all into decimals.
    if votes[","] > votes["."] and 2 * votes[","] > either:
        return ","
    return "." if votes["."] else None
