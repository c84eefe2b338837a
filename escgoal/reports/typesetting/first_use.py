"""Spells out each type of goal where a document's prose first uses it, whichever sentence that turns out to be."""

import re
from collections.abc import Mapping

# Headings, tables and their notes have no room for the words, and a speaker's notes and the goal chooser may go unseen.
_PART = re.compile(
    r'<(svg|table|aside|nav|style|script)\b.*?</\1>|<div class="notes\b.*?</div>'
    r"|<div [^>]*data-explorer.*?</details>"
    r"|<(p|li)\b[^>]*>(?P<words>.*?)</\2>",
    re.DOTALL,
)


def with_types_spelt_out(html: str, meanings: Mapping[str, str]) -> str:
    """A type that stands in brackets after its meaning, or before an equals sign, has been explained."""
    waiting = dict(meanings)

    def spelt(found: re.Match[str]) -> str:
        article, lower_bound, code = found["article"], found["lower"] or "", found["code"]
        if found["tag"] or code not in waiting:
            return found[0]
        words = waiting.pop(code)
        if found["open"] or found.string[found.end() :].lstrip().startswith("="):
            return found[0]
        if article and not lower_bound:
            article = article[0] + ("n " if words[0] in "aeiou" else " ")
        return f"{article or ''}{'lower-bound ' * bool(lower_bound)}{words} ({code})"

    mention = re.compile(
        r"(?P<tag><[^>]*>)|(?P<article>\b[Aa]n?\s+)?(?P<lower>lower-bound\s+|LB\s)?(?P<open>\()?"
        rf"\b(?P<code>{'|'.join(map(re.escape, meanings))})\b"
    )
    # Nobody reads a report's list of symbols first.
    front, opening, body = html.rpartition('<div class="body">')
    return front + opening + _PART.sub(lambda part: mention.sub(spelt, part[0]) if part["words"] else part[0], body)
