"""Finds a table's header, and joins its several rows into one name for each column."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from escgoal.data.cells import ledger
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.values import is_date, is_missing, is_numeric, looks_numeric, remarked_year, year_of
from escgoal.data.layouts import goal_headers, headers, multipliers
from escgoal.data.layouts.age_headers import age_of, header_text
from escgoal.data.layouts.notes import is_footnote, line_of
from escgoal.data.layouts.sheet import Sheet

MOST_HEADER_ROWS = 3
_LONGEST_SPAN = 6  # Words. More make a title.
_ROWS_SAMPLED = 8
_WHICH_GOAL = frozenset({"current", "existing", "recommended", "proposed", "new"})
_EARLIER = frozenset({"old", "former", "prior", "original", "past"})


@dataclass(frozen=True)
class Header:
    """`names` are the rows joined. `own` is each column's lowest cell, and `spans` what is written above that."""

    top: int
    bottom: int
    names: tuple[str, ...]
    own: tuple[str, ...]
    spans: tuple[str, ...]
    title: str
    row_keys: tuple[list[str], ...] = ()

    def is_repeated_in(self, cells: Sequence[Cell]) -> bool:
        filled = len(cells) - cells.count("")
        first = next((headers.key(header_text(cell)) for cell in cells if cell != ""), "")
        return any(len(keys) == filled and keys[0] == first and keys == keys_of(cells) for keys in self.row_keys)

    def widened(self, width: int) -> "Header":
        blank = ("",) * (width - len(self.names))
        return replace(self, names=self.names + blank, own=self.own + blank, spans=self.spans + blank)


def keys_of(cells: Sequence[Cell]) -> list[str]:
    return [headers.key(header_text(cell)) for cell in cells if cell != ""]


def read_header(sheet: Sheet, row: int, first_column: int, continues: Callable[[int], bool]) -> Header:
    """The header around a row that is known to be in it, with the titles above it.

    `first_column` is that of the years or names, and `continues` says whether a row beneath is more header.
    """
    top = bottom = row
    while bottom + 1 < len(sheet.rows) and bottom - row < MOST_HEADER_ROWS - 1 and continues(bottom + 1):
        bottom += 1
    while top > 0 and row - top < MOST_HEADER_ROWS - 1 and _spans_columns(sheet, top - 1, first_column):
        top -= 1
    width = max(len(sheet.rows[each]) for each in range(top, bottom + 1))
    texts = [[header_text(sheet.cell(each, column)) for column in range(width)] for each in range(top, bottom + 1)]
    sample = list(islice(sheet.filled_rows(bottom + 1), _ROWS_SAMPLED))
    wordy = [
        any(_is_words(sheet.cell(each, column)) for each in sample if _has_numbers(sheet, each))
        for column in range(width)
    ]
    names, spans, unjoined = list(texts[-1]), [""] * width, []
    for each in reversed(range(top, bottom)):
        upper = texts[each - top]
        over = _spread(sheet, each, upper, names, wordy, first_column, is_title_row=each < row)
        unjoined += [text for text in upper if text and text not in over]
        spans = [
            f"{text} {span}".strip() if name else span for text, span, name in zip(over, spans, names, strict=True)
        ]
        names = list(map(_joined, over, names, wordy))
    own = [next((line[column] for line in reversed(texts) if line[column]), "") for column in range(width)]
    own = [header_text(sheet.grid.cell((bottom, i))) if (bottom, i) in sheet.replaced else own[i] for i in range(width)]
    for each in range(top, bottom + 1):
        sheet.record_row(each, ledger.HEADER)
    title = "\n".join([_read_titles(sheet, top), *unjoined])
    row_keys = tuple(keys_of(sheet.rows[each]) for each in range(top, bottom + 1))
    return Header(top, bottom, tuple(names), tuple(own), tuple(spans), title, row_keys)


def _read_titles(sheet: Sheet, top: int) -> str:
    """The words above a table. A number there that is no year or date is not a title."""
    rows = [row for row in range(top) if sheet.filled(row)]
    for row in rows:
        if not _holds_working(sheet.rows[row]):
            sheet.record_row(row, ledger.TITLE)
        elif any(map(year_of, sheet.rows[row])) or headers.derivation(line_of(sheet.rows[row])) == "goal":
            sheet.record_unexplained([row], "above the header")
        else:
            sheet.record_row(row, ledger.Entry(ledger.Fate.NOT_CHOSEN, "above the header"))
    # A range hides the titles, but what they say of the units still holds.
    hidden = sheet.grid.rows[max(top - MOST_HEADER_ROWS, 0) : top] if sheet.area else []
    return "\n".join(line_of(cells) for cells in (*(sheet.rows[row] for row in rows), *hidden))


def _holds_working(cells: Sequence[Cell]) -> bool:
    numbers = list(filter(is_numeric, cells))
    return not all(map(year_of, numbers)) or (bool(numbers) and headers.derivation(line_of(cells)) == "goal")


def _is_words(cell: Cell) -> bool:
    return not is_missing(cell) and not looks_numeric(cell)


def _has_numbers(sheet: Sheet, row: int) -> bool:
    return any(map(is_numeric, sheet.rows[row]))


