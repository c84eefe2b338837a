"""Gathers what the tables say of a stock in words: its notes, its codes for empty years, and its finding."""

import re
from collections.abc import Iterable, Sequence

from escgoal.data.blocks import goal_headers, headers
from escgoal.data.blocks.table import Row, Table
from escgoal.data.cells import ledger, values
from escgoal.data.cells.marks import PRELIMINARY, SAYS_PRELIMINARY, parted
from escgoal.data.roles.goal_words import goal_type
from escgoal.data.roles.goals import goal_columns
from escgoal.data.stock.annotations import Annotations, Entry, Note

Lines = Sequence[tuple[Table, Row]]
Counts = Sequence[tuple[Table, int, Sequence[Row]]]

_CODES = {"na": "NA", "notavailable": "NA", "nc": "NC", "nocount": "NC", "notcounted": "NC", "ns": "NS"}
_CODES |= {"nosurvey": "NS", "nosurveys": "NS", "notsurveyed": "NS"}
_USED_AS = {"finding": "a finding", "label": "a label for the fish counted", "listing": "a stock-of-concern listing"}
_KEEPS_OR_ENDS = re.compile(r"no change|unchanged|eliminat|discontinu|remov|rescind", re.IGNORECASE)


def annotations(counts: Counts, goal_lines: Lines) -> Annotations:
    """`counts` are the columns that the stock's years are judged on, and `goal_lines` its rows in tables of goals."""
    lines = [*goal_lines]
    on_years: dict[int, tuple[Note, ...]] = {}
    reasons: dict[int, str] = {}
    on_table: list[Note] = []
    for table, column, rows in counts:
        lines += [(table.listing, line) for line in rows[0].lines] if table.listing and rows else _distinct(table, rows)
        on_table += _on_table(table, column)
        for row in rows:
            cell, year = row.cells[column], row.year or 0
            if found := _on_count(table, row, column):
                on_years[year] = tuple(dict.fromkeys((*on_years.get(year, ()), *found)))
            if values.is_missing(cell) and (code := _CODES.get(headers.key(parted(values.text_of(cell))[0]))):
                reasons.setdefault(year, code)
    on_table += [note for table, _ in goal_lines for note in _on_table(table, None)]
    return Annotations(
        on_table=tuple(dict.fromkeys(on_table)),
        on_species=_notes(lines, "species"),
        on_area=_notes(lines, "area"),
        on_stock=_notes(lines, "stock", "method", *headers.ENTRIES),
        on_goal=_notes(lines, "goal"),
        on_years=dict(sorted(on_years.items())),
        reasons=dict(sorted(reasons.items())),
        entries={kind: entry for kind in headers.ENTRIES if (entry := _entry(lines, kind))},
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
    return [i for i in table.named(role) if table.year_column is None or not table.whole.holds_numbers(i)]


def _notes(lines: Lines, *roles: str) -> tuple[Note, ...]:
    found = (
        note
        for table, row in lines
        for role in roles
        for i in _columns(table, role)
        for note in table.sheet.notes.explained(table.sheet.notes.parted(row.cells[i])[1])
    )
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


def _entry(lines: Lines, kind: str) -> Entry | None:
    """The words of the department's own rows come before those of a row for one of the Board's goals."""
    found = []
    for table, row in lines:
        columns = _columns(table, kind)
        proposed = _proposed_goal(table, row) if kind == "finding" else {}
        for column in (*columns, *proposed):
            table.read_columns.add(column)
            table.record([row], column, ledger.Entry(ledger.Fate.USED, _USED_AS[kind]))
        said = {i: text for i in columns if (text := table.text(row, i)) and not values.is_dash(text)}
        text = " ".join(said.values())
        if proposed and not _KEEPS_OR_ENDS.search(text) and not any(map(str.isdecimal, text)):
            text = f"{text or 'Change to'} {' '.join(filter(None, proposed.values()))}".replace(" -", "-")
        if text:
            found.append((_is_the_boards(table, row), Entry(text, table.place(row, next(iter(said or proposed))))))
    own = [entry for is_the_boards, entry in found if not is_the_boards] or [entry for _, entry in found]
    return Entry(" | ".join(dict.fromkeys(entry.text for entry in own)), own[0].place) if own else None


def _proposed_goal(table: Table, row: Row) -> dict[int, str]:
    """The cells under Recommended type, lower and upper, in that order."""
    parts = {
        part.part: i
        for i, header in enumerate(table.headers)
        if (part := goal_headers.goal_part(header)) and part.recommended
    }
    found = {}
    for name, lead in (("type", ""), ("range", ""), ("lower", ""), ("upper", "-")):
        if name in parts and not values.is_missing(row.cells[parts[name]]):
            found[parts[name]] = f"{lead}{table.text(row, parts[name])}"
    return found


def _is_the_boards(table: Table, row: Row) -> bool:
    return goal_type(" ".join(values.text_of(row.cells[i]) for i in _columns(table, "goal"))) in ("OEG", "inriver")
