"""Mends the tags that a browser gives a PDF, to meet PDF/UA."""

import re
from collections.abc import Iterator
from typing import Any

import pikepdf
from markupsafe import Markup

from escgoal.reports.formats.pdf.table_headers import thin_out
from escgoal.version import __version__

_STARTS = {"BT", "m", "re", "Do", "sh"}
_ENDS = {"ET", "S", "s", "f", "F", "f*", "B", "B*", "b", "b*", "n", "Do", "sh"}
_ROLES = {"/Strong": "/Span", "/Em": "/Span", "/Aside": "/Div"}
_NESTING = {"BDC": 1, "BMC": 1, "EMC": -1}


def for_tagging(html: str) -> str:
    """A browser leaves an empty cell out of its row, and does not tag a link or a list that has another role."""
    html = re.sub(r"(<t[dh]\b[^>]*>)\s*(</t[dh]>)", "\\1\u00a0\\2", html)
    return re.sub(r'(<\w+ [^<>]*?) role="doc-\w+"', r"\1", html)


def mend_tags(pdf: Any, html: str) -> None:
    title = re.search(r"<title>(.*?)</title>", html, re.DOTALL)
    with pdf.open_metadata(set_pikepdf_as_editor=False) as about:
        about["dc:title"], about["xmp:CreatorTool"] = (
            Markup(title[1] if title else "").striptags(),
            f"escgoal {__version__}",
        )
        about["pdfuaid:part"] = "1"
    pdf.docinfo = pdf.make_indirect(pdf.docinfo)
    for page in pdf.pages:
        _untagged_as_artifacts(pdf, page)
        for link in page.get("/Annots", []):
            link.Contents = str(link.get("/Dest", "")).lstrip("/").replace("-", " ") or str(link.A.URI)
    for element in _elements(pdf.Root.StructTreeRoot):
        if (kind := str(element.get("/S"))) in _ROLES:
            element.S = pikepdf.Name(_ROLES[kind])
        elif kind == "/Table":
            _mend_table(element)
        elif kind == "/LI":
            _give_body(pdf, element)


def _mend_table(table: Any) -> None:
    rows = [_children(row) for row in _elements(table) if row.S == "/TR"]
    is_head = [len(row) > 1 and all(cell.S == "/TH" for cell in row) for row in rows]
    head, body = ([row for row, kind in zip(rows, is_head, strict=True) if kind is wanted] for wanted in (True, False))
    thin_out(head, body, lambda cell: cell.S == "/TH", lambda cell: setattr(cell, "S", pikepdf.Name.TD))


def _give_body(pdf: Any, item: Any) -> None:
    if parts := [each for each in _children(item) if each.S not in ("/Lbl", "/LBody")]:
        body = pdf.make_indirect(
            pikepdf.Dictionary(Type=pikepdf.Name.StructElem, S=pikepdf.Name.LBody, P=item, K=parts)
        )
        item.K = [*(each for each in _children(item) if each.S == "/Lbl"), body]
        for each in parts:
            each.P = body


def _elements(root: Any) -> Iterator[Any]:
    waiting = [root]
    while waiting:
        element = waiting.pop()
        waiting += _children(element)
        yield element


def _children(element: Any) -> list[Any]:
    kids = element.get("/K")
    listed = list(kids) if isinstance(kids, pikepdf.Array) else [kids]
    return [kid for kid in listed if isinstance(kid, pikepdf.Dictionary) and "/S" in kid]


def _untagged_as_artifacts(pdf: Any, page: Any) -> None:
    """Rules, shading and page numbers are left outside any marked content."""
    opening = pikepdf.ContentStreamInstruction([pikepdf.Name.Artifact], pikepdf.Operator("BMC"))
    closing = pikepdf.ContentStreamInstruction([], pikepdf.Operator("EMC"))
    written: list[Any] = []
    depth, is_open = 0, False
    for instruction in pikepdf.parse_content_stream(page):
        operator = str(instruction.operator)
        depth += _NESTING.get(operator, 0)
        holds_tags = operator == "Do" and "/StructParents" in page.Resources.XObject[instruction.operands[0]]
        if not depth and not is_open and operator in _STARTS and not holds_tags:
            written.append(opening)
            is_open = True
        written.append(instruction)
        if is_open and operator in _ENDS:
            written.append(closing)
            is_open = False
    page.Contents = pdf.make_stream(pikepdf.unparse_content_stream(written))
