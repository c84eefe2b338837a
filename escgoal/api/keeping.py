"""Starts a review, and keeps answers in its escgoal.toml."""

import tomllib
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from escgoal import files
from escgoal.api.checking import Checked
from escgoal.api.requests import Overrides, PathLike, Paths, as_paths, request_for
from escgoal.api.steps import Outcome
from escgoal.data.cells.opening import Grids
from escgoal.data.layouts.table import MissingColumn
from escgoal.data.load import Loaded, load
from escgoal.data.recognise.stock_keys import is_stock_file
from escgoal.data.settings import load_settings
from escgoal.problems import InputError, as_message
from escgoal.reports.check import review_file
from escgoal.reports.files.writing import replace_all
from escgoal.spec import editing
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import SETTINGS, names_of, naming
from escgoal.spec.keys import Source, one_or_many, opening_keys
from escgoal.spec.request import Request
from escgoal.spec.review_file import InputKeys
from escgoal.spec.settings import DEFAULT_NAME, SettingsFile
from escgoal.spec.toml import read_toml, readable_toml, validated


def new(paths: Paths, *, out: PathLike = ".", overrides: Overrides = None) -> Outcome:
    """Lists these files' sheets in the escgoal.toml of `out`, or adds them to it. Open questions are its problems."""
    if not as_paths(paths):
        raise InputError("No file is named. Name the workbook or the CSV files of the review.")
    file = Path(out, DEFAULT_NAME)
    with suppress(OSError):  # Paths are read from there. If it cannot be made, that is told when the file is written.
        file.parent.mkdir(parents=True, exist_ok=True)
    loaded = kept(file, as_paths(paths), overrides).loaded
    return Outcome([file], loaded.problems, warnings=loaded.warnings, read=loaded.files)


def saved(paths: Paths, overrides: Overrides, goals: Path | None, findings: Path | None) -> tuple[Path, Checked]:
    """For check --save. Files that are named join the review in the working folder."""
    request = request_for(paths, overrides, goals, findings)
    file = request.review_file if request.review_file and request.review_folder else Path(DEFAULT_NAME)
    return file, kept(file, [*request.paths, *filter(None, [goals, findings])], overrides)


def kept(file: Path, paths: list[Path], overrides: Overrides) -> Checked:
    """Nothing is written if a file cannot be opened or a key is at fault."""
    original = content_of(file)
    draft = ReviewText(file, review_file.START if original is None else readable_toml(file), Grids())
    draft, overrides = with_files(draft, paths, overrides), overrides or {}
    if original is not None:
        load_settings(file, None, naming(overrides, [SETTINGS]))
    draft = with_overrides(draft, overrides)
    loaded = draft.read(goes_on_trying=lambda: True)
    text = review_file.with_questions(draft.text, loaded.inputs, loaded.problems)
    replace_unchanged({file: (original, text)})
    return Checked(replace(loaded, stocks=loaded.reviewed))


def content_of(file: Path) -> bytes | None:
    return files.read_bytes(file) if file.exists() else None


def replace_unchanged(texts: Mapping[Path, tuple[bytes | None, str]]) -> None:
    """Gives each file its new text, with the line ends that it had, if all of them still hold what they held."""
    if changed := next((file for file, (held, _) in texts.items() if content_of(file) != held), None):
        raise InputError(f"{changed}: it was changed just now, so nothing was saved. Try again.")
    ends = {file: "\r\n" if b"\r\n" in (held or b"") else "\n" for file, (held, _) in texts.items()}
    replace_all({file: text.replace("\n", ends[file]).encode() for file, (_, text) in texts.items()})


@dataclass(frozen=True)
class ReviewText:
    """The text that the file is to have."""

    file: Path
    text: str
    grids: Grids

    def read(self, overrides: Overrides = None, *, goes_on_trying: Callable[[], bool] = lambda: False) -> Loaded:
        raw = tomllib.loads(self.text)
        listed = {key: value for key, value in raw.items() if key in InputKeys.model_fields}
        review = validated(SettingsFile, {"review": raw.get("review", {})}, self.file).review
        request = Request([], overrides or {}, review=review, review_file=self.file, listed=listed)
        return load(request, self.grids, goes_on_trying=goes_on_trying)


def with_overrides(draft: ReviewText, overrides: Mapping[str, Any]) -> ReviewText:
    """With each key in the table that it is about, and each table with what it was found to hold."""
    answered = draft.read(overrides)
    require_sound_keys(draft.read(), answered)
    assert answered.inputs
    if unlisted := [tab.ledger.grid for tab in answered.inputs.tabs if tab.keys and not tab.entry]:
        draft = replace(draft, text=review_file.with_tables(draft.text, draft.file.parent, unlisted))
        answered = draft.read(overrides)
    assert answered.inputs
    return replace(draft, text=review_file.with_answers(draft.text, answered.inputs, overrides))


def require_sound_keys(before: Loaded, after: Loaded) -> None:
    known = {as_message(each).statement for each in before.problems}
    faults = [each for each in after.problems if _is_of_a_key(each) and as_message(each).statement not in known]
    if faults or not after.inputs:
        raise InputError(*faults or after.problems, "Nothing was saved.")


def with_files(draft: ReviewText, paths: list[Path], overrides: Overrides) -> ReviewText:
    """With each sheet, stock file or folder that it does not list yet."""
    folder, text = draft.file.parent, draft.text
    for path in paths:
        raw = tomllib.loads(text)
        if path.is_dir() or is_stock_file(path):
            if not path.is_dir():
                read_toml(path)
            names = list(dict.fromkeys([*one_or_many(raw.get("stock_files", [])), files.name_in(folder, path)]))
            text = editing.with_key(text, ("stock_files",), names)
            continue
        own = naming(overrides or {}, ["", *names_of(path)])
        opening = validated(Source, opening_keys(own), path)
        grids = draft.grids.of(path, opening, Cures())
        tables = validated(InputKeys, {"table": raw.get("table", [])}, draft.file).table
        listed = {table.sheet for table in tables if files.beside(folder, table.file).resolve() == path.resolve()}
        shown = [grid for grid in grids if not grid.hidden] or grids
        text = review_file.with_tables(text, folder, [grid for grid in shown if listed.isdisjoint({grid.sheet, None})])
    return replace(draft, text=text)


def _is_of_a_key(problem: str) -> bool:
    """One that no cell is the cause of, and that no choice answers."""
    message = as_message(problem)
    return isinstance(problem, MissingColumn) or not (message.place or message.choices)
