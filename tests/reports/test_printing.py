"""PDFs where Pango is missing, and PDFs too long to lay out at once."""

import re
import shutil
import subprocess
import sys

import pypdf
import pypdfium2
import pytest

import escgoal
from escgoal.reports.formats.pdf import parts as pdf_parts
from escgoal.reports.formats.pdf import weasy
from escgoal.reports.formats.pdf.job import NoPangoError
from studies import simulate
from tests.helpers import COUNTS, pdf_pages
from tests.reports.pages import tag_faults

needs_chromium = pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not on the PATH")


@pytest.fixture
def no_pango(monkeypatch):
    def fail():
        raise NoPangoError

    monkeypatch.setattr(weasy, "imported", fail)


def numbers_at_foot(path):
    with pypdfium2.PdfDocument(path) as pdf:
        return [page.get_textpage().get_text_bounded(top=60).strip() for page in pdf]


@needs_chromium
def test_a_browser_prints_a_report_with_true_contents_tags_and_attachments(write, run, tmp_path, no_pango):
    write("why.md", "A reason.[^1]\n\n[^1]: Its note.")
    arguments = ("report", "--review", write("s.csv", COUNTS), "--set", "prose.rationale=why.md", "--out", tmp_path)
    for _ in range(2):
        result = run(*arguments)
        assert (result.status, result.errors) == (
            0,
            "Warning: Pango is not in use, so the PDF was printed with chromium.\n",
        )
    path = tmp_path / "report-review.pdf"
    pages = [page.replace("DRAFT FOR REVIEW", "") for page in pdf_pages(path)]
    contents = next(page for page in pages if "TABLE OF CONTENTS" in page)
    numbers = dict(zip(pages, numbers_at_foot(path), strict=True))
    assert (numbers[pages[0]], numbers[contents]) == ("", "i")
    for heading in ("ABSTRACT", "METHODS", "RESULTS", "REFERENCES CITED"):
        listed = re.search(rf"{heading}\s+(\d+)", contents)[1]
        assert listed == next(numbers[page] for page in pages if page != contents and f"{heading}\n" in page)
    assert any("Its note." in page for page in pages)
    # The checker guesses that a table of one row, under two rows of headers, is a mistake.
    assert tag_faults(path) <= {"TBL-010"}
    assert escgoal.verify(path).agrees


@needs_chromium
def test_the_browser_reads_no_file(write, run, tmp_path, no_pango):
    private = write("private.txt", "Not for print")
    write(
        "mine/sections/years.html", f'<iframe src="{private.as_uri()}"></iframe><script>document.write("Ran")</script>'
    )
    assert run("memo", write("s.csv", COUNTS), "--templates", tmp_path / "mine", "--out", tmp_path).status == 0
    assert not any("Not for print" in page or "Ran" in page.split() for page in pdf_pages(tmp_path / "memo.pdf"))


BLOCKED = '#!/bin/sh\necho "Headless mode is disallowed by the system admin." >&2; exit 13'
RELAUNCHING = '#!/bin/sh\n(sleep 1; chromium "$@") </dev/null >/dev/null 2>&1 &'


@pytest.fixture
def edge(write, monkeypatch, no_pango):
    """Puts a stand-in for Edge on the PATH."""

    def installed(script):
        (program := write("bin/msedge", script)).chmod(0o755)
        monkeypatch.setenv("PATH", str(program.parent), prepend=":")
        return str(program)

    return installed


@needs_chromium
@pytest.mark.parametrize(("script", "printer"), [(RELAUNCHING, "msedge"), (BLOCKED, "chromium")])
def test_edge_is_waited_for_and_passed_over_if_it_is_blocked(write, run, tmp_path, edge, script, printer):
    edge(script)
    result = run("memo", write("s.csv", COUNTS), "--out", tmp_path)
    assert (result.status, f"printed with {printer}" in result.errors) == (0, True)
    assert "MEMORANDUM" in pdf_pages(tmp_path / "memo.pdf")[0]


