"""How large a table's file may be. The limits keep a run within a laptop's memory, and `size_limit` raises them."""

import math
from dataclasses import dataclass
from pathlib import Path

from escgoal import files
from escgoal.problems import MAX_CELLS, MAX_FILE_BYTES, MAX_ROWS, MAX_STOCKS, MAX_UNPACKED_BYTES, InputError, at
from escgoal.spec.cures import Cures

_USUAL_MEGABYTES = MAX_FILE_BYTES / 1e6
# A stock may have a few rows, for its several goals or kinds of count.
_MOST_LISTED = 10 * MAX_STOCKS
_TOTALS_ALONE = "Save the yearly totals in a file of their own"


@dataclass(frozen=True)
class Limits:
    """`megabytes` is the limit on the file itself. The others rise in step with it."""

    path: Path
    megabytes: float | None
    cures: Cures

    @property
    def file_bytes(self) -> int:
        return self._raised(MAX_FILE_BYTES)

    def _raised(self, limit: int) -> int:
        if files.is_confined():
            return limit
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

    def check_stocks(self, count: int) -> None:
        if count > (limit := self._raised(MAX_STOCKS)):
            words = f"there are {count:,} stocks, and the limit is {limit:,} a run."
            raise self._refusal(words, count / MAX_STOCKS, "Split them up")

    def check_listed(self, rows: int, years: int = 1) -> None:
        """For a table with a row or a few for each stock."""
        most_rows, most_counts = self._raised(_MOST_LISTED), self._raised(MAX_ROWS)
        if rows > most_rows:
            words = f"a table lists {rows:,} rows, and the limit is {most_rows:,}."
            raise self._refusal(words, rows / _MOST_LISTED, "Split it up")
        if rows * years > most_counts:
            words = f"a table has {rows:,} rows of {years:,} years, and the limit is {most_counts:,} counts."
            raise self._refusal(words, rows * years / MAX_ROWS, "Split it up")

    def _refusal(self, words: str, times_the_usual: float, instead: str = _TOTALS_ALONE) -> InputError:
        """The cure leaves room, since a sheet may be refused before all of it is counted."""
        cure = self.cures.on_table("size_limit", math.ceil(2 * times_the_usual) * _USUAL_MEGABYTES)
        return InputError(at(self.path, f"{words} {instead}.", {"If this computer has the memory": cure}))
