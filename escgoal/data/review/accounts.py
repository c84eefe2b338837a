"""Closes the ledger of a table of findings or listings, so that nothing in it is passed over unseen."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from escgoal.data.cells.ledger import IGNORED, NAME, NOT_USED, Entry, Fate
from escgoal.data.plain import PlainRow, PlainTable


@dataclass(frozen=True)
class WordsRead:
    """A table of findings or listings as it was read, for the checks. `used` says what each column was used as."""

    table: PlainTable
    used: Mapping[int, str]
    is_a_statement: Callable[[str], bool]
    holds_findings: bool

    def close_ledger(self, of_other_regions: Sequence[PlainRow] = ()) -> None:
        source, passed = self.table.source, {row.place.row for row in of_other_regions}
        rows = [row for row in source.rows if row.index not in passed]
        entries = dict.fromkeys(source.ignored_columns, IGNORED) | dict.fromkeys(self.table.naming, NAME)
        entries |= {column: Entry(Fate.USED, role) for column, role in self.used.items()}
        for column in range(len(self.table.headers)):
            source.record(rows, column, entries.get(column, NOT_USED))
            source.record(source.rows if passed else (), column, Entry(Fate.NOT_CHOSEN, "of another region"))
