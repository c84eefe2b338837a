"""What a reviewer needs to rerun a report: its inputs under flat names, its figures, and the versions used."""

import datetime
import json
import platform
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomlkit
from pydantic import BaseModel

from escgoal import files
from escgoal.analyses.review.revisions import Revision
from escgoal.analyses.running.cache import installed_version
from escgoal.data.folder.listed import Listed
from escgoal.data.load import WINDOWS_DEVICES
from escgoal.data.recognise.inputs import stock_files_in
from escgoal.data.recognise.stock_keys import label_of
from escgoal.reports.formats.pdf.job import Attachment
from escgoal.reports.review_copy.figures import figures_of
from escgoal.reports.sections.view import Context
from escgoal.spec.file_names import SETTINGS, names_of, naming, not_naming
from escgoal.spec.overrides import merged
from escgoal.spec.prose import DocumentProse, StockProse
from escgoal.spec.request import Request
from escgoal.spec.settings import DEFAULT_NAME
from escgoal.spec.toml import Raw, read_toml
from escgoal.stock import Stock
from escgoal.stock.annotations import Annotations
from escgoal.version import __version__

RECORD = "reported.json"
_PLACES_OF_FILES = {"file", "draws", "logo", "previous", *StockProse.model_fields, *DocumentProse.model_fields}
_NOT_IN_A_NAME = re.compile(rf'[<>:"/\\|?*\x00-\x1f]|^\.|[. ]$|^(?=(?i:{WINDOWS_DEVICES.pattern})(\.|$))')
_LONGEST_NAME_BYTES = 250


class Making(BaseModel):
    """What the pages depend on besides the inputs. Stocks are named as they are for the figures."""

    date: datetime.date
    command: str | None
    versions: dict[str, str]
    own_templates: bool
    left_out: bool
    stocks: list[str]
    # The name and notes of each stock's row in a table, which its stock file does not hold.
    rows: dict[str, tuple[str, Annotations]]
    earlier_edition: str | None
    revised: dict[str, dict[int, Revision]]


def is_plain_name(name: str) -> bool:
    """Whether every system takes it as one ordinary file in the folder where it is put."""
    return (
        0 < len(name.encode(errors="replace")) < _LONGEST_NAME_BYTES
        and name.isprintable()
        and not _NOT_IN_A_NAME.search(name)
    )


def versions() -> dict[str, str]:
    libraries = {name: installed_version(name) for name in ("numpyro", "jax", "numpy", "scipy")}
    return {"escgoal": __version__, "Python": platform.python_version(), **libraries}


def attachments(context: Context, request: Request, command: str | None, *, left_out: bool) -> list[Attachment]:
    """A review's escgoal.toml, or else a stock file for each stock, is written as it was run. Data are unchanged."""
    review, settings, stocks, revisions = context.review, context.settings, context.stocks, context.revisions
    keys = settings.keys.model_dump(mode="json", by_alias=True, exclude_defaults=True, exclude={"templates"})
    written_alone = not request.review_folder or request.paths or request.goals or request.findings
    if not written_alone:
        names, folder = {stock.id: stock.id for stock in stocks}, _Folder({RECORD, DEFAULT_NAME})
        written, listed = {}, _listed(request, stocks, folder)
    else:
        # Prose names a stock by its file, so with the settings' prose even a lone stock keeps its own.
        is_alone = len(stocks) == 1 and not settings.prose.every_passage
        names = {stock.id: "stock.toml" if is_alone else f"{stock.id}.stock.toml" for stock in stocks}
        folder = _Folder({RECORD, DEFAULT_NAME, *names.values()})
        written, listed = {names[stock.id]: _stock_file(stock, folder) for stock in stocks}, {}
    if settings.path or keys:
        keys = _renamed(keys, folder.add_all(settings.named, "settings"))
        written[DEFAULT_NAME] = tomlkit.dumps(keys | listed).encode()
    inputs = [Attachment(name, content) for name, content in sorted((folder.contents | written).items())]
    making = Making(
        date=settings.today,
        command=command,
        versions=versions(),
        own_templates=bool(settings.templates),
        left_out=left_out,
        stocks=list(names.values()),
        rows={
            names[s.id]: (s.table_name, replace(s.annotations, entries={}))
            for s in stocks
            if written_alone and s.table_name
        },
        earlier_edition=revisions.edition if revisions else None,
        revised={names[stock]: years for stock, years in revisions.by_stock.items()} if revisions else {},
    )
    record = {
        "format": 1,
        "versions": versions(),
        "sha256": {each.name: each.sha256 for each in inputs},
        "making": making.model_dump(mode="json"),
        "figures": {
            names[a.stock.id]: {figure.name: figure.value for figure in figures_of(a)} for a in review.assessments
        },
    }
    return [*inputs, Attachment(RECORD, json.dumps(record, indent=1).encode(), "The figures that this report gives")]


