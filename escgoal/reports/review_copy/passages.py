"""A report as words and numbers: the passages of a redrawn one, and the lines of a printed one."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, Literal

import lxml.html

from escgoal.reports.typesetting.estimates import MARKS

Kind = Literal["text", "head", "row", "chart", "entry", "item"]

_NUMBER = r"[<>−]?\d+(?:,\d{3})*(?:\.\d+)?(?:\s×\s10−\d+)?"
_TOKEN = re.compile(rf"({_NUMBER})(?=%?([{MARKS}])?)|[^\W\d_]+|[−<>+▲▼]")
_LINE_END = r"[\r\n]+| (?=(?:Figure|Appendix) [A-Z]?\d+\.–)"
_BLOCKS = ("p", "li", "tr", "caption", "figcaption", "div", "pre", "h1", "h2", "h3", "h4", "h5", "svg")
_CELLS = ("td", "th", "text", "br")
_LONGEST_LABEL = 3


@dataclass(frozen=True)
class Token:
    """A word or a number. `mark` is that of an estimate."""

    text: str
    value: float | None
    mark: str
    span: tuple[int, int]

    @classmethod
    def of(cls, found: re.Match[str]) -> "Token":
        if not found[1]:
            return cls(unicodedata.normalize("NFKC", found[0]).casefold(), None, "", found.span())
        number = "".join(found[1].split())
        value = float(re.sub("[<>,]", "", number).replace("×10", "e").replace("−", "-"))
        return cls(number.replace("×", ""), value, found[2] or "", found.span())

    @property
    def is_number(self) -> bool:
        return self.value is not None

    @property
    def shape(self) -> str:
        return "#" if self.is_number else self.text


@dataclass(frozen=True)
class Text:
    words: str

    @cached_property
    def tokens(self) -> list[Token]:
        return list(map(Token.of, _TOKEN.finditer(self.words)))

    def around(self, place: slice, more: int) -> str:
        """Some of its tokens as they are written, with more on each side."""
        shown = self.tokens[max(place.start - more, 0) : place.stop + more]
        return re.sub(f"[{MARKS}]", "", self.words[shown[0].span[0] : shown[-1].span[1]]) if shown else ""

    @property
    def is_compared(self) -> bool:
        """An equation is a picture, and its number alone could be taken for any."""
        return bool(self.tokens) and not re.fullmatch(r"\s*\(\d\d?\)\s*", self.words)

    @cached_property
    def letters(self) -> str:
        """Without its spaces and stops, which a PDF does not keep faithfully."""
        return "".join(token.text for token in self.tokens)

    @cached_property
    def shape(self) -> str:
        """The same whatever its numbers are."""
        return "".join(token.shape for token in self.tokens)

    @cached_property
    def pairs(self) -> set[tuple[str, str]]:
        return set(pairwise(["", *(token.shape for token in self.tokens), ""]))


@dataclass(frozen=True)
class Line(Text):
    page: int
    number: int


@dataclass(frozen=True)
class Passage(Text):
    """A head is printed as often as the layout needs. An entry is given a page, and an item a number.

    Templates give the class "sampled" to what `is_about_sampling`: diagnostics, and rankings that chance can reorder.
    """

    kind: Kind
    is_about_sampling: bool

    @property
    def could_be_a_label(self) -> bool:
        return self.kind not in ("head", "row") and len(self.tokens) <= _LONGEST_LABEL


def lines_of(pages: Sequence[str]) -> list[Line]:
    """A caption can come out on the line of its chart's last label, and an exponent on a line of its own."""
    pages = [re.sub(r"(?<=×\s10)\s*−\s*", "−", text) for text in pages]
    found = [(line, page) for page, text in enumerate(pages, 1) for line in re.split(_LINE_END, text)]
    return [Line(line, page, number) for number, (line, page) in enumerate(found)]


def passages_in(html: str, *, with_ticks: bool) -> list[Passage]:
    main, found = lxml.html.fromstring(html).find(".//main"), []
    for note in main.xpath(".//*[contains(@class, 'run-in')]//*[@class = 'notes']/p"):
        note.tag, note.tail = "span", " "  # These share their lines.
    for label in () if with_ticks else main.xpath(".//svg//text"):
        label.text = None if re.fullmatch(r"−?[\d.,]+%?", label.text or "") else label.text
    for element in main.iter(*_BLOCKS):
        words = " ".join("".join(_own_text(element)).split())
        kind = _kind(element)
        passage = Passage(
            words + " 0" * (kind == "entry"),
            kind,
            bool(element.xpath("ancestor-or-self::*[contains(@class, 'sampled')]")),
        )
        if passage.is_compared:
            found.append(passage)
    return found


def _kind(element: Any) -> Kind:
    if element.tag == "svg":
        return "chart"
    if element.getparent().get("class") == "footnotes":
        return "head"
    if element.tag == "tr":
        return "head" if element.getparent().tag == "thead" else "row"
    if element.xpath("a/span[@data-to]"):
        return "entry"
    return "item" if element.xpath("parent::ol | parent::li/parent::ol") else "text"


def _own_text(element: Any) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        is_apart = child.tag in _CELLS
        if isinstance(child.tag, str) and child.tag not in (*_BLOCKS, "title"):
            yield from (" " * is_apart, *_own_text(child), " " * is_apart)
        yield child.tail or ""
