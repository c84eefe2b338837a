"""Closes the ledger of a table of findings or listings, so that nothing in it is passed over unseen."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from escgoal.data.cells.ledger import IGNORED, NAME, NOT_USED, Entry, Fate
from escgoal.data.plain import PlainTable


@dataclass(frozen=True)
class WordsRead:
    """A table of findings or listings as it was read, for the checks. `used` says what each column was used as."""

    table: PlainTable
    used: Mapping[int, str]
    is_a_statement: Callable[[str], bool]
    holds_findings: bool

    def close_ledger(self) -> None:
        source = self.table.source
        entries = dict.fromkeys(source.ignored_columns, IGNORED) | dict.fromkeys(self.table.naming, NAME)
        entries |= {column: Entry(Fate.USED, role) for column, role in self.used.items()}
        for column in range(len(self.table.headers)):
            source.record(source.rows, column, entries.get(column, NOT_USED))
