"""What the authors wrote themselves, for one stock or for the whole document."""

from dataclasses import dataclass, field
from pathlib import Path

from escgoal.spec.prose import Paragraph
from escgoal.stock.pictures import Picture


@dataclass(frozen=True)
class Passage:
    """`key` is set where the Markdown is a value in a TOML file, and not a file of its own."""

    path: Path
    markdown: str
    key: str = ""

    def place(self, line: int) -> str:
        return f"{self.path}, key {self.key}" if self.key else f"{self.path}, line {line}"


@dataclass(frozen=True)
class Edit:
    """A generated paragraph to replace, or with no `replacement` to drop."""

    place: str
    keys: Paragraph
    replacement: Passage | None


@dataclass(frozen=True)
class Author:
    """An organisation has only a `surname`."""

    surname: str
    initials: str = ""
    suffix: str = ""


@dataclass(frozen=True)
class Work:
    """An entry of a bibliography. `fields` are plain text, but for <i> and </i> around italics and $ around maths."""

    place: str
    kind: str
    authors: tuple[Author, ...]
    more_authors: bool
    editors: tuple[Author, ...]
    year: str
    fields: dict[str, str]


@dataclass(frozen=True)
class Prose:
    passages: dict[str, Passage] = field(default_factory=dict)
    pictures: dict[str, Picture] = field(default_factory=dict)
    tables: dict[str, list[list[str]]] = field(default_factory=dict)
    works: dict[str, Work] = field(default_factory=dict)
    appendices: list[Passage] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)

    @property
    def every_passage(self) -> list[Passage]:
        replacements = (edit.replacement for edit in self.edits if edit.replacement)
        return [*self.passages.values(), *self.appendices, *replacements]
