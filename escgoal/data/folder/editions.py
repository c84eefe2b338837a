"""What a review's data were at its last build, and at the last build of each year. They are kept in its folder."""

import re
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ValidationError

from escgoal import files
from escgoal.data.review.edition import EarlierEdition
from escgoal.problems import InputError
from escgoal.stock.names import NameKey

FOLDER = "escgoal-editions"
LAST_BUILD = "last-build.json"
COUNTS = "escapement"


class StockAsBuilt(BaseModel):
    """Its `goals` and `finding` are in words. The series that is called COUNTS judges its years."""

    name: str
    key: NameKey
    area: str | None
    goals: list[str]
    finding: str | None
    series: dict[str, dict[int, float]]


class AsBuilt(BaseModel):
    format: Literal[1] = 1
    year: int
    stocks: list[StockAsBuilt]


def of_year(folder: Path, year: int) -> Path:
    return folder / FOLDER / f"{year}.json"


def read(path: Path) -> AsBuilt | None:
    try:
        return AsBuilt.model_validate_json(files.read_bytes(path)) if path.exists() else None
    except ValidationError:
        raise InputError(f"{path}: this is damaged, or from a later escgoal. Restore it, or move it away.") from None


def earlier(folder: Path, year: int) -> EarlierEdition | None:
    """The latest edition before that year's."""
    years = (int(path.stem) for path in (folder / FOLDER).glob("*.json") if re.fullmatch(r"\d{4}", path.stem))
    last = max((each for each in years if each < year), default=None)
    if not (last and (kept := read(of_year(folder, last)))):
        return None
    edition = EarlierEdition(f"the {last} edition")
    for stock in kept.stocks:
        edition.add(stock.key, stock.area, stock.series.get(COUNTS, {}))
    return edition
