"""Writes a commented stock file from what was recognised in a table, for `escgoal init`."""

from collections.abc import Iterator
from typing import Any

import tomlkit

from escgoal.spec.editing import toml_value
from escgoal.stock import Stock
from escgoal.stock.names import name_key

_COMMENTS = {
    "escapement": "Spawners. Add se or cv, each a column's name or one number, where the error is known.",
    "index": "A count proportional to spawners, such as an aerial survey.",
    "recruits": "Returns by brood year: one column of totals, or columns by age.",
    "run": "Total run by calendar year.",
    "harvest": "One for each fishery, in the order that fish meet them.",
    "ages": "Ages by calendar year. Add range = [youngest, oldest] to pool rare ages.",
    "model": 'kind is "state-space", "brood-table" or "none"; errors is "ar1", "independent" or "random-walk".',
}
_JOINING = "# In an area review, give it the name and species of its row in the table of goals."
_INLINE = ("where", "read_as")
_OPTIONAL = {"species": '"chinook"', "area": '"Southeast"'}
_GOAL = """
# The goal's history; the last is current. Leave out upper for a lower-bound goal.
# [[goal]]
# type = "BEG"
# lower = 1000
# upper = 2000
# since = 2005
"""
_FINDING = """
# What staff recommend. Without it, documents show a rule's candidate and say so.
# [finding]
# type = "BEG"
# lower = 1000
# upper = 2000
"""


def stock_file(stock: Stock, table: str, name: str | None = None) -> str:
    """`table` is the data file's path from where the stock file will be. `name` replaces the stock's."""
    keys = stock.spec.model_dump(mode="json", exclude_unset=True, exclude_none=True)
    if name:
        keys = {"species": name_key(name).species} | keys | {"name": name}
    keys = (
        {"format": 1} | keys | {"file": table, "model": {"kind": stock.kind, "errors": "ar1"} | keys.get("model", {})}
    )
    lines = ["# Written by escgoal init. Run escgoal check on this file to see how each column is read.", _JOINING]
    tables = {key: value for key, value in keys.items() if key not in _INLINE and _is_table(value)}
    lines += _pairs({key: value for key, value in keys.items() if key not in tables})
    lines += [f"# {key} = {example}" for key, example in _OPTIONAL.items() if key not in keys]
    for key, value in tables.items():
        lines += ["", *([f"# {_COMMENTS[key]}"] if key in _COMMENTS else [])]
        for entry in value if isinstance(value, list) else [value]:
            lines += [f"[[{key}]]" if isinstance(value, list) else f"[{key}]", *_pairs(entry)]
    examples = [example for key, example in (("goal", _GOAL), ("finding", _FINDING)) if key not in keys]
    return "".join(["\n".join(lines), "\n", *examples])


def _is_table(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and bool(value) and isinstance(value[0], dict))


def _pairs(keys: dict[str, Any]) -> Iterator[str]:
    return (f"{tomlkit.key(name).as_string()} = {toml_value(value)}" for name, value in keys.items())
