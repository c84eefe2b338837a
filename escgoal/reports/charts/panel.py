"""What a figure shows: panels, their axes and their layers of marks. It is plain data, which a drawing is cached by."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from escgoal.analyses.arrays import Estimate
from escgoal.reports.templating.document import text_of
from escgoal.reports.typesetting import numbers

Words = Mapping[str, str]
Mark = Literal["line", "area", "point", "rule", "rect", "bar", "text"]
Row = dict[str, Any]

FULL, HALF = 560, 250


@dataclass(frozen=True)
class Style:
    color: str = "#000000"
    width: float = 1.5
    dash: tuple[int, ...] = ()
    opacity: float = 1.0
    fill: str | None = None
    shape: str = "circle"
    size: float = 24


INK = Style()
HEAVY = Style(width=2.2)
THIN = Style(width=0.8)
DASHED = Style(dash=(6, 3))
DOTTED = Style(width=1, dash=(2, 2))
FAINT = Style("#8c8c8c", 0.5, opacity=0.55)
BAND = Style(fill="#d9d9d9", width=0)
INNER_BAND = Style(fill="#b3b3b3", width=0)
HOLLOW = Style(width=0.9, fill="#ffffff")
FILLED = Style(width=0.9, fill="#000000")
LIGHT_BAR = Style(width=0.4, fill="#d9d9d9")
DARK_BAR = Style(width=0.4, fill="#4d4d4d")
CURRENT = Style("#737373", 1.5, (5, 3))
FINDING = Style("#AB7E4C", 2.2)


@dataclass(frozen=True)
class Axis:
    title: str
    low: float
    high: float
    kind: Literal["number", "fish", "year", "percent"] = "number"
    ticks: tuple[int, ...] = ()

    @classmethod
    def years(cls, title: str, years: Iterable[int], step: int = 1) -> Self:
        ordered = sorted(years)
        return cls(title, ordered[0] - 0.7 * step, ordered[-1] + 0.7 * step, "year")

    @classmethod
    def fish(cls, title: str, values: Iterable[float]) -> Self:
        return cls(title, 0, 1.06 * max(values, default=0) or 1, "fish")

    @classmethod
    def around(cls, title: str, values: Iterable[float]) -> Self:
        ordered = sorted(values)
        margin = 0.06 * (ordered[-1] - ordered[0]) or 1
        return cls(title, ordered[0] - margin, ordered[-1] + margin)

    @classmethod
    def chance(cls, title: str) -> Self:
        return cls(title, 0, 1.02, "percent")

    def held(self, value: float) -> float:
        """Far enough outside the plot to be clipped, and near enough to draw."""
        reach = 20 * (self.high - self.low)
        return float(f"{min(max(value, self.low - reach), self.high + reach):.7g}")


@dataclass(frozen=True)
class Layer:
    """Each row has x and y, and as its mark needs, x2, y2, text or the number of its line.

    `size` is the width of a bar on the x axis, or that of type in points.
    """

    mark: Mark
    style: Style
    rows: list[Row]
    label: str | None
    size: float


class Panel:
    def __init__(self, words: Words, x: Axis, y: Axis, width: int = FULL, height: int = 150, title: str = "") -> None:
        self.words, self.x, self.y, self.width, self.height, self.title = words, x, y, width, height, title
        self.goal_axis: Literal["x", "y"] | None = None
        self.layers: list[Layer] = []
        self._told: list[tuple[float, float, str]] = []

    def tell(self, points: Iterable[tuple[float, float, str]]) -> Self:
        """Words for the HTML to show when a reader points at these places."""
        self._told += [(self.x.held(x), self.y.held(y), text) for x, y, text in points if math.isfinite(x + y)]
        return self

    def _value(self, value: float) -> str:
        form = {"fish": numbers.count, "percent": numbers.percent}.get(self.y.kind, numbers.significant)
        return text_of(form(value))

    def _estimated(self, value: Estimate) -> str:
        is_rough = bool(value.quantiles) and self.y.kind == "fish"
        return numbers.fish(value.median) if is_rough else self._value(value.median)

    def _add(self, mark: Mark, style: Style, rows: list[Row], label: str | None, size: float = 0) -> Self:
        if rows := [row for row in rows if not any(isinstance(v, float) and math.isnan(v) for v in row.values())]:
            self.layers.append(Layer(mark, style, rows, label, size))
        return self

    def lines(
        self, lines: Iterable[Iterable[tuple[float, float]]], style: Style = INK, label: str | None = None
    ) -> Self:
        rows = [{"x": x, "y": y, "line": i} for i, line in enumerate(lines) for x, y in line]
        return self._add("line", style, rows, label)

    def line(self, xs: Iterable[float], ys: Iterable[float], style: Style = INK, label: str | None = None) -> Self:
        return self.lines([zip(xs, ys, strict=True)], style, label)

    def band(
        self,
        xs: Iterable[float],
        lows: Iterable[float],
        highs: Iterable[float],
        style: Style = BAND,
        label: str | None = None,
    ) -> Self:
        rows = [{"x": x, "y": low, "y2": high} for x, low, high in zip(xs, lows, highs, strict=True)]
        return self._add("area", style, rows, label)

    def points(self, points: Iterable[tuple[float, float]], style: Style = FILLED, label: str | None = None) -> Self:
        rows = [{"x": x, "y": y} for x, y in points]
        if self.x.kind == "year" and label:
            self.tell((row["x"], row["y"], f"{row['x']:.0f}, {label}: {self._value(row['y'])}") for row in rows)
        return self._add("point", style, rows, label)

    def segments(
        self, ends: Iterable[tuple[float, float, float, float]], style: Style = THIN, label: str | None = None
    ) -> Self:
        return self._add("rule", style, [dict(zip(("x", "y", "x2", "y2"), end, strict=True)) for end in ends], label)

    def boxes(
        self, corners: Iterable[tuple[float, float, float, float]], style: Style, label: str | None = None
    ) -> Self:
        return self._add("rect", style, [dict(zip(("x", "y", "x2", "y2"), box, strict=True)) for box in corners], label)

    def bars(
        self,
        values: Mapping[int, float],
        style: Style,
        label: str | None = None,
        step: float = 1,
        floors: Mapping[int, float] | None = None,
    ) -> Self:
        floors = floors or {}
        if self.x.kind == "year" and not floors:
            self.tell((year, value, f"{year}: {self._value(value)}") for year, value in values.items())
        rows = [{"x": x, "y": y, "y2": floors.get(x, 0)} for x, y in values.items()]
        return self._add("bar", style, rows, label, 0.76 * step)

    def verticals(self, xs: Iterable[float], style: Style, label: str | None = None) -> Self:
        return self.segments(((x, self.y.low, x, self.y.high) for x in xs), style, label)

    def horizontals(self, ys: Iterable[float], style: Style, label: str | None = None) -> Self:
        return self.segments(((self.x.low, y, self.x.high, y) for y in ys), style, label)

    def texts(self, texts: Iterable[tuple[float, float, str]], color: str = "#000000", size: float = 10) -> Self:
        return self._add("text", Style(color), [{"x": x, "y": y, "text": text} for x, y, text in texts], None, size)

    def series(
        self, values: Mapping[int, Estimate], style: Style = INK, label: str | None = None, step: int = 1
    ) -> Self:
        """Medians by year, broken at gaps, over their 90% intervals where they have them."""
        if any(value.quantiles for value in values.values()):
            if len(values) == 1 + (max(values) - min(values)) // step:
                self.band(
                    values,
                    (v.low for v in values.values()),
                    (v.high for v in values.values()),
                    BAND,
                    self.words["interval"],
                )
            else:
                self.segments(
                    ((x, v.low, x, v.high) for x, v in values.items()), replace(FAINT, width=2), self.words["interval"]
                )
        self.tell((year, value.median, f"{year}: {self._estimated(value)}") for year, value in values.items())
        runs: list[list[tuple[float, float]]] = []
        for year, value in values.items():
            if year - step not in values:
                runs.append([])
            runs[-1].append((year, value.median))
        self.points((run[0] for run in runs if len(run) == 1), replace(FILLED, size=8))
        return self.lines(runs, style, label)

    @property
    def for_script(self) -> dict[str, Any]:
        """What the page's script needs, to turn a place in the panel into values."""
        axes = {name: [axis.low, axis.high] for name, axis in (("x", self.x), ("y", self.y))}
        return axes | {"size": [self.width, self.height], "goal": self.goal_axis, "points": self._told}


@dataclass(frozen=True)
class Chart:
    """Panels in rows. Without a legend, a layer with no label is only lettering or a guide for the eye."""

    rows: list[list[Panel]]
    has_legend: bool

    @property
    def panels(self) -> list[Panel]:
        return [panel for row in self.rows for panel in row]


def figure(*rows: Panel | Sequence[Panel], legend: bool = True) -> Chart:
    return Chart([[row] if isinstance(row, Panel) else list(row) for row in rows if row], legend)


def paired(panels: Sequence[Panel], across: int = 2) -> list[Sequence[Panel]]:
    return [panels[i : i + across] for i in range(0, len(panels), across)]
