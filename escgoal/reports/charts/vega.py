"""Draws Vega-Lite charts with vl-convert, which is slow to start."""

import json
import threading
from functools import cache
from typing import Any

from escgoal.reports.typesetting import fonts

_STARTING = threading.Lock()


def _converter() -> Any:
    with _STARTING:
        return _with_fonts()


@cache
def _with_fonts() -> Any:
    import vl_convert

    vl_convert.register_font_directory(str(fonts.folder()))
    return vl_convert


def warm_up() -> None:
    """Starts the JavaScript engine on another core, while this one reads and fits."""
    spec = {"mark": "line", "data": {"values": [{"x": 1}]}, "encoding": {"x": {"field": "x", "type": "quantitative"}}}
    threading.Thread(target=lambda: _converter().vegalite_to_svg(json.dumps(spec), allowed_base_urls=[])).start()


def to_svg(spec: dict[str, Any]) -> str:
    return str(_converter().vegalite_to_svg(json.dumps(spec, allow_nan=False), allowed_base_urls=[]))


def to_png(svg: str, scale: float) -> bytes:
    return bytes(_converter().svg_to_png(svg, scale=scale))
