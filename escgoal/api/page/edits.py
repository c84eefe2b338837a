"""What each control of the page does to the review's files."""

import tomllib
from collections.abc import Callable, Mapping
from pathlib import Path

from escgoal import files
from escgoal.api.keeping import ReviewText, with_files, with_overrides
from escgoal.api.page.workspace import Change
from escgoal.data.cells.addresses import Area, letter
from escgoal.data.folder.labels import Labels
from escgoal.data.folder.saved_cells import address_of, to_save
from escgoal.data.recognise.sheets import Tab
from escgoal.problems import InputError
from escgoal.reports.check import review_file
from escgoal.reports.page import fields, prose_files
from escgoal.reports.page.marks import keys_marking
from escgoal.reports.page.roles import Roles
from escgoal.reports.page.state import GONE, SheetOnPage, State
from escgoal.reports.page.stock import version_of_finding
from escgoal.spec import editing
from escgoal.spec.overrides import parse
from escgoal.spec.review_file import KEYS_OF_A_FINDING
from escgoal.spec.toml import Raw
from escgoal.stock.goals import SPAWNERS

Form = Mapping[str, str]

_TABLES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".csv", ".tsv")
_MARKS = ("missing", "incomplete", "preliminary")
_MOST_COLUMNS_AT_ONCE = 400
_CHANGED_ELSEWHERE = "This was changed in another tab or in a text editor, and that version is now shown."


def files_to_add(state: State) -> list[str]:
    """The tables in the review's folder that it does not list."""
    listed = {path.resolve() for path in state.loaded.files}
    paths = (path for path in state.file.parent.iterdir() if path.suffix.casefold() in _TABLES and path.is_file())
    names = (path.name for path in paths if path.resolve() not in listed and not files.is_hidden(path))
    return sorted(names, key=str.casefold)


def add_file(state: State, draft: ReviewText, form: Form) -> Change:
    if form["file"] not in files_to_add(state):
        raise InputError("That file is no longer in the folder, or is in the review already.")
    return Change(f"adding {form['file']}", with_files(draft, [state.file.parent / form["file"]], {}).text)


def answer(state: State, draft: ReviewText, form: Form) -> Change:
    """Only a choice that is on offer now, since its addresses and numbers are those of this reading."""
    offered = (choice for message in (*state.questions, *state.warnings) for choice in message.choices)
    if not (choice := next((each for each in offered if str(each.cure) == form["cure"]), None)):
        raise InputError(GONE)
    return Change("an answer", with_overrides(draft, parse(choice.cure.assignments)).text)


def list_sheet(state: State, draft: ReviewText, form: Form) -> Change:
    sheet = _sheet(state, form)
    return Change(f"adding {sheet.title}", review_file.with_tables(draft.text, state.file.parent, [sheet.ledger.grid]))


def role(state: State, draft: ReviewText, form: Form) -> Change:
    """For the column whose menu it was, and any others that are selected with it."""
    sheet, area = _sheet(state, form), _area(form["columns"])
    columns = list(range(area.left, min(area.right, area.left + _MOST_COLUMNS_AT_ONCE) + 1))
    keys = Roles(sheet).keys_giving(columns, form["role"])
    return Change(f"the role of column {letter(area.left)}", _with_keys(_choosing(state, sheet), _tab(sheet), keys))


def mark(state: State, draft: ReviewText, form: Form) -> Change:
    sheet, cells = _sheet(state, form), form["cells"].upper()
    tab, area = _tab(sheet), _area(cells)
    if form["mark"] in _MARKS:
        return Change(f"marking {cells}", _with_keys(draft.text, tab, keys_marking(sheet.ledger, cells, form["mark"])))
    assert tab.entry
    labels, path = Labels(sheet.ledger), ("table", tab.entry.number - 1, "cells")
    saved = zip(tab.entry.place.cells, _entry(draft.text, tab).get("cells", []), strict=True)
    kept = [raw for cell, raw in saved if not area.overlaps(Area.named(address_of(labels, cell)))]
    if len(kept) == len(tab.entry.place.cells):
        raise InputError(f"Nothing in {cells} is marked here. A mark that is typed in the workbook is changed there.")
    return Change(f"clearing {cells}", editing.with_key(draft.text, path, kept or None))


def block(state: State, draft: ReviewText, form: Form) -> Change:
    sheet, cells, text = _sheet(state, form), form["cells"].upper(), draft.text
    tab = _tab(sheet)
    assert tab.entry
    if form["block"] == "whole":
        return Change("reading the whole sheet", _with_keys(text, tab, {"range": None}))
    if form["block"] == "remove":
        return Change(f"removing {sheet.title}", editing.with_key(text, ("table", tab.entry.number - 1), None))
    if (area := _area(cells)).top == area.bottom:
        raise InputError("Drag over the block first, from its headers to its last year.")
    if form["block"] == "only":
        return Change(f"reading only {cells}", _with_keys(_choosing(state, sheet), tab, {"range": cells}))
    position = len(state.raw["table"])
    text = review_file.with_tables(text, state.file.parent, [sheet.ledger.grid])
    for key, value in to_save({"range": cells}, Labels(sheet.ledger)).items():
        text = editing.with_key(text, ("table", position, key), value)
    return Change(f"adding {cells}", text)


