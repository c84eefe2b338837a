"""A wide, plain presentation with a layout for each kind of slide."""

import re
from typing import Any

from lxml import etree
from pptx import Presentation
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from escgoal.version import __version__

# Left, top, width and height, in points.
Box = tuple[int, int, int, int]
WIDTH, HEIGHT = 960, 540
BODY: Box = (30, 104, 900, 396)
FIGURE: Box = (24, 98, 912, 360)
_TITLE: Box = (30, 14, 900, 82)
CAPTION: Box = (30, 460, 840, 66)
_FOOTER = {"dt": (30, 504, 200, 30), "ftr": (240, 504, 480, 30), "sldNum": (870, 504, 70, 30)}
TITLE_SIZE, TEXT_SIZE, SMALLEST_SIZE = 28, 24, 20
INK = "14477A"

# By the name that a template gives it: the stock layout that it is made from, its own name, and its placeholders.
LAYOUTS: dict[str, tuple[str, str, dict[int, Box]]] = {
    "cover": ("Title Slide", "Title Slide", {0: (60, 70, 840, 150), 1: (60, 235, 840, 270)}),
    "points": ("Title and Content", "Title and Content", {0: _TITLE, 1: BODY}),
    "table": ("Content with Caption", "Table with Note", {0: _TITLE, 1: (*BODY[:3], 350), 2: CAPTION}),
    "figure": ("Picture with Caption", "Figure with Caption", {0: _TITLE, 1: FIGURE, 2: CAPTION}),
    "blank": ("Title Only", "Title Only", {0: _TITLE}),
}
_ABOUT = (
    '<Properties xmlns="http://schemas.openxmlformats.org/officeDocument/2006/extended-properties">'
    f"<Application>escgoal {__version__}</Application></Properties>"
)


def new_presentation() -> Any:
    deck = Presentation()
    deck.slide_width, deck.slide_height = Pt(WIDTH), Pt(HEIGHT)
    deck.element.find(qn("p:sldSz")).attrib.pop("type", None)
    _style_master(deck.slide_master)
    wanted = {stock: (name, boxes) for stock, name, boxes in LAYOUTS.values()}
    for layout in list(deck.slide_layouts):
        if layout.name in wanted:
            _arrange(layout, *wanted[layout.name])
        else:
            deck.slide_layouts.remove(layout)
    package = deck.part.package
    package.part_related_by(RELATIONSHIP_TYPE.EXTENDED_PROPERTIES)._blob = _ABOUT.encode()
    for key in [key for key, related in package._rels.items() if related.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        package.drop_rel(key)
    return deck


def place(shape: Any, box: tuple[float, ...]) -> None:
    shape.left, shape.top, shape.width, shape.height = (Pt(each) for each in box)


def _style_master(master: Any) -> None:
    theme = master.part.part_related_by(RELATIONSHIP_TYPE.THEME)
    theme._blob = re.sub(rb'<a:latin typeface="Calibri"', b'<a:latin typeface="Times New Roman"', theme.blob)
    theme._blob = re.sub(rb'(<a:(?:dk2|accent1)><a:srgbClr val=")\w+', rb"\g<1>" + INK.encode(), theme.blob)
    for shape in master.placeholders:
        kind = shape.element.ph.get("type")
        place(shape, {"title": _TITLE, "body": BODY, **_FOOTER}[kind])
        if kind in _FOOTER:
            for run in shape.element.iter(qn("a:defRPr")):
                run.set("sz", str(100 * SMALLEST_SIZE))
    title, body, _ = master.element.find(qn("p:txStyles"))
    title[0].set("algn", "l")
    title[0].find(qn("a:defRPr")).attrib.update({"sz": str(100 * TITLE_SIZE), "b": "1"})
    next(title.iter(qn("a:schemeClr"))).set("val", "tx2")
    for level, run in enumerate(body.iter(qn("a:defRPr"))):
        run.set("sz", str(100 * (SMALLEST_SIZE if level else TEXT_SIZE)))


def _arrange(layout: Any, name: str, boxes: dict[int, Box]) -> None:
    layout.name = name
    for shape in layout.placeholders:
        index, element = shape.placeholder_format.idx, shape.element
        if index not in boxes:
            continue
        place(shape, boxes[index])
        styles = element.txBody.find(qn("a:lstStyle"))
        styles.clear()
        element.txBody.find(qn("a:bodyPr")).attrib.pop("anchor", None)
        if name == LAYOUTS["cover"][1]:
            styles.append(_plain_level(TEXT_SIZE if index else 40))
        elif index == 2:
            styles.append(_plain_level(SMALLEST_SIZE))
        elif index == 1 and name == LAYOUTS["table"][1]:
            element.ph.set("type", "tbl")


def _plain_level(size: int) -> etree._Element:
    return parse_xml(
        f'<a:lvl1pPr {nsdecls("a")} marL="0" indent="0" algn="l"><a:buNone/><a:defRPr sz="{100 * size}"/></a:lvl1pPr>'
    )
