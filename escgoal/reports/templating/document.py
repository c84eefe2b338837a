"""A document's numbered things: headings, tables, figures, equations and citations.

Templates are rendered once to learn what the document holds, and again for each medium, when every reference
forward can be resolved.
"""

import base64
import re
import string
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Literal

from markupsafe import Markup, escape

from escgoal.reports.exports.safe_csv import as_csv
from escgoal.reports.templating.citations import Citations, Works

Medium = Literal["survey", "html", "pdf", "docx", "pptx"]

_ROWS_KEPT_WHOLE = {"": 18, "yearly": 12, "goals": 11, "ten-years": 3, "summary": 3}


def text_of(value: object) -> str:
    """Markup as the plain text that it shows."""
    marked = re.sub(r"\s×\s10<sup>", "e", str(escape(value)))
    return Markup(
        re.sub(r"<sup.*?</sup>|<br>", " ", marked) if 'class="note"' in marked or "<br>" in marked else marked
    ).striptags()


def lettered(position: int) -> str:
    """From 0: a, b and on to z, then aa, ab and so on."""
    earlier, last = divmod(position, len(string.ascii_lowercase))
    return (lettered(earlier - 1) if earlier else "") + string.ascii_lowercase[last]


@dataclass(frozen=True)
class Cell:
    """A heading across the table has the style "species" or "area", and is followed by cells that are "spanned"."""

    content: object
    style: str = ""


@dataclass
class Entry:
    id: str
    label: str
    caption: str = ""
    level: int = 0

    @property
    def number(self) -> str:
        return self.label.partition(" ")[2]

    @property
    def title(self) -> str:
        """The caption's first sentence, for lists. The full stop in St. Paul or in a person's initial ends none."""
        return Markup(re.split(r"(?:(?<=[a-z]{4}\.)|(?<=[)\d]\.)) (?=[A-Z][a-z]* [a-z])", self.caption)[0])


@dataclass
class Table:
    """The first `text` columns, and any in `words`, are words and the rest numbers. `groups` stand above `head`."""

    id: str
    head: list[object]
    text: int = 1
    groups: list[tuple[object, int]] = field(default_factory=list)
    wide: bool = False
    style: str = ""
    rows: list[list[Cell]] = field(default_factory=list)
    notes: list[object] = field(default_factory=list)
    lettered: list[object] = field(default_factory=list)
    words: set[int] = field(default_factory=set)
    caption: object = ""

    def is_number(self, column: int) -> bool:
        return column >= self.text and column not in self.words

    @property
    def is_long(self) -> bool:
        """Whether it may run over a page. Each kind is kept whole up to the rows that leave no large gap before it."""
        limits = [rows for style, rows in _ROWS_KEPT_WHOLE.items() if style in self.style.split()]
        return len(self.rows) > min(limits, default=_ROWS_KEPT_WHOLE[""])

    def row(self, *cells: object) -> None:
        if len(cells) != len(self.head):
            raise ValueError(f"a row of {self.id} has {len(cells)} cells for {len(self.head)} columns")
        self.rows.append([cell if isinstance(cell, Cell) else Cell(cell) for cell in cells])

    def note(self, text: object) -> None:
        self.notes.append(text)

    def mark(self, *texts: object) -> Markup:
        """The letters of notes under the table."""
        self.lettered += [text for text in dict.fromkeys(texts) if text not in self.lettered]
        letters = map(lettered, sorted({self.lettered.index(text) for text in texts}))
        return Markup('<sup class="note">{}</sup>').format(",".join(letters))

    @property
    def csv_uri(self) -> str:
        above = [text_of(name) for name, width in self.groups for _ in range(width)] or [""] * len(self.head)
        head = [f"{group} {text_of(name)}".strip() for group, name in zip(above, self.head, strict=True)]
        rows = [[_as_number(text_of(cell.content)) for cell in row] for row in self.rows]
        return f"data:text/csv;base64,{base64.b64encode(as_csv([head, *rows])).decode()}"


def _as_number(text: str) -> str:
    return text.replace(",", "").replace("−", "-") if re.fullmatch(r"−?[\d,.]+(e−?\d+)?%?", text) else text


