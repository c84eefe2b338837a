"""A ruled table in large type, over as many slides as it needs."""

from collections.abc import Sequence
from typing import Any

from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls, qn
from pptx.util import Pt

from escgoal.reports.formats.slides import text
from escgoal.reports.formats.slides.master import BODY, SMALLEST_SIZE
from escgoal.reports.typesetting.spacing import least_width, text_width

Row = Sequence[Any]

_NO_STYLE = "{2D5ABB26-0587-4C30-8999-92F81FD0307C}"
_MARGIN, _PADDING, _ROOM = 6, 4, 352


def widths(rows: Sequence[Row]) -> list[float]:
    """No word or range breaks. What is left goes to the columns that would wrap the most."""
    columns = [list(map(text.words, column)) for column in zip(*rows, strict=True)]
    least, natural = (
        [1.1 * SMALLEST_SIZE * max(map(measure, column)) + 2 * _MARGIN for column in columns]
        for measure in (least_width, text_width)
    )
    granted = min(max(BODY[2] - sum(least), 0) / max(sum(natural) - sum(least), 1), 1)
    found = [low + granted * (high - low) for low, high in zip(least, natural, strict=True)]
    return [each * BODY[2] / sum(found) for each in found]


def _height(row: Row, sizes: Sequence[float]) -> float:
    lines = max(text.lines(cell, SMALLEST_SIZE, size - 2 * _MARGIN) for cell, size in zip(row, sizes, strict=True))
    return lines * SMALLEST_SIZE * text.LEADING + 2 * _PADDING


def paged(rows: Sequence[Row], sizes: Sequence[float]) -> list[list[Row]]:
    """Each slide's rows, under the headers."""
    head, *body = rows
    pages = [[head]]
    for row in body:
        if len(pages[-1]) > 1 and sum(_height(each, sizes) for each in (*pages[-1], row)) > _ROOM:
            pages.append([head])
        pages[-1].append(row)
    return pages


def fill(placeholder: Any, rows: Sequence[Row], sizes: Sequence[float], description: str) -> None:
    frame = placeholder.insert_table(len(rows), len(sizes))
    frame.element.nvGraphicFramePr.cNvPr.set("descr", description)
    table = frame.table
    table.horz_banding = False
    table._tbl.tblPr.find(qn("a:tableStyleId")).text = _NO_STYLE
    for column, size in zip(table.columns, sizes, strict=True):
        column.width = Pt(size)
    for r, (row, written) in enumerate(zip(table.rows, rows, strict=True)):
        row.height = Pt(_height(written, sizes))
        for cell, element in zip(row.cells, written, strict=True):
            text.write(cell.text_frame.paragraphs[0], element, SMALLEST_SIZE, bold=r == 0)
            cell.margin_left = cell.margin_right = Pt(_MARGIN)
            cell.margin_top = cell.margin_bottom = Pt(_PADDING)
            is_heavy = r in (0, len(rows) - 1)
            cell._tc.get_or_add_tcPr().append(_rule_beneath(1.5 if is_heavy else 0.5))


def _rule_beneath(points: float) -> Any:
    ink = '<a:solidFill><a:schemeClr val="tx2"/></a:solidFill>'
    return parse_xml(f'<a:lnB {nsdecls("a")} w="{Pt(points)}">{ink}</a:lnB>')
