"""A stock's cells in the columns of words that a review reads: its finding, its label and its listing."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from escgoal.data.cells import ledger, values
from escgoal.data.columns.goal_words import goal_type
from escgoal.data.columns.goals import goal_columns
from escgoal.data.layouts import goal_headers, headers
from escgoal.data.layouts.table import Row, Table
from escgoal.stock.annotations import Entry

Lines = Sequence[tuple[Table, Row]]

_RECOMMENDED = "recommended goal"
_USED_AS = {
    "finding": "a finding",
    "reason": "a finding's reason",
    "label": "a label for the fish counted",
    "listing": "a stock-of-concern listing",
    "concern": "a stock-of-concern finding",
    "measures": "the measures taken",
}
_KEEPS_OR_ENDS = re.compile(r"no change|unchanged|eliminat|discontinu|remov|rescind", re.IGNORECASE)


@dataclass(frozen=True)
class _Words:
    """What one row says, and in which columns."""

    text: str
    table: Table
    row: Row
    columns: tuple[int, ...]


def word_columns(table: Table, role: str) -> list[int]:
    named = (i for i in table.named(role) if i not in table.whole.ignored_columns)
    return [i for i in named if table.year_column is None or not table.whole.holds_numbers(i)]


def has_entries(table: Table) -> bool:
    return _states_findings(table) or any(word_columns(table, kind) for kind in ("label", "listing", "concern"))


def _states_findings(table: Table) -> bool:
    return bool(_recommended_columns(table) or word_columns(table, "finding"))


def entries(lines: Lines) -> dict[str, Entry]:
    """The words of the department's own rows come before those of a row for one of the Board's goals."""
    by_kind: dict[str, list[_Words]] = {}
    for table, row in lines:
        for kind, words in _of_row(table, row):
            by_kind.setdefault(kind, []).append(words)
    own = {
        kind: [each for each in found if not is_the_boards(each.table, each.row)] or found
        for kind, found in by_kind.items()
    }
    # Beside the words of several rows, or of another row, a recommended goal cannot be checked against them.
    rows_of = {kind: {id(each.row) for each in found} for kind, found in own.items()}
    if len(rows_of.get("finding", ())) != 1 or rows_of.get(_RECOMMENDED) != rows_of["finding"]:
        own.pop(_RECOMMENDED, None)
    return {kind: _entry(found) for kind, found in own.items()}


def _entry(found: list[_Words]) -> Entry:
    first = found[0]
    rows = [each.row for each in found if each.table is first.table]
    columns = dict.fromkeys(i for each in found if each.table is first.table for i in each.columns)
    text = " | ".join(dict.fromkeys(each.text for each in found))
    return Entry(text, first.table.place(first.row, first.columns[0]), first.table.cell_cures(rows, *columns))


def _of_row(table: Table, row: Row) -> Iterator[tuple[str, _Words]]:
    for kind in headers.ENTRIES:
        columns = word_columns(table, kind) if kind != "reason" or _states_findings(table) else []
        proposed = _proposed_goal(table, row) if kind == "finding" else {}
        for column in (*columns, *proposed):
            table.read_columns.add(column)
            table.record([row], column, ledger.Entry(ledger.Fate.USED, _USED_AS[kind]))
        said = {i: text for i in columns if (text := table.text(row, i)) and not values.is_dash(text)}
        text, goal = " ".join(said.values()), " ".join(proposed.values()).replace(" -", "-")
        if _KEEPS_OR_ENDS.search(text) or any(map(str.isdecimal, text)) or (text and not proposed):
            yield kind, _Words(text, table, row, tuple(said))
            if proposed:
                yield _RECOMMENDED, _Words(goal, table, row, tuple(proposed))
        elif proposed:
            lead = text or ("" if _KEEPS_OR_ENDS.search(goal) else "Change to")
            yield kind, _Words(f"{lead} {goal}".strip(), table, row, (*said, *proposed))


def _recommended_columns(table: Table) -> dict[str, int]:
    def find() -> dict[str, int]:
        parts = ((i, goal_headers.goal_part(header)) for i, header in enumerate(table.headers))
        return {part.part: i for i, part in parts if part and part.recommended and i not in table.whole.ignored_columns}

    return table.whole.once("recommended columns", find)


def _proposed_goal(table: Table, row: Row) -> dict[int, str]:
    """The cells under Recommended type, lower and upper, in that order."""
    parts, found = _recommended_columns(table), {}
    for name, lead in (("type", ""), ("range", ""), ("lower", ""), ("upper", "-")):
        if name in parts and not values.is_missing(row.cells[parts[name]]):
            found[parts[name]] = f"{lead}{table.text(row, parts[name])}"
    return found


def is_the_boards(table: Table, row: Row) -> bool:
    columns = goal_columns(table)
    texts = (table.text(row, i) or "" for i in (columns.all if columns.bounds else ()))
    return goal_type(" ".join(texts)) in ("OEG", "inriver")
