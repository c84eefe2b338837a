"""Warns of a role that a header gave, where the header's other words or the numbers beneath it say otherwise."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from escgoal.data.cells.addresses import cell_name
from escgoal.data.layouts import headers, multipliers
from escgoal.data.layouts.table import Row, Table
from escgoal.data.recognise.columns import Columns
from escgoal.problems import at, listed

_WHOLE_COUNTS = frozenset({"weir", "tower", "sonar", "didson"})
_OTHER_FISH = frozenset({"dolly", "varden", "char", "trout", "steelhead", "whitefish", "grayling", "recaptured"})
_NO_BROOD_YEARS = frozenset({"return", "smolt", "entry", "migration", "outmigration", "release"})
_BY_WEIGHT = re.compile(r"\bin (?:pounds|lbs|kg|kilograms|tons|tonnes)\b", re.IGNORECASE)
_PER_SPAWNER = re.compile(r"rps|(?:r|recruits?|returns?)[ _]?(?:/|per)[ _]?(?:s|spawners?)", re.IGNORECASE)
_NO_SPAWNERS = re.compile(r"\b(?:redds?|releases?|broodstock|forecasts?)\b", re.IGNORECASE)
_AS_A_PERCENT = re.compile(r"(?:^|\bas (?:a )?)(?:percent(?:age)?|%|proportion) of\b", re.IGNORECASE)
_OF_OTHER_YEARS = re.compile(r"\bt ?[-+−] ?\d|\b(?:geometric|geomean|moving|rolling|smoothed)\b", re.IGNORECASE)
_RATIO_SLACK = 0.1
_MOST_ROWS = 20
_FEWEST_TO_TELL = 6
# Counts of fish hardly ever repeat, while a goal or an average holds for years.
_YEARS_TO_A_VALUE = 4
# Spawners are most of the fish that pass a weir, and rise and fall with them.
_LEAST_SHARE_OF_COUNT, _LEAST_CORRELATION = 0.25, 0.3
# No stock lasts on returns that are always under this share of their spawners.
_LEAST_RETURN = 0.1
# A rate or a percent is less than this share of any but the smallest escapements, and so is a harvest in thousands.
_LEAST_HARVEST = 0.02


def look_again(columns: Columns, found: dict[str, list[int]], escapement: int | None) -> Iterator[str]:
    """`found` has the columns that each role was given by recognition, and not by the user."""
    table = columns.table
    if table.listing and found.get("escapement"):
        yield from _of_the_title(table)
    for role, column in ((role, i) for role, own in found.items() for i in own):
        place = table.header_place(column)
        if place.row is None or place.column is None or table.sheet.ledger.is_accepted((place.row, place.column)):
            continue
        if doubt := next(_Role(columns, role, column, escapement).doubts(), None):
            accept = table.cures.on_table("accept", cell_name((place.row, place.column)))
            ignore = table.cures.on_table("ignore", table.name(column))
            words = (
                f"{columns.listed([column])} is read as {'an' if role == 'index' else 'the'} {role}, though {doubt}. "
                f"If that is right, {accept}; to leave it out, {ignore}."
            )
            yield at(place, words)


def _of_the_title(table: Table) -> Iterator[str]:
    """Where the years run across, no header says what was counted."""
    title, first = table.title.partition("\n")[0], next(table.sheet.ledger.filled())
    is_of_spawners = headers.quantity_in_title(title) == "escapement"
    is_of_others = headers.measures_another_thing(title) or _NO_SPAWNERS.search(title)
    is_in_doubt = _AS_A_PERCENT.search(title) or (is_of_others and not is_of_spawners)
    if is_in_doubt and not table.sheet.ledger.is_accepted(first):
        accept = table.cures.on_table("accept", cell_name(first))
        words = f'the numbers are read as escapements, though the title is "{title[:80]}". If that is right, {accept}.'
        yield at(table.sheet.place(*first), words)


@dataclass(frozen=True)
class _Role:
    columns: Columns
    name: str
    column: int
    escapement: int | None

    @property
    def header(self) -> str:
        return self.columns.header(self.column)

    def doubts(self) -> Iterator[str]:
        """Each is a clause that follows "though"."""
        if word := headers.unknown_last_word(self.header) or self._other_fish():
            yield f'it says "{word}"'
        if self.name == "harvest" and (weight := _BY_WEIGHT.search(self.columns.table.title)):
            yield f'a title or note says "{weight[0]}"'
        if self.name in ("escapement", "run", "recruits") and self._hardly_changes():
            yield "it hardly changes from year to year"
        if self.name == "escapement":
            yield from self._of_escapement()
        if self.name in ("harvest", "recruits") and self.escapement is not None:
            yield from self._beside_escapement(self.escapement)
        if self.name == "recruits" and self.escapement is not None:
            yield from self._of_recruits(self.escapement)

    def _other_fish(self) -> str | None:
        if self.name == "escapement":
            return headers.unusual_spawners(self.header)
        if self.escapement is None:
            return None
        others = _OTHER_FISH.intersection(headers.words(self.header))
        return min(others - set(headers.words(self.columns.header(self.escapement))), default=None)

    def _hardly_changes(self) -> bool:
        """A plain header is believed."""
        values = [value for value in self.columns.sums.added([self.column]) if value > 0]
        repeats = len(values) >= max(_FEWEST_TO_TELL, len(set(values)) * _YEARS_TO_A_VALUE)
        return repeats and bool(headers.own_words(self.header))

    def _of_escapement(self) -> Iterator[str]:
        columns, header = self.columns, self.header
        if said := _OF_OTHER_YEARS.search(header):
            yield f'it says "{said[0]}"'
        if headers.own_words(header):
            if unlike := [i for i in columns.counts() if i != self.column and self._is_unlike(i)]:
                yield f"it does not follow {columns.listed(unlike)}"
        elif not headers.could_be(header, "escapement") and not headers.ways_of_counting(header):
            title = " ".join(columns.table.title.split("\n")[:2])
            is_of_harvest = headers.quantity_in_title(title) == "harvest" and not headers.ways_of_counting(title)
            if is_of_harvest or headers.measures_another_thing(title):
                yield "the title speaks of something else"

    def _beside_escapement(self, escapement: int) -> Iterator[str]:
        own, spawners = self.columns.sums.paired([self.column], [escapement])
        if len(own) < _FEWEST_TO_TELL:
            return
        if np.array_equal(own, spawners):
            yield "it is the same as the escapement in every year"
        has_fractions = 2 * np.count_nonzero(own % 1) > len(own)
        is_small = np.median(own) < _LEAST_HARVEST * np.median(spawners)
        if self.name == "harvest" and has_fractions and is_small and not multipliers.stated_multiplier(self.header):
            yield "its small numbers with fractions may be rates, or in other units"

    def _is_unlike(self, count: int) -> bool:
        sums = self.columns.sums
        spawners, passed = sums.paired([self.column], [count])
        if len(passed) < _FEWEST_TO_TELL or _WHOLE_COUNTS.isdisjoint(headers.words(self.columns.header(count))):
            return False
        is_small = np.median(spawners / passed) < _LEAST_SHARE_OF_COUNT
        return bool(is_small or sums.correlation([self.column], [count], _FEWEST_TO_TELL) < _LEAST_CORRELATION)

    def _of_recruits(self, escapement: int) -> Iterator[str]:
        columns, table = self.columns, self.columns.table
        of_years = set(headers.words(columns.header(table.year_column or 0)))
        if (kinds := _NO_BROOD_YEARS & of_years) and "brood" not in of_years:
            yield f'the years are headed "{min(kinds)}", and recruits go by the year that their parents spawned'
        returns, spawners = columns.sums.paired([self.column], [escapement])
        if len(returns) >= _FEWEST_TO_TELL and np.all(returns < _LEAST_RETURN * spawners):
            yield "it is always a small fraction of the spawners"
        # A column of returns per spawner shows up a slip in either, and two headers that have changed places.
        for ratio in (i for i in table.number_columns if _PER_SPAWNER.fullmatch(columns.header(i))):
            if odd := [row.number for row in table.rows if self._is_off_ratio(row, escapement, ratio)]:
                yield f"its ratio to the spawners is not {columns.listed([ratio])} in row {listed(odd[:_MOST_ROWS])}"

    def _is_off_ratio(self, row: Row, escapement: int, ratio: int) -> bool:
        returned, spawners, stated = (self.columns.sums.value(row, i) for i in (self.column, escapement, ratio))
        if not (returned and spawners and stated):
            return False
        rounding = 0.5 if stated.is_integer() else 0.05
        return abs(returned / spawners - stated) > _RATIO_SLACK * stated + rounding
