"""Reads the settings file, and the files that it names."""

import datetime
import os
from dataclasses import dataclass, field
from pathlib import Path

from escgoal import files
from escgoal.data.prose.reading import read_prose
from escgoal.problems import InputError, Problems
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import SETTINGS
from escgoal.spec.overrides import Overrides, applied
from escgoal.spec.review_file import is_about_inputs
from escgoal.spec.settings import DEFAULT_NAME, SettingsFile
from escgoal.spec.toml import read_toml, validated
from escgoal.stock.pictures import Picture, read_picture
from escgoal.stock.prose import Prose


@dataclass(frozen=True)
class Settings:
    """`named` holds the files that the settings name, under the names given there."""

    keys: SettingsFile
    path: Path | None = None
    logo: Picture | None = None
    templates: Path | None = None
    previous: Path | None = None
    prose: Prose = field(default_factory=Prose)
    named: dict[str, Path] = field(default_factory=dict)

    @property
    def inputs(self) -> list[Path]:
        return [*filter(None, [self.path]), *self.named.values()]

    @property
    def today(self) -> datetime.date:
        """The date that documents bear."""
        if epoch := os.environ.get("SOURCE_DATE_EPOCH", "").strip():
            return self.keys.date or datetime.datetime.fromtimestamp(int(epoch), datetime.UTC).date()
        return self.keys.date or datetime.date.today()


def load_settings(
    path: Path | None = None, templates: Path | None = None, overrides: Overrides | None = None
) -> Settings:
    """The named settings file, or escgoal.toml in the working folder, or the defaults; with `overrides` of its keys."""
    if path is None and Path(DEFAULT_NAME).is_file():
        path = Path(DEFAULT_NAME)
    origin = path or f"--set {SETTINGS}"
    raw = {key: value for key, value in (read_toml(path) if path else {}).items() if not is_about_inputs(key)}
    own = {key: value for key, value in (overrides or {}).items() if not is_about_inputs(key)}
    keys = validated(SettingsFile, applied(raw, own, origin), origin)
    folder, problems = path.parent if path else Path(), Problems()
    named: dict[str, Path] = {}

    def locate(name: str) -> Path:
        return named.setdefault(name, files.beside(folder, name))

    if templates is None and keys.templates:
        templates = files.beside(folder, keys.templates)
    if templates and not templates.is_dir():
        raise InputError(f"{templates}: there is no such folder of templates. Check the name.")
    logo = read_picture(locate(keys.agency.logo)) if keys.agency.logo else None
    previous = locate(keys.status.previous) if keys.status.previous else None
    prose = read_prose(keys.prose, path or folder, locate, Cures(SETTINGS), problems)
    problems.raise_any()
    return Settings(keys, path, logo, templates, previous, prose, named)
