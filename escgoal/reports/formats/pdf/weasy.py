"""A tagged PDF, made by WeasyPrint with nothing fetched from disk or network."""

import contextlib
import io
import logging
import sys
from collections.abc import Iterator, Sequence

from escgoal.data.problems import InputError
from escgoal.reports.review_copy.attachments import Attachment

_MOST_LETTERS = 8
_INSTALL = {
    "win32": "install MSYS2, then run `pacman -S mingw-w64-x86_64-pango` in its shell",
    "darwin": "run `brew install pango`",
}


def to_pdf(html: str, attachments: Sequence[Attachment], warnings: list[str]) -> bytes:
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            import weasyprint
    except OSError:
        cure = _INSTALL.get(sys.platform, "run `apt install libpango-1.0-0 libpangoft2-1.0-0`")
        raise InputError(f"No PDF was written, because the Pango library is missing. To get it, {cure}.") from None
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    from escgoal.reports.formats.pdf.tags import mend_tags

    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(each.content), name=each.name, description=each.description, relationship="Source"
        )
        for each in attachments
    ]
    try:
        page = weasyprint.HTML(string=html, url_fetcher=URLFetcher(allowed_protocols={"data"}, fail_on_errors=True))
        with _missing_letters_told(warnings):
            return bytes(page.write_pdf(pdf_variant="pdf/ua-1", attachments=files, finisher=mend_tags))
    except FatalURLFetchingError as error:
        raise InputError(
            f"No PDF was written: a template names a file or address ({str(error)[:200]}). Embed it as a data: URI."
        ) from None


@contextlib.contextmanager
def _missing_letters_told(warnings: list[str]) -> Iterator[None]:
    """As one warning, where WeasyPrint would log a line each time that it meets one."""
    missing: dict[str, None] = {}

    def noted(record: logging.LogRecord) -> bool:
        is_about_a_letter = str(record.msg).startswith(".notdef") and isinstance(record.args, tuple)
        if is_about_a_letter:
            missing[str(record.args[0])] = None  # type: ignore[index]
        return not is_about_a_letter

    logger = logging.getLogger("weasyprint")
    logger.addFilter(noted)
    try:
        yield
    finally:
        logger.removeFilter(noted)
    if missing:
        letters = [f"{letter} (U+{ord(letter):04X})" for letter in missing]
        more = f" and {len(letters) - _MOST_LETTERS} more" if len(letters) > _MOST_LETTERS else ""
        warnings.append(
            f"No font on this machine has {', '.join(letters[:_MOST_LETTERS])}{more}, so the PDF shows a box for "
            "each. Install a font that has them, such as Noto, or write them another way."
        )
