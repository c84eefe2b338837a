"""Maps and logos that a stock or settings file names."""

import base64
import io
from dataclasses import dataclass
from pathlib import Path

from escgoal import files
from escgoal.problems import InputError


@dataclass(frozen=True)
class Picture:
    uri: str
    width: int
    height: int


def read_picture(path: Path) -> Picture:
    """PNG or JPEG only: an SVG could name other files for the renderer to read."""
    from PIL import Image

    content = files.read_bytes(path)
    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            image.load()
            kind = "png" if image.format == "PNG" else "jpeg"
            return Picture(f"data:image/{kind};base64,{base64.b64encode(content).decode()}", *image.size)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        raise InputError(f"{path}: this is not a readable PNG or JPEG picture. Export it again as PNG.") from None