class Document:
    def __init__(self, kind: str, medium: Medium = "survey", survey: "Document | None" = None) -> None:
        self.kind, self.medium, self.survey = kind, medium, survey or self
        self.entries: dict[str, Entry] = {}
        self.citations = Citations()
        self.level = 0
        self.drawings: dict[str, str] = survey.drawings if survey else {}
        self._counts: Counter[str] = Counter()
        self._said: set[str] = set()
        self._appendix = ""

    @property
    def cited(self) -> list[str]:
        return self.citations.cited

    def turn_to(self, scope: str = "") -> Markup:
        """Marks what follows as being about one stock, or with none about the whole review."""
        return Markup("<!--about:{}-->").format(scope)

    def about(self, scope: str = "") -> "Scope":
        return Scope(self, scope)

    def heading(self, text: object, level: int) -> Entry:
        self._counts["heading"] += 1
        self.level = level
        entry = Entry(f"heading-{self._counts['heading']}", "", text_of(text), level)
        return self.entries.setdefault(entry.id, entry)

    def appendix(self) -> str:
        """Begins the next appendix. Its tables and figures are numbered together, as A1, A2 and so on."""
        self._appendix = lettered(self.next("appendices") - 1).upper()
        return self._appendix

    def place(self, identity: str, word: str, caption: object, appendix_word: str) -> Entry:
        series = self._appendix or word
        self._counts[series] += 1
        label = f"{appendix_word if self._appendix else word} {self._appendix}{self._counts[series]}"
        self.entries[identity] = Entry(identity, label, Markup(" ".join(str(caption).split())))
        return self.entries[identity]

    def listed(self, word: str) -> list[Entry]:
        """The headings (with no word), or the items whose labels begin with this word."""
        return [entry for entry in self.survey.entries.values() if entry.label.partition(" ")[0] == word]

    def link(self, identity: str) -> Markup:
        if self.medium == "survey":
            return Markup()
        return Markup('<a class="ref" href="#{}">{}</a>').format(
            identity, self.survey.entries[identity].label.replace(" ", "\u00a0")
        )

    def next(self, series: str) -> int:
        self._counts[series] += 1
        return self._counts[series]

    def once(self, key: str) -> bool:
        """True the first time, as for a scientific name."""
        first = key not in self._said
        self._said.add(key)
        return first

    def has_said(self, key: str) -> bool:
        return key in self._said

    def explained(self, *terms: str) -> str:
        """Records that these terms have been explained, so that `once` does not do so again. Prints nothing."""
        self._said.update(terms)
        return ""

    def cite(self, work: str) -> Markup:
        """Adds the work to the references. It prints nothing, but for a mark in the survey."""
        self.citations.add(work)
        return Markup(f"<!--cite:{self.cited.index(work)}-->" if self.medium == "survey" else "")

    def cited_year(self, work: str, works: Works) -> str:
        return self.survey.citations.year(work, works)

    def references(self, works: Works) -> list[Markup]:
        """Of the works that the whole document cites, in order."""
        return self.survey.citations.entries(works)

    def forget(self, headings: Collection[str], html: str) -> None:
        """Takes out of the survey some headings, and the works that its page no longer cites."""
        if self.medium == "survey":
            self.entries = {identity: entry for identity, entry in self.entries.items() if identity not in headings}
            kept = [work for i, work in enumerate(self.cited) if f"<!--cite:{i}-->" in html]
            # With none left the heading of the list would go too, and every later heading's id would change.
            self.citations.cited = kept or self.cited

    def drawn(self, identity: str, draw: Callable[[], str]) -> str:
        if identity not in self.drawings:
            self.drawings[identity] = draw()
        return self.drawings[identity]


@dataclass(frozen=True)
class Scope:
    """One stock's tables and figures, so that sections can name them without knowing the stock."""

    document: Document
    name: str

    def id(self, kind: str, key: str) -> str:
        return "-".join(filter(None, [kind, key, self.name and f"-{self.name}"]))

    def table(self, key: str, head: list[object], **layout: object) -> Table:
        return Table(self.id("table", key), head, **layout)  # type: ignore[arg-type]

    def has(self, kind: str, key: str) -> bool:
        return self.id(kind, key) in self.document.survey.entries

    def tab(self, key: str) -> Markup:
        return self.document.link(self.id("table", key))

    def fig(self, key: str) -> Markup:
        return self.document.link(self.id("figure", key))
