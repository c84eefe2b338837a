"""A boxed plot built up from layers, with a legend that survives greyscale."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from escgoal.analyses.arrays import Estimate
from escgoal.reports.charts.images import FRAME_MARK
from escgoal.reports.templating.document import text_of
from escgoal.reports.typesetting import numbers
from escgoal.reports.typesetting.fonts import FAMILY

Words = Mapping[str, str]
Chart = dict[str, Any]

FULL, HALF = 560, 250
_FONT_SIZE = 11.5
# The tops of an axis from which its ticks are whole fish, thousands and millions.
_FEW_FISH, _IN_THOUSANDS, _IN_MILLIONS = 5, 20_000, 2e6
_LONGEST_KEY = 80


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

    def encoding(self, words: Words, ticks: int) -> dict[str, Any]:
        title, axis = self.title, {"tickCount": ticks, "format": {"year": "d", "percent": "~%"}.get(self.kind, ",~r")}
        if self.kind == "year" or (self.kind == "fish" and self.high > _FEW_FISH):
            axis["tickMinStep"] = 1
        if self.kind == "percent" and self.high >= 1:
            axis["values"] = [0, 0.25, 0.5, 0.75, 1]
        if self.ticks:
            axis["values"] = list(self.ticks)
        if self.kind == "fish" and self.high >= _IN_THOUSANDS:
            unit, word = (1e6, "millions") if self.high >= _IN_MILLIONS else (1e3, "thousands")
            title, axis["labelExpr"] = f"{title} ({words[word]})", f"format(datum.value / {unit:.0f}, ',~r')"
        return {
            "type": "quantitative",
            "scale": {"domain": [self.low, self.high], "nice": False, "zero": False},
            "axis": axis | {"title": title or None},
        }

    def held(self, value: float) -> float:
        """Far enough outside the plot to be clipped, and near enough to draw."""
        reach = 20 * (self.high - self.low)
        return float(f"{min(max(value, self.low - reach), self.high + reach):.7g}")


class Panel:
    def __init__(self, words: Words, x: Axis, y: Axis, width: int = FULL, height: int = 150, title: str = "") -> None:
        self.words, self.x, self.y, self.width, self.height, self.title = words, x, y, width, height, title
        self.keys: dict[str, tuple[str, Style]] = {}
        self.goal_axis: Literal["x", "y"] | None = None
        self._layers: list[Chart] = []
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

    def _add(
        self, mark: str, style: Style, rows: list[dict[str, Any]], label: str | None, key: str, **properties: Any
    ) -> Self:
        rows = [
            {name: axis.held(v) if (axis := {"x": self.x, "y": self.y}.get(name[0])) else v for name, v in row.items()}
            for row in rows
            if not any(isinstance(value, float) and math.isnan(value) for value in row.values())
        ]
        if not rows:
            return self
        encodings: dict[str, Any] = {name: {"field": name} for name in rows[0] if name in ("x2", "y2")}
        for name, axis, length in (("x", self.x, self.width / 55), ("y", self.y, self.height / 26)):
            if name in rows[0]:
                encodings[name] = {"field": name} | axis.encoding(self.words, max(round(length), 3))
        encodings |= {name: {"field": name, "type": "nominal"} for name in rows[0] if name in ("detail", "text")}
        self._layers.append(_layer(rows, {"type": mark, "clip": True} | _paint(mark, style) | properties, encodings))
        if label:
            self.keys.setdefault(label, (key, style))
        return self

    def lines(
        self, lines: Iterable[Iterable[tuple[float, float]]], style: Style = INK, label: str | None = None
    ) -> Self:
        rows = [{"x": x, "y": y, "detail": i} for i, line in enumerate(lines) for x, y in line]
        return self._add("line", style, rows, label, "line")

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
        return self._add("area", style, rows, label, "box")

    def points(self, points: Iterable[tuple[float, float]], style: Style = FILLED, label: str | None = None) -> Self:
        rows = [{"x": x, "y": y} for x, y in points]
        if self.x.kind == "year" and label:
            self.tell((row["x"], row["y"], f"{row['x']:.0f}, {label}: {self._value(row['y'])}") for row in rows)
        return self._add("point", style, rows, label, "point")

    def segments(
        self, ends: Iterable[tuple[float, float, float, float]], style: Style = THIN, label: str | None = None
    ) -> Self:
        return self._add(
            "rule", style, [dict(zip(("x", "y", "x2", "y2"), end, strict=True)) for end in ends], label, "line"
        )

    def boxes(
        self, corners: Iterable[tuple[float, float, float, float]], style: Style, label: str | None = None
    ) -> Self:
        return self._add(
            "rect", style, [dict(zip(("x", "y", "x2", "y2"), box, strict=True)) for box in corners], label, "box"
        )

    def bars(
        self,
        values: Mapping[int, float],
        style: Style,
        label: str | None = None,
        step: float = 1,
        floors: Mapping[int, float] | None = None,
    ) -> Self:
        half, floors = 0.38 * step, floors or {}
        if self.x.kind == "year" and not floors:
            self.tell((year, value, f"{year}: {self._value(value)}") for year, value in values.items())
        return self.boxes(((x - half, floors.get(x, 0), x + half, y) for x, y in values.items()), style, label)

    def verticals(self, xs: Iterable[float], style: Style, label: str | None = None) -> Self:
        return self.segments(((x, self.y.low, x, self.y.high) for x in xs), style, label)

    def horizontals(self, ys: Iterable[float], style: Style, label: str | None = None) -> Self:
        return self.segments(((self.x.low, y, self.x.high, y) for y in ys), style, label)

    def texts(self, texts: Iterable[tuple[float, float, str]], color: str = "#000000", size: float = 10) -> Self:
        return self._add(
            "text", Style(color), [{"x": x, "y": y, "text": text} for x, y, text in texts], None, "", fontSize=size
        )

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
    def plot(self) -> dict[str, Any]:
        """What the page's script needs, to turn a place in the panel into values."""
        axes = {name: [axis.low, axis.high] for name, axis in (("x", self.x), ("y", self.y))}
        return axes | {"size": [self.width, self.height], "goal": self.goal_axis, "points": self._told}

    def chart(self) -> Chart:
        title: dict[str, Any] = (
            {"title": {"text": self.title, "anchor": "start", "frame": "group"}} if self.title else {}
        )
        # Drawn over the marks, since a band that reaches the edge would hide a frame beneath it.
        corners = {"x": 0, "y": 0, "x2": self.width, "y2": self.height}
        frame = _layer(
            [{}],
            {"type": "rect", "filled": False, "strokeMiterLimit": FRAME_MARK} | _paint("rect", THIN),
            {k: {"value": v} for k, v in corners.items()},
        )
        return {"layer": [*self._layers, frame], "width": self.width, "height": self.height, **title}


