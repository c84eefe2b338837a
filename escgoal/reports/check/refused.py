"""What can still be shown of a stock that was refused."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from escgoal.data.cells.values import number_of
from escgoal.data.layouts.table import Table
from escgoal.data.read.draft import Draft
from escgoal.stock.series import ByYear


@dataclass(frozen=True)
class Refused:
    """`tables` hold the stock's own rows."""

    name: str
    tables: list[Table]

    def columns(self) -> Iterator[tuple[str, ByYear]]:
        """Each column of numbers as it is written, less the cells that are no count and the years that repeat."""
        for table in self.tables:
            times, decimal = Counter(row.year for row in table.rows), table.sheet.keys.decimal or table.decimal or "."
            for column in table.number_columns:
                numbers = {
                    row.year: number_of(row.cells[column], decimal) for row in table.rows if times[row.year] == 1
                }
                values = {year: each.value for year, each in numbers.items() if year and each and each.value >= 0}
                yield table.title_of(column), values


def refused_stocks(drafts: Iterable[Draft]) -> Iterator[Refused]:
    """Rows that several stocks or series share are given once."""
    seen: set[tuple[Table, int, int]] = set()
    for draft in drafts:
        tables = draft.tables_read
        if not tables and draft.table:
            tables = [replace(draft.table, rows=draft.member.rows or draft.table.rows, part_of=draft.table.whole)]
        by_rows = {(table.whole, table.rows[0].index, len(table.rows)): table for table in tables if table.rows}
        if fresh := [table for rows, table in by_rows.items() if rows not in seen]:
            yield Refused(str(draft.raw.get("name", draft.label)), fresh)
        seen.update(by_rows)
