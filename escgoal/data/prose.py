"""The authors' own Markdown and pictures."""

from dataclasses import dataclass, field
from pathlib import Path

from escgoal.data import files
from escgoal.data.pictures import Picture, read_picture
from escgoal.data.sources import Sources


@dataclass(frozen=True)
class Passage:
    path: Path
    markdown: str


@dataclass(frozen=True)
class Prose:
    passages: dict[str, Passage] = field(default_factory=dict)
    pictures: dict[str, Picture] = field(default_factory=dict)


def read_prose(sources: Sources) -> Prose:
    prose = Prose()
    for place, name in sources.spec.prose:
        if isinstance(name, str):
            with sources.problems.gathered():
                path = sources.path(name)
                if (markdown := files.read_text(path)).strip():
                    prose.passages[place] = Passage(path, markdown)
    for name in sources.spec.prose.pictures:
        with sources.problems.gathered():
            prose.pictures[name] = read_picture(sources.path(name))
    return prose
