"""Why a column of numbers that no series uses may be left out, or else the warning that it deserves."""

from dataclasses import dataclass

import numpy as np

from escgoal.data.cells.values import year_of
from escgoal.data.columns.arithmetic import Sum, arithmetic
from escgoal.data.columns.goals import goal_columns
from escgoal.data.columns.streams import is_row_numbers
from escgoal.data.layouts import headers, totals
from escgoal.data.layouts.age_headers import age_of
from escgoal.data.layouts.table import Table
from escgoal.data.recognise.columns import Roles, entries, is_elsewhere
from escgoal.problems import at, quoted

# A rate, share or logarithm is under this. Larger numbers under such a header may be fish after all.
_LARGEST_RATIO = 200
_DAYS_IN_A_YEAR = 366
_DERIVED = {
    "ratio": "a rate, share or logarithm",
    "part": "the fish of one sex",
    "worked out": "worked out from other numbers",
    "label": "a label or a date",
    "bound": "an end of an interval",
}
# A correlation well above that of two unrelated series.
_MOVES_WITH = 0.5


@dataclass(frozen=True)
class Unexplained:
    """`kind` groups columns under one warning."""

    kind: str


def why_unused(table: Table, column: int, roles: Roles | None, *, has_goals: bool) -> str | Sum | Unexplained:
    """A reason, or the sum to check the column by. `roles` is None where a stock file names the series itself."""
    header = table.headers[column]
    if column in table.ignored_columns:
        return "named in ignore"
    if column in table.read_columns:
        return "not a series of this row's stock"
    if _is_a_goal(table, column):
        return "a goal, where others were given" if has_goals else Unexplained("goal")
    if table.year_column is None:
        is_summary = totals.labels_a_summary(header) or headers.derivation(header) in ("ratio", "label")
        is_among_years = bool(table.described) and min(table.described) < column <= max(table.described) + 1
        is_summary = is_summary and not (is_among_years and table.headers.count(header) > 1)
        return "a summary or a label" if is_summary else Unexplained("unknown")
    if headers.derivation(header) != "worked out" and (found := _sum_with_read_columns(table, column)):
        return found
    if roles and column in roles.set_aside:
        return roles.set_aside[column]
    if headers.derivation(header) == "error":
        return _of_an_error(table, column, roles)
    if not roles:
        reads_harvests = any(headers.could_be(table.headers[i], "harvest") for i in table.read_columns)
        is_left_out_harvest = headers.could_be(header, "harvest") and reads_harvests
        return Unexplained("harvest") if is_left_out_harvest else "not named in the stock file"
    return _by_its_header(table, column)


def _is_a_goal(table: Table, column: int) -> bool:
    header, columns = table.headers[column], goal_columns(table)
    is_bound = (
        column in columns.all and bool(columns.bounds) and ("type" in columns.details or table.year_column is None)
    )
    return is_bound or headers.derivation(header) == "goal"


def _sum_with_read_columns(table: Table, column: int) -> Sum | None:
    """A total of columns that are read, or a part of a total that is read or is itself such a part."""
    sums, read = arithmetic(table), table.read_columns
    for found in sums.totalled_by(column):
        if read.issuperset(i for i in found.parts if sums.added([i]).any()):
            return found
    for found in sums.containing(column):
        if found.total in read or any(outer.total in read for outer in sums.containing(found.total)):
            return found
    return None


def _of_an_error(table: Table, column: int, roles: Roles | None) -> str | Unexplained:
    """The error of a series that is read changes the model, so it is never left out in silence."""
    rest = [word for word in headers.words(table.headers[column]) if word not in ("cv", "se", "sd", "var", "of", "pct")]
    name = "".join(rest)
    series = [i for i in table.number_columns if name and i != column and headers.bare_key(table.headers[i]) == name]
    if series and not table.read_columns.intersection(series):
        return f"the error of {quoted([table.headers[series[0]]])}, which is not used"
    if age_of(" ".join(rest)) or (not roles and not series and name):
        return "an error that the stock file does not name" if not roles else "the error of one age"
    if series and any(
        i in table.read_columns and (e := headers.error_of(table.headers[i])) and headers.bare_key(e[1]) == name
        for i in table.number_columns
    ):
        return "the same error in another form"
    return Unexplained("error")


