"""Gathers what the tables say of a stock in words: its notes, its codes for empty years, and its entries."""

import re
from collections.abc import Iterable, Sequence

from escgoal.data.cells import values
from escgoal.data.cells.marks import PRELIMINARY, SAYS_PRELIMINARY, parted
from escgoal.data.columns.goals import goal_columns
from escgoal.data.layouts import headers, multipliers
from escgoal.data.layouts.table import Row, Table
from escgoal.data.read.text_cells import Lines, entries, has_entries, is_the_boards, word_columns
from escgoal.stock.annotations import Annotations, Note

Counts = Sequence[tuple[Table, int, Sequence[Row]]]

_MILLION = 1e6
_CODES = {"na": "NA", "notavailable": "NA", "nc": "NC", "nocount": "NC", "notcounted": "NC", "ns": "NS"}
_CODES |= {"nosurvey": "NS", "nosurveys": "NS", "notsurveyed": "NS"}


def annotations(counts: Counts, goal_lines: Lines) -> Annotations:
    """`counts` are the columns that the stock's years are judged on, and `goal_lines` its rows in tables of goals."""
    lines, worded = [*goal_lines], [*goal_lines]
    on_years: dict[int, tuple[Note, ...]] = {}
    reasons: dict[int, str] = {}
    on_table: list[Note] = []
    for table, column, rows in counts:
        if table.listing and rows:
            listed = [(table.listing, line) for line in rows[0].lines]
            lines, worded = lines + listed, worded + listed
        else:
            lines += _distinct(table, rows)
            worded += [(table, row) for row in rows] if has_entries(table) else []
        on_table += _on_table(table, column)
        for row in rows:
            cell, year = row.cells[column], row.year or 0
            if found := _on_count(table, row, column):
                on_years[year] = tuple(dict.fromkeys((*on_years.get(year, ()), *found)))
            if values.is_missing(cell) and (code := _CODES.get(headers.key(parted(values.text_of(cell))[0]))):
                reasons.setdefault(year, code)
    on_table += [note for table, _ in goal_lines for note in _on_table(table, None)]
    boards = [(table, row) for table, row in lines if is_the_boards(table, row)]
    timings = (table.text(row, table.labels.get("timing")) for table, row in lines)
    return Annotations(
        on_table=tuple(dict.fromkeys(on_table)),
        on_species=(*_on_headers(lines), *_notes(lines, "species")),
        on_area=_notes(lines, "area"),
        on_stock=_notes(lines, "stock", "method", *headers.ENTRIES),
        on_goal=_notes([line for line in lines if not is_the_boards(*line)], "goal"),
        on_boards_goal=_notes(boards, "goal"),
        timing=next(filter(None, timings), None),
        in_millions=any(_in_millions(*each) for each in counts),
        on_years=dict(sorted(on_years.items())),
        reasons=dict(sorted(reasons.items())),
        entries=entries(worded),
    )


def _on_count(table: Table, row: Row, column: int) -> tuple[Note, ...]:
    """A note on a year's header is not on the cells that are blank beneath it."""
    if table.listing and row.cells[column] == "":
        return ()
    marks = marks_on(table, row, column)
    remarks = () if table.listing else (values.text_of(row.cells[i]) for i in table.named("remarks"))
    marks += (PRELIMINARY,) if any(re.match(SAYS_PRELIMINARY, text) for text in remarks) else ()
    notes = table.sheet.notes.explained(marks) if marks else ()
    if row.remark and PRELIMINARY not in row.marks:
        return (*notes, Note("", f"{row.remark[0].upper()}{row.remark[1:].rstrip('.')}."))
    return notes


def marks_on(table: Table, row: Row, column: int) -> tuple[str, ...]:
    """The marks on a count and on its year."""
    cell, notes = row.cells[column], table.sheet.notes
    if not isinstance(cell, str) or not cell or cell.isdecimal():
        return row.marks
    if number := values.number_of(cell) or values.number_of(cell, ","):
        return (*row.marks, *number.marks)
    if values.is_missing(cell):
        # A letter alone in the cell is a mark too, if the table has that note.
        return (*row.marks, *(parted(cell)[1] or notes.parted(f"NA {cell}")[1]))
    return (*row.marks, *notes.parted(cell)[1])


def _distinct(table: Table, rows: Sequence[Row]) -> list[tuple[Table, Row]]:
    """One row for each different set of words."""
    columns = [
        i for role in ("stock", "species", "area", "method", "goal", *headers.ENTRIES) for i in _columns(table, role)
    ]
    return [(table, row) for row in {tuple(row.cells[i] for i in columns): row for row in rows}.values()]


def _columns(table: Table, role: str) -> list[int]:
    if role == "goal":
        return goal_columns(table).all if goal_columns(table).bounds else []
    if role in ("stock", "species", "area"):
        return [table.labels[role]] if role in table.labels else []
    return word_columns(table, role)


def _notes(lines: Lines, *roles: str) -> tuple[Note, ...]:
    found = (
        note
        for table, row in lines
        for role in roles
        for i in _columns(table, role)
        for note in table.sheet.notes.explained(table.sheet.notes.parted(row.cells[i])[1])
    )
    return tuple(dict.fromkeys(found))


def _in_millions(table: Table, column: int, rows: Sequence[Row]) -> bool:
    in_words = any(isinstance(row.cells[column], str) and "million" in str(row.cells[column]) for row in rows)
    return in_words or multipliers.stated_multiplier(table.headers[column]) == _MILLION


def _on_headers(lines: Lines) -> tuple[Note, ...]:
    """Those on the headers of a table's goals are about all of its stocks, which may be only some of a review's."""
    found: list[Note] = []
    for table in dict.fromkeys(table for table, _ in lines if table.header_row is not None):
        places = [table.sheet_columns[i] for role in ("stock", "method", "goal") for i in _columns(table, role)]
        cells = (table.sheet.cell(table.header_row or 0, place) for place in places if place is not None)
        found += table.sheet.notes.explained([mark for cell in cells for mark in table.sheet.notes.parted(cell)[1]])
    return tuple(dict.fromkeys(found))


def _on_table(table: Table, column: int | None) -> list[Note]:
    """The general notes, and those marked on the title or on the header of the counts."""
    notes, listing = table.sheet.notes, table.listing
    if listing:
        texts: Iterable[str] = (listing.spans[i] for i in listing.described)
    else:
        texts = [] if column is None else [table.headers[column], table.spans[column]]
    marked = (mark for text in {*texts, *table.title.split("\n")[:1]} for mark in notes.parted(text)[1])
    return [*(Note("", text) for text in notes.general), *notes.explained(sorted(marked))]
