"""The settings file: who issues the documents, and their headings. One file serves every stock."""

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from escgoal.data import files
from escgoal.data.pictures import Picture, read_picture
from escgoal.data.problems import InputError
from escgoal.data.spec.keys import Keys, Text
from escgoal.data.spec.toml import read_toml, validated

DEFAULT_NAME = "escgoal.toml"


class Agency(Keys):
    name: Text = "Alaska Department of Fish and Game"
    divisions: Text = "Divisions of Sport Fish and Commercial Fisheries"
    address: list[Text] = Field(default_factory=list)
    city: Text | None = None
    logo: str | None = None
    series_text: Text | None = None
    equal_opportunity: list[Text] = Field(default_factory=list)


class Memo(Keys):
    to: Text = "Members, Alaska Board of Fisheries"
    thru: Text | None = None
    sender: Text = Field(default="Escapement goal review staff", alias="from")
    subject: Text | None = None


class Report(Keys):
    series: Text = "Fishery Manuscript"
    number: Text | None = None
    title: Text | None = None
    authors: list[Text] = Field(default=["Escapement goal review staff"], min_length=1)


class Status(Keys):
    title: Text | None = None
    misses: Annotated[int, Field(ge=1)] = 4
    window: Annotated[int, Field(ge=1, le=30)] = 5

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.misses > self.window:
            raise ValueError("misses cannot be more than the window of years")
        return self


class SettingsFile(Keys):
    format: Annotated[int, Field(ge=1, le=1)] = 1
    date: datetime.date | None = None
    templates: str | None = None
    agency: Agency = Field(default_factory=Agency)
    memo: Memo = Field(default_factory=Memo)
    report: Report = Field(default_factory=Report)
    status: Status = Field(default_factory=Status)


@dataclass(frozen=True)
class Settings:
    keys: SettingsFile
    logo: Picture | None
    templates: Path | None
    inputs: Iterable[Path]


def load_settings(path: Path | None = None, templates: Path | None = None) -> Settings:
    """The named settings file, or escgoal.toml in the working folder, or the defaults."""
    if path is None and Path(DEFAULT_NAME).is_file():
        path = Path(DEFAULT_NAME)
    keys = validated(SettingsFile, read_toml(path), path) if path else SettingsFile()
    folder = path.parent if path else Path()
    if templates is None and keys.templates:
        templates = files.beside(folder, keys.templates)
    if templates and not templates.is_dir():
        raise InputError(f"{templates}: there is no such folder of templates. Check the name.")
    logo = read_picture(files.beside(folder, keys.agency.logo)) if keys.agency.logo else None
    return Settings(keys, logo, templates, (path,) if path else ())
