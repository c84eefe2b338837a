"""The slides that slides.html describes, as PowerPoint. The top of that template says how they are written."""

import base64
import copy
import datetime
import io
import math
from collections.abc import Iterator, Sequence
from typing import Any

import lxml.html
import lxml.html.builder
from PIL import Image
from pptx.opc.constants import RELATIONSHIP_TYPE
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from escgoal.problems import InputError
from escgoal.reports.formats.slides import master, tables, text
from escgoal.reports.formats.slides.master import BODY, CAPTION, FIGURE, LAYOUTS, SMALLEST_SIZE, TEXT_SIZE, TITLE_SIZE

# In points: beside a bullet and inside a box's edges, and above each bullet.
_INDENT, _INSET, _GAP = 42, 15, 12
_TITLE_LINES = 2


def to_pptx(html: str) -> bytes:
    page, deck = lxml.html.fromstring(html), master.new_presentation()
    continued = page.body.get("data-continued", "")
    for section in page.iter("section"):
        for number, slide in enumerate(_slides(deck, section)):
            _title(slide, section, continued if number else "")
            _notes(slide, section)
            _finish(slide, numbered=section.get("class") != "cover")
    _list_notes_master(deck)
    about = deck.core_properties
    about.title, about.author = text.words(page.find(".//title"))[:255], page.body.get("data-author", "")[:255]
    about.created = about.modified = datetime.datetime.fromisoformat(page.body.get("data-date", "2000-01-01"))
    about.last_modified_by, about.comments, about.language = "", "", "en-US"
    deck.save(content := io.BytesIO())
    return content.getvalue()


def _slides(deck: Any, section: Any) -> Iterator[Any]:
    """One, or more where its points or rows do not fit."""
    kind = section.get("class")
    if kind not in LAYOUTS or section.find("h1") is None:
        raise InputError(f"slides.html: a section needs an <h1>, and one of these as its class: {', '.join(LAYOUTS)}.")
    layout = deck.slide_layouts.get_by_name(LAYOUTS[kind][1])
    paragraphs = [each for each in section.findall("p") if text.words(each)]
    if kind == "points":
        size, pages = _paged([each for each in section.iterfind("ul/li") if text.words(each)])
        for points in pages:
            slide = deck.slides.add_slide(layout)
            _fill(slide.placeholders[1], points, size, gap=_GAP)
            yield slide
    elif kind == "table":
        rows = [row.xpath("th | td") for row in section.iter("tr")]
        widths = tables.widths(rows)
        for some in tables.paged(rows, widths):
            slide = deck.slides.add_slide(layout)
            tables.fill(slide.placeholders[1], some, widths, section.find("table").get("aria-label", ""))
            _fill(slide.placeholders[2], paragraphs)
            yield slide
    else:
        slide = deck.slides.add_slide(layout)
        if kind == "figure":
            _picture(slide.placeholders[1], section.find("img"), _room_above(slide.placeholders[2], paragraphs))
        if kind != "blank":
            _fill(slide.placeholders[2 if kind == "figure" else 1], paragraphs)
        yield slide


def _paged(points: Sequence[Any]) -> tuple[int | None, list[list[Any]]]:
    """The layout's type if all fit in it, and else the smallest that is allowed."""

    def fits(some: Sequence[Any], size: int) -> bool:
        heights = (_GAP + size * text.LEADING * text.lines(each, size, BODY[2] - _INDENT) for each in some)
        return sum(heights) <= BODY[3]

    if fits(points, TEXT_SIZE):
        return None, [list(points)]
    pages: list[list[Any]] = [[]]
    for point in points:
        if pages[-1] and not fits([*pages[-1], point], SMALLEST_SIZE):
            pages.append([])
        pages[-1].append(point)
    return SMALLEST_SIZE, pages


def _fill(placeholder: Any, elements: Sequence[Any], size: int | None = None, gap: int = 0) -> None:
    frame = placeholder.text_frame
    for number, element in enumerate(elements):
        paragraph = frame.add_paragraph() if number else frame.paragraphs[0]
        paragraph.space_before = Pt(gap) if gap else None
        text.write(paragraph, element, size)


def _title(slide: Any, section: Any, continued: str) -> None:
    heading, shape = copy.deepcopy(section.find("h1")), slide.shapes.title
    if continued:
        heading.append(lxml.html.builder.SPAN(f" {continued}"))
    is_long = text.lines(heading, 1.06 * TITLE_SIZE, BODY[2] - _INSET) > _TITLE_LINES
    smaller = TITLE_SIZE if section.get("class") == "cover" else SMALLEST_SIZE
    text.write(shape.text_frame.paragraphs[0], heading, smaller if is_long else None)


def _room_above(caption: Any, paragraphs: Sequence[Any]) -> master.Box:
    """The figure's box, once the words beneath it have taken what they need."""
    left, top, width, height = CAPTION
    needed = _INSET + SMALLEST_SIZE * text.LEADING * sum(
        text.lines(each, SMALLEST_SIZE, width - _INSET) for each in paragraphs
    )
    more = min(max(math.ceil(needed) - height, 0), FIGURE[3] // 2)
    if more:
        master.place(caption, (left, top - more, width, height + more))
    return (*FIGURE[:3], FIGURE[3] - more)


def _picture(placeholder: Any, image: Any, box: master.Box) -> None:
    """Whole and in the middle, where PowerPoint would crop it to fill its place."""
    content = io.BytesIO(base64.b64decode(image.get("src").partition(",")[2]))
    with Image.open(content) as opened:
        scale = min(box[2] / opened.width, box[3] / opened.height)
        width, height = scale * opened.width, scale * opened.height
    picture = placeholder.insert_picture(content)
    picture.crop_left = picture.crop_right = picture.crop_top = picture.crop_bottom = 0
    master.place(picture, (box[0] + (box[2] - width) / 2, box[1] + (box[3] - height) / 2, width, height))
    picture.element.nvPicPr.cNvPr.set("descr", " ".join(image.get("alt", "").split()))


def _notes(slide: Any, section: Any) -> None:
    if said := [words for each in section.xpath("aside//p | aside//li") if (words := text.words(each))]:
        slide.notes_slide.notes_text_frame.text = "\n".join(said)


def _list_notes_master(deck: Any) -> None:
    """python-pptx relates the notes' master to the deck, but leaves it out of the deck's own list."""
    for key in (key for key, related in deck.part.rels.items() if related.reltype == RELATIONSHIP_TYPE.NOTES_MASTER):
        listed = f'<p:notesMasterIdLst {nsdecls("p", "r")}><p:notesMasterId r:id="{key}"/></p:notesMasterIdLst>'
        deck.element.sldMasterIdLst.addnext(parse_xml(listed))


def _finish(slide: Any, *, numbered: bool) -> None:
    """Takes out the placeholders that were left empty, and adds the slide's number."""
    for shape in [shape for shape in slide.placeholders if shape.has_text_frame and not shape.text_frame.text]:
        shape.element.getparent().remove(shape.element)
    if numbered:
        number = next(each for each in slide.slide_layout.placeholders if each.element.ph.get("type") == "sldNum")
        copied = copy.deepcopy(number.element)
        copied.nvSpPr.cNvPr.id = max(shape.shape_id for shape in slide.shapes) + 1
        slide.shapes._spTree.append(copied)