def _by_its_header(table: Table, column: int) -> str | Unexplained:
    header, sums = table.headers[column], arithmetic(table)
    derivation = headers.derivation(header)
    if is_row_numbers(table, column):
        return "row numbers"
    if age_of(header):
        return "an age that the analysis does not need"
    if derivation == "ratio" and np.median(np.abs(sums.added([column]))) > _LARGEST_RATIO:
        return Unexplained("unknown")
    if derivation == "bound" and not _is_interval(table, column):
        return Unexplained("unknown")
    if derivation == "label" and not totals.labels_a_summary(header) and _may_be_fish(table, column):
        return Unexplained("unknown")
    if derivation in _DERIVED:
        return _DERIVED[derivation]
    for role, reason in (("rate", "a rate, where the harvest is given"), ("sample_size", "a sample size with no ages")):
        if headers.is_named(header, role):
            return reason
    if any(headers.is_named(header, role) for role in ("year", "date", "area", "remarks", "species", "units")):
        return _DERIVED["label"]
    return Unexplained("harvest" if headers.could_be(header, "harvest") else "unknown")


def _may_be_fish(table: Table, column: int) -> bool:
    """As under "Harvest to date": the header names fish, and the numbers are neither years nor days of the year."""
    numbers = arithmetic(table).added([column])
    are_dates = all(not number or year_of(float(number)) for number in numbers) or np.median(numbers) <= _DAYS_IN_A_YEAR
    return headers.quantity_in_title(table.headers[column]) in ("escapement", "harvest", "recruits") and not are_dates


def _is_interval(table: Table, column: int) -> bool:
    """Whether the column keeps to one side of a series that is read, and moves with it."""
    sums = arithmetic(table)
    return any(
        (sums.is_never_less([column], [i]) or sums.is_never_less([i], [column]))
        and sums.correlation([column], [i], 2) > _MOVES_WITH
        for i in table.read_columns
    )


def _cure_for_error(table: Table, column: int, roles: Roles | None) -> str:
    """Offers the column to the nearest series on its left, or else to the escapement."""
    sections = {}
    for role in ("escapement", "recruits", "run", "harvest", "index"):
        for number, keys in enumerate(entries(roles.keys if roles else {}, role), 1):
            if keys.get("column") and not is_elsewhere(keys) and not {"cv", "se"} & set(keys):
                sections[table.column(keys["column"])] = f"{role}.{number}" if role in ("harvest", "index") else role
    if not sections:
        return " To use it, name it as its series' cv or se."
    series = max((i for i in sections if i < column), default=min(sections))
    key = "cv" if "cv" in headers.words(table.headers[column]) else "se"
    cure = table.cures.set(f"{sections[series]}.{key}", table.name(column))
    return f' If "{table.title_of(column)}" goes with "{table.title_of(series)}", {cure}.'


def warning_of(table: Table, kind: str, columns: list[int], roles: Roles | None) -> str:
    """One warning for all of a table's columns of one kind."""
    names, cures = quoted(map(table.title_of, columns)), table.cures
    first, many = table.name(columns[0]), len(columns) > 1
    subject, are = (f"the columns {names}", "are") if many else (f"the column {names}", "is")
    quiet = cures.on_table("ignore", [table.name(i) for i in columns] if many else first)
    if kind == "goal":
        is_untyped = "type" not in goal_columns(table).details and bool(goal_columns(table).bounds)
        cure = (
            f"Give their type to use them, as with {cures.on_table('goal_type', 'SEG')}"
            if is_untyped
            else "Head them lower, upper and type, and name the table itself, to use them"
        )
        words = f"its goal columns are not used: {names}. {cure}."
    elif kind == "error":
        words = f"{subject} {are} not used as the error of any series, which changes the model."
        words += _cure_for_error(table, columns[0], roles)
    elif kind == "harvest":
        words = f"{subject} {are} not among the harvests that were named, so those fish are not counted."
    else:
        words = (
            f"{subject} {are} not understood and {are} not used. Rename {'any that' if many else 'it if it'} should be."
        )
    return at(
        table.header_place(columns[0]), f"{words} To leave {'them' if many else 'it'} out with no warning, {quiet}."
    )
