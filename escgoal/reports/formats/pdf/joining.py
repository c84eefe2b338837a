"""Joins the parts of a document into one PDF, with its tags, links and bookmarks."""

import io
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import pikepdf

_POINTS_PER_PIXEL = 0.75


Write = Callable[[Any, Sequence[Any]], bytes]
# A page's number, counted from 0, and a point on it.
_Place = tuple[int, float, float]


class Joiner:
    def __init__(self, write: Write) -> None:
        self.pages, self._write = 0, write
        self._parts: list[bytes] = []
        self._places: dict[str, _Place] = {}
        self._bookmarks: list[tuple[int, str, _Place]] = []

    def add(self, document: Any, files: Sequence[Any], *, in_front: bool = False) -> None:
        """Only the `files` of the part that comes first are kept."""
        places: dict[str, _Place] = {}
        bookmarks = []
        for number, page in enumerate(document.pages, 0 if in_front else self.pages):
            places = {name: (number, x, page.height - y) for name, (x, y, *_) in page.anchors.items()} | places
            bookmarks += [(level, text, (number, x, page.height - y)) for level, text, (x, y), _ in page.bookmarks]
        # WeasyPrint drops a link whose target is in another part, unless it is given some target here.
        targets = {target for page in document.pages for kind, target, *_ in page.links if kind == "internal"}
        document.pages[0].anchors = dict.fromkeys(targets, (0, 0, 0, 0)) | document.pages[0].anchors
        self._parts.insert(0 if in_front else len(self._parts), self._write(document, files))
        self.pages += (added := len(document.pages))
        if in_front:
            self._places = {name: (n + added, x, y) for name, (n, x, y) in self._places.items()} | places
            self._bookmarks = bookmarks + [
                (level, text, (n + added, x, y)) for level, text, (n, x, y) in self._bookmarks
            ]
        else:
            self._places, self._bookmarks = places | self._places, self._bookmarks + bookmarks

    def page_of(self, name: str) -> int:
        """Among those added so far, from 1."""
        return self._places.get(name, (0,))[0] + 1

    def joined(self) -> bytes:
        with pikepdf.open(io.BytesIO(self._parts[0])) as whole:
            for content in self._parts[1:]:
                with pikepdf.open(io.BytesIO(content)) as part:
                    _append(whole, part)
            places = pikepdf.NameTree.new(whole)
            for name, place in self._places.items():
                places[name] = _destination(whole, place)
            whole.Root.Names = whole.Root.get("/Names", pikepdf.Dictionary())
            whole.Root.Names.Dests = places.obj
            self._outline(whole)
            whole.save(
                joined := io.BytesIO(), object_stream_mode=pikepdf.ObjectStreamMode.generate, deterministic_id=True
            )
        return joined.getvalue()

    def _outline(self, whole: Any) -> None:
        with whole.open_outline() as outline:
            outline.root.clear()
            holders = [(0, outline.root)]
            for level, text, place in self._bookmarks:
                holders = [holder for holder in holders if holder[0] < level]
                holders[-1][1].append(item := pikepdf.OutlineItem(text, _destination(whole, place)))
                holders.append((level, item.children))


def _destination(pdf: Any, place: _Place) -> Any:
    page, x, y = place
    return pikepdf.Array([pdf.pages[page].obj, pikepdf.Name.XYZ, _POINTS_PER_PIXEL * x, _POINTS_PER_PIXEL * y, 0])


def _append(whole: Any, part: Any) -> None:
    """The part's pages and links take new keys in the tree that leads from ink to its tags."""
    tree, before = whole.Root.StructTreeRoot, len(whole.pages)
    parents, document = tree.ParentTree.Nums, tree.K[0]
    offset = int(parents[-2]) + 1
    # The library warns that the links' targets are left behind. They are all named again at the end.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        whole.pages.extend(part.pages)
    copied = whole.copy_foreign(part.Root.StructTreeRoot)
    for element in copied.K[0].K:
        element.P = document
        document.K.append(element)
    entries = list(copied.ParentTree.Nums)
    for key, owners in zip(entries[::2], entries[1::2], strict=True):
        parents.extend([key + offset, owners])
    for page in whole.pages[before:]:
        page.StructParents += offset
        for annotation in page.get("/Annots", []):
            annotation.StructParent += offset
