"""Charts as each medium needs them, kept between runs: SVG for HTML and PDF, and PNG for Word and slides."""

import base64
import json
import re
from xml.parsers import expat

from markupsafe import Markup, escape

from escgoal.analyses.running import cache
from escgoal.reports.charts import vega
from escgoal.reports.charts.panel import Chart
from escgoal.reports.typesetting import fonts

_STACK = f"{fonts.FAMILY}, 'Times New Roman', 'Liberation Serif', Times, serif"
_SELF_CONTAINED_LINK = re.compile(r"#[\w-]+$|data:image/(png|jpeg);base64,[A-Za-z0-9+/=\s]+$")


def _name(*parts: object) -> str:
    version = cache.code_version(*(f"reports/charts/{name}.py" for name in ("building", "images", "panel", "vega")))
    return f"drawings/{cache.digest(cache.installed_version('vl-convert-python'), version, *parts)}"


class Drawing(str):
    """An SVG that remembers what it shows."""

    chart: Chart


def chart_svg(chart: Chart, identity: str) -> Drawing:
    shown = [
        [(p.title, p.x, p.y, p.layers, p.for_script, p.words["thousands"], p.words["millions"]) for p in row]
        for row in chart.rows
    ]
    name = _name(shown, chart.has_legend, identity)
    drawing = Drawing(cache.remembered(name, lambda: _drawn(chart, identity).encode()).decode())
    drawing.chart = chart
    return drawing


def _drawn(chart: Chart, identity: str) -> str:
    from escgoal.reports.charts.building import FRAME_MARK, specification

    svg = vega.to_svg(specification(chart))
    plots = (panel.for_script for panel in chart.panels)
    # Vega numbers its clip paths by process, so they are renumbered to make the bytes repeatable.
    clips = {name: f"{identity}-clip{n}" for n, name in enumerate(re.findall(r'<clipPath id="(\w+)"', svg))}
    svg = re.sub(
        r'(<clipPath id="|clip-path="url\(#)(\w+)', lambda match: match[1] + clips.get(match[2], match[2]), svg
    )
    svg = re.sub(r"<[^>]+>", lambda tag: _tidied(tag[0]), svg)
    svg = re.sub(r"_\{(\w+)\}([^<]*)", r'<tspan dy="3" font-size="75%">\1</tspan><tspan dy="-3">\2</tspan>', svg)
    return re.sub(f'stroke-miterlimit="{FRAME_MARK}"', lambda _: f'data-plot="{escape(json.dumps(next(plots)))}"', svg)


def _tidied(tag: str) -> str:
    """Without roles of its own, since the figure has one description, and without needless digits."""
    if tag.startswith('<path class="background"') or (
        tag.startswith('<path class="foreground"') and 'display="none"' in tag
    ):
        return tag if "stroke=" in tag and 'display="none"' not in tag else ""
    tag = re.sub(r' (?:role|aria-[a-z]+|class|pointer-events)="[^"]*"', "", tag)
    return re.sub(r"(\.\d\d)\d+", r"\1", tag).replace(f'font-family="{fonts.FAMILY}"', f'font-family="{_STACK}"')


def inline(svg: str, description: str) -> Markup:
    opening, _, rest = svg.partition(">")
    return Markup('{} role="img" aria-label="{}"><title>{}</title>{}').format(
        Markup(opening), description, description, Markup(rest)
    )


def png(svg: str, scale: float) -> bytes:
    _refuse_outside_pictures(str(svg))
    return cache.remembered(_name(str(svg), scale), lambda: vega.to_png(str(svg), scale))


def png_uri(svg: str, scale: float = 2.5) -> str:
    return f"data:image/png;base64,{base64.b64encode(png(svg, scale)).decode()}"


def _refuse_outside_pictures(svg: str) -> None:
    """The rasteriser would read any file that an SVG links to, and a template may hand it any SVG."""

    def element(_: str, attributes: dict[str, str]) -> None:
        for name, value in attributes.items():
            if name.rpartition(":")[2] == "href" and not _SELF_CONTAINED_LINK.match(value):
                raise ValueError(f"an SVG may not link to {value[:80]}; embed a PNG or JPEG as a data: URI")

    def doctype(*_: object) -> None:
        raise ValueError("an SVG may not have a DOCTYPE")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.StartDoctypeDeclHandler = element, doctype
    parser.Parse(svg, True)


def width_of(svg: str) -> float:
    match = re.search(r' width="([\d.]+)', svg)
    return float(match[1]) if match else 0.0
