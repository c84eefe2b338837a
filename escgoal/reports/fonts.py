"""The document's typeface. A bare Linux machine has no Times, so STIXGeneral is taken from matplotlib's files."""

import base64
from functools import cache
from importlib.util import find_spec
from pathlib import Path

FAMILY = "STIXGeneral"
FACES = {"": ("normal", 400), "Bol": ("normal", 700), "Italic": ("italic", 400), "BolIta": ("italic", 700)}


def folder() -> Path:
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


def face(suffix: str) -> bytes:
    return (folder() / f"{FAMILY}{suffix}.ttf").read_bytes()


@cache
def face_rules() -> str:
    return "".join(
        f"@font-face{{font-family:{FAMILY};font-style:{style};font-weight:{weight};src:url(data:font/ttf;base64,"
        f"{base64.b64encode(face(suffix)).decode()})}}"
        for suffix, (style, weight) in FACES.items()
    )
