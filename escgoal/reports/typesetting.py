"""Two things that WeasyPrint does not do by itself."""

import re

from markupsafe import Markup

from escgoal.reports.document import text_of

_RANGE_OR_MARKUP = re.compile(r"<(style|title|svg)\b.*?</\1>|<[^>]*>|(\d[\d,.]*%?–\d[\d,.]*(?<![,.])%?)", re.DOTALL)
_LONGEST_UNBROKEN = 15


def small_capitals(text: object) -> Markup:
    """The typeface has none of its own."""
    runs = re.split(r"([a-z][a-z ]*)", text_of(text))
    return Markup().join(
        Markup('<span class="small-capitals">{}</span>').format(run) if i % 2 else run for i, run in enumerate(runs)
    )


def with_ranges_unbroken(html: str) -> str:
    """Keeps a short range such as 175–400 on one line."""
    return _RANGE_OR_MARKUP.sub(
        lambda match: (
            f'<span class="range">{match[2]}</span>' if match[2] and len(match[2]) <= _LONGEST_UNBROKEN else match[0]
        ),
        html,
    )
