"""What WeasyPrint, Word and the charts do not do by themselves."""

import re

from markupsafe import Markup, escape

_MARKUP = r"<(style|title|svg|script)\b.*?</\1>|<[^>]*>"
_RANGE = re.compile(_MARKUP + r"|(\d[\d,.]*%?–\d[\d,.]*(?<![,.])%?)", re.DOTALL)
_LAST_SPACE = re.compile(
    _MARKUP + r"|(?<=[^<>]{24})(?:(?P<before_tag>[ \n])(?=<(?:a|b|i|em|strong|span|sub|sup)\b)"
    r"|(?P<at_end>[ \n])(?=</(?:p|li)>))",
    re.DOTALL,
)
_SMALL_LETTERS = re.compile(r"<[^>]*>|&#?\w+;|([a-zß-öø-ÿłġḵ][a-zß-öø-ÿłġḵ\u0300-\u036f ]*)")
_LONGEST_UNBROKEN = len("10,000,000–20,000,000")

# Between the margins of a page, in points.
UPRIGHT_WIDTH, LANDSCAPE_WIDTH = 468, 648
_PICTURE_PIXELS = 620
# The widths of Times in ems. Any other character is taken as a capital, or as half an em.
_EMS = {**dict.fromkeys(" \u00a0,.", 0.25), **dict.fromkeys("ijlt:;/", 0.28), **dict.fromkeys("fr()-I", 0.34)}
_EMS |= {**dict.fromkeys("acesz", 0.44), **dict.fromkeys("mw", 0.76), **dict.fromkeys("%MW", 0.9)}


def text_width(text: str) -> float:
    """In ems, nearly enough to lay out a table or a label."""
    return sum(_EMS.get(letter, 0.7 if letter.isupper() else 0.5) for letter in text)


def fitted_width(width: float, height: float = 0) -> int:
    """In pixels, for a picture that must fit between the margins both ways."""
    return int(min(width, _PICTURE_PIXELS, _PICTURE_PIXELS * width / max(height, 1)))


def least_width(text: str) -> float:
    """Of the longest word, number or range."""
    return max(map(text_width, re.split("[ \n]", text)))


def small_capitals(text: object) -> Markup:
    """The typeface has none of its own."""

    def lowered(found: re.Match[str]) -> str:
        return f'<span class="small-capitals">{found[1]}</span>' if found[1] else found[0]

    return Markup(_SMALL_LETTERS.sub(lowered, " ".join(escape(text).split())))


def with_whole_ranges(html: str) -> str:
    """Keeps a range such as 175–400 on one line."""
    return _RANGE.sub(
        lambda m: f'<span class="range">{m[2]}</span>' if m[2] and len(m[2]) <= _LONGEST_UNBROKEN else m[0], html
    )


def with_sound_line_breaks(html: str) -> str:
    """Takes the last space out of each run of text.

    Pango 1.50 breaks a line far too early when a run of text would fit it but for its last space.
    """
    return _LAST_SPACE.sub(_set_apart, with_whole_ranges(html))


def _set_apart(space: re.Match[str]) -> str:
    if space["before_tag"]:
        return "<span> </span>"
    return "" if space["at_end"] else space[0]
