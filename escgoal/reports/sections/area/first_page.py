"""What fits on the memo's first page.

A long summary table has landscape pages of its own, so a few lines too many before it would leave a page nearly blank.
The passages that can wait are put after it instead, and where even that is not enough the table itself waits until
the stocks have ended. Heights are estimates, in points, that follow style/review.css.
"""

import math
import re
from dataclasses import dataclass

from markupsafe import Markup

from escgoal.reports.sections.area.front import Notices, Subject
from escgoal.reports.sections.view import Context
from escgoal.reports.templating.document import text_of
from escgoal.reports.typesetting.spacing import UPRIGHT_WIDTH, text_width

# The page is 648 points high; the rest is a margin for error.
_PAGE = 638
_TYPE, _SMALLER_TYPE, _NOTE_TYPE, _LEADING = 11, 10, 9, 1.17
_BULLET_INDENT = 16
_AFTER_PARAGRAPH, _AFTER_BULLET, _HEADING = 6, 2.5, 26
_TABLE_FRAME, _TABLE_ROW, _WRAPPED_ROW, _WIDEST_UNWRAPPED_EMS = 34, 12.3, 10, 10
_MASTHEAD, _LOGO, _ADDRESS_LINE, _ROUTE_LINE, _NOTICE, _WARNING = 55, 85, 11, 14.5, 25, 52
_NAME_WIDTH = 228


@dataclass(frozen=True)
class FirstPage:
    """`passages` is how many of those that can wait come before the table."""

    passages: int
    smaller_type: bool = False
    table_last: bool = False


def first_page(context: Context, opening: Markup, *passages: Markup) -> FirstPage:
    """As many passages as fit; the first of them in smaller type if need be. If nothing helps, the table waits."""
    choices = [FirstPage(n) for n in range(len(passages), 0, -1)]
    for choice in (*choices, FirstPage(1, True), FirstPage(0), FirstPage(0, True)):
        size = _SMALLER_TYPE if choice.smaller_type else _TYPE
        blocks = (opening, *passages[: choice.passages])
        if _heading_height(context) + sum(_height(str(block), size) for block in blocks) <= _PAGE:
            return choice
    return FirstPage(len(passages), table_last=bool(context.review.reviewed))


def _lines(text: str, size: float, width: float) -> int:
    return math.ceil(1.03 * size * text_width(text) / width)


def _heading_height(context: Context) -> float:
    keys, notices = context.settings.keys, Notices(context, context.review.assessments)
    lists = (keys.memo.recipients, keys.memo.through, keys.memo.senders)
    # THROUGH may have a default line, and SUBJECT has one.
    routes = 1 + sum(sum(_lines(str(person), _TYPE, _NAME_WIDTH) for person in people) or 1 for people in lists)
    return (
        _MASTHEAD
        + (_LOGO if context.settings.logo else 0)
        + _ADDRESS_LINE * len(keys.agency.address)
        + _ROUTE_LINE * routes
        + (_NOTICE if Subject(context).demonstration else 0)
        + _WARNING * sum(map(bool, (notices.unconverged, context.review.failed)))
    )


def _height(html: str, size: float) -> float:
    before_notes, _, notes = html.partition('<div class="notes"')
    total = sum(_NOTE_TYPE * _LEADING * _lines(text, _NOTE_TYPE, UPRIGHT_WIDTH) + 1 for text in _texts("p", notes))
    total += _HEADING * len(_texts("h[12]", before_notes)) + _TABLE_FRAME * len(_texts("caption", before_notes))
    for tag, indent, after in (("p", 0, _AFTER_PARAGRAPH), ("li", _BULLET_INDENT, _AFTER_BULLET)):
        lines = [_lines(text, size, UPRIGHT_WIDTH - indent) for text in _texts(tag, before_notes)]
        total += size * _LEADING * sum(lines) + after * len(lines)
    for row in re.findall(r"<tr>(.*?)</tr>", before_notes, re.DOTALL):
        cells = _texts("t[hd]", row)
        wraps = len(cells) > 1 and "unwrapped" not in html and max(map(text_width, cells)) > _WIDEST_UNWRAPPED_EMS
        total += _TABLE_ROW + (_WRAPPED_ROW if wraps else 0)
    return total


def _texts(tag: str, html: str) -> list[str]:
    return [text_of(Markup(inner)) for inner in re.findall(rf"<{tag}\b[^>]*>(.*?)</{tag}>", html, re.DOTALL)]
