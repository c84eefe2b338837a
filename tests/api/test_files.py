"""A user's files are never harmed, and a run leaves nothing misleading or half-made behind."""

import errno
import os
import shutil
import subprocess
import sys
import time
import zipfile
from pathlib import Path

import docx
import openpyxl
import pikepdf
import pytest
from PIL import Image

from escgoal.reports.charts import images
from escgoal.reports.files import ownership
from tests.helpers import COUNTS

CASES = Path(__file__).parent / "cases"
STORED = Path(__file__).parents[1] / "stored" / "format-1"


@pytest.fixture
def case(tmp_path, monkeypatch):
    def entered(name):
        monkeypatch.chdir(shutil.copytree(CASES / name, tmp_path / name))
        return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}

    return entered


def unchanged(files):
    return all(path.read_bytes() == content for path, content in files.items())


@pytest.mark.parametrize("name", ["input-overwritten", "refused-input-overwritten"])
def test_a_named_file_keeps_its_bytes_whether_or_not_it_was_read(case, run, name):
    files = case(name)
    result = run("status", "esc.csv", "status.xlsx", "--out", ".", "--format", "html")
    assert unchanged(files)
    assert result.status != 0


def test_a_users_files_with_our_names_are_kept(case, run):
    files = case("own-files")
    result = run("fit", "alder", "--out", ".")
    assert (result.status, unchanged(files)) == (2, True)
    assert "by-year.csv: escgoal did not write this" in result.errors
    assert "results.json: escgoal did not write this" in result.errors


def test_files_that_a_run_does_not_renew_are_named(case, run):
    case("stale-outputs")
    assert "out of date" not in run("status", "esc.csv", "goals.csv").errors
    before = {path.parent.name for path in Path("escgoal-out").glob("*/results.json")}
    started = time.time_ns()
    (warning,) = [
        line
        for line in run("status", "later.csv", "goals.csv", "--format", "html").errors.splitlines()
        if "out of date" in line
    ]
    stale = {name for name in before if Path("escgoal-out", name, "results.json").stat().st_mtime_ns < started}
    assert len(stale) == 1
    assert {name for name in before if name in warning} == stale
    assert "status.pdf" in warning and "status.html" not in warning


def test_a_document_is_named_when_its_stocks_results_change(write, run, tmp_path):
    table, out = write("s.csv", COUNTS), tmp_path / "out"
    run("memo", table, "--out", out, "--format", "html")
    assert "out of date" not in run("report", table, "--out", out, "--format", "html").errors
    assert "memo.html, report.html" in run("fit", table, "--out", out, "--set", "multiplier=2").errors


def test_every_format_is_replaced_until_someone_edits_it(write, run, tmp_path, monkeypatch):
    table, out = write("s.csv", COUNTS), tmp_path / "out"
    command = ("status", table, "--out", out, "--format", "html,pdf,docx")
    assert run(*command).status == 0
    monkeypatch.setenv("ESCGOAL_CACHE", str(tmp_path / "another machine"))
    assert [path.name for path in out.rglob("[!.]*.*") if not ownership.written_by_us(path)] == []

    openpyxl.load_workbook(out / "status.xlsx").save(out / "status.xlsx")
    with (out / "status.pdf").open("ab") as pdf:
        pdf.write(b"\n% a comment, added as a viewer would\nstartxref\n9\n%%EOF\n")
    with zipfile.ZipFile(out / "status.docx") as word:
        parts = {name: word.read(name).replace(b">12.0000<", b">16.0000<") for name in word.namelist()}
    with zipfile.ZipFile(out / "status.docx", "w") as word:
        for name, content in parts.items():
            word.writestr(name, content)
    edited = {out / name: (out / name).read_bytes() for name in ("status.xlsx", "status.pdf", "status.docx")}
    result = run(*command)
    assert (result.status, unchanged(edited), result.errors.count("edited since")) == (1, True, 3)


@pytest.mark.parametrize("release", ["format-1", "format-1-from-0.2.0"])
@pytest.mark.parametrize("name", ["results/results.json", "results/draws.npz", "report-review.pdf"])
def test_what_a_release_stored_is_known_as_ours(release, name):
    assert ownership.written_by_us(STORED.with_name(release) / name)


