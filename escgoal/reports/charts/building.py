"""A figure as an Altair chart over pandas frames, with a legend that survives greyscale.

Both libraries are slow to import, so this module is loaded only when a chart is not in the cache. Users' words reach a
chart only as data and titles, never as expressions.
"""

import threading
from typing import Any

import altair as alt
import pandas as pd
from altair.utils.schemapi import debug_mode

from escgoal.reports.charts.panel import FULL, HALF, THIN, Axis, Chart, Layer, Panel, Style, Words
from escgoal.reports.typesetting.fonts import FAMILY

# A panel's frame is known in the SVG by this limit on its corners, which changes nothing that is drawn.
FRAME_MARK = 7

_FONT_SIZE = 11.5
# The tops of an axis from which its ticks are whole fish, thousands and millions.
_FEW_FISH, _IN_THOUSANDS, _IN_MILLIONS = 5, 20_000, 2e6
_LONGEST_KEY = 80
_ALTAIR_SETTINGS = threading.Lock()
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


def altair_chart(chart: Chart) -> alt.VConcatChart:
    parts: list[Any] = [alt.HConcatChart(hconcat=list(map(_panel, row)), spacing=12) for row in chart.rows]
    keys: dict[str, Layer] = {}
    for layer in (layer for panel in chart.panels for layer in panel.layers):
        if chart.has_legend and layer.label:
            keys.setdefault(layer.label, layer)
    return alt.VConcatChart(vconcat=[*parts, *([_legend(keys)] if keys else [])], spacing=6, padding=2, config=_CONFIG)


def specification(chart: Chart) -> dict[str, Any]:
    """As Vega-Lite, checked against its schema. A notebook's own theme and way of sending data are set aside."""
    # In its debug mode Altair checks each part as it is made, and then again with the whole.
    with (
        _ALTAIR_SETTINGS,
        alt.theme.enable("none"),
        alt.data_transformers.enable("default", max_rows=None),
        debug_mode(False),
    ):
        return altair_chart(chart).to_dict()


def data_of(chart: Chart) -> pd.DataFrame:
    """A row for each mark."""
    frames = [
        pd.DataFrame(layer.rows).assign(
            panel=panel.title or number, series=layer.label, mark=layer.mark, x_axis=panel.x.title, y_axis=panel.y.title
        )
        for number, panel in enumerate(chart.panels, 1)
        for layer in panel.layers
        if chart.has_legend or layer.label
    ]
    columns = ["panel", "series", "mark", "x_axis", "y_axis", "x", "y", "x2", "y2", "line", "text"]
    return pd.concat(frames or [pd.DataFrame()]).reindex(columns=columns)


def _panel(panel: Panel) -> alt.LayerChart:
    x = _along("x", panel.x, panel.words, panel.width / 55)
    y = _along("y", panel.y, panel.words, panel.height / 26)
    layers = [_layer(layer, panel) for layer in panel.layers]
    # Drawn over the marks, since a band that reaches the edge would hide a frame beneath it.
    frame = _paint("rect", THIN) | {"filled": False, "strokeMiterLimit": FRAME_MARK}
    layers.append(_placed(frame, x=0, y=0, x2=panel.width, y2=panel.height))
    title: Any = alt.Title(panel.title, anchor="start", frame="group") if panel.title else alt.Undefined
    return alt.LayerChart(
        layer=layers, encoding=alt.SharedEncoding(x=x, y=y), width=panel.width, height=panel.height, title=title
    )


def _along(field: str, axis: Axis, words: Words, ticks: float) -> dict[str, Any]:
    title = axis.title
    look: dict[str, Any] = {
        "tickCount": max(round(ticks), 3),
        "format": {"year": "d", "percent": "~%"}.get(axis.kind, ",~r"),
    }
    if axis.kind == "year" or (axis.kind == "fish" and axis.high > _FEW_FISH):
        look["tickMinStep"] = 1
    if axis.kind == "percent" and axis.high >= 1:
        look["values"] = [0, 0.25, 0.5, 0.75, 1]
    if axis.ticks:
        look["values"] = list(axis.ticks)
    if axis.kind == "fish" and axis.high >= _IN_THOUSANDS:
        unit, word = (1e6, "millions") if axis.high >= _IN_MILLIONS else (1e3, "thousands")
        title, look["labelExpr"] = f"{title} ({words[word]})", f"format(datum.value / {unit:.0f}, ',~r')"
    scale = {"domain": [float(axis.low), float(axis.high)], "nice": False, "zero": False}
    return {"field": field, "type": "quantitative", "scale": scale, "axis": look | {"title": title or None}}


def _layer(layer: Layer, panel: Panel) -> alt.Chart:
    rows = layer.rows
    mark: dict[str, Any] = _paint(layer.mark, layer.style) | {"clip": True}
    if layer.mark == "bar":
        rows = [row | {"x": row["x"] - layer.size / 2, "x2": row["x"] + layer.size / 2} for row in rows]
    if layer.mark == "text":
        mark["fontSize"] = layer.size
    axes = {"x": panel.x, "x2": panel.x, "y": panel.y, "y2": panel.y}
    frame = pd.DataFrame([{k: axes[k].held(v) if k in axes else v for k, v in row.items()} for row in rows])
    channels: dict[str, Any] = {name: {"field": name} for name in ("x2", "y2") if name in frame}
    for channel, name in (("detail", "line"), ("text", "text")):
        if name in frame:
            channels[channel] = {"field": name, "type": "nominal"}
    return _marks(frame, mark, channels)


def _paint(mark: str, style: Style) -> dict[str, Any]:
    if mark == "text":
        return {"type": mark, "color": style.color}
    paint = {"stroke": style.color, "strokeWidth": style.width, "opacity": style.opacity}
    paint |= {"type": "rect" if mark == "bar" else mark}
    paint |= {"strokeDash": list(style.dash)} if style.dash else {}
    paint |= {"fill": style.fill} if style.fill else {}
    return paint | ({"shape": style.shape, "size": style.size} if mark == "point" else {})


def _placed(mark: dict[str, Any], **values: float | str) -> alt.Chart:
    """One mark, at a place that is given in pixels."""
    return _marks({"values": [{}]}, mark, {name: alt.value(value) for name, value in values.items()})


def _marks(data: Any, mark: Any, channels: dict[str, Any]) -> alt.Chart:
    """The mark stays a dictionary, because Altair copies its own classes over and over, with all that is unset."""
    return alt.Chart(data, mark=mark, encoding=alt.FacetedEncoding(**channels))


def _legend(keys: dict[str, Layer]) -> alt.LayerChart:
    """Laid out by hand, because Vega-Lite cannot put lines, points and boxes in one legend."""
    layers, x, y = [], 0.0, 6
    for label, layer in keys.items():
        label = label if len(label) <= _LONGEST_KEY else f"{label[: _LONGEST_KEY - 1]}…"
        width = 36 + 0.47 * _FONT_SIZE * len(label)
        if x and x + width > FULL + 10:
            x, y = 0.0, y + 15
        if layer.mark == "point":
            layers.append(_placed(_paint("point", layer.style), x=x + 12, y=y))
        elif layer.mark in ("line", "rule"):
            layers.append(_placed(_paint("rule", layer.style), x=x, x2=x + 20, y=y))
        else:
            layers.append(_placed(_paint("rect", layer.style), x=x + 4, x2=x + 18, y=y - 4, y2=y + 4))
        layers.append(_placed({"type": "text", "align": "left", "fontSize": _FONT_SIZE}, x=x + 24, y=y, text=label))
        x += width
    return alt.LayerChart(layer=layers, width=FULL, height=y + 6, view={"stroke": None})
