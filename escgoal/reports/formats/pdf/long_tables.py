"""A document with thousands of table rows, laid out a part at a time.

WeasyPrint holds every page in memory, at about half a megabyte a row. Each part is therefore cut off after some rows,
and keeps its pages up to the last that the next part can begin on: one that opens with a row of a table.
"""

import gc
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import Any

_MOST_ROWS_AT_ONCE, _ROWS_IN_A_PART = 400, 160
_ROW = re.compile(r'<tr id="row-(\d+)">')
_HOLDER = re.compile(r"<(/?)(?:main|div|section|table|tbody)\b[^>]*>")
_LANDSCAPE = '<div class="landscape">'


def needs_parts(html: str) -> bool:
    """A table of contents needs every page at once."""
    return html.count("<tr>") > _MOST_ROWS_AT_ONCE and "data-to=" not in html and "</style>" in html and "<main" in html


@dataclass(frozen=True)
class _Start:
    """Where a part begins in the HTML. `label` is what its first page says, if it carries a table on."""

    position: int
    label: str = ""


def in_parts(html: str, lay_out: Callable[[str], Any], write: Callable[[Any], bytes]) -> bytes:
    from escgoal.reports.formats.pdf.joining import Joiner

    numbers = count()
    html = re.sub(
        r"(?s)<tbody>.*?</tbody>",
        lambda body: re.sub("<tr>", lambda _: f'<tr id="row-{next(numbers)}">', body[0]),
        html,
    )
    rows = [found.start() for found in _ROW.finditer(html)]
    joiner, start, first_row, size = Joiner(), _Start(html.index("<main")), 0, _ROWS_IN_A_PART
    while True:
        is_last = first_row + size >= len(rows)
        document = lay_out(_part(html, start, len(html) if is_last else rows[first_row + size], joiner.pages))
        cut = None if is_last else _cut(document.pages, html, rows)
        if not is_last and not cut:
            size *= 2
            continue
        kept = document.copy(document.pages[: cut[0]]) if cut else document
        for page in kept.pages:
            page.anchors = {name: place for name, place in page.anchors.items() if not re.fullmatch(r"row-\d+", name)}
        joiner.add(kept, write)
        if not cut:
            return joiner.joined()
        (_, first_row, start), size = cut, _ROWS_IN_A_PART
        del document, kept, page
        gc.collect()


def _part(html: str, start: _Start, end: int, pages_before: int) -> str:
    """With the elements that are open at its start opened again, and its pages numbered on from those before."""
    opened: list[str] = []
    for tag in _HOLDER.finditer(html, 0, start.position):
        if tag[1]:
            opened.pop()
        elif tag[0] == "<tbody>":
            opened.append(html[html.rindex("<thead>", 0, tag.start()) : tag.end()])
        else:
            opened.append(re.sub(r' id="[^"]*"', "", tag[0]))
    rules = f"@page :first {{ counter-reset: page {pages_before + 1} !important }}"
    body = html[start.position : end]
    if start.label:
        rules += f'@page :first {{ @top-left {{ content: "{start.label}" }} }}'
        body = body.replace('scope="row"', f'scope="row" data-carried="{start.label}"', 1)
    head = html[: html.index("<main")].replace("</style>", f"{rules}</style>", 1)
    return head + "".join(opened) + body


def _cut(pages: list[Any], html: str, rows: list[int]) -> tuple[int, int, _Start] | None:
    """The last page but the first that a part can begin on, its first row, and where that part starts."""
    for index in range(len(pages) - 1, 0, -1):
        row = min((int(name[4:]) for name in pages[index].anchors if re.fullmatch(r"row-\d+", name)), default=0)
        if not row:
            continue
        table = html.rindex("<tbody>", 0, rows[row])
        if table < rows[row - 1]:
            label = re.search(r'data-carried="([^"\\]*)"', html[table : rows[row]])
            return index, row, _Start(rows[row], label[1] if label else "")
        if (turned := html.rfind(_LANDSCAPE, rows[row - 1], rows[row])) > 0:
            return index, row, _Start(turned)
    return None
