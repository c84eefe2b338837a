"""What --set NAME:KEY may call each file of a run."""

from pathlib import Path


def names_of(path: Path) -> list[str]:
    """The shortest comes first."""
    folder = [path.resolve().parent.name] if path.name.casefold() == "stock.toml" else []
    return [*folder, path.name, str(path), path.as_posix()]
