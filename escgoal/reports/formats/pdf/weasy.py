"""A tagged PDF, made by WeasyPrint with nothing fetched from disk or network."""

import contextlib
import io
import logging
import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from escgoal.problems import InputError
from escgoal.reports.formats.pdf.job import Attachment, NoPangoError, Printed
from escgoal.reports.typesetting import fonts

_MOST_LETTERS = 8
_CHART = re.compile(r'(?<=<div class="art">)\s*<svg\b[^>]*aria-label="([^"]*)".*?</svg>', re.DOTALL)


def imported() -> Any:
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        raise NoPangoError from None
    return weasyprint


@cache
def _fetcher() -> Any:
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Fetcher(URLFetcher):
        def fetch(self, url: str, headers: Any = None) -> Any:
            face = fonts.face_at(url)
            return URLFetcherResponse(url, face) if face else super().fetch(url, headers)

    return Fetcher(allowed_protocols={"data"}, fail_on_errors=True)


def to_pdf(html: str, attachments: Sequence[Attachment]) -> Printed:
    weasyprint = imported()
    from weasyprint.urls import FatalURLFetchingError

    from escgoal.reports.formats.pdf import parts

    files = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(each.content), name=each.name, description=each.description, relationship="Source"
        )
        for each in attachments
    ]
    warnings: list[str] = []
    try:
        with _missing_letters_told(warnings):
            if parts.needs_parts(html):
                return Printed(parts.in_parts(html, _laid_out, _written, files), warnings)
            return Printed(_written(_laid_out(html), files), warnings)
    except FatalURLFetchingError as error:
        raise InputError(
            f"No PDF was written: a template names a file or address ({str(error)[:200]}). Embed it as a data: URI."
        ) from None


def _laid_out(html: str) -> Any:
    # As a picture a chart is drawn the same, and its thousands of marks are not each given the page's styles.
    html = _CHART.sub(
        lambda chart: (
            f'<img alt="{chart[1]}" src="data:image/svg+xml;base64,{b64encode(chart[0].strip().encode()).decode()}">'
        ),
        html,
    )
    return imported().HTML(string=html, url_fetcher=_fetcher()).render(pdf_variant="pdf/ua-1")


def _written(document: Any, files: Sequence[Any]) -> bytes:
    from escgoal.reports.formats.pdf.tags import mend_tags

    return bytes(document.write_pdf(pdf_variant="pdf/ua-1", attachments=files, finisher=mend_tags))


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
