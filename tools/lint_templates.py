"""Checks that templates hold sentences and leave the logic to their views. Run by `make lint`.

A template may print, choose between wordings, loop, and give a name to a view or to some words. It may not compute,
compare sizes, sort, pick from a list, or build one.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import jinja2
from jinja2 import nodes

TEMPLATES = Path(__file__).parents[1] / "escgoal" / "templates"
LONGEST_LINE = 120

_ARITHMETIC = (nodes.Add, nodes.Sub, nodes.Mul, nodes.Div, nodes.FloorDiv, nodes.Mod, nodes.Pow)
_ORDERINGS = {"lt", "lteq", "gt", "gteq"}
_WORK_ON_DATA = {
    "batch", "dictsort", "groupby", "map", "max", "min", "reject", "rejectattr", "reverse", "round", "select",
    "selectattr", "slice", "sort", "sum", "unique",
}  # fmt: skip
_CALLS_THAT_COMPUTE = {"exp", "range", "namespace", "append", "extend", "update", "pop"}


def faults(source: str) -> list[tuple[int, str]]:
    """Each fault's line, and what to do about it."""
    found = [
        (number, f"the line has {len(line)} characters. Break it before {LONGEST_LINE}.")
        for number, line in enumerate(source.splitlines(), 1)
        if len(line) > LONGEST_LINE
    ]
    try:
        tree = jinja2.Environment(extensions=["jinja2.ext.do"]).parse(source)
    except jinja2.TemplateSyntaxError as error:
        return [*found, (error.lineno, str(error.message))]
    found += [(node.lineno, f"{what}. Move it to the section's view.") for node, what in _logic(tree)]
    return sorted(set(found))


def _logic(tree: nodes.Template) -> Iterator[tuple[nodes.Node, str]]:
    for node in tree.find_all(nodes.Node):
        if isinstance(node, _ARITHMETIC):
            yield node, "this is arithmetic"
        elif isinstance(node, nodes.Compare) and any(operand.op in _ORDERINGS for operand in node.ops):
            yield node, "this compares sizes"
        elif isinstance(node, nodes.Getitem) and isinstance(node.arg, nodes.Slice):
            yield node, "this slices a list"
        elif isinstance(node, nodes.ExprStmt):
            yield node, "`do` changes data"
        elif isinstance(node, nodes.Filter) and node.name in _WORK_ON_DATA:
            yield node, f"the filter `{node.name}` works on data"
        elif isinstance(node, nodes.Call) and _called(node) in _CALLS_THAT_COMPUTE:
            yield node, f"`{_called(node)}` computes"


def _called(call: nodes.Call) -> str | None:
    return getattr(call.node, "name", None) or getattr(call.node, "attr", None)


def main() -> int:
    names = sorted(path.relative_to(TEMPLATES).as_posix() for path in TEMPLATES.rglob("*.html"))
    found = [
        f"escgoal/templates/{name}:{line}: {fault}"
        for name in names
        for line, fault in faults((TEMPLATES / name).read_text(encoding="utf-8"))
    ]
    print("\n".join(found) or "The templates hold no logic.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
