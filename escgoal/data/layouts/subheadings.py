"""Lines of words among the years. Each names the rows beneath it, begins another table, or is only a remark."""

import re
from bisect import bisect
from dataclasses import replace

from escgoal.data.cells import ledger
from escgoal.data.cells.ledger import Entry, Fate
from escgoal.data.cells.marks import parted
from escgoal.data.cells.values import is_missing
from escgoal.data.layouts import headers
from escgoal.data.layouts.notes import is_sentence, line_of
from escgoal.data.layouts.table import Table

SUBHEADING = Entry(Fate.USED, "a sub-heading")
_LINE_OR_PERIOD = re.compile(r"\b(odd|even)\b|^\d{4}s$", re.IGNORECASE)


def read_subheadings(table: Table, lines: list[int]) -> Table:
    """`lines` are the sheet's rows of words that have data somewhere beneath them."""
    sheet, first = table.sheet, table.rows[0].index
    texts = {index: line_of(sheet.rows[index]) for index in lines}
    for index in lines:
        sheet.record_row(index, ledger.NOTE)
    table.title = "\n".join([table.title, *texts.values()])
    has_words = [i for i in lines if not all(map(is_missing, sheet.rows[i])) and not _LINE_OR_PERIOD.search(texts[i])]
    headings = {i: texts[i] for i in has_words if len(sheet.filled(i)) == 1 and not is_sentence(texts[i])}
    roles = _roles(table, headings)
    for index in has_words:
        if index in roles or index < first:
            continue
        if index in headings and _begins_another_table(table, index, texts[index]):
            table = _cut_at(table, index, texts[index])
            break
    for role in ("stock", "species", "area"):
        label = species_label if role == "species" else str
        table = _labelled(table, role, {index: label(texts[index]) for index in roles if roles[index] == role})
    return table


def _roles(table: Table, headings: dict[int, str]) -> dict[int, str]:
    """Headings name stocks, species or areas only where the first rows have one too."""
    species = {index for index, text in headings.items() if is_species_heading(text)}
    places = {
        i: text
        for i, text in headings.items()
        if i not in species and (headers.names_water(text) or not headers.quantity(text))
    }
    named = "stock" in table.labels
    leads = any(index < table.rows[0].index for index in places)
    roles = dict.fromkeys(species, "species") if named or any(i < table.rows[0].index for i in species) else {}
    years = [row.year for row in table.rows]
    are_stocks = len(places) > 1 and (len(set(years)) < len(years) or all(map(headers.names_water, places.values())))
    if leads and (named or are_stocks):
        roles |= dict.fromkeys(places, "area" if named else "stock")
    return roles


def is_species_heading(text: str) -> bool:
    return bool(headers.species_in(text)) and len([w for w in headers.words(text) if len(w) > 1 and w != "salmon"]) == 1


def species_label(text: str) -> str:
    """The species' usual name, with the heading's note marks."""
    marks = (f"^{mark}" if mark.isalnum() else mark for mark in parted(text)[1])
    return " ".join([headers.species_in(text) or "", *marks])


def _begins_another_table(table: Table, index: int, text: str) -> bool:
    position = bisect(table.rows, index, key=lambda row: row.index)
    quantity = headers.quantity_in_title(text)
    if (stock := table.labels.get("stock")) is not None:
        known = {table.identity(row, stock) for row in table.rows[:position]}
        return quantity is not None and (quantity != "count" or table.identity(table.rows[position], stock) in known)
    years_restart = table.rows[position].year in {row.year for row in table.rows[:position]}
    names_a_series = (quantity or headers.names_water(text) or headers.species_in(text)) and not re.search(
        r"\d{4}", text
    )
    return years_restart or bool(names_a_series) or not table.sheet.filled(index - 1)


def _cut_at(table: Table, index: int, text: str) -> Table:
    joined = table.cures.on_table("skip", str(index + 1))
    strays = [row for row, _ in table.faults if row]
    beneath = sorted({row.index for row in (*table.rows, *strays) if row.index > index})
    table.sheet.record_unexplained(beneath, f'under the heading "{text}"', joined)
    faults = [(row, fault) for row, fault in table.faults if not row or row.index < index]
    return replace(table, rows=[row for row in table.rows if row.index < index], faults=faults)


def _labelled(table: Table, role: str, headings: dict[int, str]) -> Table:
    """The table with a column that gives each row the heading above it."""
    if not headings or role in table.labels:
        return table
    starts = sorted(headings)
    for index in starts:
        table.sheet.record_row(index, SUBHEADING)
    strays = [row for row, _ in table.faults if row and not row.year]
    for row in (*table.rows, *strays):
        position = bisect(starts, row.index)
        row.cells = (*row.cells, headings[starts[position - 1]] if position else "")
    return replace(
        table, headers=(*table.headers, role), sheet_columns=(*table.sheet_columns, None), spans=(*table.spans, "")
    )
