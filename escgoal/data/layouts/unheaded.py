"""A table of goals, findings or listings that has no row of headers, so that the key `headers` stands for one."""

import re
from collections.abc import Sequence
from itertools import islice

from escgoal.data.cells import values
from escgoal.data.layouts.header_rows import Header
from escgoal.data.layouts.sheet import Sheet
from escgoal.problems import Choices
from escgoal.stock.names import SPECIES, species_of

_ROWS_SAMPLED = 30
_KINDS = {
    "Type": re.compile(r"(?:LB )?[BSO]EG|in-?river", re.IGNORECASE),
    "Level": re.compile(r"yield|management|conservation", re.IGNORECASE),
    "Goal": re.compile(r"(?:(?:LB )?[BSO]EG )?[\d,]+ ?[-–] ?[\d,]+", re.IGNORECASE),
    "Recommendation": re.compile(r"(?:no change|eliminate|(?:change|expand) to|establish)\b.*", re.IGNORECASE),
}


def given_header(names: Sequence[str]) -> Header:
    """It stands above the sheet's first row."""
    return Header(-1, -1, tuple(names), tuple(names), ("",) * len(names), "")


def choice_of_headers(sheet: Sheet) -> Choices:
    """Where the first row of several cells already holds a number, a species, a goal or a finding."""
    rows = [row for row in islice(sheet.filled_rows(), _ROWS_SAMPLED) if len(sheet.filled(row)) > 1]
    if (
        sheet.keys.headers
        or not rows
        or not any(_kind([values.text_of(sheet.cell(*each))]) for each in sheet.filled(rows[0]))
    ):
        return {}
    width = max(sheet.filled(row)[-1][1] for row in rows) + 1
    columns = ([values.text_of(cell) for row in rows if (cell := sheet.cell(row, i)) != ""] for i in range(width))
    names = _names([_kind(texts) if texts else "empty" for texts in columns])
    return {"If it has no row of headers, and these are its columns": sheet.cures.on_table("headers", ",".join(names))}


def _kind(texts: list[str]) -> str | None:
    """None for other words."""
    if all(values.is_numeric(text) or values.is_missing(text) for text in texts):
        return "number"
    if all(species_of(text) in SPECIES for text in texts):
        return "Species"
    return next((kind for kind, pattern in _KINDS.items() if any(map(pattern.fullmatch, texts))), None)


def _names(kinds: list[str | None]) -> list[str]:
    """Numbers and plain words take their usual names in the usual order."""
    of_numbers = iter(("Listed", "Delisted") if "Level" in kinds else ("Lower", "Upper", "Since", "Until"))
    says_something = any(kind == "number" or kind in _KINDS for kind in kinds)
    of_words = iter(("Stock", "Reason") if says_something else ("Stock", "Recommendation", "Reason"))
    names: list[str] = []
    for kind in kinds:
        if kind in ("number", "empty"):
            names.append(next(of_numbers, "Other") if {"Stock", "Type"} & set(names) else "Other")
        else:
            names.append(kind or next(of_words, "Other"))
    return names
