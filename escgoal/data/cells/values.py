"""What one cell says: a number, a year, or that there is no value."""

import datetime
import math
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from escgoal.data.cells.grid import Cell, Percent, Uncalculated
from escgoal.data.cells.marks import (
    PARTIAL,
    PRELIMINARY,
    RAISED,
    SAYS_PRELIMINARY,
    SURE_MARK,
    marks_in,
    parted,
)
from escgoal.problems import FIRST_YEAR, LAST_YEAR

YES, NO = ("yes", "y", "true", "t", "1", "x"), ("no", "n", "false", "f", "0")
SAYS_INCOMPLETE = re.compile(r"\b(incomplete|partial|minimum)\b", re.IGNORECASE)
_SAYS_UNFINISHED = re.compile(r"\b(to date|so far|in-?season|ytd)\b", re.IGNORECASE)
_SCALES = {"thousand": 1e3, "k": 1e3, "million": 1e6, "mil": 1e6, "m": 1e6}
_CACHED = 2**16
_EXCEL_DAY_ZERO = datetime.date(1899, 12, 30)

_NO_DATA = re.compile(
    r"#?n\.?[/ ]?[adcs]\.?|nan|null|nil|none|missing|unknown|unk|blank|empty|tbd|pending|incomplete|unavailable"
    rf"|<na>|\\n|#div/0!|#null!|(no|not) [a-z ]+|[a-z]\)?|\(?[a-z](, ?[a-z])*\)?|\[[a-z]\]|[\W_{RAISED}]*"
)
# A k or an m could mean thousands or millions, and most letters run on to a number are slips of the finger.
_MARK = rf"(?: [\da-z]/| ?(?:{SURE_MARK}|[a-jlP](?:, ?[a-jl])*|\([a-zP]\)|{SAYS_PRELIMINARY})| [n-z])"
_NUMBER = re.compile(
    r"(?P<minimum>>=?|≥)? ?(?P<sign>[-+−–]?) ?(?P<digits>[.,]?\d[\d.,'’ ]*?)(?P<power>[eE][-+]?\d+)?"
    r"(?: ?(?P<scale>(?i:thousand|million|mil))\.?)?"
    r" ?(?P<percent>%)?(?P<plus>\+| ?\((?i:partial|incomplete|min|minimum)(?: count)?\.?\))?"
    rf"(?P<marks>{_MARK}{{0,2}})",
    re.ASCII,
)
_ROUGH = re.compile(r"(?i:[~≈<>≤≥=±$(]+|ca?\.|approx\w*\.?|about|est\.?|over|under|at least)? ?-?\d.{0,24}")
_BROKEN = re.compile(r"#(?:REF!|NAME\?|VALUE!|NUM!|SPILL!|CALC!|#+)|Err:\d+|=[A-Z(].*")
_YEAR = re.compile(r"(?:BY ?)?(\d)[,. ']?(\d{3})(?:[.,]0+)?(?![\d.,]\d|\d)(.*)", re.ASCII)
_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_DATE = re.compile(
    r"(\d{4})[-/]\d\d?[-/]\d\d?(?:[T ][\d:.]+Z?)?|\d\d?[-/.]\d\d?[-/.](\d{4})(?: [\d:]+(?: [AP]M)?)?"
    rf"|(?:\d\d?[- ]{_MONTH}|{_MONTH} \d\d?,?)[- ](\d{{4}})"
)
_DAY = re.compile(rf"\d\d?/\d\d?(?:/\d\d)?|\d\d?[- ]{_MONTH}(?:[- ]\d\d)?|{_MONTH}[- ]\d\d?")
_SEASON = re.compile(r"(\d{4}) ?[-–/] ?(\d\d|\d{4})")


class Number(NamedTuple):
    """`in_words` is true of "6.5 million", which no multiplier should scale again."""

    value: float
    percent: bool = False
    minimum: bool = False
    marks: tuple[str, ...] = ()
    in_words: bool = False


class Year(NamedTuple):
    """`remark` is any words after the year, as in "2022 (weir moved)"."""

    value: int
    marks: tuple[str, ...] = ()
    remark: str = ""


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell * 100:.12g}%" if isinstance(cell, Percent) else f"{cell:.12g}"
    return cell.isoformat()[:10]


def is_missing(cell: Cell) -> bool:
    if isinstance(cell, str):
        return not cell or (not cell.isdecimal() and _says_no_data(cell))
    return isinstance(cell, float) and math.isnan(cell)


@lru_cache(maxsize=_CACHED)
def _says_no_data(text: str) -> bool:
    return any(_NO_DATA.fullmatch(form.casefold().strip("()")) for form in (text, parted(text)[0]))


