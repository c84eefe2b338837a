"""Writes the pages of commands, keys and warnings, and the JSON Schemas, from the code: python -m studies.reference"""

import tempfile
from pathlib import Path

from typer.testing import CliRunner

from escgoal.cli import app
from studies import keys, pages, schemas, warning_examples


def reference() -> str:
    names = [command.name or command.callback.__name__ for command in app.registered_commands if command.callback]
    helps = (
        CliRunner().invoke(app, [name, "--help"], prog_name="escgoal", terminal_width=110).stdout for name in names
    )
    return "\n\n".join(f"### {name}\n\n```text\n{text.strip()}\n```" for name, text in zip(names, helps, strict=True))


if __name__ == "__main__":
    pages.update("commands.md", "reference", reference())
    pages.update("keys.md", "keys", keys.page())
    for name, text in schemas.schemas().items():
        (schemas.FOLDER / name).write_text(text, encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        pages.update("warnings.md", "warnings", warning_examples.page(Path(folder)))
