"""The department's format for the tables that pandoc made."""

import math
import re
from itertools import takewhile
from typing import Any

from docx.oxml.ns import qn
from docx.shared import Pt

from escgoal.reports.formats.word.xml import element
from escgoal.reports.typesetting.spacing import LANDSCAPE_WIDTH, UPRIGHT_WIDTH, least_width, text_width

# Templates mark a count below goal with this character style. Users' older templates put a ▼ before it.
_BELOW_STYLE, _BELOW_FLAG = "BelowGoal", "▼"
_CLOSING_RANGE = re.compile(r" (?=[\d,]+–[\d,]+$)")
_TYPE_SIZES = (9, 8, 7, 6)
_CELL_MARGIN = 2
# In points for each cell: Word's own rounding, and a reader's substitute for Times, must not break a number.
_SLACK = 1.5
_GAP_AFTER_NUMBERS = 4
_PICTURE_EMS = 7
_LONGEST_UNWRAPPED_EMS = 24
_MOST_ROWS_KEPT_TOGETHER = 20
_LEADING, _NOTE_LINE, _TALLEST_ROW, _ROOM_FOR_ROWS = 1.16, 11, 19, 415
# The memo's heading is laid out in tables of two cells, of which the left one takes this share.
_HEADING_SHARES = (0.64, 0.36)
_MASTHEAD_SHARES = (0.42, 0.58)


def lay_out_table(table: Any, text_style: Any, page_width: float) -> None:
    """Rules at the top, under the header and at the foot. `page_width` is in points."""
    rows = [list(dict.fromkeys(row._tr.tc_lst)) for row in table.rows]
    head = sum(bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in table.rows)
    if not head:
        shares = _MASTHEAD_SHARES if table._tbl.xpath('.//w:pStyle[@w:val="Memorandum"]') else _HEADING_SHARES
        if len(table.columns) != len(shares):
            shares = (1 / len(table.columns),) * len(table.columns)  # type: ignore[assignment]
        _set_widths(table, rows, [page_width * share for share in shares], margin=0)
        return
    size, widths = _fitted(rows, head, len(table.columns), page_width)
    for r, row in enumerate(rows):
        table.rows[r]._tr.get_or_add_trPr().insert(0, element("cantSplit"))
        is_heading = len(row) == 1 and len(widths) > 1
        keep = r < head or is_heading or len(rows) < _MOST_ROWS_KEPT_TOGETHER or r >= len(rows) - 2
        for before, cell in zip([None, *row], row, strict=False):
            _rule_and_shade(cell, top=r == 0, bottom=r in (head - 1, len(rows) - 1), in_head=r < head)
            for paragraph in cell.p_lst:
                paragraph.style = text_style.style_id
                paragraph.get_or_add_pPr().keepNext_val = keep
                if before is not None and _is_number(before) and not paragraph.xpath('w:pPr/w:jc[@w:val!="left"]'):
                    paragraph.pPr.ind_left = Pt(_GAP_AFTER_NUMBERS)
                if size != _TYPE_SIZES[0]:
                    for run in paragraph.iter(qn("w:r")):
                        run.get_or_add_rPr().sz_val = Pt(size)
    _set_widths(table, rows, widths, _CELL_MARGIN)
    for cell in (cell for row in rows[head:] for cell in row):
        if size * text_width(_text(cell)) > cell.width.pt - 2 * _CELL_MARGIN - _GAP_AFTER_NUMBERS:
            _break_before_range(cell)
    if page_width > UPRIGHT_WIDTH and len(rows) > head:
        _spread_over_pages(table, rows[head:], size)


def _spread_over_pages(table: Any, body: list[list[Any]], size: int) -> None:
    """A landscape table has its pages to itself. Taller rows keep the last of them from holding only a few."""
    notes = takewhile(lambda block: block.tag == qn("w:p") and block.style == "Note", table._tbl.itersiblings())
    under = sum(_NOTE_LINE * math.ceil(_TYPE_SIZES[0] * text_width(note.text) / LANDSCAPE_WIDTH) for note in notes)
    pages = math.ceil((len(body) * _LEADING * size + under) / _ROOM_FOR_ROWS)
    height = min((pages * (_ROOM_FOR_ROWS - _TALLEST_ROW) - under) / len(body), _TALLEST_ROW)
    if height > _LEADING * size:
        for row in body:
            row[0].getparent().trHeight_val = Pt(height)


