"""A published figure beside ours, and the printed tables and example stocks that they come from."""

import csv
import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import escgoal
from escgoal.analyses.assessment import Assessment
from escgoal.stock import Stock
from studies.pages import EXAMPLES


@dataclass(frozen=True)
class Figure:
    """With no tolerance, a figure is shown for its difference to be explained, and is not a target."""

    name: str
    printed: float
    ours: float
    tolerance: float | None
    relative: bool = False
    note: str = ""
    known_miss: float | None = None  # For a figure that misses its tolerance: the difference that its note explains.

    @property
    def difference(self) -> float:
        return self.ours / self.printed - 1 if self.relative else self.ours - self.printed

    @property
    def agrees(self) -> bool:
        return self.tolerance is None or abs(self.difference) <= self.tolerance + 1e-9


def within(name: str, printed: float, ours: float, share: float | None, note: str = "") -> Figure:
    return Figure(name, printed, ours, share, True, note)


def worst(name: str, figures: Sequence[Figure], note: str = "") -> Figure:
    """A whole table, by its cell that differs most."""
    found = max(figures, key=lambda figure: abs(figure.difference))
    return dataclasses.replace(found, name=f"{name}: worst of {len(figures)} ({found.name})", note=note)


def printed(stock: str, name: str) -> list[dict[str, Any]]:
    def value(text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            return text

    with (Path(__file__).parent / "printed" / stock / f"{name}.csv").open(encoding="utf-8") as file:
        return [{key: value(text) for key, text in row.items()} for row in csv.DictReader(file)]


def stock(name: str, **overrides: Any) -> Stock:
    return escgoal.load(EXAMPLES / name, overrides={key.replace("__", "."): value for key, value in overrides.items()})[
        0
    ]


@cache
def assessed(name: str) -> Assessment:
    return escgoal.assess(stock(name))
