"""What a workbook shows beyond its values."""

import shutil
import subprocess

import pytest
import xlsxwriter

from escgoal.data.load import load_stocks


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "s.xlsx"
    with xlsxwriter.Workbook(path) as workbook:
        sheet, style = workbook.add_worksheet(), workbook.add_format
        struck, raised = style({"font_strikeout": True}), style({"font_script": 1})
        sheet.merge_range("B1:C1", "Escapement")
        sheet.write_row("A2", ["Year", "Estimate", "CV (%)"])
        for row, year in enumerate(range(2001, 2006), 2):
            sheet.write_row(row, 0, [year, 900 + row])
            sheet.write(row, 2, 0.15, style({"num_format": "0.0%"}))
        sheet.write_rich_string("B3", struck, "450", " 520")
        sheet.write_rich_string("B4", "950", raised, "1")
        sheet.write("B5", 800, struck)
        sheet.set_row(5, None, None, {"hidden": True})
        sheet.write_formula("B7", "=B5+50", None, 850)
        sheet.write_rich_string("A9", raised, "1", " Tower count.")
    return path


def converted(book, suffix):
    if not (office := shutil.which("soffice")):
        pytest.skip("LibreOffice is not on the PATH")
    profile = f"-env:UserInstallation={(book.parent / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", suffix, "--outdir", book.parent, book]
    subprocess.run(command, check=True, capture_output=True)
    return book.with_suffix(f".{suffix}")


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_workbook_is_read_as_it_is_seen(book, suffix):
    loaded = load_stocks([book if suffix == "xlsx" else converted(book, suffix)])
    (stock,) = loaded.stocks
    assert stock.escapement.values == {2001: 520, 2002: 950, 2003: 800, 2004: 905, 2005: 850}
    assert (set(stock.escapement.cv.values()), stock.annotations.on_years[2002][0].text) == ({0.15}, "Tower count.")
    assert [warning.split(", ")[2] for warning in loaded.warnings] == [
        "cell B5: this is struck out",
        "cells A6:C6: these are hidden",
    ]


def test_check_says_that_an_older_format_hides_these(book, run):
    assert (
        "does not show struck-out, hidden or raised text"
        in run("check", converted(book, "xls"), "--set", "ignore=C").out
    )


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_comment_that_calls_a_count_partial_draws_a_warning(tmp_path, suffix):
    with xlsxwriter.Workbook(book := tmp_path / "s.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for row, cells in enumerate([("Year", "Escapement"), (2001, 900), (2002, 310), (2003, 850)]):
            sheet.write_row(row, 0, cells)
        sheet.write_comment("B2", "Checked against the field book.")
        sheet.write_comment("B3", "Weir washed out: partial count.")
    (warning,) = load_stocks([book if suffix == "xlsx" else converted(book, suffix)]).warnings
    assert 'row 3, column Escapement: this is read as complete, but a note says "partial"' in warning
