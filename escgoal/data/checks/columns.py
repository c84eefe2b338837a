"""Columns that are not used, where using them would change the result."""

from collections.abc import Iterator

import numpy as np

from escgoal.data.checks.registry import IF_RIGHT, TableRead, check, of_rows
from escgoal.data.columns.arithmetic import arithmetic
from escgoal.data.columns.goals import goal_columns
from escgoal.data.columns.streams import is_row_numbers
from escgoal.data.layouts import headers, totals
from escgoal.data.layouts.age_headers import age_of
from escgoal.data.layouts.goal_headers import goal_part
from escgoal.data.layouts.table import Table
from escgoal.data.read.accounts import sum_with_read_columns
from escgoal.problems import Choices, Message, at

# Smaller numbers are rates, codes or measurements.
_FEWEST_FISH = 30


def _left_out(table: Table, columns: list[int], words: str, choices: Choices | None = None) -> Iterator[Message]:
    if columns:
        subject = f"the column{'s' * (len(columns) > 1)} {table.listed(columns)} {'are' if columns[1:] else 'is'}"
        offered = {**(choices or {}), IF_RIGHT: table.ignoring(*columns)}
        yield at(table.header_place(columns[0]), f"{subject} {words}", offered)


@check(TableRead)
def not_understood(read: TableRead) -> Iterator[Message]:
    """Beside spawners and recruits no other column can change a fit, and a column that was chosen leaves its rivals."""
    table = read.table

    def may_be_fish(column: int) -> bool:
        header, numbers = table.headers[column], arithmetic(table).added([column])
        is_understood = headers.is_known(header) or age_of(header) or headers.measures_another_thing(header)
        is_no_series = is_row_numbers(table, column) or totals.labels_a_summary(header)
        if is_understood or is_no_series or not headers.qualifiers(header):
            return False
        return len(set(numbers)) > 2 and bool(np.median(numbers[numbers != 0]) >= _FEWEST_FISH)

    has_choices = len(read.stocks) > len({repr(stock.spec.where) for stock, _ in read.stocks})
    if read.stocks and not has_choices and not any(stock.spec.recruits or stock.streams for stock, _ in read.stocks):
        unknown = [i for i in read.unused if i not in goal_columns(table).all and may_be_fish(i)]
        yield from _left_out(table, unknown, "not understood, and so not used. Rename any that should be.")


@check(TableRead)
def error_left_out(read: TableRead) -> Iterator[Message]:
    """A CV or standard error changes the model."""
    table = read.table
    for column in (i for i in read.unused if read.stocks and headers.key(table.headers[i]) in ("cv", "se")):
        if not any(stock.escapement.cv for stock, _ in read.stocks):
            cure = table.cures.set(f"escapement.{headers.key(table.headers[column])}", table.name(column))
            yield from _left_out(table, [column], "not used as any series' error.", {"For the escapement": cure})


@check(TableRead)
def goal_left_out(read: TableRead) -> Iterator[Message]:
    table, columns = read.table, goal_columns(read.table)
    said = [i for i in read.unused if headers.derivation(table.headers[i]) == "goal" and goal_part(table.headers[i])]
    bounds = [i for i in read.unused if i in columns.all and columns.bounds and table.year_column is None]
    if read.stocks and not any(stock.goals.goals for stock, _ in read.stocks):
        choices = {
            f"If they are {kind}s": table.cures.on_table("goal_type", kind) for kind in ("SEG", "BEG") if columns.bounds
        }
        words = "not read as a goal, which needs a lower bound and a type."
        yield from _left_out(table, sorted({*said, *bounds}), words, choices)


@check(TableRead)
def sum_differs(read: TableRead) -> Iterator[Message]:
    table, sums = read.table, arithmetic(read.table)
    for found in dict.fromkeys(filter(None, (sum_with_read_columns(table, i) for i in table.number_columns))):
        is_used, ages = found.total in table.read_columns, {i for i in table.read_columns if age_of(table.headers[i])}
        if not is_used and ages.intersection(found.parts) and not ages.issubset(found.parts):
            continue  # Such as a total without jacks, whose ages cannot be told from the sums.
        full = (row for row in table.rows if row.is_chosen and all(sums.value(row, i) is not None for i in found.parts))
        odd = [row for row in full if (is_used or sums.value(row, found.total)) and not sums.holds_in(found, row)]
        odd = [row for row in odd if any(sums.value(row, i) for i in found.parts)]
        odd = [row for row in odd if not table.is_accepted(row, found.total)]
        words = f"this is not the sum of {table.listed(found.parts, 4)}, as it is in most rows. "
        words += "It is used, and they are not." if is_used else "They are used, and it is not."
        yield from of_rows(table, found.total, odd, words, {})
