"""The status update and the report, on the same review as the memo."""

import openpyxl
import pypdf
import pytest

import escgoal
from tests.helpers import page_of, pdf_pages, words
from tests.reports.areas import area_table
from tests.reports.pages import rows_of, uncited, unclean_prose

EARLIER = "\n".join(line.rpartition(",")[0] or line for line in area_table().splitlines())
EARLIER = EARLIER.replace(",2500,", ",2450,").replace(",12000,NA", ",NA,NA")


@pytest.fixture
def made(write, run, tmp_path):
    def document(command, table, *options):
        result = run(command, write("area.csv", table), "--out", tmp_path / "out", "--format", "html", *options)
        assert result.status == 0, result.errors
        page = page_of(next((tmp_path / "out").glob(f"{command}*.html")))
        assert (unclean_prose(page), uncited(page)) == ([], [])
        return page

    return document


def bold_in(page):
    return [words(cell) for cell in page.get_element_by_id("table-stocks-1").xpath(".//tbody//b")]


def test_the_ten_year_table_is_the_departments(made):
    rows = rows_of(made("status", area_table()), "stocks-1")
    assert rows[0] == ["COHO SALMON"]
    assert "|".join(rows[2]) == "Birch River|500||LB SEG|2021|–|–|–|300|400|450|520|*480*|700|650"


@pytest.mark.parametrize("command", ["status", "report"])
def test_counts_revised_since_an_earlier_table_are_bold_and_a_new_year_is_not(made, write, command):
    settings = write("office.toml", '[status]\nprevious = "then.csv"\nprevious_name = "the 2023 update"\n')
    write("then.csv", EARLIER)
    page = made(command, area_table(), "--settings", settings)
    assert bold_in(page) == ["2,500", "12,000"]
    assert "Bold marks a value revised since the 2023 update." in words(page)


def test_last_years_workbook_serves_as_the_earlier_edition(made, tmp_path):
    made("status", EARLIER)
    earlier = (tmp_path / "out/status.xlsx").rename(tmp_path / "status-2023.xlsx")
    page = made("status", area_table(), "--previous", earlier)
    assert bold_in(page) == ["2,500", "12,000"]
    assert [row[1:] for row in rows_of(page, "revised") if row[1:]] == [
        ["2021", "2,450", "2,500"],
        ["2022", "No count", "12,000"],
    ]
    assert openpyxl.load_workbook(tmp_path / "out/status.xlsx")["Revised"].max_row == 3


def test_an_edition_of_other_stocks_is_refused(write, tmp_path):
    other = write("other.csv", "stock,year,escapement\nOak,2020,5\nAsh,2020,6\n")
    with pytest.raises(escgoal.InputError, match="has none of these stocks"):
        escgoal.status(write("area.csv", area_table()), previous=other, out=tmp_path / "out")


def test_listed_stocks_stand_beside_several_screens(made):
    page = made("status", area_table({"Birch River": "Yield 2022"}, "Stock of concern"), "--screen", "4/5,5/6,6/7")
    assert [row[:7] for row in rows_of(page, "watch")[1:]] == [
        ["Alder Creek", "1,000–2,000", "4", "5", "5", "2019–2020, 2022–2024", "Not listed"],
        ["Birch River", "500 or more", "1", "1", "1", "2022", "Yield, listed 2022"],
    ]
    assert [words(cell) for cell in page.get_element_by_id("table-watch").xpath(".//tbody//b")] == ["4", "5"]
    assert "One stock is listed but not picked out: Birch River coho salmon." in words(page)


def test_the_figure_of_shares_agrees_with_its_table(made):
    page = made("status", area_table())
    assert rows_of(page, "by-year")[-1] == ["2024", "1", "25%", "2", "50%", "1", "25%", "1"]
    figure = page.get_element_by_id("figure-shares")
    assert {"Below", "Met", "Exceeded"} <= set(figure.xpath(".//svg//text/text()"))
    assert "highest in 2020, at 67%" in figure.xpath(".//svg/@aria-label")[0]


def test_a_lines_goal_changes_in_the_year_that_it_took_effect(made):
    table = area_table().replace("SEG,2016,,", "SEG,2022,,")
    assert "No goal changed." in words(made("status", table, "--year", 2023))
    assert rows_of(made("status", table, "--year", 2022), "changed") == [
        ["Cedar Bay pink salmon (odd years)", "No goal on record", "SEG 30,000–60,000 fish"]
    ]


@pytest.mark.parametrize(
    ("findings", "sheets"),
    [(None, 6), ({"Birch River": "No change"}, 6), ({"Birch River": "Eliminate", "Dogwood Lake": "Eliminate"}, 4)],
)
def test_a_report_has_a_sheet_for_each_stock_that_was_not_reviewed(made, findings, sheets):
    assert len(made("report", area_table(findings), "--review").xpath("//div[@class='sheet']")) == sheets


def test_sheets_share_pages_and_none_is_split(write, tmp_path):
    escgoal.report(write("area.csv", area_table({"Birch River": "Eliminate"})), out=tmp_path, formats=["pdf"])
    pages = [" ".join(text.split()) for text in pdf_pages(tmp_path / "report.pdf")]
    last = pages[next(i for i, text in reversed(list(enumerate(pages))) if "APPENDIX A." in text) :]
    assert len(last) == 2 and sum(text.count("recommends no change") for text in last) == 5
    assert [text.count("recommends no change") for text in last] == [text.count("Goal:") for text in last]
    assert "fell below the current lower bound in 4 of 5 years (2020–2024)" in last[0]


def test_a_review_copys_attachments_give_the_same_findings(write, tmp_path):
    write("alder/counts.csv", "year,escapement\n2016,400\n2017,1800\n2018,1500\n2019,900\n2020,800\n")
    alder = write("alder/stock.toml", 'name = "Alder Creek"\nspecies = "coho"\nfile = "counts.csv"\n')
    table = write("area.csv", area_table({"Alder Creek": "Change to SEG 750-2,000", "Birch River": "Eliminate"}))
    escgoal.report([table, alder], review=True, out=tmp_path / "first")
    for name, (content,) in pypdf.PdfReader(tmp_path / "first/report-review.pdf").attachments.items():
        write(f"attached/{name}", content)
    escgoal.report(tmp_path / "attached", review=True, out=tmp_path / "again", formats=["html"])
    first, again = (page_of(tmp_path / name / "report-review.html") for name in ("first", "again"))
    for key in ("changes", "summary"):
        assert sorted(rows_of(again, key)) == sorted(rows_of(first, key))
