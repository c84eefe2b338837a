"""Listings as stocks of concern, from a column of words or from a table of their own."""

import re
from collections.abc import Iterator

from escgoal.data.plain import PlainTable
from escgoal.data.problems import InputError
from escgoal.data.review.naming import Named
from escgoal.data.spec.goals import Listing
from escgoal.data.spec.toml import validated

_LEVEL = re.compile(r"yield|management|conservation", re.IGNORECASE)
_YEAR = re.compile(r"\b\d{4}\b")
_NOT_LISTED = ("", "no", "none", "not listed", "na", "n/a", "-", "–")
_ENDED = re.compile(r"delisted|removed|until", re.IGNORECASE)
_HEADERS = {
    "level": re.compile(r"(concern )?level( of concern)?|(stock of )?concern|listing", re.IGNORECASE),
    "since": re.compile(r"(date |year )?listed|since", re.IGNORECASE),
    "until": re.compile(r"(date |year )?(de-?listed|removed)|until", re.IGNORECASE),
}


def listings_in_words(text: str, place: str) -> list[Listing]:
    """Such as "Management concern since 2017", or "Yield, 2012-2016; management, 2016"."""
    if text.strip().casefold() in _NOT_LISTED:
        return []
    found = []
    for part in re.split(r";(?=[^;]*(?:yield|management|conservation))", text, flags=re.IGNORECASE):
        levels, years = _LEVEL.findall(part), _YEAR.findall(part)
        undated_end = _ENDED.search(part) and len(years) < 2
        if len(levels) != 1 or len(years) > 2 or undated_end or re.search(r"\d{4}[-–]\d\d\b", part):
            raise InputError(
                f'{place}: "{text}" is not understood as a listing. Give the level (yield, management or conservation) '
                'and the years in full, as in "Management 2017" or "Yield 2012-2018".'
            )
        found.append(validated(Listing, dict(zip(("level", "since", "until"), levels + years, strict=False)), place))
    return found


def _columns(table: PlainTable) -> dict[str, int]:
    return {
        role: i for role, known in _HEADERS.items() for i, name in enumerate(table.headers) if known.fullmatch(name)
    }


def is_listings_table(table: PlainTable) -> bool:
    return "level" in _columns(table) and not table.named("type")


def read_listings(table: PlainTable) -> Iterator[tuple[Named, list[Listing]]]:
    columns = _columns(table)
    for row in table.rows:
        level, *dates = (row.cells[columns[role]] for role in _HEADERS if role in columns)
        given = [cell for cell in dates if cell.text.casefold() not in (*_NOT_LISTED, "present", "current")]
        for cell in given:
            if not _YEAR.search(cell.text):
                raise InputError(f'{cell.place}: "{cell.text}" has no year in four digits. Write the year.')
        if given and ("since" not in columns or given[0] is not dates[0]):
            raise InputError(f"{row.place}: the year of listing is not given. Add it, in a column headed Listed.")
        years = [_YEAR.findall(cell.text)[0] for cell in given]
        yield Named.by_row(table, row), listings_in_words(" ".join([level.text, *years]), level.place)
