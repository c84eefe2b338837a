"""What a reviewer needs to rerun a report: its inputs under flat names, their hashes, and the versions used."""

import hashlib
import platform
from collections.abc import Sequence
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

import tomlkit

from escgoal.data import files
from escgoal.data.stock import Stock
from escgoal.version import __version__

_PLACES_OF_FILES = {
    "file",
    "draws",
    "pictures",
    "introduction",
    "study_area",
    "management_history",
    "discussion",
    "rationale",
    "acknowledgments",
}


@dataclass(frozen=True)
class Attachment:
    name: str
    content: bytes

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def versions() -> dict[str, str]:
    libraries = {name: metadata.version(name) for name in ("numpyro", "jax", "numpy", "scipy")}
    return {"escgoal": __version__, "Python": platform.python_version(), **libraries}


def attachments(stocks: Sequence[Stock]) -> list[Attachment]:
    """The stock file is written out as it was run, with --set and the seed applied. The other files are unchanged."""
    found: dict[str, bytes] = {}
    for stock in stocks:
        names = {}
        for each in (stock, *(scenario.stock for scenario in stock.scenarios)):
            for given, path in each.inputs.items():
                names[given] = _added(found, path.name, files.read_bytes(path), stock.id)
        keys = _renamed(stock.spec.model_dump(mode="json", exclude_defaults=True), names)
        keys = {"format": 1} | keys | {"sampler": keys.get("sampler", {}) | {"seed": stock.spec.sampler.seed}}
        if results := next((name for given, name in names.items() if given.endswith("results.json")), None):
            keys["previous"]["results"] = results
        found["stock.toml" if len(stocks) == 1 else f"{stock.id}.stock.toml"] = tomlkit.dumps(keys).encode()
    return [Attachment(name, content) for name, content in sorted(found.items())]


def _added(found: dict[str, bytes], name: str, content: bytes, owner: str) -> str:
    while found.get(name, content) != content:
        name = f"{owner}-{name}"
    found[name] = content
    return name


def _renamed(value: Any, names: dict[str, str], key: str = "") -> Any:
    if isinstance(value, dict):
        return {
            name: _renamed("" if item is None else item, names, name.rsplit(".")[-1]) for name, item in value.items()
        }
    if isinstance(value, list):
        return [_renamed(item, names, key) for item in value]
    return names.get(value, Path(value).name) if key in _PLACES_OF_FILES and isinstance(value, str) else value