def is_dash(cell: Cell) -> bool:
    """Excel's accounting format prints zero as a dash, which people also type for no data."""
    return cell in ("-", "–", "—")


def is_numeric(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(cell) and (cell.isdecimal() or _NUMBER.fullmatch(cell) is not None)
    return isinstance(cell, float)


def is_date(cell: Cell) -> bool:
    return bool(_DATE.fullmatch(cell) or _DAY.fullmatch(cell)) if isinstance(cell, str) else not isinstance(cell, float)


def looks_numeric(cell: Cell) -> bool:
    """Whether a number was meant, even if none can be read: ~500, 12k, #REF! or a formula with no result."""
    if is_numeric(cell) or isinstance(cell, Uncalculated):
        return True
    return isinstance(cell, str) and bool(_ROUGH.fullmatch(cell) or _BROKEN.fullmatch(cell)) and not is_date(cell)


def year_of(cell: Cell) -> int | None:
    """The year of a cell that holds no other words."""
    year = remarked_year(cell)
    return year.value if year and not year.remark else None


@lru_cache(maxsize=_CACHED)
def remarked_year(cell: Cell) -> Year | None:
    year = None
    if isinstance(cell, datetime.date):
        # A year that Excel has formatted as a date shows as a day in 1905.
        year = Year(cell.toordinal() - _EXCEL_DAY_ZERO.toordinal() if cell.year == 1905 else cell.year)
    elif isinstance(cell, float):
        year = Year(int(cell)) if cell.is_integer() else None
    elif date := _DATE.fullmatch(cell):
        year = Year(int(date[1] or date[2] or date[3]))
    elif re.fullmatch(r"\d(\.\d{1,3})?[eE]\+?0?3", cell):  # R writes 2000 as 2e3.
        year = Year(round(float(cell)))
    elif match := _YEAR.fullmatch(cell):
        year = _with_ending(int(match[1] + match[2]), match[3])
    return year if year and FIRST_YEAR <= year.value <= LAST_YEAR else None


def _with_ending(year: int, ending: str) -> Year | None:
    if re.fullmatch(rf"{_MARK}{{0,2}}", ending):
        return Year(year, marks_in(ending))
    remark = ending.strip(" ()[],:-–")
    if ending[0].isalnum() or not remark[:1].isalpha():
        return None
    marks = [PARTIAL] if SAYS_INCOMPLETE.search(remark) or _SAYS_UNFINISHED.search(remark) else []
    marks += [PRELIMINARY] if re.search(SAYS_PRELIMINARY, remark) else []
    return Year(year, tuple(marks), remark)


def season_of(cell: Cell) -> int | None:
    """The first year of a season that spans two, such as 2015-16."""
    match = _SEASON.fullmatch(parted(cell)[0]) if isinstance(cell, str) else None
    return int(match[1]) if match and str(int(match[1]) + 1).endswith(match[2]) else None


def number_of(cell: Cell, decimal: str = ".") -> Number | None:
    """The cell's number, or None if it cannot be one under this decimal mark."""
    if isinstance(cell, str):
        return Number(float(cell)) if cell.isdecimal() and len(cell) < 20 else _written_number(cell, decimal)
    if not isinstance(cell, float) or not math.isfinite(cell):
        return None
    return Number(cell * 100, percent=True) if isinstance(cell, Percent) else Number(cell)


@lru_cache(maxsize=_CACHED)
def _written_number(text: str, decimal: str) -> Number | None:
    if not (match := _NUMBER.fullmatch(text)):
        return None
    whole, _, fraction = match["digits"].strip().partition(decimal)
    grouped = re.fullmatch(r"\d*|[1-9]\d{0,2}(?:[,.'’ ]\d{3})+", whole)
    if not grouped or not re.fullmatch(r"\d*", fraction):
        return None
    value = float(f"{re.sub(r'[^0-9]', '', whole) or 0}.{fraction or 0}{match['power'] or ''}")
    value *= _SCALES[match["scale"].casefold()] if match["scale"] else 1
    if not math.isfinite(value):
        return None
    return Number(
        -value if match["sign"] not in ("", "+") else value,
        percent=bool(match["percent"]),
        minimum=bool(match["minimum"] or match["plus"]),
        marks=marks_in(match["marks"]),
        in_words=bool(match["scale"]),
    )


def likely_number(cell: Cell) -> float | None:
    """What a rough number such as ~500 or 12k most likely stands for. It is only ever offered, never used."""
    match = re.fullmatch(
        r"(?i:[~≈]|ca?\.|approx\w*\.?|about|est\.?)? ?([\d.,]+) ?([kKM])?(?: [a-z(].*)?", text_of(cell)
    )
    number = number_of(match[1]) if match else None
    return number.value * _SCALES.get((match[2] or "").casefold(), 1) if match and number else None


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
