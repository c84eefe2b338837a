"""Listings as stocks of concern, from a column of words or from a table of their own."""

import re

from escgoal.data.cells.values import year_of
from escgoal.data.plain import PlainCell, PlainRow, PlainTable
from escgoal.data.review.accounts import close_ledger
from escgoal.problems import InputError, at, followed_by
from escgoal.spec.goals import Listing
from escgoal.spec.toml import validated

LEVEL = re.compile(r"yield|management|conservation", re.IGNORECASE)
_YEAR = re.compile(r"\b\d{4}\b")
_SHORT_SPAN = re.compile(r"(\d{4})[-–](\d\d)\b")
_NOT_LISTED = ("", "no", "none", "not listed", "na", "n/a", "-", "–")
_NO_DATE = (*_NOT_LISTED, "present", "current")
_ENDED = re.compile(r"delisted|removed|until", re.IGNORECASE)
_HEADERS = {
    "level": re.compile(r"(concern )?level( of concern)?|(stock of )?concern|listing", re.IGNORECASE),
    "since": re.compile(r"(date |year )?listed|since", re.IGNORECASE),
    "until": re.compile(r"(date |year )?(de-?listed|removed)|until", re.IGNORECASE),
}


def listings_in(cell: PlainCell) -> list[Listing]:
    """Such as "Management concern since 2017", or "Yield, 2012-2016; management, 2016"."""
    try:
        return _in_words(cell.text, cell.place)
    except InputError as error:
        likely = _likely(cell.text)
        cure = f'If it means "{likely}", {cell.cures.read_as(likely)}. ' if likely else ""
        cure += f"To leave it out, {cell.cures.skip}."
        raise InputError(*(followed_by(problem, cure) for problem in error.problems)) from None


def _in_words(text: str, place: str) -> list[Listing]:
    if text.strip().casefold() in _NOT_LISTED:
        return []
    found = []
    for part in re.split(r";(?=[^;]*(?:yield|management|conservation))", text, flags=re.IGNORECASE):
        levels, years = LEVEL.findall(part), _YEAR.findall(part)
        undated_end = _ENDED.search(part) and len(years) < 2
        if len(levels) != 1 or len(years) > 2 or undated_end or _SHORT_SPAN.search(part):
            words = (
                f'"{text}" is not understood as a listing. Give the level (yield, management or conservation) '
                'and the years in full, as in "Management 2017" or "Yield 2012-2018".'
            )
            raise InputError(at(place, words))
        found.append(validated(Listing, dict(zip(("level", "since", "until"), levels + years, strict=False)), place))
    return found


def _likely(text: str) -> str | None:
    """One level, with its years in full and in order."""
    levels, years = LEVEL.findall(text), _YEAR.findall(text)
    if short := _SHORT_SPAN.search(text):
        first = int(short[1])
        years.append(str(first + (int(short[2]) - first) % 100))
    return f"{levels[0]} {'-'.join(sorted(years))}" if len(levels) == 1 and len(years) == 2 else None


def _columns(table: PlainTable) -> dict[str, int]:
    """By the whole header, or by its lowest row."""
    names = [(i, name) for i, whole in enumerate(table.headers) if whole for name in (whole, table.source.aliases[i])]
    return {role: i for role, known in _HEADERS.items() for i, name in names if known.fullmatch(name)}


def is_listings_table(table: PlainTable) -> bool:
    return "level" in _columns(table) and not table.named("type")


def close_listings(table: PlainTable) -> list[str]:
    """The table's warnings."""
    used = dict.fromkeys(_columns(table).values(), "a stock-of-concern listing")
    return close_ledger(table, used, lambda text: bool(LEVEL.match(text)), minds_words=False)


def listings_of_row(table: PlainTable, row: PlainRow) -> list[Listing]:
    cells = {role: row.cells[i] for role, i in _columns(table).items()}
    level = cells.pop("level")
    dates = {role: cell for role, cell in cells.items() if cell.text.casefold() not in _NO_DATE}
    if not dates:
        return listings_in(level)
    try:
        if "since" not in dates:
            raise InputError(at(row.place, "the year of listing is not given. Add it, in a column headed Listed."))
        years = [year for cell in dates.values() for year in _years_in(cell)]
        return _in_words(" ".join([level.text, *years]), level.place)
    except InputError as error:
        cure = f"To leave the row out, {row.skip}."
        raise InputError(*(followed_by(problem, cure) for problem in error.problems)) from None


def _years_in(cell: PlainCell) -> list[str]:
    """A cell under Listed may give the whole span."""
    years = _YEAR.findall(cell.text)
    if len(years) == 1 and not _SHORT_SPAN.fullmatch(cell.text):
        return years
    if re.fullmatch(r"\d{4} ?(?:[-–]|to) ?\d{4}", cell.text):
        return years
    if cell.number and (year := year_of(cell.number)):
        return [str(year)]
    figures = re.search(r"(?<!\d)\d\d$", cell.text)
    likely = years[0] if years else figures and f"20{figures[0]}"
    cure = f"If it is {likely}, {cell.cures.read_as(likely)}." if likely else "Write the year."
    raise InputError(at(cell.place, f'"{cell.text}" is not one year in four digits. {cure}'))