def _break_before_range(cell: Any) -> None:
    """In a cell that must wrap, since Word would as soon break a closing range at its dash."""
    for run in cell.xpath("w:p/w:r"):
        if _CLOSING_RANGE.search(run.text):
            run.text = _CLOSING_RANGE.sub("\n", run.text)


def _text(cell: Any) -> str:
    return "\n".join(paragraph.text for paragraph in cell.p_lst)


def _is_number(cell: Any) -> bool:
    return bool(cell.xpath('w:p/w:pPr/w:jc[@w:val="right"]'))


def _rule_and_shade(cell: Any, *, top: bool, bottom: bool, in_head: bool) -> None:
    properties = cell.get_or_add_tcPr()
    spans_others = in_head and top and bool(_text(cell).strip()) and cell.grid_span > 1
    edges = [edge for edge, ruled in (("top", top), ("bottom", bottom or spans_others)) if ruled]
    if edges and properties.find(qn("w:tcBorders")) is None:
        properties.append(borders := element("tcBorders"))
        borders.extend(element(edge, val="single", sz=4, color="000000") for edge in edges)
    if _BELOW_FLAG in _text(cell) or cell.xpath(f'.//w:rStyle[@w:val="{_BELOW_STYLE}"]'):
        properties.append(element("shd", val="clear", color="auto", fill="D9D9D9"))
    if in_head:
        properties.append(element("vAlign", val="bottom"))


def _fitted(rows: list[list[Any]], head: int, columns: int, page_width: float) -> tuple[int, list[float]]:
    """The largest type in which no word or number must break, and each column's width.

    What is left over goes first to the columns whose text would otherwise wrap.
    """
    least, natural = [1.0] * columns, [1.0] * columns
    for r, row in enumerate(rows):
        column = 0
        for cell in row:
            if cell.grid_span == 1:
                text = _text(cell)
                gap = _GAP_AFTER_NUMBERS / _TYPE_SIZES[-1] if column and not _is_number(cell) else 0
                widest = _PICTURE_EMS if cell.xpath(".//w:drawing") else least_width(text)
                least[column] = max(least[column], gap + widest)
                unwrapped = 0 if r < head else gap + max(map(text_width, text.split("\n")))
                natural[column] = max(natural[column], least[column], min(unwrapped, _LONGEST_UNWRAPPED_EMS))
            column += cell.grid_span
    room = page_width - columns * (2 * _CELL_MARGIN + _SLACK)
    # A landscape table has a line for each goal, which is worth one size of type.
    sizes_for_one_line = _TYPE_SIZES[:2] if page_width > UPRIGHT_WIDTH else _TYPE_SIZES[:1]
    size = next((size for size in sizes_for_one_line if size * sum(natural) <= room), None)
    size = size or next((size for size in _TYPE_SIZES if size * sum(least) <= room), _TYPE_SIZES[-1])
    wanted = size * (sum(natural) - sum(least))
    granted = min(max(room - size * sum(least), 0) / wanted, 1) if wanted else 0
    widths = [size * (low + granted * (high - low)) for low, high in zip(least, natural, strict=True)]
    spare = max(room - sum(widths), 0) / columns
    return size, [width + spare + 2 * _CELL_MARGIN + _SLACK for width in widths]


def _set_widths(table: Any, rows: list[list[Any]], widths: list[float], margin: float) -> None:
    properties = table._tbl.tblPr
    properties.replace(properties.find(qn("w:tblW")), element("tblW", type="dxa", w=round(20 * sum(widths))))
    table.autofit = False
    properties.insert_element_before(margins := element("tblCellMar"), "w:tblLook", "w:tblCaption")
    margins.extend(element(side, w=round(20 * margin), type="dxa") for side in ("left", "right"))
    for column, width in zip(table.columns, widths, strict=True):
        column.width = Pt(width)
    for row in rows:
        start = 0
        for cell in row:
            cell.width = Pt(sum(widths[start : start + cell.grid_span]))
            start += cell.grid_span
