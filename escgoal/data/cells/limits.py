"""How large a table's file may be. The limits keep a run within a laptop's memory, and `size_limit` raises them."""

import math
from dataclasses import dataclass
from pathlib import Path

from escgoal.data.problems import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES, InputError
from escgoal.data.spec.cures import Cures

_USUAL_MEGABYTES = MAX_FILE_BYTES / 1e6


@dataclass(frozen=True)
class Limits:
    """`megabytes` is the limit on the file itself. The others rise in step with it.

    A table that takes no keys has no `cures`.
    """

    path: Path
    megabytes: float | None = None
    cures: Cures | None = None

    @property
    def file_bytes(self) -> int:
        return self._raised(MAX_FILE_BYTES)

    def _raised(self, limit: int) -> int:
        return round(limit * max(self.megabytes or 0, _USUAL_MEGABYTES) / _USUAL_MEGABYTES)

    def check_file(self, size: int) -> None:
        if size > self.file_bytes:
            words = f"the file is {size / 1e6:,.0f} MB and the limit is {self.file_bytes / 1e6:,.0f} MB."
            raise self._refusal(words, size / MAX_FILE_BYTES)

    def check_unpacked(self, size: int) -> None:
        if size > (limit := self._raised(MAX_UNPACKED_BYTES)):
            words = f"the workbook unpacks to {size / 1e6:,.0f} MB and the limit is {limit / 1e6:,.0f} MB."
            raise self._refusal(words, size / MAX_UNPACKED_BYTES)

    def check_sheet(self, rows: int, cells: int) -> None:
        most_rows, most_cells = self._raised(MAX_ROWS), self._raised(MAX_CELLS)
        if rows > most_rows or cells > most_cells:
            words = (
                f"a sheet has {rows:,} rows and {cells:,} cells, and the limits are {most_rows:,} and {most_cells:,}."
            )
            raise self._refusal(words, max(rows / MAX_ROWS, cells / MAX_CELLS))

    def _refusal(self, words: str, times_the_usual: float) -> InputError:
        """The cure leaves room, since a sheet may be refused before all of it is counted."""
        if self.cures is None:
            return InputError(f"{self.path}: {words} Save a smaller copy.")
        cure = self.cures.on_table("size_limit", math.ceil(2 * times_the_usual) * _USUAL_MEGABYTES)
        return InputError(
            f"{self.path}: {words} Save the yearly totals in a file of their own; or if this computer has the memory, "
            f"{cure}."
        )