@pytest.mark.parametrize("lost", [None, "cache", "list"])
def test_any_edit_by_any_program_makes_a_file_the_users(write, run, tmp_path, monkeypatch, lost):
    table, out = write("s.csv", COUNTS), tmp_path / "out"
    command = ("memo", table, "--out", out, "--format", "html,pdf,docx")
    assert run(*command).status == 0
    if lost == "cache":
        monkeypatch.setenv("ESCGOAL_CACHE", str(tmp_path / "another machine"))
    for path in out.rglob(ownership.LIST) if lost == "list" else ():
        path.unlink()
    assert [path.name for path in out.rglob("[!.]*.*") if not ownership.written_by_us(path)] == []

    word = docx.Document(out / "memo.docx")
    word.add_paragraph("A second thought.")
    word.save(out / "memo.docx")
    with pikepdf.open(out / "memo.pdf", allow_overwriting_input=True) as pdf:
        del pdf.pages[-1]
        pdf.save(object_stream_mode=pikepdf.ObjectStreamMode.generate)
    for name, old, new in (("memo.html", b"</main>", b"<p>Mine</p></main>"), ("s/candidates.csv", b"0,", b"1,")):
        (out / name).write_bytes((out / name).read_bytes().replace(old, new))
    edited = [out / name for name in ("memo.docx", "memo.pdf", "memo.html", "s/candidates.csv")]
    assert [path.name for path in edited if ownership.written_by_us(path)] == []


def test_our_tables_are_replaced_though_the_results_beside_them_were_deleted(write, run, tmp_path, monkeypatch):
    command = ("fit", write("s.csv", COUNTS), "--out", tmp_path / "out")
    run(*command)
    (tmp_path / "out/s/results.json").unlink()
    monkeypatch.setenv("ESCGOAL_CACHE", str(tmp_path / "another machine"))
    assert run(*command, "--set", "multiplier=2").status == 0


def test_the_files_of_the_second_release_are_ours_until_a_column_is_added(tmp_path):
    out = shutil.copytree(STORED.with_name("output-0.2.0"), tmp_path / "out")
    files = [path for path in out.rglob("*") if path.is_file()]
    assert {path.suffix for path in files} == {".csv", ".docx", ".html", ".json", ".png", ".pptx", ".svg", ".xlsx"}
    assert [path.name for path in files if not ownership.written_by_us(path)] == []
    (out / "s/results.json").unlink()
    table = out / "s/candidates.csv"
    assert ownership.written_by_us(table)
    table.write_bytes(b"".join(line + b",notes\n" for line in table.read_bytes().splitlines()))
    assert not ownership.written_by_us(table)


def test_a_page_from_a_users_own_template_can_be_made_again(write, run, tmp_path):
    templates = write("own/memo.html", "<p>{{ stocks[0].name }}</p>").parent
    command = ("memo", write("s.csv", COUNTS), "--out", tmp_path / "out", "--format", "html", "--templates", templates)
    assert [run(*command).status, run(*command).status] == [0, 0]


def test_a_table_that_the_user_put_in_place_of_ours_is_kept(write, run, tmp_path):
    table, out = write("s.csv", COUNTS), tmp_path / "out"
    run("fit", table, "--out", out)
    own = write("out/s/by-year.csv", "year,my notes\n")
    assert (run("fit", table, "--out", out).status, own.read_bytes()) == (2, b"year,my notes\n")


def test_partial_files_of_a_killed_run_are_cleared(write, run, tmp_path):
    left = [write(name, "half") for name in ("out/.0123456789ab.part", "out/s/.0123456789ab.part")]
    own = write("out/.download.part", "the user's")
    assert run("fit", write("s.csv", COUNTS), "--out", tmp_path / "out").status == 0
    assert [path.exists() for path in (*left, own)] == [False, False, True]


def test_a_full_temporary_folder_costs_one_format_and_one_line(write, run, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("weasyprint.text.fonts.mkdtemp", full)
    result = run("memo", write("s.csv", COUNTS), "--out", tmp_path / "out")
    (line,) = result.errors.splitlines()
    assert "memo.pdf: not written, because the temporary folder is full" in line
    assert (result.status, (tmp_path / "out/memo.html").exists()) == (1, True)


@pytest.mark.parametrize(
    "body",
    [
        '<image href="{}" width="9" height="9"/>',
        '<image xmlns:x="http://www.w3.org/1999/xlink" x:href="{}" width="9" height="9"/>',
        '<filter id="f"><feImage href="{}"/></filter><rect width="9" height="9" filter="url(#f)"/>',
    ],
)
def test_an_svg_cannot_embed_a_file(tmp_path, body):
    Image.new("RGB", (9, 9), "red").save(picture := tmp_path / "private.png")
    with pytest.raises(ValueError, match="may not link"):
        images.png_uri(f'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{body.format(picture)}</svg>')


PARENT = """
import os, time
from escgoal.analyses.running.workers import spread
print(*set(spread(lambda _: time.sleep(0.5) or os.getpid(), range(4), 2)), flush=True)
list(spread(time.sleep, [600], 2))
"""


def test_workers_end_when_their_parent_is_killed():
    """Workers share the parent's output, so it closes only when the last of them, busy or idle, has gone."""
    with subprocess.Popen([sys.executable, "-c", PARENT], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as parent:
        workers = list(map(int, parent.stdout.readline().split()))
        parent.kill()
        try:
            assert workers and parent.communicate(timeout=60)[0] == b""
        except subprocess.TimeoutExpired:
            for worker in workers:
                os.kill(worker, 9)
            raise
