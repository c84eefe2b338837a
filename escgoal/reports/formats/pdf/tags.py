"""Mends the tags that WeasyPrint gives a PDF, before it is written, to meet PDF/UA."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import pydyf

from escgoal.reports.formats.pdf.table_headers import thin_out

_PRINTS = 4


def mend_tags(document: Any, pdf: Any) -> None:
    tree = _Tree(pdf)
    elements = list(tree.walk(tree.root))
    boxes = (box for page in document.pages for box in page._page_box.descendants() if box.element_tag == "th")
    texts = defaultdict(str, {box.mark.reference: _words(box) for box in boxes if hasattr(box, "mark")})
    for table in (element for element in elements if element.get("S") == "/Table"):
        _scope_headers(tree, table, texts)
    _drop_inner_links(tree, elements)
    _describe_links(document)
    _margins_as_artifacts(tree, {element.reference for element in elements})
    for each in pdf.objects:
        if isinstance(each, dict) and each.get("Type") == "/Filespec":
            each["UF"] = each["F"]


class _Tree:
    def __init__(self, pdf: Any) -> None:
        self.pdf = pdf
        self.root = self.at(pdf.catalog["StructTreeRoot"])
        self.pages = list(map(self.at, pdf.page_references))
        self.parents = self.at(self.root["ParentTree"])["Nums"]

    def at(self, reference: bytes) -> Any:
        return self.pdf.objects[int(reference.split()[0])]

    def children(self, element: Any) -> list[Any]:
        return [self.at(kid) for kid in element.get("K", ()) if isinstance(kid, bytes)]

    def walk(self, element: Any) -> Iterator[Any]:
        waiting = [element]
        while waiting:
            yield (current := waiting.pop())
            waiting += reversed(self.children(current))

    def has_content(self, element: Any) -> bool:
        return any(isinstance(kid, int) for each in self.walk(element) for kid in each.get("K", ()))


def _scope_headers(tree: _Tree, table: Any, texts: dict[bytes, str]) -> None:
    """Scopes take the place of WeasyPrint's lists of ids, which miss a header that spans columns."""
    head, body = (
        [tree.children(row) for group in tree.children(table) if group["S"] == part for row in tree.children(group)]
        for part in ("/THead", "/TBody")
    )
    cells = [cell for row in (*head, *body) for cell in row if "A" in cell]
    for cell in (cell for cell in cells if not tree.has_content(cell)):
        _make_data(cell)
    if thin_out(head, body, lambda cell: cell["S"] == "/TH", _make_data) and len(head) == 2:
        groups = [texts[cell.reference] for cell in head[0] for _ in range(cell["A"].get("ColSpan", 1))]
        for group, cell in zip(groups, head[1], strict=False):
            cell["Alt"] = pydyf.String(f"{group} {texts[cell.reference]}".strip())
        for cell in head[0]:
            _make_data(cell)
    in_head = {cell.reference for row in head for cell in row}
    for cell in cells:
        cell.pop("ID", None)
        cell["A"].pop("Headers", None)
        if cell["S"] == "/TH":
            cell["A"]["Scope"] = "/Column" if cell.reference in in_head else "/Row"


def _make_data(cell: Any) -> None:
    cell["S"] = "/TD"


def _words(box: Any) -> str:
    return " ".join("".join(box.element.itertext()).split())


def _drop_inner_links(tree: _Tree, elements: list[Any]) -> None:
    """WeasyPrint repeats a link for every span inside it."""
    dropped, keys = set(), set()
    for element in (each for each in elements if each.get("S") not in (None, "/Link", "/Form")):
        for kid in (kid for kid in tree.children(element) if kid.get("Type") == "/OBJR"):
            element["K"].remove(kid.reference)
            dropped.add(kid["Obj"])
            keys.add(tree.at(kid["Obj"])["StructParent"])
    pairs = zip(tree.parents[::2], tree.parents[1::2], strict=True)
    tree.parents[:] = [item for pair in pairs if pair[0] not in keys for item in pair]
    for page in (page for page in tree.pages if "Annots" in page):
        page["Annots"] = pydyf.Array(each for each in page["Annots"] if each not in dropped)


def _describe_links(document: Any) -> None:
    for page in document.pages:
        for *_, box in page.links:
            if annotation := box.link_annotation:
                annotation["F"] = _PRINTS
                if words := _words(box):
                    annotation["Contents"] = pydyf.String(words)


def _margins_as_artifacts(tree: _Tree, in_tree: set[bytes]) -> None:
    """Page numbers and running heads are marked as content, though they are in no element of the tree."""
    for page, owners in zip(tree.pages, tree.parents[1::2], strict=False):
        strays = {number for number, owner in enumerate(owners) if owner not in in_tree}
        operations = tree.at(page["Contents"]).stream
        for i, operation in enumerate(operations):
            if isinstance(operation, dict) and operation.get("MCID") in strays:
                operations[i - 1 : i + 1] = [b"/Artifact", pydyf.Dictionary({"Type": "/Pagination"})]
        owners[:] = ["null" if number in strays else owner for number, owner in enumerate(owners)]
