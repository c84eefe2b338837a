"""A Word document: pandoc converts the same templates' HTML, and python-docx gives it the department's pages."""

import base64
import io
import re
import subprocess
from importlib.util import find_spec
from pathlib import Path

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from escgoal.problems import InputError


def to_docx(html: str, *, numbered_lines: bool, header: str, is_memo: bool = False) -> bytes:
    pandoc = _bundled_pandoc()
    if not pandoc or not find_spec("docx"):
        raise InputError(
            "No Word file was written, because escgoal was installed without its Word part. Install it again with "
            'that part, as in: uv tool install --reinstall --python 3.12 ".[word]"'
        )
    import docx

    from escgoal.reports.formats.word import layout

    # Templates of version 0.2.0 have word joiners, which Word can draw as boxes.
    html, pictures = _with_stand_ins(html.replace("\u2060", ""))
    command = [pandoc, "--sandbox", "--from=html", "--to=docx", "--output=-"]
    try:
        converted = subprocess.run(command, input=html.encode(), capture_output=True, check=False)
    except OSError as error:
        raise InputError(
            f"No Word file was written: this machine would not run {pandoc} ({error.strerror or error}). It is pandoc, "
            "which comes with escgoal. Ask IT to allow that program."
        ) from None
    if converted.returncode:
        raise InputError(
            f"No Word file was written: pandoc failed ({converted.stderr.decode(errors='replace')[:300]})."
        )
    document, buffer = docx.Document(io.BytesIO(converted.stdout)), io.BytesIO()
    for part in document.part.package.image_parts:
        part._blob = pictures.get(part.blob, part.blob)
    layout.lay_out(document, numbered_lines=numbered_lines, header=header, is_memo=is_memo)
    document.save(buffer)
    return buffer.getvalue()


def _bundled_pandoc() -> str | None:
    """Never one on the PATH, whose version may lay a page out differently or lack --sandbox."""
    spec = find_spec("pypandoc")
    folder = Path(spec.origin).parent / "files" if spec and spec.origin else None
    return next((str(path) for name in ("pandoc", "pandoc.exe") if folder and (path := folder / name).is_file()), None)


def _with_stand_ins(html: str) -> tuple[str, dict[bytes, bytes]]:
    """The HTML with each picture replaced by a blank of its shape, and the picture that each blank stands for.

    Pandoc takes some 300 bytes of memory for each byte of an attribute, so it must not see the pictures themselves.
    """
    pictures: dict[bytes, bytes] = {}

    def blank(match: re.Match[str]) -> str:
        kind, content, buffer, label = match[1], base64.b64decode(match[2]), io.BytesIO(), PngInfo()
        label.add_text("Title", str(len(pictures)))
        with Image.open(io.BytesIO(content)) as picture:
            stand_in = Image.new("1", picture.size)
        if kind == "jpeg":
            stand_in.thumbnail((1000, 1000))
        stand_in.save(buffer, kind, pnginfo=label, comment=str(len(pictures)))
        pictures[buffer.getvalue()] = content
        return f'src="data:image/{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"'

    return re.sub(r'src="data:image/(png|jpeg);base64,([^"]+)"', blank, html), pictures
