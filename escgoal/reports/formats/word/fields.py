"""Makes numbers, references and contents into Word's fields, so that they renumber when an editor moves things."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from docx.opc.constants import RELATIONSHIP_TYPE
from docx.opc.oxml import serialize_part_xml
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from escgoal.reports.formats.word.xml import add_field, element, field, field_mark, field_opening, only_in_word, run_of

_LABEL = re.compile(r"(?P<word>Table|Figure|Appendix)\s(?P<letter>[A-Z]*)(?P<number>\d+)(?=\.–)")
_EQUATION_NUMBER = re.compile(r"\((\d+)\)$")
_FIRST_BOOKMARK = 900_000_001


@dataclass(frozen=True)
class Target:
    """`words` come before a reference's field, where the bookmark holds only a number."""

    bookmark: str
    sequence: str
    words: str = ""


class Fields:
    def __init__(self) -> None:
        self._targets: dict[str, Target] = {}
        self._count = 0

    def number_caption(self, paragraph: Any) -> None:
        """Each appendix has a sequence of its own, as in the department's template."""
        if label := _LABEL.match(paragraph.text):
            sequence = "_".join(filter(None, [label["word"], label["letter"]]))
            first = paragraph._p.r_lst[0]
            runs = [
                run_of(label[0][: label.start("number")], first),
                *field(f"SEQ {sequence} \\* ARABIC", label["number"]),
            ]
            for each in self._bookmarked(paragraph, runs, sequence):
                first.addprevious(each)
            _cut(first, label.end())

    def number_equation(self, paragraph: Any) -> None:
        last = paragraph._p.r_lst[-1]
        if number := _EQUATION_NUMBER.search(last.text):
            last.text = "\t("
            runs = self._bookmarked(
                paragraph, field("SEQ Equation \\* ARABIC", number[1]), "Equation", "Equation\u00a0"
            )
            paragraph._p.extend([*runs, run_of(")")])

    def _bookmarked(self, paragraph: Any, runs: list[Any], sequence: str, words: str = "") -> list[Any]:
        number, self._count = _FIRST_BOOKMARK + self._count, self._count + 1
        target = Target(f"_Ref{number}", sequence, words)
        self._targets |= dict.fromkeys(paragraph._p.xpath("w:bookmarkStart/@w:name"), target)
        return [element("bookmarkStart", id=number, name=target.bookmark), *runs, element("bookmarkEnd", id=number)]

    def list_contents(self, entries: Sequence[Any]) -> None:
        """Each run of entries of one kind becomes one table of contents, which Word can build again.

        LibreOffice is not shown it as one, since it would then leave out the page numbers.
        """
        for instruction, group in groupby(entries, self._listing):
            paragraphs = list(group)
            for paragraph in paragraphs:
                link = paragraph._p.find(qn("w:hyperlink"))
                paragraph.add_run("\t")
                add_field(paragraph, f"PAGEREF {link.get(qn('w:anchor'))} \\h")
            for run in reversed(field_opening(instruction)):
                paragraphs[0]._p.pPr.addnext(only_in_word(run))
            paragraphs[-1]._p.append(only_in_word(field_mark("end")))

    def _listing(self, paragraph: Any) -> str:
        target = self._targets.get(paragraph._p.find(qn("w:hyperlink")).get(qn("w:anchor")))
        return f'TOC \\h \\z \\c "{target.sequence}"' if target else 'TOC \\o "1-3" \\h \\z'

    def refer(self, document: Any, contents: Sequence[Any]) -> None:
        listed = {paragraph._p for paragraph in contents}
        self._refer(link for link in document.element.body.iter(qn("w:hyperlink")) if link.getparent() not in listed)
        notes = document.part.part_related_by(RELATIONSHIP_TYPE.FOOTNOTES)
        tree = parse_xml(notes.blob)
        self._refer(tree.iter(qn("w:hyperlink")))
        notes._blob = serialize_part_xml(tree)

    def _refer(self, links: Iterable[Any]) -> None:
        for link in list(links):
            if target := self._targets.get(link.get(qn("w:anchor"))):
                like, shown = link.r_lst[0], link.text.removeprefix(target.words)
                words = [run_of(target.words, like)] if target.words else []
                for run in (*words, *field(f"REF {target.bookmark} \\h", shown, like)):
                    link.addprevious(run)
                link.getparent().remove(link)


def _cut(first: Any, length: int) -> None:
    """Takes so many letters from this run and those after it."""
    for run in [first, *first.itersiblings(qn("w:r"))]:
        text = run.text
        if len(text) > length:
            run.text = text[length:]
            return
        length -= len(text)
        run.getparent().remove(run)
