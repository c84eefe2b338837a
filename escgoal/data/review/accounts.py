"""Closes the ledger of a table of findings or listings, so that nothing in it is passed over unseen."""

from collections.abc import Callable, Mapping

from escgoal.data.cells import values
from escgoal.data.cells.addresses import cell_names
from escgoal.data.cells.ledger import NAME, Entry, Fate
from escgoal.data.cells.ledger_warnings import warnings_of
from escgoal.data.plain import PlainTable
from escgoal.problems import at

_WORDS = Entry(Fate.NOTE, "words that no document needs")
_IGNORED = Entry(Fate.PASSED_OVER, "named in ignore")


def close_ledger(
    table: PlainTable, used: Mapping[int, str], is_a_statement: Callable[[str], bool], *, minds_words: bool
) -> list[str]:
    """The table's warnings. `used` says what each column was used as. An unused one of words may be minded too."""
    source = table.source
    naming = table.naming
    for column in range(len(table.headers)):
        if column in used or column in naming:
            entry = Entry(Fate.USED, used[column]) if column in used else NAME
        else:
            entry = _unused(table, column, minds_words=minds_words)
        source.record(source.rows, column, entry)
    _warn_of_rows_not_read(table, [i for i in used if i not in naming], is_a_statement)
    _warn_of_words_cut_off(table)
    return list(warnings_of(source.sheet.ledger, failed=bool(table.problems)))


def _unused(table: PlainTable, column: int, *, minds_words: bool) -> Entry:
    source = table.source
    if column in source.ignored_columns:
        return _IGNORED
    has_numbers = source.holds_numbers(column)
    if not has_numbers and not minds_words:
        return _WORDS
    words = f'the column "{source.title_of(column)}" is not used. '
    if not has_numbers and "reason" not in map(str.casefold, table.headers):
        words += f"To print it with each finding, {source.renamed(column, 'Reason')}. "
    words += f"To leave it out, {source.cures.on_table('ignore', source.name(column))}."
    return Entry(Fate.UNEXPLAINED, "in a column that is not used", at(source.header_place(column), words))


def _warn_of_rows_not_read(table: PlainTable, columns: list[int], is_a_statement: Callable[[str], bool]) -> None:
    """A row with no name, or with one like a note's or a total's, is not among the stocks."""
    source, sheet = table.source, table.source.sheet
    read = {row.index for row in source.rows}
    for row in sheet.filled_rows(source.first_row):
        entries = [entry for address in sheet.filled(row) if (entry := sheet.ledger.entry(address))]
        if row in read or table.problems or any(entry.warning or entry.fate is Fate.HEADER for entry in entries):
            continue
        texts = {i: values.text_of(sheet.cell(row, i)) for i in columns}
        if stating := [i for i, text in texts.items() if text and is_a_statement(text)]:
            skip = sheet.cures.on_table("skip", str(row + 1))
            words = f'"{texts[stating[0]]}" is not read, since its row names no stock. If that is right, {skip}.'
            sheet.ledger.warnings.append(at(sheet.place(row, stating[0]), words))


def _warn_of_words_cut_off(table: PlainTable) -> None:
    sheet = table.source.sheet
    for row in table.sound_rows:
        if beyond := [address for address in sheet.filled(row.index) if address[1] >= len(table.headers)]:
            joined, skip = sheet.rejoined(beyond), sheet.cures.on_table("skip", cell_names(beyond))
            words = f"the words beyond the last header are not read. If that is right, {skip}."
            words += f" If a comma cut them from the cell before, {joined}." if joined else ""
            sheet.ledger.warnings.append(at(sheet.place(*beyond[0]), words))
