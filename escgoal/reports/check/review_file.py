"""The text of a review's escgoal.toml: as it starts, and with a run's answers and open questions put into it."""

import tomllib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from escgoal import files
from escgoal.data.cells.grid import Grid
from escgoal.data.folder.labels import Labels
from escgoal.data.folder.saved_cells import to_save
from escgoal.data.recognise.inputs import Inputs
from escgoal.data.recognise.sheets import Tab
from escgoal.problems import as_message
from escgoal.reports.check.text import what_it_gives
from escgoal.spec import editing
from escgoal.spec.file_names import SETTINGS, names_of, naming
from escgoal.spec.keys import OPENING_KEYS
from escgoal.spec.overrides import Overrides, merged, with_key
from escgoal.spec.review_file import changed, in_safe_order
from escgoal.spec.toml import Raw

START = """\
# An escapement goal review. In this folder:
#   escgoal check   shows the numbers that are read, and asks about any doubt
#   escgoal build   writes the memo, the report, the status update and the slides
#
# Each [[table]] holds "goals", "counts", "findings", "listings" or "nothing".
# One that holds counts takes any key of a stock file, such as model.curve = "beverton-holt".
# To give a finding or its reason, add lines like these at the end:
#   [[finding]]
#   stock = "Alder Creek"
#   species = "coho"
#   reason = "The weir now counts the whole run."
format = 1

[review]
# area = "Southeast Alaska"
"""
_QUESTION = "#?"
_MOST_QUESTIONS = 30


def with_tables(text: str, folder: Path, grids: Sequence[Grid]) -> str:
    """With an entry for each of these sheets."""
    for grid in grids:
        entry = {"file": files.name_in(folder, grid.path)} | ({"sheet": grid.sheet} if grid.sheet else {})
        text = editing.with_key(text, ("table", len(tomllib.loads(text).get("table", []))), entry)
    return text


def with_answers(text: str, inputs: Inputs, overrides: Overrides) -> str:
    """Each key goes to the table that it is about. A table that does not say what it holds is given what was found."""
    old = tomllib.loads(text)
    of_settings = naming(overrides, [SETTINGS])
    dropped = [key for key, value in of_settings.items() if value is None and _entry_named(key)]
    new = changed(old, {key: value for key, value in of_settings.items() if key not in dropped}, inputs.listed.file)
    numbers = [n for n in range(1, len(old.get("table", [])) + 1) if f"table.{n}" not in dropped]
    by_tab, left = _by_table(
        inputs, {key: value for key, value in overrides.items() if not naming({key: 0}, [SETTINGS])}
    )
    for tab in _with_own_entry(inputs):
        assert tab.entry
        position = numbers[tab.entry.number - 1] - 1
        keys = _found(tab, inputs, new["table"][position]) | to_save(by_tab.get(tab, {}), Labels(tab.ledger))
        new["table"][position] = _with_keys(new["table"][position], keys)
    if left:
        new["set"] = {key: "" if value is None else value for key, value in merged(new.get("set", {}), left).items()}
    for path, value in editing.differences(old, new):
        text = editing.with_key(text, path, value)
    for key in in_safe_order(dropped):
        text = editing.with_key(text, _entry_named(key), None)
    return text


def _with_own_entry(inputs: Inputs) -> list[Tab]:
    times = Counter(tab.entry.number for tab in inputs.tabs if tab.entry)
    return [tab for tab in inputs.tabs if tab.entry and times[tab.entry.number] == 1]


def _entry_named(key: str) -> editing.KeyPath:
    """Such as table.3, where the key is a whole entry of a list."""
    name, _, number = key.partition(".")
    return (name, int(number) - 1) if number.isdecimal() else ()


def _by_table(inputs: Inputs, overrides: Overrides) -> tuple[dict[Tab, Raw], Raw]:
    """With those that are about several tables, or about a stock file."""
    by_tab, left = dict[Tab, Raw](), dict[str, Any]()
    listed = _with_own_entry(inputs)
    for assignment, value in overrides.items():
        name, _, key = (
            assignment.rpartition(":") if assignment.rpartition(":")[0] in inputs.names else ("", "", assignment)
        )
        of_file = [tab for tab in listed if not name or name in names_of(tab.ledger.grid.path)]
        counts = [tab for tab in of_file if tab.holds == "counts" and (name or not inputs.listed.stock_files)]
        own = [tab for tab in listed if name in tab.names]
        own = own or (of_file if key in OPENING_KEYS else counts if len(counts) == 1 else [])
        for tab in own if key != "sheet" else ():
            by_tab[tab] = merged(by_tab.get(tab, {}), {key: value})
        left |= {} if own or (key == "sheet" and of_file) else {assignment: value}
    return by_tab, left


def _found(tab: Tab, inputs: Inputs, entry: Raw) -> Raw:
    """Nothing for a sheet that is in doubt, so that it is asked about or warned of until the user says."""
    if "holds" in entry:
        return {}
    if tab not in inputs.taken:
        is_sorted = any(each.ledger.grid.path == tab.ledger.grid.path for each in inputs.taken)
        return (
            {"holds": "nothing"} if tab.holds == "nothing" or (is_sorted and not (tab.holds or tab.has_a_fault)) else {}
        )
    found = {"holds": "goals" if tab.is_an_area else tab.holds}
    if tab.holds in ("counts", "goals"):
        table = tab.goals or tab.by_year
        found["name"] = None if tab.lists_stocks or tab.holds == "goals" else inputs.name_of(tab)
        found["species"] = None if table and "species" in table.labels else tab.species
    return {key: value for key, value in found.items() if value and key not in entry}


def _with_keys(entry: Raw, keys: Raw) -> Raw:
    for key, value in keys.items():
        if key == "cells":
            entry = entry | {key: [*entry.get(key, []), *(cell for cell in value if cell not in entry.get(key, []))]}
        else:
            entry = with_key(
                {name: own for name, own in entry.items() if (name, key) != ("range", "block")}, key, value
            )
    return entry


def without_questions(text: str) -> str:
    return editing.without_comments(text if text.endswith("\n") else f"{text}\n", _QUESTION)


def with_questions(text: str, inputs: Inputs | None, problems: Sequence[str]) -> str:
    """In the place of any earlier ones, each under the table that it is about."""
    text, by_table = without_questions(text), dict[editing.KeyPath, list[str]]()
    tabs = [tab for tab in inputs.tabs if tab.entry] if inputs else []
    for problem in map(as_message, problems[:_MOST_QUESTIONS]):
        tab = next((tab for tab in tabs if problem.startswith(tab.ledger.grid.label)), None)
        lines = by_table.setdefault(("table", tab.entry.number - 1) if tab and tab.entry else (), [])
        lines.append(problem.statement.removeprefix(tab.ledger.grid.label if tab else "").lstrip(",: "))
        for number, choice in enumerate(problem.choices, 1):
            lines.append(f"  {number}. {choice.label}, run: escgoal check --save {choice.cure}")
            lines += [f"       {line}" for line in what_it_gives(choice)[:1]]
    for section, lines in by_table.items():
        text = editing.with_comments(text, section, [f"{_QUESTION} {_printable(line)}" for line in lines])
    return text


def _printable(line: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in line)
