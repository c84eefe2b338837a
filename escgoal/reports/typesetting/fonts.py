"""The document's typeface. A bare Linux machine has no Times, so STIXGeneral is taken from matplotlib's files."""

import base64
from importlib.util import find_spec
from pathlib import Path

FAMILY = "STIXGeneral"
SCHEME = "typeface:STIXGeneral"
FACES = {"": ("normal", 400), "Bol": ("normal", 700), "Italic": ("italic", 400), "BolIta": ("italic", 700)}


def folder() -> Path:
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return Path(spec.origin).parent / "mpl-data" / "fonts" / "ttf"


def face(suffix: str) -> bytes:
    return (folder() / f"{FAMILY}{suffix}.ttf").read_bytes()


def face_rules() -> str:
    """Each face by a name that the PDF's renderer is given the file for. Parsing a data: URI would take a second."""
    return "".join(
        f"@font-face{{font-family:{FAMILY};font-style:{style};font-weight:{weight};src:url({SCHEME}{suffix}.ttf)}}"
        for suffix, (style, weight) in FACES.items()
    )


def face_at(url: str) -> bytes | None:
    return next((face(suffix) for suffix in FACES if url == f"{SCHEME}{suffix}.ttf"), None)


def embedded(html: str) -> str:
    """With the faces themselves in place of their names."""
    for suffix in FACES:
        html = html.replace(
            f"url({SCHEME}{suffix}.ttf)", f"url(data:font/ttf;base64,{base64.b64encode(face(suffix)).decode()})", 1
        )
    return html