class _Folder:
    """Files from many folders in one. Names that differ only in case would be one file on Windows."""

    def __init__(self, reserved: set[str]) -> None:
        self.contents: dict[str, bytes] = {}
        self._taken: dict[str, str | None] = dict.fromkeys(reserved)

    def add_all(self, named: Mapping[str, Path], owner: str) -> dict[str, str]:
        """The name here of each file, by the name that it was given."""
        return {given: self._add(path, owner) for given, path in named.items()}

    def _add(self, path: Path, owner: str) -> str:
        return self.add(path.name, files.read_bytes(path), owner)

    def add(self, name: str, content: bytes, owner: str) -> str:
        name = _NOT_IN_A_NAME.sub("_", name)
        while name.casefold() in self._taken:
            if (same := self._taken[name.casefold()]) and self.contents[same] == content:
                return same
            name = f"{owner}-{name}"
        self._taken[name.casefold()], self.contents[name] = name, content
        return name


def _listed(request: Request, stocks: list[Stock], folder: _Folder) -> Raw:
    """The review's keys for its inputs, with each file under its name among the attachments."""
    listed = Listed(request)
    overrides = merged(listed.keys.set, not_naming(request.overrides, [SETTINGS]))
    overrides = {key: "" if value is None else value for key, value in overrides.items()}
    raw = listed.raw | {"table": _with_files(listed.raw.get("table", []), listed.folder, stocks, folder)}
    raw["stock_files"] = []
    for path in (path for each in listed.stock_files for path in stock_files_in(each)):
        content = tomlkit.dumps(_with_files(read_toml(path), path.parent, stocks, folder)).encode()
        raw["stock_files"].append(name := folder.add(f"{label_of(path)}.stock.toml", content, "other"))
        own = {f"{name}:{key}": value for key, value in naming(overrides, names_of(path)).items()}
        overrides = not_naming(overrides, names_of(path)) | own
    return {key: value for key, value in (raw | {"set": overrides}).items() if value}


def _with_files(keys: Any, beside: Path, stocks: list[Stock], folder: _Folder, key: str = "") -> Any:
    """Attaches each file that the keys name. Earlier results are named by their folder, and have draws beside them."""
    if isinstance(keys, dict):
        return {name: _with_files(item, beside, stocks, folder, name.rsplit(".")[-1]) for name, item in keys.items()}
    if isinstance(keys, list):
        return [_with_files(item, beside, stocks, folder, key) for item in keys]
    if key not in _PLACES_OF_FILES or not isinstance(keys, str) or not (path := files.beside(beside, keys)).exists():
        return keys
    if key == "results":
        kept = path if path.is_dir() else path.parent
        own = {name: each for stock in stocks for name, each in stock.inputs.items() if each.parent == kept}
        return next((name for name in folder.add_all(own, kept.name).values() if name.endswith("results.json")), keys)
    return folder.add_all({keys: path}, path.resolve().parent.name)[keys] if path.is_file() else keys


def _stock_file(stock: Stock, folder: _Folder) -> bytes:
    names: dict[str, str] = {}
    for each in (stock, *(scenario.stock for scenario in stock.scenarios)):
        names |= folder.add_all(each.inputs, stock.id)
    keys = _renamed(stock.spec.model_dump(mode="json", exclude_defaults=True), names)
    keys = {"format": 1} | keys | {"sampler": keys.get("sampler", {}) | {"seed": stock.spec.sampler.seed}}
    # A scenario may name another workbook, whose sheet has another name.
    if stock.sheet_found and not stock.scenarios:
        keys.setdefault("sheet", stock.sheet_found)
    if results := next((name for given, name in names.items() if given.endswith("results.json")), None):
        keys["previous"]["results"] = results
    return tomlkit.dumps(keys).encode()


def _renamed(value: Any, names: dict[str, str], key: str = "") -> Any:
    if isinstance(value, dict):
        return {
            name: _renamed("" if item is None else item, names, name.rsplit(".")[-1]) for name, item in value.items()
        }
    if isinstance(value, list):
        return [_renamed(item, names, key) for item in value]
    return names.get(value, Path(value).name) if key in _PLACES_OF_FILES and isinstance(value, str) else value
