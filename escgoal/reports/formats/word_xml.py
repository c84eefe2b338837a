"""The parts of a Word file that python-docx has no call for."""

from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn


def element(tag: str, **attributes: object) -> Any:
    return OxmlElement(f"w:{tag}", {qn(f"w:{name}"): str(value) for name, value in attributes.items()})


def add_field(paragraph: Any, instruction: str) -> None:
    for part in ("begin", None, "separate", "end"):
        run = paragraph.add_run()._r
        run.append(element("fldChar", fldCharType=part) if part else element("instrText"))
        if not part:
            run[-1].text = instruction
