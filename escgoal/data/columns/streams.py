"""A table with a column for each stream or each species."""

import re
from collections.abc import Collection
from typing import Literal

from escgoal.data.columns.arithmetic import arithmetic
from escgoal.data.layouts import headers, totals
from escgoal.data.layouts.age_headers import age_of
from escgoal.data.layouts.table import Table

Chosen = Literal["all"] | list[str]
_ROW_NUMBERS = ("", "x", "no", "row", "obs", "unnamed0", "index")
_NOT_SPAWNERS = frozenset({"harvest", "catch", "recruits", "return", "cv", "se", "goal", "rate", "date"})
_NUMBER_OF_SURVEYS = re.compile(r"(?:^|\b(?:n|no|num|number|of) )(?:surveys|flights)$")


def is_row_numbers(table: Table, column: int) -> bool:
    """The numbers that R and pandas write down the left of a table."""
    values = arithmetic(table).added([column])
    is_rising = bool((values[1:] > values[:-1]).all())
    return (
        headers.key(table.headers[column]) in _ROW_NUMBERS
        and is_rising
        and (column < (table.year_column or 0) or values[0] <= 1)
    )


def stream_columns(table: Table, chosen: Chosen = "all", taken: Collection[int] = ()) -> list[int]:
    """The columns named; or all that could be counts of spawners, without any that adds up others.

    `taken` are columns that have another role.
    """
    if chosen != "all":
        return [table.column(name) for name in chosen]
    left_out = {*table.ignored_columns, *taken}
    found = [i for i in table.number_columns if i not in left_out and _could_be_a_stream(table, i)]
    sums, every = arithmetic(table), {*found, *left_out}
    found = [i for i in found if not any(every.issuperset(each.parts) for each in sums.totalled_by(i))]
    names = {headers.words(table.headers[i]) for i in found}
    found = [i for i in found if not _counts_surveys(table.headers[i], names)]
    named = [i for i in found if not _names_no_stream(table.headers[i])]
    return named if len(named) > 1 else found


def names_a_sum(name: str) -> bool:
    """Whether a name among those of streams or stocks is that of their total or average."""
    said = headers.words(name)
    is_all = said[:1] == ("all",) and not headers.names_water(name)
    return is_all or said == ("combined",) or bool(totals.SUMS_UP.search(name.replace("_", " ")))


def _counts_surveys(header: str, names: set[tuple[str, ...]]) -> bool:
    """As "Number of surveys" does, and "Alder Creek surveys" beside "Alder Creek"."""
    said = headers.words(header)
    return bool(_NUMBER_OF_SURVEYS.search(" ".join(said))) or (said[-1:] == ("surveys",) and said[:-1] in names)


def _names_no_stream(header: str) -> bool:
    """A bare Index or Escapement beside named streams is more likely worked out from them than another stream."""
    is_overall = headers.could_be(header, "escapement") or "index" in headers.words(header)
    is_counted_apart = bool(headers.ways_of_counting(header) - {"index"} or headers.species_in(header))
    return is_overall and not is_counted_apart and not headers.qualifiers(header)


def _could_be_a_stream(table: Table, column: int) -> bool:
    header = table.headers[column]
    said = set(headers.words(header))
    is_summary = (said & headers.TOTALS or names_a_sum(header)) and not headers.species_in(header)
    if age_of(header) or is_row_numbers(table, column) or is_summary:
        return False
    what = headers.after_water(header)
    if headers.measures_another_thing(what) or headers.says_percent(header) or _is_before_spawning(what):
        return False
    if headers.names_water(header) and not said & _NOT_SPAWNERS:
        return True
    return headers.quantity(header) in ("escapement", "count") or not headers.is_known(header)


def _is_before_spawning(what: str) -> bool:
    """As "Alder Creek sport" and "Alder Creek run" are. "Alder Creek late run" names a stock."""
    return headers.key(what) in ("run", "totalrun", "marine", "ocean") or headers.could_be(what, "harvest")


def columns_that_are_stocks(table: Table) -> list[int]:
    """Every column of numbers, if each is plainly named for a place or a species and nothing says they are catches."""
    streams = stream_columns(table)
    names = [table.headers[i] for i in streams]
    others = [table.headers[i] for i in table.number_columns if i not in streams and not is_row_numbers(table, i)]
    if len(streams) < 2 or any(headers.quantity(header) or age_of(header) for header in others):
        return []
    title = set(headers.words(table.title))
    if title & {"harvest", "harvests", "catch", "recruits"} and not title & {"escapement", "escapements", "spawners"}:
        return []
    distinct = len({headers.key(headers.without_quantity(name)) for name in names}) == len(names)
    return streams if distinct and all(_is_a_name(table, i) for i in streams) else []


def _is_a_name(table: Table, column: int) -> bool:
    header, span = table.headers[column], table.spans[column]
    own = header.removeprefix(span).strip() if headers.quantity(span) else header
    if headers.species_in(header) or headers.names_water(own):
        return not {"above", "below"}.intersection(headers.words(header))
    is_capitalised = len(own) > 3 and own[0].isupper() and not own.isupper()
    return is_capitalised and not headers.quantity(own) and not headers.is_kind_of_fish(own)
