"""A tagged PDF, made by WeasyPrint with nothing fetched from disk or network."""

import contextlib
import io
import sys
from collections.abc import Sequence

from escgoal.data.problems import InputError
from escgoal.reports.provenance import Attachment

_INSTALL = {
    "win32": "install MSYS2, then run `pacman -S mingw-w64-x86_64-pango` in its shell",
    "darwin": "run `brew install pango`",
}


def to_pdf(html: str, attachments: Sequence[Attachment] = ()) -> bytes:
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError:
        cure = _INSTALL.get(sys.platform, "run `apt install libpango-1.0-0 libpangoft2-1.0-0`")
        raise InputError(f"No PDF was written, because the Pango library is missing. To get it, {cure}.") from None
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    files = [
        weasyprint.Attachment(file_obj=io.BytesIO(each.content), name=each.name, relationship="Source")
        for each in attachments
    ]
    try:
        page = weasyprint.HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"}, fail_on_errors=True))
        return bytes(page.write_pdf(pdf_variant="pdf/ua-1", attachments=files))
    except FatalURLFetchingError as error:
        raise InputError(
            f"No PDF was written: a template names a file or address ({str(error)[:200]}). Embed it as a data: URI."
        ) from None