def field(state: State, draft: ReviewText, form: Form) -> Change:
    """`was` is what the box showed before the user changed it."""
    if "sheet" in form:
        known = fields.of_sheet(state.sheet(form["sheet"]))
    else:
        known = fields.of_stock(state, state.stock(form["stock"])) if "stock" in form else fields.of_headings(state)
    if not (own := known.get(form["field"])):
        raise InputError(GONE)
    value = own.parse(form["value"])
    if own.parse(own.shown) not in (own.parse(form["was"]), value):
        raise InputError(_CHANGED_ELSEWHERE, f"Yours was not saved: {form['value']}")
    is_chosen = form["field"] == "holds" and value == "counts"
    text = _choosing(state, state.sheet(form["sheet"])) if is_chosen else draft.text
    return Change(f"the change to “{form['label']}”", own.write(text, value))


def prose(state: State, draft: ReviewText, form: Form) -> Change:
    place, text = form["field"], draft.text
    typed, was = (form[key].replace("\r\n", "\n").strip() for key in ("value", "was"))
    if place not in prose_files.PLACES:
        raise InputError(GONE)
    if prose_files.text_of(state, place) not in (was, typed):
        raise InputError(_CHANGED_ELSEWHERE, f"Yours was not saved: {typed}")
    path, contents = prose_files.named(state, place), dict[Path, str]()
    if not typed:
        text = editing.with_key(text, ("prose", place), None)
    elif path and path.suffix.casefold() not in (".md", ".markdown", ".txt"):
        raise InputError(f"{path}: only a Markdown file is written from here. Edit that file itself.")
    elif path:
        contents[path] = f"{typed}\n"
    else:
        name = prose_files.new_name(state, place)
        text = editing.with_key(text, ("prose", place), name)
        contents[files.beside(state.file.parent, name)] = f"{typed}\n"
    return Change(f"the change to “{form['label']}”", text, contents, goes_on=True)


def finding(state: State, draft: ReviewText, form: Form) -> Change:
    stock, kind = state.stock(form["stock"]), form["finding"]
    if form["seen"] != version_of_finding(state, stock):
        raise InputError(_CHANGED_ELSEWHERE)
    keys: Raw = dict.fromkeys(KEYS_OF_A_FINDING)
    if kind == "bounds":
        if not (lower := fields.number(form["lower"])):
            raise InputError("A goal needs a lower bound. Type one, or drag its handle on a chart.")
        units = stock.units if stock.units != SPAWNERS or stock.indices else None
        keys |= {"type": form["type"], "lower": lower, "upper": fields.number(form["upper"]), "units": units}
    elif kind in ("remove", "unchanged"):
        keys[kind] = True
    reason = fields.of_stock(state, stock)["reason"]
    if kind == "withdraw" or reason.parse(form["reason"]) != reason.parse(reason.shown):
        keys["reason"] = None if kind == "withdraw" else reason.parse(form["reason"])
    return Change(f"the finding for {stock.name}", fields.with_finding(draft.text, stock, keys))


EDITS: dict[str, Callable[[State, ReviewText, Form], Change]] = {
    each.__name__: each for each in (add_file, answer, list_sheet, role, mark, block, field, prose, finding)
}


def _sheet(state: State, form: Form) -> SheetOnPage:
    if (sheet := state.sheet(form["sheet"])).version != form["seen"]:
        raise InputError(
            "The workbook was saved just now, so its cells may have moved. Look again, and then repeat it."
        )
    return sheet


def _tab(sheet: SheetOnPage) -> Tab:
    if not (sheet.tab and sheet.tab.entry):
        raise InputError(GONE)
    return sheet.tab


def _choosing(state: State, sheet: SheetOnPage) -> str:
    """The file's text, with this sheet to be read. To point at one sheet answers the question of which to read."""
    tab, inputs, text = _tab(sheet), state.loaded.inputs, state.text or ""
    assert inputs and tab.entry
    if tab.entry.place.holds not in (None, "nothing"):
        return text
    of_file = [each for each in inputs.tabs if each.ledger.grid.path == tab.ledger.grid.path]
    for each in () if any(each in inputs.taken for each in of_file) else of_file:
        text = _with_keys(text, each, {"holds": "nothing"}) if each.entry and not each.entry.place.holds else text
    return _with_keys(text, tab, {"holds": "counts" if tab.holds in (None, "nothing") else tab.holds})


def _area(cells: str) -> Area:
    try:
        return Area.named(cells)
    except ValueError:
        raise InputError(f'"{cells}" names no cells. Select some, or type a name such as B7 or A3:F40.') from None


def _entry(text: str, tab: Tab) -> Raw:
    assert tab.entry
    return dict(tomllib.loads(text)["table"][tab.entry.number - 1])


def _with_keys(text: str, tab: Tab, keys: Raw) -> str:
    """Each replaces the table's own, except that marks on cells are added to those that it has."""
    assert tab.entry
    for key, value in to_save(keys, Labels(tab.ledger)).items():
        if key == "cells":
            earlier = _entry(text, tab).get("cells", [])
            value = [*(cell for cell in earlier if _where(cell) not in map(_where, value)), *value]
        for replaced in ("range", "block") if key in ("range", "block") else ():
            text = editing.with_key(text, ("table", tab.entry.number - 1, replaced), None)
        text = editing.with_key(text, ("table", tab.entry.number - 1, *key.split(".")), value)
    return text


def _where(cell: Raw) -> list[object]:
    return [cell.get(key) for key in ("row", "column", "at", "accept")]
