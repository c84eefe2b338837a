"""A review kept in one workbook: the area's table, its findings and listings, and a sheet for each stock."""

import pytest
from lxml import html

import escgoal
from tests.data.helpers import RETURNS, SPAWNERS, cures_in, workbook
from tests.helpers import words

SHEETS = {
    "Alder Lake sockeye": [
        ["Brood year", "Spawners", "Recruits"],
        *([2001 + i, *pair] for i, pair in enumerate(zip(SPAWNERS, RETURNS, strict=True))),
    ],
    "Goals": [
        ["System", "Species", "Type", "Lower", "Upper", 2009, 2010],
        ["Alder Lake", "sockeye", "SEG", 3000, 6000, 3900, 6800],
        ["Birch Creek", "coho", "SEG", 100, 300, 250, 90],
    ],
    "Findings": [["System", "Species", "Recommendation"], ["Birch Creek", "coho", "Change to SEG 150-350"]],
    "Concern": [["System", "Species", "Level", "Listed"], ["Birch Creek", "coho", "Yield", 2008]],
}
FINDING = "150–350"


@pytest.fixture
def book(tmp_path):
    return workbook(tmp_path / "review.xlsx", Sheet=[], **SHEETS)


def memo(book, **options):
    outcome = escgoal.memo(book, out=book.parent / "out", formats="html", **options)
    return words(html.parse(book.parent / "out/memo.html").find(".//main")), outcome.warnings


def test_the_areas_table_and_a_stocks_sheet_are_read_with_the_findings_and_listings_that_are_named(book):
    text, (warning,) = memo(book, findings=book, overrides={"settings:review.quiet": "findings.no-reason"})
    assert (FINDING in text, "yield concern" in text) == (True, True)
    assert "Alder Lake sockeye: Only 10 broods have returned" in warning


def test_findings_that_are_not_named_draw_a_warning(book):
    text, (warning,) = memo(book, overrides={"sheet": "Goals"})
    assert (FINDING in text, '"Findings" and "Concern" too, which are not read' in warning) == (False, True)


def test_a_stocks_sheet_names_its_stock_file_and_is_then_accounted_for(book, run):
    (path,) = escgoal.init(book, out=book.parent / "alder", overrides={"sheet": "Alder Lake sockeye"})
    (stock,) = escgoal.load(path)
    assert (stock.name, stock.species) == ("Alder Lake sockeye", "sockeye")
    assert escgoal.status([book, path], findings=book, out=book.parent / "out", formats="html").warnings == []


def test_the_areas_sheet_never_replaces_a_stock_files(book, run):
    (path,) = escgoal.init(book, out=book.parent / "alder", overrides={"sheet": "Alder Lake sockeye"})
    (cure,) = cures_in(run("check", book, path, "--set", "sheet=Goals").errors)[0]
    assert run("check", book, path, "--set", cure).status == 0


def test_a_review_copy_names_the_sheet_that_was_found(book):
    escgoal.report(book, findings=book, review=True, formats="pdf", out=book.parent / "out")
    found = escgoal.verify(book.parent / "out/report-review.pdf")
    assert (found.problems, found.exit_status) == ([], 0)


def test_a_scenario_of_another_workbook_finds_its_own_sheet_in_a_review_copy(write, tmp_path):
    workbook(tmp_path / "new.xlsx", New=SHEETS["Alder Lake sockeye"])
    workbook(tmp_path / "old.xlsx", Old=SHEETS["Alder Lake sockeye"])
    stock = write("stock.toml", 'file = "new.xlsx"\n[[scenario]]\nname = "Old counts"\nfile = "old.xlsx"')
    escgoal.report(stock, review=True, formats="pdf", out=tmp_path / "out")
    assert escgoal.verify(tmp_path / "out/report-review.pdf").problems == []