def test_a_browser_that_does_not_print_gives_its_reason(write, run, tmp_path, edge, monkeypatch):
    monkeypatch.setenv("ESCGOAL_BROWSER", edge(BLOCKED))
    result = run("memo", write("s.csv", COUNTS), "--out", tmp_path)
    assert 'msedge ended with status 13 and no PDF ("Headless mode is disallowed' in result.errors


def test_with_no_browser_either_the_other_formats_are_written(write, run, tmp_path, no_pango, monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda _: None)
    result = run("memo", write("s.csv", COUNTS), "--out", tmp_path)
    assert (result.status, (tmp_path / "memo.html").exists()) == (1, True)
    assert "no Edge or Chrome was found" in result.errors


@pytest.mark.long
@pytest.mark.parametrize(("name", "options"), [("status", {}), ("report-review", {"review": True})])
def test_a_document_printed_in_parts_reads_as_one_printed_whole(tmp_path, monkeypatch, name, options):
    write, paths = getattr(escgoal, name.partition("-")[0]), simulate.region(tmp_path / "region", 60)
    monkeypatch.setattr(pdf_parts, "_MOST_ROWS_AT_ONCE", 10_000)
    (tmp_path / "region/escapements.csv").write_text(
        "".join(
            line.replace(line.split(",")[2], "North", 1) if n else line
            for n, line in enumerate(paths[0].read_text(encoding="utf-8").splitlines(True))
        ),
        encoding="utf-8",
    )
    write(paths, out=tmp_path / "whole", formats=["pdf"], **options)
    monkeypatch.setattr(pdf_parts, "_MOST_ROWS_AT_ONCE", 10)
    monkeypatch.setattr(pdf_parts, "_ROWS_IN_A_PART", 35)
    for _ in range(2):
        assert write(paths, out=tmp_path / "parts", formats=["pdf"], **options).exit_status == 0
    whole, parts = (pdf_pages(tmp_path / each / f"{name}.pdf") for each in ("whole", "parts"))
    assert [page.split() for page in parts] == [page.split() for page in whole]
    reader, original = (pypdf.PdfReader(tmp_path / each / f"{name}.pdf") for each in ("parts", "whole"))
    assert (
        len(reader.pages[0]["/Resources"]["/Font"]) and reader.pages[0]["/Resources"] != reader.pages[-1]["/Resources"]
    )

    def targets(pdf):
        return {name: pdf.get_destination_page_number(place) for name, place in pdf.named_destinations.items()}

    assert targets(reader) == targets(original)
    assert reader.attachments.keys() == original.attachments.keys()
    # The checker takes the like first lines of a report's sheets for a running head, printed whole or in parts.
    assert tag_faults(tmp_path / f"parts/{name}.pdf") <= ({"PAG-001"} if options else set())


def test_the_command_itself_prints_in_a_second_process_and_needs_no_jax(write, tmp_path):
    write("blocked/jax.py", 'raise ImportError("no build for this machine")')
    pairs = "year,spawners,recruits\n" + "".join(
        f"{1990 + i},{100 + 37 * i % 200},{300 + 91 * i % 400}\n" for i in range(20)
    )

    def command(*arguments):
        program = f"import sys; sys.path.insert(0, {str(tmp_path / 'blocked')!r}); from escgoal.cli import main; main()"
        return subprocess.run(
            [sys.executable, "-c", program, *arguments, "--out", tmp_path], capture_output=True, text=True, check=False
        )

    done = command("report", "--review", write("s.csv", COUNTS))
    assert (done.returncode, "Warning" in done.stderr) == (0, False)
    assert "ABSTRACT" in "".join(pdf_pages(tmp_path / "report-review.pdf"))
    refused = command("memo", write("pairs.csv", pairs))
    assert (refused.returncode, "JAX cannot be loaded" in refused.stderr, "Traceback" in refused.stderr) == (
        2,
        True,
        False,
    )
