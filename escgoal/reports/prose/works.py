"""An entry of the authors' bibliography, as the parts that works.html puts into words."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from markupsafe import Markup, escape

from escgoal.reports.templating.citations import Works, letters_of
from escgoal.reports.typesetting import maths
from escgoal.stock.prose import Author, Work

_KINDS = {
    "article": "article", "book": "book", "proceedings": "book", "booklet": "book",
    "techreport": "report", "report": "report", "manual": "report",
    "incollection": "chapter", "inbook": "chapter", "inproceedings": "chapter", "conference": "chapter",
    "phdthesis": "dissertation", "mastersthesis": "thesis", "thesis": "thesis",
}  # fmt: skip
_ORDINALS = {"1": "1st", "2": "2nd", "3": "3rd"}


@dataclass(frozen=True)
class WorkView:
    work: Work

    @property
    def kind(self) -> str:
        return _KINDS.get(self.work.kind, "other")

    @property
    def _creators(self) -> Sequence[Author]:
        return self.work.authors or self.work.editors

    @property
    def cited_as(self) -> str:
        """An organisation written as "ADF&G (Alaska Department of Fish and Game)" is cited by its short name."""
        names = [each.surname if each.initials else each.surname.partition(" (")[0] for each in self._creators]
        if len(names) > 2 or self.work.more_authors:
            return f"{names[0]} et al."
        return " and ".join(names) or "Anonymous"

    @property
    def year(self) -> str:
        return self.work.year.casefold() or ("unpublished" if self.work.kind == "unpublished" else "n.d.")

    @property
    def authors(self) -> str:
        if not self._creators:
            return "Anonymous"
        first, *others = self._creators
        names = [", ".join(filter(None, [first.surname, first.initials, first.suffix])), *map(_forward, others)]
        if self.work.more_authors:
            return f"{', '.join(names)}, et al."
        return f"{', '.join(names[:-1])}, and {names[-1]}" if others else names[0]

    @property
    def by_editors(self) -> bool:
        return bool(self.work.editors and not self.work.authors)

    @property
    def editors(self) -> list[str]:
        return list(map(_forward, self.work.editors))

    @property
    def pages(self) -> str:
        return re.sub(r"\s*[-–]+\s*", "–", self.work.fields.get("pages", ""))

    @property
    def edition(self) -> str:
        given = re.sub(r"(?i)\s*\bed(ition|n?\.?)$", "", self.work.fields.get("edition", ""))
        return _ORDINALS.get(given, f"{given}th" if given.isdecimal() else given.casefold())

    @property
    def link(self) -> str:
        doi = re.sub(r"^(https?://(dx\.)?doi\.org/|doi:\s*)", "", self.work.fields.get("doi", ""))
        return f"https://doi.org/{doi}" if doi else self.work.fields.get("url", "")

    def field(self, *names: str) -> Markup:
        """The first of these fields that the entry has."""
        text = next((self.work.fields[name] for name in names if self.work.fields.get(name)), "")
        pieces = re.split(r"\$([^\s$](?:[^$]*[^\s$])?)\$(?!\d)", text)
        written = Markup().join(_maths(piece) if i % 2 else escape(piece) for i, piece in enumerate(pieces))
        return Markup(re.sub(r"&lt;i&gt;(.*?)&lt;/i&gt;", r"<i>\1</i>", str(written)))

    @property
    def identity(self) -> str:
        """The same for one work in two bibliographies."""
        number = self.work.fields.get("number", "") if self.kind == "report" else ""
        return "|".join((letters_of(self.cited_as), self.year, letters_of(self.field("title")), letters_of(number)))

    def among(self, works: Works) -> str | None:
        """The key of our own entry for this work, if we have one."""
        title = letters_of(self.field("title"))
        for key, (authors, year, entry) in works.items():
            same_citation = (letters_of(authors), year) == (letters_of(self.cited_as), self.year)
            if same_citation and title and f"{letters_of(year)} {title}" in letters_of(entry):
                return key
        return None


def _forward(author: Author) -> str:
    return " ".join(filter(None, [author.initials, author.surname, author.suffix]))


def _maths(latex: str) -> Markup:
    try:
        return maths.inline_maths(latex, for_word=False)
    except ValueError:
        return escape(f"${latex}$")


def sentence(parts: Sequence[object]) -> Markup:
    """Those that are not empty, with commas between, and a full stop unless they end on one."""
    text = Markup(", ").join(filter(None, (escape(part or "").strip() for part in parts)))
    return text if not text or text.striptags().endswith((".", "?", "!")) else text + "."
