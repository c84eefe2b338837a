"""A table of JAGS draws, with a row for each draw and a column for each parameter."""

from difflib import get_close_matches
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from escgoal.data.cells.addresses import cell_name
from escgoal.data.cells.values import decimal_mark, is_numeric, number_of, text_of
from escgoal.data.layouts import headers
from escgoal.data.layouts.sheet import Sheet
from escgoal.problems import InputError, Problems, at, spans

PARAMETERS = {
    "ln_alpha": ("lnalpha", "logalpha"),
    "beta": ("beta",),
    "sigma": ("sigmawhite", "sigmaw", "sigma", "sigmar"),
    "phi": ("phi",),
}
_KNOWN = {spelling for spellings in PARAMETERS.values() for spelling in spellings}
_ROWS_SEARCHED = 20
_DRAWS_SAMPLED = 200
# A longer cure would not fit on a command line.
_MOST_SKIPPED = 500


def read_draws(sheet: Sheet, given: list[str] | None) -> dict[str, NDArray[np.float64]]:
    """`given` are the headers of a table that has no row of them."""
    draws = _Draws(sheet, given)
    found = {name: draws.of(name) for name in PARAMETERS}
    draws.problems.raise_any()
    return found


class _Draws:
    def __init__(self, sheet: Sheet, given: list[str] | None) -> None:
        self.sheet, self.problems = sheet, Problems()
        self.problems.found += sheet.damage()
        top_rows = list(islice(sheet.filled_rows(), _ROWS_SEARCHED))
        self.header = max(top_rows, key=lambda row: len(_KNOWN.intersection(self._keys(row))), default=0)
        self.rows = list(sheet.filled_rows(0 if given else self.header + 1))
        self.names = list(map(headers.key, given)) if given else self._keys(self.header)
        if not given and top_rows and all(is_numeric(sheet.cell(*each)) for each in sheet.filled(self.header)):
            usual = "lnalpha,beta,phi,sigma" if len(self.names) >= len(PARAMETERS) else "lnalpha,beta,sigma"
            choices = {"If these are its columns, in this order": sheet.cures.on_table("headers", usual)}
            raise InputError(at(sheet.place(), "there is no row of headers.", choices))
        # R's write.table gives row names no header.
        self.shift = int(bool(self.rows) and all(len(sheet.rows[row]) == len(self.names) + 1 for row in self.rows))
        if len(self.rows) < 2:
            self.problems.add(sheet.place(), "there are no draws. Save one row for each draw.")

    def _keys(self, row: int) -> list[str]:
        return [headers.key(text_of(cell)) for cells in self.sheet.rows[row : row + 1] for cell in cells]

    def of(self, name: str) -> NDArray[np.float64]:
        """With no column of phi, the errors were independent."""
        header = next((self.names.index(each) for each in PARAMETERS[name] if each in self.names), None)
        if header is None:
            if name != "phi":
                self._refuse_absent(name)
            return np.zeros(len(self.rows))
        column = header + self.shift
        cells = [self.sheet.cell(row, column) for row in self.rows]
        decimal = decimal_mark(cells[:_DRAWS_SAMPLED]) or "."
        values = np.array([number.value if (number := number_of(cell, decimal)) else np.nan for cell in cells])
        valid = {"ln_alpha": np.isfinite(values), "phi": np.abs(values) < 1}.get(name, values > 0)
        if impossible := [self.rows[i] for i in np.flatnonzero(~valid)]:
            self._refuse_impossible(impossible, column, self.names[header])
        return values

    def _refuse_absent(self, name: str) -> None:
        wanted = PARAMETERS[name][0] if name == "ln_alpha" else name
        others = [each for each in self.names if each not in _KNOWN]
        # Alpha itself is not its logarithm, however alike their names.
        near = get_close_matches(wanted, [each for each in others if not each.startswith("alpha")], 1)
        words = f"there is no column {wanted}. Save lnalpha, beta, phi and sigma."
        choices = {}
        if near and self.header not in self.rows[:1]:
            address = (self.header, self.names.index(near[0]))
            label = f'If "{text_of(self.sheet.cell(*address))}" holds it'
            choices[label] = self.sheet.cures.read_as(cell_name(address), wanted)
        self.problems.add(self.sheet.place(), words, choices)

    def _refuse_impossible(self, rows: list[int], column: int, header: str) -> None:
        text = text_of(self.sheet.cell(rows[0], column))
        words = f'"{text}" is not a possible draw. Beta and sigma are positive, and phi lies between -1 and 1.'
        runs = spans((row + 1 for row in rows), dash=":")
        which = "that draw" if len(rows) == 1 else f"the {len(rows):,} such draws"
        are_few = len(runs) <= _MOST_SKIPPED and len(rows) < len(self.rows) / 2
        skip = self.sheet.cures.on_table("skip", ",".join(runs)) if are_few else None
        self.problems.add(self.sheet.place(rows[0], column, header), words, {f"To leave out {which}": skip})
