"""Turns a review into a document's files. One format's failure does not stop the others."""

import os
import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from escgoal.analyses.assessment import Assessment
from escgoal.problems import InputError, Problems
from escgoal.reports.files.writing import NO_ROOM, write_output
from escgoal.reports.formats.pdf.job import Attachment, NoPangoError
from escgoal.reports.presentation import presented, without_candidates
from escgoal.reports.sections import views_of
from escgoal.reports.sections.view import Context
from escgoal.spec.request import Request

FORMATS = ("html", "pdf", "docx")
FIGURES = "figures"


class Edition:
    """One document, rendered for each medium from the same templates."""

    def __init__(self, name: str, kind: str, context: Context, *, left_out: bool, **extra: Any) -> None:
        from escgoal.reports.rendering.renderer import Renderer

        context = replace(context, review=presented(context.review, context.settings.keys.review.interval))
        self.name, self.renderer = name, Renderer(kind, context, _variables(context, left_out=left_out) | extra)
        self.attachments: list[Attachment] = extra.get("attachments", [])
        self.extras: dict[str, Callable[[], bytes]] = {}
        self.warnings = list(self.renderer.warnings)

    def pages(self, formats: Sequence[str]) -> dict[str, str]:
        """The HTML behind each format. A fault in a template or in prose is raised here, before anything is written."""
        return {medium: self.renderer.html(medium) for medium in formats}  # type: ignore[arg-type]

    def write(self, out: Path, pages: dict[str, str], inputs: Collection[Path], problems: Problems) -> list[Path]:
        written = []
        for suffix in (*pages, *self.extras):
            with problems.gathered():
                written += self.write_one(out / f"{self.name}.{suffix}", pages.get(suffix), inputs)
        return written

    def write_one(self, path: Path, html: str | None, inputs: Collection[Path]) -> list[Path]:
        """With no `html` it is one of the extras."""
        suffix = path.suffix.removeprefix(".")
        try:
            content = self.extras[suffix]() if html is None else self._converted(suffix, html)
        except OSError as error:
            raise InputError(_without_temporary_files(path, error)) from None
        return write_output({path: content}, inputs)

    def write_figures(self, out: Path, inputs: Collection[Path]) -> list[Path]:
        """Those of a document that has been written."""
        from escgoal.reports.formats.figures import figure_files

        contents = figure_files(self.name, self.renderer.survey)
        return write_output({out / FIGURES / name: content for name, content in contents.items()}, inputs)

    def _converted(self, suffix: str, html: str) -> bytes:
        if suffix == "pdf":
            return self._pdf(html)
        if suffix == "docx":
            from markupsafe import Markup

            from escgoal.reports.formats.word.convert import to_docx

            mark = re.search(r'<meta name="running-head" content="([^"]*)"', html)
            header, is_memo = Markup(mark[1]).unescape() if mark else "", self.renderer.kind != "report"
            return to_docx(html, numbered_lines=bool(self.attachments), header=header, is_memo=is_memo)
        if suffix == "pptx":
            from escgoal.reports.formats.slides.deck import to_pptx

            return to_pptx(html)
        return html.encode()

    def _pdf(self, html: str) -> bytes:
        from escgoal.reports.formats.pdf import subprocess_printer

        try:
            if os.environ.get("ESCGOAL_BROWSER"):
                raise NoPangoError
            printed = subprocess_printer.to_pdf(html, self.attachments)
        except NoPangoError:
            from escgoal.reports.formats.pdf import browser

            printed = browser.to_pdf(self.renderer.html("pdf", for_browser=True), self.attachments)
        self.warnings += printed.warnings
        return printed.content


def _without_temporary_files(path: Path, error: OSError) -> str:
    cause = "is full" if error.errno in NO_ROOM else f"cannot be used ({error.strerror or error})"
    return f"{path}: not written, because the temporary folder {cause}. Free some space, or set TMPDIR to another."


def with_sound_prose(a: Assessment) -> Assessment:
    """A stock whose prose quotes an unknown result fails on its own, before any document is begun."""
    if a.stock.prose.every_passage:
        from escgoal.reports.prose.names import check_own_results

        check_own_results(a)
    return a


def _variables(context: Context, *, left_out: bool) -> dict[str, Any]:
    """What every template is given. `review` is whether this is the reviewers' copy."""
    assessments = [a for a in context.review.assessments if a.history.escapement]
    return {
        "views": views_of(context),
        "brief": context.brief,
        "assessments": assessments,
        "stocks": [a.stock for a in context.review.assessments] or context.stocks,
        "update": context.review.update,
        "revisions": context.revisions,
        "review": False,
        "left_out": left_out,
    }


def assessed(
    kind: str, context: Context, command: str | None, request: Request | None = None, *, left_out: bool
) -> Edition:
    if kind == "concern":
        context = replace(context, review=without_candidates(context.review))
    if kind != "review":
        return Edition(kind, kind, context, left_out=left_out)
    from escgoal.reports.review_copy.attachments import attachments, versions

    attached = attachments(context, request or Request([]), command, left_out=left_out)
    return review_copy(context, attached, versions(), command, left_out=left_out)


def review_copy(
    context: Context, attachments: list[Attachment], versions: dict[str, str], command: str | None, *, left_out: bool
) -> Edition:
    record = {"attachments": attachments, "versions": versions, "command": command}
    return Edition("report-review", "report", context, left_out=left_out, review=True, **record)


def status_update(context: Context, *, left_out: bool) -> Edition:
    from escgoal.reports.formats.workbook import to_workbook

    edition = Edition("status", "status", context, left_out=left_out)
    edition.extras["xlsx"] = lambda: to_workbook(context.review.update, context.revisions)
    return edition
