"""A document with thousands of table rows, or hundreds of stocks, laid out a part at a time.

WeasyPrint holds every page in memory, at about half a megabyte a row. Each part is therefore cut off after some rows,
and keeps its pages up to the last that the next part can begin on: one that opens with a row, or with a stock's sheet.
A report's cover and contents are laid out last, when the page of everything is known.
"""

import gc
import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, count
from typing import Any

from escgoal.reports.formats.pdf.joining import Joiner, Write

_MOST_ROWS_AT_ONCE, _ROWS_IN_A_PART = 400, 160
# A sheet takes as much memory as this many rows.
_ROWS_IN_A_SHEET = 4
_SHEET, _BODY = '<div class="sheet">', '<div class="body">'
_PLACE = re.compile(r'<(tr|div) id="place-(\d+)"')
_NAME_OF_A_PLACE = re.compile(r"place-(\d+)")
_PAGE_NUMBER = re.compile(r'data-to="#([^"]+)"')
# In pixels: the top margin, and a little more.
_TOP_OF_A_PAGE = 100
_HOLDER = re.compile(r"<(/?)(?:main|div|section|table|tbody)\b[^>]*>")
_LANDSCAPE = '<div class="landscape">'


def needs_parts(html: str) -> bool:
    """A template of the user's may lack the elements that the cuts depend on."""
    rows = html.count("<tr>") + _ROWS_IN_A_SHEET * html.count(_SHEET)
    contents_come_first = html.rfind('data-to="') <= html.find(_BODY)
    return rows > _MOST_ROWS_AT_ONCE and contents_come_first and "</style>" in html and "<main" in html


@dataclass(frozen=True)
class _Start:
    """Where a part begins in the HTML. `label` is what its first page says, if it carries a table on."""

    position: int
    label: str = ""


def in_parts(html: str, lay_out: Callable[[str], Any], write: Write, files: Sequence[Any]) -> bytes:
    html, joiner = _with_places(html), Joiner(write)
    places = [found.start() for found in _PLACE.finditer(html)]
    sizes = list(accumulate(1 if html.startswith("<tr", place) else _ROWS_IN_A_SHEET for place in places))
    body = html.find(_BODY) if _PAGE_NUMBER.search(html) else None
    start, first, size = _Start(body or html.index("<main")), 0, _ROWS_IN_A_PART
    paragraphs = 0
    while True:
        last = bisect_left(sizes, sizes[first] + size)
        is_last = last >= len(places)
        document = lay_out(_part(html, start, len(html) if is_last else places[last], joiner.pages, paragraphs))
        cut = None if is_last else _cut(document.pages, html, places)
        if not is_last and not cut:
            size *= 2
            continue
        kept = document.copy(document.pages[: cut[0]]) if cut else document
        for page in kept.pages:
            page.anchors = {name: at for name, at in page.anchors.items() if not _NAME_OF_A_PLACE.fullmatch(name)}
        paragraphs += _numbered_paragraphs(kept)
        joiner.add(kept, files if not body and not joiner.pages else ())
        del document, kept, page
        gc.collect()
        if not cut:
            break
        (_, first, start), size = cut, _ROWS_IN_A_PART
    if body:
        front = _PAGE_NUMBER.sub(lambda found: f'data-page="{joiner.page_of(found[1])}"', html[:body])
        rule = ".entry .page::after { content: attr(data-page) }"
        joiner.add(lay_out(front.replace("</style>", f"{rule}</style>", 1)), files, in_front=True)
    return joiner.joined()


def _with_places(html: str) -> str:
    """Numbers each row of a table's body, and each sheet, in the order in which they come."""
    html = re.sub(r"(?s)<tbody>.*?</tbody>", lambda body: body[0].replace("<tr>", '<tr id="place-">'), html)
    html, numbers = html.replace(_SHEET, '<div id="place-" class="sheet">'), count()
    return re.sub('(<tr|<div) id="place-"', lambda found: f'{found[1]} id="place-{next(numbers)}"', html)


def _numbered_paragraphs(document: Any) -> int:
    """A review copy's numbers are the only thing that is drawn before a paragraph."""
    boxes = (box for page in document.pages for box in page._page_box.descendants(placeholders=True))
    return len({id(box.element) for box in boxes if box.element_tag == "p::before"})


def _part(html: str, start: _Start, end: int, pages_before: int, paragraphs_before: int) -> str:
    """With the elements that are open at its start opened again, and its pages and paragraphs numbered on."""
    opened: list[str] = []
    for tag in _HOLDER.finditer(html, 0, start.position):
        if tag[1]:
            opened.pop()
        elif tag[0] == "<tbody>":
            opened.append(html[html.rindex("<thead>", 0, tag.start()) : tag.end()])
        else:
            opened.append(re.sub(r' id="[^"]*"', "", tag[0]))
    rules = f"@page :first {{ counter-reset: page {pages_before + 1} !important }}"
    rules += f".review .body {{ counter-reset: paragraph {paragraphs_before} }}"
    body = html[start.position : end]
    if start.label:
        rules += f'@page :first {{ @top-left {{ content: "{start.label}" }} }}'
        body = body.replace('scope="row"', f'scope="row" data-carried="{start.label}"', 1)
    head = re.sub(r"@page :nth\(1 of body\) {[^}]*}", "", html[: html.index("<main")]).replace(
        "</style>", f"{rules}</style>", 1
    )
    return head + "".join(opened) + body


def _cut(pages: list[Any], html: str, places: list[int]) -> tuple[int, int, _Start] | None:
    """The last page but the first that a part can begin on, its first place, and where that part starts."""
    for index in range(len(pages) - 1, 0, -1):
        on_page = (found for name in pages[index].anchors if (found := _NAME_OF_A_PLACE.fullmatch(name)))
        if not (first := min((int(found[1]) for found in on_page), default=0)):
            continue
        here, before = places[first], places[first - 1]
        if html.startswith("<div", here):
            if pages[index].anchors[f"place-{first}"][1] < _TOP_OF_A_PAGE:
                return index, first, _Start(here)
        elif (table := html.rindex("<tbody>", 0, here)) < before:
            label = re.search(r'data-carried="([^"\\]*)"', html[table:here])
            return index, first, _Start(here, label[1] if label else "")
        elif (turned := html.rfind(_LANDSCAPE, before, here)) > 0:
            return index, first, _Start(turned)
    return None
