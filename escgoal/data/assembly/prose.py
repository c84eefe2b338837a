"""Reads the authors' own Markdown and pictures."""

from pathlib import Path

from escgoal.data import files
from escgoal.data.assembly.sources import Sources
from escgoal.data.pictures import read_picture
from escgoal.data.problems import InputError
from escgoal.data.stock.prose import Passage, Prose


def read_prose(sources: Sources) -> Prose:
    prose = Prose()
    for place, name in sources.spec.prose:
        if isinstance(name, str):
            with sources.problems.gathered():
                if " " in name and not Path(name).suffix[1:].isalnum():
                    raise InputError(
                        f"{sources.origin}, key prose.{place}: this names a Markdown file. Put the text in "
                        f'{place}.md and write {place} = "{place}.md".'
                    )
                path = sources.path(name)
                if (markdown := files.read_text(path)).strip():
                    prose.passages[place] = Passage(path, markdown)
    for name in sources.spec.prose.pictures:
        with sources.problems.gathered():
            prose.pictures[name] = read_picture(sources.path(name))
    return prose
