"""Footnotes. Each is held where it is cited until the page is whole, and then numbered in reading order."""

import re

from markupsafe import Markup

_HELD = re.compile(r"<!--note-->(.*?)<!--/note-->", re.DOTALL)
_CALL = Markup('<a class="note-call" href="#note-{0}" id="note-call-{1}" role="doc-noteref"><sup>{0}</sup></a>')
_AT_FOOT = Markup('<sup>{0}</sup><span class="footnote"><sup>{0}</sup> {1}</span>')
_BACK = Markup(' <a href="#note-call-{0}" role="doc-backlink" aria-label="Back to the text">↑</a>')


def held(text: Markup) -> Markup:
    return Markup("<!--note-->{}<!--/note-->").format(text)


def in_brackets(html: str) -> str:
    return _HELD.sub(r" [\1]", html)


def at_page_foot(html: str) -> str:
    numbers: dict[str, int] = {}

    def placed(found: re.Match[str]) -> str:
        if found[1] in numbers:
            return f"<sup>{numbers[found[1]]}</sup>"
        return _AT_FOOT.format(numbers.setdefault(found[1], len(numbers) + 1), Markup(found[1]))

    return _HELD.sub(placed, html)


def at_end(html: str, title: str, *, for_word: bool, links_back: bool) -> str:
    """Pandoc turns these into Word's own footnotes."""
    numbers: dict[str, int] = {}
    calls: list[int] = []

    def call(found: re.Match[str]) -> str:
        calls.append(number := numbers.setdefault(found[1], len(numbers) + 1))
        is_again = calls.count(number) > 1
        if is_again and for_word:
            return f"<sup>{number}</sup>"
        return _CALL.format(number, f"{number}-{len(calls)}" if is_again else number)

    html = _HELD.sub(call, html)
    if not numbers:
        return html
    items = Markup().join(
        Markup('<li id="note-{}"><p>{}{}</p></li>').format(n, Markup(text), _BACK.format(n) if links_back else "")
        for text, n in numbers.items()
    )
    heading = "" if for_word else Markup('<p class="subhead">{}</p>').format(title)
    notes = Markup('<section class="footnotes" role="doc-endnotes">{}<ol>{}</ol></section>').format(heading, items)
    before, end, after = html.rpartition("</main>")
    return f"{before}{notes}{end}{after}" if end else f"{html}{notes}"
