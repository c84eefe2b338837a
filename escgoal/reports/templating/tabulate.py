"""Reads a table as a template writes it into the one Table that feeds HTML, PDF, Word and CSV.

    <caption>Yields of {{ s.name }}.</caption>
    <thead> <th>Goal <th words>Basis <colgroup>Expected yield <th>Lower <th>Upper </colgroup> </thead>
    <tr class="species"> <td>A heading across the table
    <tr> <td>Current <td>Weir<note>A lettered note.</note> <td>1,150 <td class="below">606
    <footer>A sentence of the general note.</footer>

The first column and those marked `words` are set left, and the rest right. Closing tags of rows and cells may be left
out. Users' text is escaped before it gets here, so it can hold none of these tags.
"""

import math
import re
from itertools import groupby

from markupsafe import Markup

from escgoal.reports.templating.document import Cell, Scope, Table, text_of
from escgoal.reports.typesetting.spacing import LANDSCAPE_WIDTH, UPRIGHT_WIDTH, least_width, text_width

_HEADINGS = ("species", "area")

# For fitting a table of goals to its pages, in points. They follow style/review.css.
_TYPE_SIZE, _CELL_PADDING, _NOTE_LINE, _ROOM_FOR_ROWS = 9, 7, 11, 420
_SMALL_TYPE_SIZE, _MOST_ROWS_NOT_WORTH_A_PAGE = 8, 6
_DIGITS_IN_CHART, _SAVED_BY_CROWDING = 14, 2
_MOST_NOTES_KEPT_TOGETHER = 8
_ROW_HEIGHTS = {"spaced-1": 13, "spaced-0": 11, "crowded tight": 9.7}


def read_table(scope: Scope, key: str, written: str, *, wide: bool = False, style: str = "") -> Table:
    table, written = scope.table(key, [], wide=wide, style=style), " ".join(str(written).split())
    (caption,), written = _taken("caption", written)
    (head,), written = _taken("thead", written)
    footers, written = _taken("footer", written)
    table.caption = _content(table, caption)
    _read_head(table, head)
    for attributes, row in _parts("tr", written):
        _read_row(table, _style(attributes), row)
    table.notes = [Markup(footer.strip()) for footer in footers if footer.strip()]
    if "goals" in style.split():
        _fit_to_page(table)
    return table


def _taken(tag: str, written: str) -> tuple[list[str], str]:
    element = re.compile(f"<{tag}>(.*?)</{tag}>")
    return element.findall(written), element.sub("", written)


def _parts(tag: str, written: str) -> list[tuple[str, str]]:
    """The attributes and content of each element."""
    _, *pieces = re.split(rf"<{tag}\b([^>]*)>", written.replace(f"</{tag}>", ""))
    return list(zip(pieces[::2], pieces[1::2], strict=True))


def _style(attributes: str) -> str:
    found = re.search(r'class="([^"]*)"', attributes)
    return found[1].strip() if found else ""


def _content(table: Table, written: str) -> Markup:
    def letters(notes: re.Match[str]) -> str:
        return table.mark(*(Markup(note.strip()) for note in _taken("note", notes[0])[0]))

    return Markup(re.sub(r"(?: ?<note>.*?</note>)+", letters, written).strip())


def _read_head(table: Table, head: str) -> None:
    above: list[tuple[int, Markup]] = []
    for number, piece in enumerate(re.split("</?colgroup>", head)):
        title = _content(table, piece.partition("<th")[0])
        for attributes, name in _parts("th", piece):
            if "words" in attributes or not table.head:
                table.words.add(len(table.head))
            table.head.append(_content(table, name))
            above.append((number if title else 0, title))
    table.text = next(column for column in range(len(table.head) + 1) if column not in table.words)
    if any(title for _, title in above):
        table.groups = [(title, len(list(columns))) for (_, title), columns in groupby(above)]


def _read_row(table: Table, style: str, row: str) -> None:
    cells = [Cell(_content(table, content), _style(attributes)) for attributes, content in _parts("td", row)]
    if style in _HEADINGS:
        cells = [Cell(cells[0].content, style), *[Cell("", "spanned")] * (len(table.head) - 1)]
    table.row(*cells)


def _shown(cell: Cell) -> str:
    """A cell's text, or as much text as its small chart is wide."""
    return "0" * _DIGITS_IN_CHART if re.search("<svg|<img", str(cell.content)) else text_of(cell.content)


def _fit_to_page(table: Table) -> None:
    """Turns a table that is too wide for an upright page, and keeps each row to one line if there is room."""
    if len(table.lettered) > _MOST_NOTES_KEPT_TOGETHER:
        table.style += " many-notes"
    rows = [[_shown(cell) for cell in row] for row in table.rows if row[0].style not in _HEADINGS]
    columns = list(zip(*rows, strict=True))
    heads = [least_width(text_of(name)) for name in table.head]

    def width(sizes: list[float], type_size: float = _TYPE_SIZE) -> float:
        return sum(type_size * max(pair) + _CELL_PADDING for pair in zip(sizes, heads, strict=True))

    least, natural = ([max(map(measure, column)) for column in columns] for measure in (least_width, text_width))
    is_short = len(rows) <= _MOST_ROWS_NOT_WORTH_A_PAGE and not table.wide
    if is_short and width(least, _SMALL_TYPE_SIZE) <= UPRIGHT_WIDTH < width(least):
        table.style += " crowded"
        return
    table.wide = table.wide or width(least) > UPRIGHT_WIDTH
    page = LANDSCAPE_WIDTH if table.wide else UPRIGHT_WIDTH
    if width(natural, _SMALL_TYPE_SIZE) - _SAVED_BY_CROWDING * len(heads) <= page < width(natural):
        table.style += " crowded tight unwrapped"
        return
    if width(natural) > page:
        if width([*natural[:-1], max(least[-1], natural[-1] / 2)]) <= page:
            table.style += " last-wraps"
        elif table.wide:
            table.style += " crowded"
        return
    table.style += " unwrapped"
    if table.wide:
        _space_rows(table)


def _space_rows(table: Table) -> None:
    """Rows are set closer where that saves a page, and as a last resort the notes follow one another on a line."""
    widths = [text_width(note) for note in (" ".join(map(text_of, table.notes)), *map(text_of, table.lettered))]
    apart = _NOTE_LINE * sum(math.ceil(_TYPE_SIZE * width / LANDSCAPE_WIDTH) for width in widths)
    run_in = _NOTE_LINE * math.ceil(_SMALL_TYPE_SIZE * sum(width + 2 for width in widths) / LANDSCAPE_WIDTH)
    heights = {name: len(table.rows) * height + apart for name, height in _ROW_HEIGHTS.items()}
    heights["crowded tight run-in"] = len(table.rows) * min(_ROW_HEIGHTS.values()) + run_in
    table.style += " " + min(heights, key=lambda name: math.ceil(heights[name] / _ROOM_FOR_ROWS))
