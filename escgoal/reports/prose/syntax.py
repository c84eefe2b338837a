"""CommonMark with tables, footnotes, maths, subscripts, citations and {{names}}. HTML stays text."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin

_KEY = r"\w(?:[\w:.+/'-]*\w)?"
_CITED = re.compile(rf"(?P<before>.*?)(?<![^\s])(?P<hidden>-?)@(?P<key>{_KEY})(?P<after>.*)", re.DOTALL)
# Each token's type, and what it looks like. Group 1 is its content.
_PATTERNS = {
    "quoted": re.compile(r"\{\{(.*?)\}\}", re.DOTALL),
    "citations": re.compile(r"\[((?:[^\[\]@]*\s)?-?@\w[^\[\]]*)\](?!\()"),
    "citation_in_text": re.compile(rf"(?<![^\s(*_“])@({_KEY})"),
    "subscript": re.compile(r"(?<=[^\W\d]|\*)~(\w[\w,+−-]*)~"),
    "superscript": re.compile(r"(?<=[\w*)])\^([\w+−-]+)\^"),
}


@dataclass(frozen=True)
class Cited:
    """One part of a citation, such as "see @key, p. 4". With no `key`, it is only words."""

    before: str
    key: str = ""
    after: str = ""
    year_only: bool = False


def cited_in(content: str) -> list[Cited]:
    """Parts are set off by semicolons, or by a comma before an @."""
    parts = [part.strip() for part in re.split(r";|,?\s+(?=@)(?<=,\s)", content) if part.strip()]
    return [
        Cited(found["before"], found["key"], found["after"], bool(found["hidden"]))
        if (found := _CITED.fullmatch(part))
        else Cited(part)
        for part in parts
    ]


def _rule(kind: str, pattern: re.Pattern[str]) -> Callable[[StateInline, bool], bool]:
    def rule(state: StateInline, silent: bool) -> bool:
        if not (found := pattern.match(state.src, state.pos, state.posMax)):
            return False
        if not silent:
            token = state.push(kind, "", 0)
            token.content, token.markup = found[1], found[0]
        state.pos = found.end()
        return True

    return rule


@cache
def parser() -> MarkdownIt:
    markdown = MarkdownIt("commonmark", {"html": False}).disable("code").enable("table")
    markdown.use(footnote_plugin, inline=False, move_to_end=False, always_match_refs=True)
    # With no space inside the dollars and no digit beside them, "$5 to $10" is money.
    markdown.use(dollarmath_plugin, allow_space=False, allow_digits=False, double_inline=True)
    for kind, pattern in _PATTERNS.items():
        markdown.inline.ruler.before("link", kind, _rule(kind, pattern))
    return markdown
