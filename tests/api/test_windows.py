"""The habits of a Windows laptop, each against a stand-in."""

import re

import docx
import xlsxwriter

from escgoal.reports.formats.word import convert
from tests.helpers import COUNTS


def test_an_option_that_we_print_is_one_quoted_word_in_any_shell(write, run):
    doubtful = write("Clear Creek.csv", COUNTS + "2010,14.5k or so\n")
    result = run("check", doubtful, write("other.csv", COUNTS))
    options = re.findall(r'--set ((?:"[^"]*"|[^\s"])+)', result.out + result.errors)
    assert '"Clear Creek.csv:read_as.B12=14500"' in [option.rstrip(".") for option in options]
    assert all(re.fullmatch(r'"[^"$`%!]+"\.?', option) for option in options)


def test_the_lock_file_of_an_open_workbook_is_passed_over(write, run, tmp_path):
    table, lock = write("s.csv", COUNTS), write("~$s.xlsx", b"\x05staff" + bytes(160))
    write("~$own.stock.toml", b"\x05staff" + bytes(160))
    write("own.stock.toml", 'file = "s.csv"')
    assert len(run("check", table, lock, "--json").stocks) == len(run("check", tmp_path, "--json").stocks) == 1
    assert run("new", table, lock, "--out", tmp_path / "review").status == 0
    assert "~$" not in (tmp_path / "review/escgoal.toml").read_text(encoding="utf-8")
    assert "Name that file itself" in run("check", lock).errors


def test_a_line_break_pasted_from_word_is_a_space(write, run, tmp_path):
    with xlsxwriter.Workbook(book := tmp_path / "area.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        sheet.write_row(0, 0, ["Stock", "Species", "Lower", "Upper", "Type", 2015, 2016, 2017])
        sheet.write_row(1, 0, ["Clear\vCreek", "Chinook", 100, 200, "SEG", 120, 130, 90])
    write("opening.md", "Prose\vbroken.")
    settings = write(
        "own.toml", '[memo]\nfrom = "Staff\vhere"\nto = "A\\u000Bboard"\n[prose]\nintroduction = "opening.md"'
    )
    subject = "settings:memo.subject=Goals\vagain"
    result = run("memo", book, "--settings", settings, "--set", subject, "--format", "html,docx", "--out", tmp_path)
    assert result.status == 0, result.errors
    text = "".join(docx.Document(tmp_path / "memo.docx").element.xpath("//w:t/text()"))
    assert [
        each for each in ("Clear Creek", "Prose broken.", "Staff here", "A board", "Goals again") if each not in text
    ] == []


def test_a_blocked_pandoc_is_named_and_the_temporary_folder_is_not_blamed(write, run, tmp_path, monkeypatch):
    monkeypatch.setattr(convert, "_bundled_pandoc", lambda: str(write("pandoc.exe", "not allowed to run")))
    result = run("memo", write("s.csv", COUNTS), "--format", "html,docx", "--out", tmp_path)
    assert (result.status, "Ask IT to allow" in result.errors, "temporary" in result.errors) == (1, True, False)


def test_the_doctor_finds_this_machine_sound(run):
    result = run("doctor")
    assert (result.status, result.out.count("\nok ")) == (0, 6), result.out


def test_the_doctor_gives_the_cause_and_the_remedy_of_each_failure(write, run, monkeypatch):
    write("libraries/jax.py", 'raise ImportError("DLL load failed while importing _jax: The module was not found.")')
    write("libraries/vl_convert.py", 'raise ImportError("An Application Control policy has blocked this file.")')
    write("libraries/pypandoc/__init__.py", "")
    pandoc = write("libraries/pypandoc/files/pandoc", "not allowed to run")
    monkeypatch.setenv("PYTHONPATH", str(pandoc.parents[2]), prepend=":")
    monkeypatch.setenv("ESCGOAL_CACHE", str(pandoc / "cache"))
    monkeypatch.setenv("ESCGOAL_BROWSER", "false")
    result = run("doctor")
    said = dict(re.findall(r"(?m)^FAILED +(.*)\n((?: +.*\n)+)", result.out))
    assert result.status == 1
    assert "ESCGOAL_CACHE" in said["Keep results in the cache"]
    assert "Visual C++ Redistributable" in said["Fit a model"]
    assert "Ask IT to allow the folder" in said["Draw a chart"]
    assert "false ended with status 1" in said["Print a PDF"]
    assert f"would not run {pandoc}" in said["Write a Word file"]
