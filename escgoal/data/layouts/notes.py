"""The notes under a table, and the marks that point to them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from escgoal.data.cells import marks
from escgoal.data.cells.grid import Cell
from escgoal.data.cells.values import text_of
from escgoal.stock.annotations import Note

_LETTER = r"\(?(?:[a-z]|P(?= ?[=:)]| [A-Za-z]))[).:/]?(?= )|P(?==)"
_FIGURE = r"\(\d\)|\d[)/]|\d(?= [A-Z])"
_MARKED = re.compile(rf"(?:(?P<sure>{marks.SURE_MARK})|(?P<plain>{_LETTER}|{_FIGURE})) ?[=:–-]? ?(?P<text>\S.*)")
_GENERAL = re.compile(r"(?:notes?|sources?)\b ?[:.–-]", re.IGNORECASE)
_NEXT_NOTE = re.compile(rf"(?<=[.;]) (?=(?:[a-z] |[{marks.RAISED}] ?)[A-Z])")
PAGE_BREAK = re.compile(r"\bcontinued|\bpage \d", re.IGNORECASE)
_MOST_WORDS_IN_A_NAME = 9
_LONGEST_ABBREVIATION = len("Riv.")


def line_of(cells: Iterable[Cell]) -> str:
    return " ".join(text_of(cell) for cell in cells if cell != "")


def is_footnote(line: str) -> bool:
    return bool(_MARKED.fullmatch(line) or _GENERAL.match(line) or line.startswith("#"))


def is_sentence(line: str) -> bool:
    """Whether a line of words reads as a remark, and not as a name or a title."""
    words = line.split()
    ends_with_a_stop = len(words) > 2 and line.endswith(".") and len(words[-1]) > _LONGEST_ABBREVIATION
    return " = " in line or len(words) > _MOST_WORDS_IN_A_NAME or ends_with_a_stop


@dataclass
class Notes:
    """`marked` holds each mark's text. `general` are the notes on the whole table."""

    marked: dict[str, str] = field(default_factory=dict)
    general: list[str] = field(default_factory=list)

    @classmethod
    def among(cls, rows: Sequence[Sequence[Cell]]) -> "Notes":
        """Gathered before the table is read, since only they tell "Alder Lake b" from a name that ends in b."""
        notes, open_mark = cls(), None
        for cells in rows:
            filled = len(cells) - cells.count("")
            could_be_words = filled <= 2 and any(isinstance(cell, str) and " " in cell for cell in cells)
            line = line_of(cells) if could_be_words or (filled == 2 and len(text_of(cells[0])) == 1) else ""
            if not line or (line[0].isdecimal() and not _MARKED.fullmatch(line)):
                open_mark = None
            elif open_mark and filled == 1 and line[0].islower() and not _MARKED.fullmatch(line):
                notes.marked[open_mark] += f" {line}"
            else:
                open_mark = notes._add(line)
        return notes

    def _add(self, line: str) -> str | None:
        """Returns the last mark that the line explains."""
        mark = None
        for piece in _NEXT_NOTE.split(re.sub(r"(?i)^notes?\b ?[:.–-] ?", "", line)):
            match = _MARKED.fullmatch(piece)
            found = marks.marks_in(match["sure"] or match["plain"]) if match else ()
            if match and found and any(map(str.isalpha, match["text"])):
                self.marked.setdefault(mark := found[0], match["text"])
            elif _GENERAL.match(line) or re.match(r"[A-Z ]{2,8} = ", piece):
                self.general.append(piece)
        return mark

    def parted(self, cell: Cell) -> tuple[str, tuple[str, ...]]:
        """A name or a goal without its marks, and the marks."""
        return marks.parted(text_of(cell), self.marked)

    def explained(self, found: Iterable[str]) -> tuple[Note, ...]:
        usual = {marks.PRELIMINARY: "Preliminary."}
        notes = (Note(mark, self.marked.get(mark, usual.get(mark, ""))) for mark in found if mark != marks.PARTIAL)
        return tuple(dict.fromkeys(notes))
