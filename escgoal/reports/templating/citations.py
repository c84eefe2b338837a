"""The works that a document cites, ours and the authors', as one list in the department's order."""

import re
import string
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from markupsafe import Markup


class Reference(NamedTuple):
    """`authors` is as a citation names them, and `entry` is the HTML for the list."""

    authors: str
    year: str
    entry: str


Works = Mapping[str, tuple[str, str, str]]

_NOT_A_SURNAME = re.compile(r"(?:\b[A-Z]\.[ -]?)+|\b(?:and|II|III|IV|Jr|editors?)\b")


def letters_of(text: str) -> str:
    """For comparing and sorting: no tags, accents, case or punctuation."""
    plain = unicodedata.normalize("NFKD", Markup(text).striptags()).casefold()
    return " ".join(re.sub(r"[^\w\s]", "", re.sub("[-–—/]", " ", plain)).split())


class Citations:
    def __init__(self) -> None:
        self.cited: list[str] = []
        self.own: dict[str, Reference] = {}

    def add(self, key: str) -> None:
        if key not in self.cited:
            self.cited.append(key)

    def reference(self, key: str, works: Works) -> Reference:
        return self.own.get(key) or Reference(*works[key])

    def year(self, key: str, works: Works) -> str:
        """With a letter, where two works would be cited alike."""
        own = self.reference(key, works)
        alike = [each for each in self._ordered(works) if self.reference(each, works)[:2] == own[:2]]
        if len(alike) < 2 or key not in alike:
            return own.year
        letter = string.ascii_lowercase[alike.index(key) % len(string.ascii_lowercase)]
        return own.year + (letter if own.year.isdecimal() else f" {letter}")

    def entries(self, works: Works) -> list[Markup]:
        found = []
        for key in self._ordered(works):
            _, year, entry = self.reference(key, works)
            letter = self.year(key, works).removeprefix(year)
            found.append(Markup(re.sub(rf"(?<= ){re.escape(year)}", rf"\g<0>{letter}", entry, count=1, flags=re.I)))
        return found

    def _ordered(self, works: Works) -> list[str]:
        return sorted(self.cited, key=lambda key: _order(self.reference(key, works)))


def _order(reference: Reference) -> tuple[object, ...]:
    """By the first author, then the other authors' surnames, then the year."""
    text = Markup(reference.entry).striptags()
    names, *rest = re.split(rf" {re.escape(reference.year)}", text, maxsplit=1, flags=re.IGNORECASE)
    first, initials, others = [*names.split(",", 2), "", ""][:3]
    surnames = [name for part in others.split(",") if (name := letters_of(_NOT_A_SURNAME.sub("", part)))]
    return letters_of(first), letters_of(initials), surnames, reference.year, letters_of("".join(rest))
