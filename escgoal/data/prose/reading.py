"""Reads the files that [prose] names."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from escgoal import files
from escgoal.data.prose.tables import read_table
from escgoal.problems import InputError, Problems
from escgoal.spec.cures import Cures
from escgoal.spec.prose import DocumentProse, Paragraph, ProseKeys
from escgoal.stock.pictures import read_picture
from escgoal.stock.prose import Edit, Passage, Prose

Locate = Callable[[str], Path]


def read_prose(keys: ProseKeys, origin: Path, locate: Locate, cures: Cures, problems: Problems) -> Prose:
    prose = Prose()
    for place, name in keys.passages.items():
        with problems.gathered():
            if " " in name and not Path(name).suffix[1:].isalnum():
                raise InputError(
                    f"{origin}, key prose.{place}: this names a Markdown file. Put the text in "
                    f'{place}.md and write {place} = "{place}.md".'
                )
            if (passage := _passage(locate(name))).markdown.strip():
                prose.passages[place] = passage
    if isinstance(keys, DocumentProse):
        for name in keys.appendices:
            with problems.gathered():
                prose.appendices.append(_passage(locate(name)))
    for name in keys.pictures:
        with problems.gathered():
            prose.pictures[name] = read_picture(locate(name))
    for number, table in enumerate(keys.tables, 1):
        with problems.gathered():
            own = replace(cures, section=f"prose.tables.{number}")
            prose.tables[table.file] = read_table(locate(table.file), table, own)
    for number, paragraph in enumerate(keys.paragraph, 1):
        with problems.gathered():
            prose.edits.append(_edit(paragraph, origin, f"prose.paragraph.{number}", locate))
    if keys.bibliography:
        from escgoal.data.prose.bibliography import read_bibliography

        with problems.gathered():
            prose.works.update(read_bibliography(locate(keys.bibliography)))
    return prose


def _passage(path: Path) -> Passage:
    return Passage(path, files.read_text(path))


def _edit(keys: Paragraph, origin: Path, key: str, locate: Locate) -> Edit:
    typed = Passage(origin, keys.text, f"{key}.text") if keys.text else None
    return Edit(f"{origin}, key {key}", keys, _passage(locate(keys.file)) if keys.file else typed)
