"""Note marks: the letters and signs that tie a cell to a footnote."""

import re
import unicodedata
from collections.abc import Container

PRELIMINARY = "P"
PARTIAL = "+"

RAISED = "ᵃ-ᶻᴾªʰ-ʸˡ-ˣⁱⁿ⁰¹²³⁴-⁹"
SIGNS = "*†‡§"
# These can only be marks. A plain letter after a space may also be a part of a name.
SURE_MARK = rf"[{SIGNS}{RAISED}]+(?:, ?[{SIGNS}{RAISED}]+)*|\^\w(?:, ?\w)*|\[\w\]"
SAYS_PRELIMINARY = r"\(?(?i:prelim(?:inary)?|provisional)\.?\)?"
_LETTERS = r"[a-zP](?:, ?[a-zP])*"
_SURE_ENDING = re.compile(rf"(?<=.) ?(?:{SURE_MARK}|(?<=[\d ]){SAYS_PRELIMINARY})$")
_LIKELY_ENDING = re.compile(rf"(?<=.)(?: {_LETTERS}/?| ?\((?:{_LETTERS}|\d)\))$")


def marks_in(ending: str) -> tuple[str, ...]:
    """The marks that a cell ends with, in plain characters: both "ᵃᵇ" and "a, b" are a and b."""
    if re.search(SAYS_PRELIMINARY, ending):
        return (PRELIMINARY,)
    return tuple(re.findall(rf"[a-zA-Z]|\d+|[{SIGNS}]+", unicodedata.normalize("NFKC", ending)))


def parted(text: str, explained: Container[str] | None = None) -> tuple[str, tuple[str, ...]]:
    """The text without its marks, and the marks. Plain letters count only if `explained` holds them, or is None."""
    found: tuple[str, ...] = ()
    while ending := _SURE_ENDING.search(text) or _LIKELY_ENDING.search(text):
        marks = marks_in(ending[0])
        if ending.re is _LIKELY_ENDING and explained is not None and not all(mark in explained for mark in marks):
            break
        text, found = text[: ending.start()].rstrip(), (*marks, *found)
    return text, found
