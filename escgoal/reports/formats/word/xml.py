"""The parts of a Word file that python-docx has no call for."""

import copy
from typing import Any

from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import qn

_CHOICE = (
    '<mc:AlternateContent xmlns:mc="http://schemas.openxmlformats.org/markup-compatibility/2006" '
    'xmlns:w15="http://schemas.microsoft.com/office/word/2012/wordml">'
    '<mc:Choice Requires="w15"/><mc:Fallback/></mc:AlternateContent>'
)


def element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def run_of(text: str, like: Any = None) -> Any:
    """In the formatting of the run `like`."""
    run = element("r")
    if like is not None and like.rPr is not None:
        run.append(copy.deepcopy(like.rPr))
    run.text = text
    return run


def field_mark(kind: str) -> Any:
    run = element("r")
    run.append(element("fldChar", fldCharType=kind))
    return run


def field_opening(instruction: str) -> list[Any]:
    code = element("r")
    code.append(text := element("instrText"))
    text.set(qn("xml:space"), "preserve")
    text.text = f" {instruction} "
    return [field_mark("begin"), code, field_mark("separate")]


def field(instruction: str, shown: str = "", like: Any = None) -> list[Any]:
    """Its runs. Word prints `shown` until the field is next updated."""
    return [*field_opening(instruction), *([run_of(shown, like)] if shown else []), field_mark("end")]


def only_in_word(run: Any) -> Any:
    """A run whose content Word reads, from its 2013 version on, and other programs pass over."""
    choice = parse_xml(_CHOICE)
    choice[0].extend(list(run))
    run.append(choice)
    return run


def add_field(paragraph: Any, instruction: str) -> None:
    paragraph._p.extend(field(instruction))
