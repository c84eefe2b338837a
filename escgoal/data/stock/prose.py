"""The authors' own Markdown and pictures."""

from dataclasses import dataclass, field
from pathlib import Path

from escgoal.data.pictures import Picture


@dataclass(frozen=True)
class Passage:
    path: Path
    markdown: str


@dataclass(frozen=True)
class Prose:
    passages: dict[str, Passage] = field(default_factory=dict)
    pictures: dict[str, Picture] = field(default_factory=dict)
