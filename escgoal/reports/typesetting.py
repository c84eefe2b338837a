"""What WeasyPrint does not do by itself."""

import re

from markupsafe import Markup

from escgoal.reports.document import text_of

_MARKUP = r"<(style|title|svg)\b.*?</\1>|<[^>]*>"
_RANGE = re.compile(_MARKUP + r"|(\d[\d,.]*%?–\d[\d,.]*(?<![,.])%?)", re.DOTALL)
_LAST_SPACE = re.compile(
    _MARKUP + r"|(?<=[^<>]{24})(?:([ \n])(?=<(?:a|b|i|em|strong|span|sub|sup)\b)|([ \n])(?=</p>))", re.DOTALL
)
_LONGEST_UNBROKEN = 15


def small_capitals(text: object) -> Markup:
    """The typeface has none of its own."""
    runs = re.split(r"([a-z][a-z ]*)", text_of(text))
    return Markup().join(
        Markup('<span class="small-capitals">{}</span>').format(run) if i % 2 else run for i, run in enumerate(runs)
    )


def with_sound_line_breaks(html: str) -> str:
    """Keeps a short range such as 175–400 on one line, and takes the last space out of each run of text.

    Pango 1.50 breaks a line far too early when a run of text would fit it but for its last space.
    """
    html = _RANGE.sub(
        lambda m: f'<span class="range">{m[2]}</span>' if m[2] and len(m[2]) <= _LONGEST_UNBROKEN else m[0], html
    )
    return _LAST_SPACE.sub(lambda m: "<span> </span>" if m[2] else "" if m[3] else m[0], html)