def _spans_columns(sheet: Sheet, row: int, first_column: int) -> bool:
    """Whether a row just above a header is more header, and not a title."""
    filled = {column: sheet.cell(row, column) for _, column in sheet.filled(row)}
    texts = [header_text(cell) for cell in filled.values()]
    if not filled or max(filled) <= first_column or is_footnote(line_of(texts)):
        return False
    if all(re.fullmatch(rf"\D+{column + 1}", text) for column, text in zip(filled, texts, strict=True)):
        return False  # Such as X1, X2 and X3, which R gives to columns that had no names.
    if any((is_numeric(text) or is_date(text)) and not age_of(text) and not year_of(text) for text in texts):
        return False
    if any(":" in text or len(text.split()) > _LONGEST_SPAN or headers.words(text)[:1] == ("table",) for text in texts):
        return False
    (column, text), *others = zip(filled, texts, strict=True)
    below = header_text(sheet.cell(row + 1, column))
    is_understood = headers.is_known(text) or multipliers.stated_multiplier(text) or _spans_a_goal(text)
    return bool(others or is_understood) or not below


def _spans_a_goal(text: str) -> bool:
    return headers.derivation(text) == "goal" or headers.key(text) in _WHICH_GOAL


def _stands_alone(name: str) -> bool:
    """Whether a header says what it holds with no help from one that spans it."""
    is_only_a_fishery = headers.fisheries(name) and not {"harvest", "catch"}.intersection(headers.words(name))
    return (headers.quantity(name) in headers.QUANTITIES and not is_only_a_fishery) or headers.is_named(name, "year")


def _spread(
    sheet: Sheet, row: int, upper: list[str], lower: list[str], wordy: list[bool], first: int, *, is_title_row: bool
) -> list[str]:
    """The text of a header row over each column. Merged cells say how far it reaches; without them it is inferred."""
    merged = {area.left: area.right for area in sheet.grid.merged if area.top == row and area.right > area.left}
    is_lone = is_title_row and sum(map(bool, upper)) == 1
    named = [headers.key(name) for name in lower if name]
    over, has_twins = list(upper), len(set(named)) < len(named)
    for start, text in enumerate(upper):
        if not text:
            continue
        end = min(merged.get(start, start), len(upper) - 1)
        if not merged and start != first and lower[start] and _reaches_on(text, lower[start]):
            while end + 1 < len(upper) and not upper[end + 1] and _covers(text, lower[end + 1], wordy[end + 1]):
                end += 1
        is_a_title = is_lone and _stands_alone(lower[start]) and (end > start or bool(headers.quantity(text)))
        for column in range(start, end + 1):
            is_idle = is_title_row and not has_twins and _adds_nothing(text, lower[column])
            over[column] = "" if is_a_title or is_idle or (column > start and not lower[column]) else text
    return over


def _adds_nothing(text: str, below: str) -> bool:
    """Whether words that we do not know stand over a header that we do, as a title in several cells may."""
    says_which = headers.is_known(text) or headers.is_kind_of_fish(text) or multipliers.stated_multiplier(text)
    is_understood = headers.quantity(below) or headers.error_of(below) or headers.is_named(below, "year")
    return bool(is_understood) and not says_which


def _reaches_on(text: str, first_below: str) -> bool:
    """One header in two rows, as Sport is over harvest, says nothing of the next column."""
    is_first_line = (
        headers.is_known(text)
        and _stands_alone(first_below)
        and headers.quantity(first_below) != headers.quantity(text)
    )
    return not is_first_line and not headers.is_only_total(text) and not headers.is_named(text, "year")


def _covers(text: str, below: str, holds_words: bool) -> bool:
    if _spans_a_goal(text):
        return goal_headers.goal_part(below) is not None
    spanning, own = headers.quantity(text), headers.quantity(below)
    if not below or holds_words or (headers.is_known(text) and _stands_alone(below) and own != spanning):
        return False
    if year_of(below) or age_of(below) or age_of(text):
        return not headers.is_only_total(below)
    if headers.says_percent(text) or headers.derivation(below) not in (None, "error", "bound", "part"):
        return False
    return not spanning or own in (None, spanning) or (spanning, own) == ("escapement", "count")


def _would_hide(upper: str, lower: str, holds_words: bool) -> bool:
    """Whether a word such as "Details" over Stock or Lower would leave a header that is no longer understood."""
    joined = f"{upper} {lower}"
    if goal_headers.goal_part(lower) and not goal_headers.goal_part(joined):
        return not headers.is_known(upper) and not _EARLIER.intersection(headers.words(upper))
    is_a_waters_name = headers.is_named(lower, "stock") or headers.is_named(lower, "area")
    is_only_a_group = holds_words or not (headers.is_known(upper) or is_a_waters_name)
    return (
        is_only_a_group
        and headers.is_label(lower)
        and not headers.is_label(joined)
        and not goal_headers.goal_part(joined)
    )


def _joined(upper: str, lower: str, holds_words: bool) -> str:
    """Two header rows as one. An age or a year stands alone, unless the other row gives it units."""
    if upper in ("", "NA", lower) or not lower:
        return lower or upper
    if (remarked_year(lower) and not age_of(upper)) or _would_hide(upper, lower, holds_words):
        return lower
    age, other = (lower, upper) if age_of(lower) else (upper, lower)
    if not age_of(age):
        return f"{upper} {lower}"
    return age + " (%)" * headers.says_percent(other) + multipliers.units_of(other)
