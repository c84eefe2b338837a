"""An author's table, typed or from a CSV file, as one of the document's own."""

import re

from markupsafe import Markup, escape

from escgoal.reports.prose import blocks
from escgoal.reports.prose.inline import Wording
from escgoal.reports.prose.names import listed_file
from escgoal.reports.templating.document import Table, text_of
from escgoal.reports.typesetting import numbers
from escgoal.reports.typesetting.spacing import LANDSCAPE_WIDTH, UPRIGHT_WIDTH, least_width

_NUMBER = re.compile(r"[-−+<>≤≥~$(]?\s?\.?\d[\d,.%–+)( -]*|[-–—]|N[ACDS]|")
# In points, as in style/document.css.
_TYPE_SIZE, _CELL_PADDING = 9.5, 8


def authors_table(block: blocks.Table, key: str, wording: Wording) -> Table | None:
    """Its footnotes become lettered notes beneath it."""
    table = wording.document.about(wording.subject.scope).table(key, [], style="typed")

    def cell(tokens: blocks.Inline) -> Markup:
        return wording.inline(tokens, lambda _, text: table.mark(text))

    table.caption = cell(block.caption)
    if not block.name:
        head, *rows = [list(map(cell, row)) for row in block.rows]
    elif typed := listed_file(block.name, wording.subject.prose.tables):
        head, *rows = [list(map(escape, row)) for row in typed]
    else:
        wording.refuse(block.name, f'"{block.name}" is not among the tables. List it in prose.tables.')
        return None
    table.head = list(head)
    for row in rows:
        table.row(*row)
    table.caption = table.caption or numbers.joined(filter(None, map(text_of, head))) + "."
    table.notes = [cell(block.note)] if block.note else []
    table.words = {0, *(i for i in range(len(head)) if _holds_words(block, i, [row[i] for row in rows]))}
    least = sum(
        _TYPE_SIZE * max(least_width(text_of(c)) for c in column) + _CELL_PADDING
        for column in zip(head, *rows, strict=True)
    )
    if least > LANDSCAPE_WIDTH * _TYPE_SIZE / 8:
        wording.refuse(
            block.name or "|", f'the table "{text_of(table.caption)[:40]}" is too wide for a page. Split it in two.'
        )
    table.wide = least > UPRIGHT_WIDTH
    table.style += " dense crowded" if least > LANDSCAPE_WIDTH else ""
    return table


def _holds_words(block: blocks.Table, column: int, cells: list[Markup]) -> bool:
    if block.alignments and block.alignments[column]:
        return block.alignments[column] != "right"
    return not all(_NUMBER.fullmatch(text_of(cell)) for cell in cells)
