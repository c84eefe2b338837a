"""Warns of a role that a header gave, where the header's other words or the numbers beneath it say otherwise."""

import re

import numpy as np

from escgoal.data.blocks import headers
from escgoal.data.cells.addresses import cell_name
from escgoal.data.problems import at, listed
from escgoal.data.roles.columns import Columns

_WHOLE_COUNTS = frozenset({"weir", "tower", "sonar", "didson"})
_OTHER_FISH = frozenset({"dolly", "varden", "char", "trout", "steelhead", "whitefish", "grayling", "recaptured"})
_NO_BROOD_YEARS = frozenset({"return", "smolt", "entry", "migration", "outmigration", "release"})
_BY_WEIGHT = re.compile(r"\bin (?:pounds|lbs|kg|kilograms|tons|tonnes)\b", re.IGNORECASE)
_PER_SPAWNER = re.compile(r"rps|(?:r|recruits?|returns?)[ _]?(?:/|per)[ _]?(?:s|spawners?)", re.IGNORECASE)
_RATIO_SLACK = 0.1
_FEWEST_TO_TELL = 6
# Counts of fish hardly ever repeat, while a goal or an average holds for years.
_YEARS_TO_A_VALUE = 4
# Spawners are most of the fish that pass a weir, and rise and fall with them.
_LEAST_SHARE_OF_COUNT, _LEAST_CORRELATION = 0.25, 0.3
# No stock lasts on returns that are always under this share of their spawners.
_LEAST_RETURN = 0.1


def look_again(columns: Columns, found: dict[str, list[int]], escapement: int | None) -> None:
    """`found` has the columns that each role was given by recognition, and not by the user."""
    table = columns.table
    for role, column in ((role, i) for role, own in found.items() for i in own):
        place = table.header_place(column)
        if place.row is None or place.column is None or table.sheet.ledger.is_accepted((place.row, place.column)):
            continue
        if doubt := _by_its_words(columns, role, column, escapement) or _by_its_numbers(
            columns, role, column, escapement
        ):
            accept = table.cures.on_table("accept", cell_name((place.row, place.column)))
            ignore = table.cures.on_table("ignore", table.name(column))
            words = (
                f"{columns.listed([column])} is read as {'an' if role == 'index' else 'the'} {role}, though {doubt}. "
                f"If that is right, {accept}; to leave it out, {ignore}."
            )
            columns.roles.warnings.append(at(place, words))


def _by_its_words(columns: Columns, role: str, column: int, escapement: int | None) -> str | None:
    header = columns.header(column)
    word = headers.unknown_last_word(header)
    if role == "escapement":
        word = word or headers.unusual_spawners(header)
    elif escapement is not None:
        others = _OTHER_FISH.intersection(headers.words(header)) - set(headers.words(columns.header(escapement)))
        word = word or min(others, default=None)
    if word:
        return f'it says "{word}"'
    title = " ".join(columns.table.title.split("\n")[:2])
    is_only_a_count = role == "escapement" and not headers.own_words(header) and not headers.could_be(header, role)
    if is_only_a_count and not headers.ways_of_counting(header) and _is_of_other_fish(title):
        return "the title speaks of something else"
    if role == "harvest" and (weight := _BY_WEIGHT.search(columns.table.title)):
        return f'a title or note says "{weight[0]}"'
    year = _NO_BROOD_YEARS.intersection(headers.words(columns.header(columns.table.year_column or 0)))
    if role == "recruits" and year and "brood" not in headers.words(columns.header(columns.table.year_column or 0)):
        return f'the years are headed "{min(year)}", and recruits go by the year that their parents spawned'
    return None


def _is_of_other_fish(title: str) -> bool:
    is_of_harvest = headers.quantity_in_title(title) == "harvest" and not headers.ways_of_counting(title)
    return is_of_harvest or headers.measures_another_thing(title)


def _by_its_numbers(columns: Columns, role: str, column: int, escapement: int | None) -> str | None:
    sums, values = columns.sums, columns.sums.added([column])
    values = values[values > 0]
    if len(values) < _FEWEST_TO_TELL:
        return None
    if role == "recruits" and escapement is not None:
        returns, spawners = sums.paired([column], [escapement])
        if len(returns) >= _FEWEST_TO_TELL and np.all(returns < _LEAST_RETURN * spawners):
            return "it is always a small fraction of the spawners"
        if odd := _against_its_ratio(columns, column, escapement):
            return odd
    if not headers.own_words(columns.header(column)):
        return None
    if role in ("escapement", "run", "recruits") and len(set(values)) * _YEARS_TO_A_VALUE <= len(values):
        return "it hardly changes from year to year"
    if role == "escapement":
        unlike = [i for i in columns.counts() if i != column and _is_unlike_its_count(columns, column, i)]
        return f"it does not follow {columns.listed(unlike)}" if unlike else None
    return None


def _against_its_ratio(columns: Columns, recruits: int, escapement: int) -> str | None:
    """A column of returns per spawner shows up a slip in either, and two headers that have changed places."""
    table, value = columns.table, columns.sums.value
    for ratio in (i for i in table.number_columns if _PER_SPAWNER.fullmatch(columns.header(i))):
        odd = []
        for row in table.rows:
            returned, spawners, stated = (value(row, i) for i in (recruits, escapement, ratio))
            if returned and spawners and stated:
                rounding = 0.5 if stated.is_integer() else 0.05
                if abs(returned / spawners - stated) > _RATIO_SLACK * stated + rounding:
                    odd.append(row.number)
        if odd:
            return f"over the spawners it is not {columns.listed([ratio])} in row {listed(odd)[:100]}"
    return None


def _is_unlike_its_count(columns: Columns, escapement: int, count: int) -> bool:
    spawners, passed = columns.sums.paired([escapement], [count])
    if not _WHOLE_COUNTS.intersection(headers.words(columns.header(count))) or len(passed) < _FEWEST_TO_TELL:
        return False
    is_small = np.median(spawners / passed) < _LEAST_SHARE_OF_COUNT
    return bool(is_small or columns.sums.correlation([escapement], [count], _FEWEST_TO_TELL) < _LEAST_CORRELATION)
