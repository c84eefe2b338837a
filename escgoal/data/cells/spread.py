"""A sheet whose few cells lie far apart, as when a key was pressed in its last row or column.

The reader of values fills the whole rectangle, which could be billions of cells. So it is given the sheet with its
empty rows and columns closed up, and the values are then put back in their places.
"""

from dataclasses import dataclass, field

from escgoal.data.cells.addresses import Address
from escgoal.data.cells.grid import Cell

# A rectangle smaller than this is quicker to read whole.
_LARGE = 2_000_000


@dataclass
class Spread:
    """`rows` gives the length of each row that holds anything, and `columns` are those that do."""

    rows: dict[int, int] = field(default_factory=dict)
    columns: set[int] = field(default_factory=set)

    def add(self, address: Address) -> None:
        row, column = address
        self.rows[row] = max(self.rows.get(row, 0), column + 1)
        self.columns.add(column)

    @property
    def height(self) -> int:
        return max(self.rows, default=-1) + 1

    @property
    def _rectangle(self) -> int:
        return self.height * (max(self.columns, default=-1) + 1)

    @property
    def is_thin(self) -> bool:
        return self._rectangle > max(_LARGE, 2 * len(self.rows) * len(self.columns))

    @property
    def cells_to_read(self) -> int:
        return max(len(self.rows) * len(self.columns), sum(self.rows.values())) if self.is_thin else self._rectangle

    def closed_up(self) -> tuple[dict[int, int], dict[int, int]]:
        """Where each row and each column goes."""
        rows, columns = ({old: new for new, old in enumerate(sorted(each))} for each in (self.rows, self.columns))
        return rows, columns

    def put_back(self, closed: list[list[Cell]]) -> list[list[Cell]]:
        rows: list[list[Cell]] = [[] for _ in range(self.height)]
        columns = sorted(self.columns)
        for row, cells in zip(sorted(self.rows), closed, strict=False):
            for column, cell in zip(columns, cells, strict=False):
                if cell != "":
                    rows[row] += [*[""] * (column - len(rows[row])), cell]
        return rows
