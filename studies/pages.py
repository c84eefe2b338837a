"""Puts a study's result into its page of the docs, between two marker comments."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "escgoal" / "examples"
SHARED = ROOT.parent / "shared"


def table(head: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))


def update(page: str, marker: str, text: str) -> None:
    path = ROOT / "docs" / page
    pattern = rf"(<!-- {marker} -->\n).*?(<!-- end {marker} -->)"
    changed, found = re.subn(
        pattern, lambda m: f"{m[1]}{text}\n{m[2]}", path.read_text(encoding="utf-8"), flags=re.DOTALL
    )
    if not found:
        raise SystemExit(f"{path} has no {marker} markers")
    path.write_text(changed, encoding="utf-8")
    print(text)