def _paint(mark: str, style: Style) -> dict[str, Any]:
    if mark == "text":
        return {"color": style.color}
    paint = {"stroke": style.color, "strokeWidth": style.width, "opacity": style.opacity}
    paint |= {"strokeDash": list(style.dash)} if style.dash else {}
    paint |= {"fill": style.fill} if style.fill else {}
    return paint | ({"shape": style.shape, "size": style.size} if mark == "point" else {})


def _layer(rows: list[dict[str, Any]], mark: dict[str, Any], encodings: dict[str, Any]) -> Chart:
    return {"data": {"values": rows}, "mark": mark, "encoding": encodings}


def _legend(keys: Mapping[str, tuple[str, Style]]) -> Chart:
    """Laid out by hand, because Vega-Lite cannot put lines, points and boxes in one legend."""
    layers, x, y = [], 0.0, 6
    for label, (kind, style) in keys.items():
        label = label if len(label) <= _LONGEST_KEY else f"{label[: _LONGEST_KEY - 1]}…"
        width = 36 + 0.47 * _FONT_SIZE * len(label)
        if x and x + width > FULL + 10:
            x, y = 0.0, y + 15
        mark, place = {
            "line": ("rule", {"x": x, "x2": x + 20, "y": y}),
            "box": ("rect", {"x": x + 4, "x2": x + 18, "y": y - 4, "y2": y + 4}),
            "point": ("point", {"x": x + 12, "y": y}),
        }[kind]
        layers.append(
            _layer([{}], {"type": mark} | _paint(mark, style), {name: {"value": v} for name, v in place.items()})
        )
        text = {"x": {"value": x + 24}, "y": {"value": y}, "text": {"field": "text", "type": "nominal"}}
        layers.append(_layer([{"text": label}], {"type": "text", "align": "left", "fontSize": _FONT_SIZE}, text))
        x += width
    return {"layer": layers, "width": FULL, "height": y + 6, "view": {"stroke": None}}


def figure(*rows: Panel | Sequence[Panel]) -> Chart:
    """Panels in rows, over one legend. Users' words reach the chart only as data and titles, never as expressions."""
    grid = [[row] if isinstance(row, Panel) else list(row) for row in rows if row]
    keys = {label: key for row in grid for panel in row for label, key in panel.keys.items()}
    parts = [{"hconcat": [panel.chart() for panel in row], "spacing": 12} for row in grid]
    return {
        "vconcat": [*parts, *([_legend(keys)] if keys else [])],
        "spacing": 6,
        "padding": 2,
        "config": _CONFIG,
        "usermeta": {"plots": [panel.plot for row in grid for panel in row]},
    }


def paired(panels: Sequence[Panel], across: int = 2) -> list[Sequence[Panel]]:
    return [panels[i : i + across] for i in range(0, len(panels), across)]


_CONFIG: Any = {
    "font": FAMILY,
    "aria": False,
    "view": {"stroke": None},
    "title": {"fontSize": 12, "fontWeight": "bold", "offset": 3, "limit": FULL},
    "axis": {
        "grid": False,
        "domain": False,
        "tickColor": "#000000",
        "tickSize": 3,
        "labelFontSize": 11,
        "titleFontSize": _FONT_SIZE,
        "titleFontWeight": "normal",
        "labelFlush": False,
        "labelSeparation": 4,
    },
    "axisX": {"titleLimit": HALF + 40},
    "axisY": {"minExtent": 28, "titleLimit": 190},
}
