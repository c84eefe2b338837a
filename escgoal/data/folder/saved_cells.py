"""Turns the addresses in a table's keys into labels for saving, and saved labels back into today's addresses."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from escgoal.data.cells.addresses import Area, cell_name, letter, lettered_column
from escgoal.data.folder.labels import Labels
from escgoal.problems import InputError, Problems, at, quoted
from escgoal.spec.cures import Cures, can_be_quoted
from escgoal.spec.keys import CELL_KEYS, SheetKeys, one_or_many
from escgoal.spec.overrides import applied
from escgoal.spec.review_file import Block, RowLabel, SavedCell, TablePlace
from escgoal.spec.toml import Raw, validated

_BY_VALUE = "column holding "
_NAMING_COLUMNS = {
    "column", "columns", "year", "ignore", "where", "cv", "se", "less", "streams", "stocks", "rate", "rate_cv",
    "effort", "sample_size", "incomplete", "hatchery",
}  # fmt: skip


def to_save(keys: Raw, labels: Labels) -> Raw:
    """The overrides of one table, with `cells` and `block` for those that name addresses."""
    of_cells = {key: value for key, value in keys.items() if key.partition(".")[0] in CELL_KEYS and value is not None}
    given = validated(SheetKeys, applied({}, of_cells, labels.grid.label), labels.grid.label)
    cells = [_saved(labels, name) | {"read_as": text} for name, text in (given.read_as or {}).items()]
    for key in ("skip", "accept"):
        cells += [each | {key: True} for name in getattr(given, key) or () for each in _saved_area(labels, name)]

    def by_value(name: str) -> str:
        column = lettered_column(name)
        is_a_header = any(labels.text(address).casefold() == name.casefold() for address in labels.filled)
        label = labels.of_column(column) if column is not None and not is_a_header else None
        return _BY_VALUE + label if label else name

    saved: Raw = _with_columns({key: value for key, value in keys.items() if key not in of_cells}, by_value)
    if given.range:
        block = _saved_block(labels, Area.named(given.range))
        saved |= {"range": given.range} if block is None else {"block": block}
    return saved | ({"cells": cells} if cells else {})


def _saved(labels: Labels, name: str) -> Raw:
    area = Area.named(name)
    row, column, was = labels.of_row(area.top), labels.of_column(area.left), labels.text((area.top, area.left))
    return {"row": row, "column": column, "was": was} if row and column else {"at": name, "was": was}


def _saved_area(labels: Labels, name: str) -> Iterator[Raw]:
    area = Area.named(name)
    inside = [address for address in labels.filled if address in area]
    if not re.search("[A-Z]", name):
        for row, first in sorted(dict(reversed(inside)).items()):
            label = labels.of_row(row)
            yield {"row": label} if label else {"at": str(row + 1), "was": labels.text((row, first))}
    elif not re.search(r"\d", name):
        for column in sorted({column for _, column in inside}):
            yield {"column": header} if (header := labels.of_column(column)) else {"at": letter(column)}
    else:
        yield from (_saved(labels, cell_name(address)) for address in inside or [(area.top, area.left)])


def _saved_block(labels: Labels, area: Area) -> Raw | None:
    """A block ends where the next thing begins, so it takes in the rows and columns that are added to it."""
    inside = [address for address in labels.filled if address in area]
    under = [row for row, column in labels.filled if row > area.bottom and area.left <= column <= area.right]
    beside = [column for row, column in labels.filled if column > area.right and area.top <= row <= area.bottom]
    if not inside:
        return None
    top, left = inside[0][0], min(column for _, column in inside)
    block: Raw = {"top": labels.of_row(top, left=left), "left": labels.of_column(left)}
    block |= {"above": labels.of_row(min(under), top, left)} if under else {}
    block |= {"left_of": labels.of_column(min(beside))} if beside else {}
    return block if all(block.values()) else None


def _with_columns(value: Any, rename: Callable[[str], str], key: str = "") -> Any:
    if isinstance(value, dict):
        is_by_column = key in ("where", "columns")
        return {
            rename(name) if is_by_column else name: item
            if is_by_column
            else _with_columns(item, rename, name.rpartition(".")[2])
            for name, item in value.items()
        }
    if isinstance(value, list):
        return [_with_columns(item, rename, key) for item in value]
    return rename(value) if isinstance(value, str) and key in _NAMING_COLUMNS else value


def as_addresses(keys: Raw, place: TablePlace, labels: Labels, cures: Cures) -> Raw:
    """The keys with those that were saved by label. `cures` change the table's entry in escgoal.toml."""
    problems, found = Problems(), dict[str, Any]()

    def by_letter(name: str) -> str:
        if not name.startswith(_BY_VALUE):
            return name
        return f"column {letter(_column(labels, name.removeprefix(_BY_VALUE)))}"

    for key, value in keys.items():
        with _asking(problems, cures, key):
            found[key] = _with_columns(value, by_letter, key)
    with _asking(problems, cures, "block"):
        found |= {"range": str(_area(labels, place.block))} if place.block else {}
    for number, cell in enumerate(place.cells, 1):
        with _asking(problems, cures, f"cells.{number}"):
            name = address_of(labels, cell)
            _require_unchanged(labels, name, cell.was, Cures(cures.file, f"{cures.section}.cells.{number}"))
            if cell.read_as is not None:
                found["read_as"] = {**found.get("read_as", {}), name: cell.read_as}
            for key in (key for key in ("skip", "accept") if getattr(cell, key)):
                found[key] = [*one_or_many(found.get(key, [])), name]
    problems.raise_any()
    return found


@contextmanager
def _asking(problems: Problems, cures: Cures, key: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        problems.found += error.offering({"To forget that answer": cures.on_table(key, "")}).problems


def address_of(labels: Labels, cell: SavedCell) -> str:
    column = letter(_column(labels, cell.column)) if cell.column else ""
    if not (name := cell.at or column + (str(_row(labels, cell.row) + 1) if cell.row else "")):
        raise InputError(at(labels.grid.label, "one of its cells in escgoal.toml names no row and no column."))
    return name


def _require_unchanged(labels: Labels, name: str, was: str | None, cures: Cures) -> None:
    area = Area.named(name)
    now = next((labels.text(address) for address in labels.filled if address in area), "") if was is not None else was
    if now != was:
        words = f'an answer was saved when this held "{was}", and it now holds "{now}".'
        keep = cures.on_table("was", now if now and can_be_quoted(now) else "")
        raise InputError(at(labels.ledger.place(area.top, area.left, f"cell {name}"), words, {"To keep it": keep}))


def _area(labels: Labels, block: Block) -> Area:
    top, left = _row(labels, block.top) if block.top else 0, _column(labels, block.left) if block.left else 0
    bottom = _row(labels, block.above, top) if block.above else len(labels.grid.rows)
    inside = [(row, column) for row, column in labels.filled if top <= row < bottom]
    right = _column(labels, block.left_of) if block.left_of else max((column for _, column in inside), default=0) + 1
    return Area(top, left, bottom - 1, right - 1)


def _column(labels: Labels, label: str) -> int:
    if (column := labels.column(label)) is None:
        raise _gone(labels, f'the column "{label}"')
    return column


def _row(labels: Labels, label: RowLabel, below: int | None = None) -> int:
    rows = labels.rows(label) if below is None else [row for row in labels.rows(label) if row > below][:1]
    if len(rows) != 1:
        raise _gone(labels, f"the row of {quoted(label.values())}")
    return rows[0]


def _gone(labels: Labels, what: str) -> InputError:
    return InputError(at(labels.ledger.place(), f"a saved answer is about {what}, which has gone or is there twice."))
