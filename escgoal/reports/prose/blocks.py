"""A passage of Markdown as headings, tables, pictures, equations and runs of text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import PurePosixPath
from urllib.parse import unquote

from markdown_it.rules_block.table import escapedSplit
from markdown_it.token import Token
from markdown_it.tree import SyntaxTreeNode

from escgoal.data.load import slug
from escgoal.problems import at
from escgoal.reports.prose.syntax import parser
from escgoal.stock.prose import Passage

Inline = list[Token]

_CAPTION = re.compile(r"(?:Table)?:\s+(.*?)\s*(?:\{#(?:tbl:)?([\w-]+)\})?", re.DOTALL)
_NOTE = re.compile(r"[*_]?Note[*_]?:[*_]?\s+(.*)", re.DOTALL)
# With no blank line before it, Markdown would take a caption or a note for one more row.
_UNDER_A_ROW = re.compile(r"(?m)(\|.*\n)(?=(?:Table|Note)?: )")
_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


@dataclass
class Text:
    tokens: list[Token]


@dataclass
class Heading:
    """`depth` counts from 0, for the largest heading that the passage uses."""

    depth: int
    words: Inline


@dataclass
class Equation:
    latex: str
    key: str


@dataclass
class Picture:
    name: str
    key: str
    description: str
    caption: Inline


@dataclass
class Table:
    """Typed as `rows`, of which the first is the headers, or held in the CSV file `name`."""

    key: str = ""
    name: str = ""
    rows: list[list[Inline]] = field(default_factory=list)
    alignments: list[str] = field(default_factory=list)
    caption: Inline = field(default_factory=list)
    note: Inline = field(default_factory=list)


Block = Text | Heading | Equation | Picture | Table


@dataclass
class Parsed:
    passage: Passage
    blocks: list[Block] = field(default_factory=list)
    footnotes: dict[str, list[Inline]] = field(default_factory=dict)
    inlines: list[Token] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)

    def fault(self, written: str, message: str) -> str:
        """A message placed at the first line that holds what was written."""
        opening = written.strip().partition("\n")[0]
        before = self.passage.markdown[: max(self.passage.markdown.find(opening), 0)]
        return at(self.passage.place(before.count("\n") + 1), message)

    @property
    def items(self) -> list[str]:
        """What it numbers, as prose names them."""
        kinds = {Table: "table", Picture: "figure", Equation: "equation"}
        numbered = (block for block in self.blocks if isinstance(block, Table | Picture | Equation))
        return [f"{kinds[type(block)]}:{block.key}" for block in numbered if block.key]


def file_key(name: str) -> str:
    return slug(PurePosixPath(name.replace("\\", "/")).stem)


@lru_cache(maxsize=1024)
def parsed(passage: Passage) -> Parsed:
    return _Reader(passage).read()


class _Reader:
    def __init__(self, passage: Passage) -> None:
        self.result, self.source = Parsed(passage), _UNDER_A_ROW.sub(r"\1\n", passage.markdown)
        self.environment: dict[str, object] = {}

    def read(self) -> Parsed:
        tokens = parser().parse(self.source, self.environment)
        self.result.inlines += _descendants(tokens)
        nodes = SyntaxTreeNode(tokens).children
        for node in nodes:
            self._refuse_nested(node)
        for node in (node for node in nodes if node.type == "footnote_reference"):
            self._footnote(node)
        body = [node for node in nodes if node.type != "footnote_reference"]
        sizes = sorted({node.tag for node in body if node.type == "heading"})
        for node, following in zip(body, [*body[1:], None], strict=True):
            if node.type == "heading":
                self.result.blocks.append(Heading(sizes.index(node.tag), _inline_of(node)))
            elif node.type == "table":
                self._table(node)
            elif node.type.startswith("math_block"):
                self.result.blocks.append(Equation(node.content.strip(), slug(node.info) if node.info else ""))
            elif not self._belongs_to_table(node, following):
                self._text(node)
        self._check_footnotes()
        return self.result

    def _refuse(self, written: str, message: str) -> None:
        self.result.faults.append(self.result.fault(written, message))

    def _line(self, node: SyntaxTreeNode) -> str:
        return self.source.split("\n")[node.map[0]] if node.map else ""

    def _inline(self, text: str) -> Inline:
        tokens = parser().parseInline(text, self.environment)
        self.result.inlines += _descendants(tokens)
        return tokens[0].children or []

    def _refuse_nested(self, node: SyntaxTreeNode) -> None:
        for inner in node.walk(include_self=False):
            is_held = node.type in ("table", "heading", "footnote_reference")
            if inner.type in ("table", "footnote_reference") or (inner.type == "image" and is_held):
                self._refuse(self._line(inner) or self._line(node), "this cannot be inside another. Set it on its own.")

    def _footnote(self, node: SyntaxTreeNode) -> None:
        label = node.meta["label"]
        if label in self.result.footnotes:
            self._refuse(f"[^{label}]:", f"the footnote [^{label}] is given twice. Give one of them another label.")
        paragraphs = [each for each in node.walk() if each.type == "inline"]
        self.result.footnotes[label] = [each.token.children or [] for each in paragraphs if each.token]
        if any(each.type in ("footnote_ref", "fence") or each.type.startswith("math_block") for each in node.walk()):
            self._refuse(f"[^{label}]:", "a footnote holds only paragraphs, with no footnote of its own. Reword it.")

    def _check_footnotes(self) -> None:
        used = {token.meta["label"] for token in self.result.inlines if token.type == "footnote_ref"}
        for label in sorted(used - set(self.result.footnotes)):
            self._refuse(f"[^{label}]", f'the footnote [^{label}] has no text. Add a line "[^{label}]: The note."')
        for label in sorted(set(self.result.footnotes) - used):
            self._refuse(f"[^{label}]:", f"nothing refers to the footnote [^{label}]. Put that mark in the text.")

    def _table(self, node: SyntaxTreeNode) -> None:
        rows = [row for part in node.children for row in part.children]
        for row in rows:
            cells = escapedSplit(self._line(row).strip().removeprefix("|"))
            if any(cell.strip() for cell in cells[len(rows[0].children) :]):
                self._refuse(self._line(row), "this row has more cells than there are headers. Add the missing header.")
        last = self.result.blocks[-1] if self.result.blocks else None
        table = last if isinstance(last, Table) and not (last.rows or last.name) else Table()
        table.rows = [list(map(_inline_of, row.children)) for row in rows]
        table.alignments = [str(cell.attrs.get("style", "")).partition(":")[2] for cell in rows[0].children]
        self.result.blocks += [] if table is last else [table]

    def _belongs_to_table(self, node: SyntaxTreeNode, following: SyntaxTreeNode | None) -> bool:
        """Takes a paragraph that is the caption or the note of the table beside it."""
        text = node.children[0].content if node.type == "paragraph" else ""
        last = self.result.blocks[-1] if self.result.blocks else None
        table = last if isinstance(last, Table) else None
        if table and not table.note and (note := _NOTE.fullmatch(text)):
            table.note = self._inline(note[1])
            return True
        if not (caption := _CAPTION.fullmatch(text)):
            return False
        if not table or table.caption:
            if not (following and following.type == "table"):
                return False
            self.result.blocks.append(table := Table())
        table.caption, table.key = self._inline(caption[1]), slug(caption[2]) if caption[2] else table.key
        return True

    def _text(self, node: SyntaxTreeNode) -> None:
        """Its pictures and tables follow it."""
        images = [each for each in node.walk() if each.type == "image"]
        inline = _inline_of(node) if node.type == "paragraph" else None
        if inline is None or any(token.type != "image" and token.content.strip() for token in inline) or not images:
            self.result.blocks.append(Text(node.to_tokens()))
        for image in images:
            name, title = unquote(str(image.attrs["src"])), str(image.attrs.get("title", ""))
            caption = self._inline(title or image.content)
            if name.casefold().endswith(_TABLE_SUFFIXES):
                self.result.blocks.append(Table(file_key(name), name, caption=caption))
            else:
                self.result.blocks.append(Picture(name, file_key(name), image.content or name, caption))


def _inline_of(node: SyntaxTreeNode) -> Inline:
    token = node.children[0].token if node.children else None
    return (token.children or []) if token else []


def _descendants(tokens: Iterable[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from _descendants(token.children or [])
