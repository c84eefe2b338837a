"""A Word document: pandoc converts the same templates' HTML, and python-docx gives it the department's pages."""

import io
import subprocess

from escgoal.data.problems import InputError


def to_docx(html: str, *, numbered_lines: bool, header: str) -> bytes:
    try:
        import docx
        import pypandoc

        pandoc = pypandoc.get_pandoc_path()
    except (ImportError, OSError):
        raise InputError('No Word file was written. In the escgoal folder, run: pip install ".[word]"') from None
    from escgoal.reports.formats import word_layout

    command = [pandoc, "--sandbox", "--from=html", "--to=docx", "--output=-"]
    converted = subprocess.run(command, input=html.encode(), capture_output=True, check=False)
    if converted.returncode:
        raise InputError(
            f"No Word file was written: pandoc failed ({converted.stderr.decode(errors='replace')[:300]})."
        )
    document, buffer = docx.Document(io.BytesIO(converted.stdout)), io.BytesIO()
    word_layout.lay_out(document, numbered_lines=numbered_lines, header=header)
    document.save(buffer)
    return buffer.getvalue()
