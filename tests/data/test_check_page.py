"""The page that check --out writes, in a browser."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.data.helpers import CASES, workbook

TABLE = """\
<b>Weir</b> counts
Year,Escapement,Troll,Sport,Total harvest,<i>Removals</i>
2001,4100,300,20,320,5
2002,5200,440,30,470,6
2003,3300,190,45,235,7
Total,12600,930,95,1025,
"""


@pytest.fixture
def opened(browser, run, tmp_path):
    def page_of(*arguments, status):
        assert run("check", *arguments, "--out", tmp_path / "out").status == status
        page = browser.new_page(viewport={"width": 375, "height": 800}, offline=True)
        page.goto((tmp_path / "out/check.html").as_uri())
        return page

    return page_of


def cell(page, name):
    return page.locator(f'td[title^="{name}:"]')


def test_each_fate_has_its_own_colour(opened, write):
    page = opened(write("s.csv", TABLE), status=0)
    cells = {name: cell(page, name) for name in ("A1", "A2", "B3", "C3", "F3")}
    assert [each.get_attribute("class").split()[0] for each in cells.values()] == [
        "note",
        "header",
        "used",
        "checked",
        "passed-over",
    ]
    assert len({each.evaluate("cell => getComputedStyle(cell).backgroundColor") for each in cells.values()}) == 5
    assert (cells["B3"].inner_text(), cells["B3"].get_attribute("title")) == ("4100", "B3: escapement")


def test_each_series_has_a_plot_with_a_bar_for_each_year(opened, write):
    figures = opened(write("s.csv", TABLE), status=0).locator("figure")
    assert [text.split()[0] for text in figures.locator("figcaption").all_inner_texts()] == ["Escapement", "Harvest"]
    heights = [bar.bounding_box()["height"] for bar in figures.first.locator("rect").all()]
    assert [height / heights[1] for height in heights] == pytest.approx([4100 / 5200, 1, 3300 / 5200], abs=0.01)


@pytest.mark.parametrize(
    ("table", "status", "plotted"),
    [
        ("year,escapement,catch\n2001,50,7\n2002,5O,8\n2003,70,9\n", 2, [("escapement", 2), ("catch", 3)]),
        ("year,ssb,xyz\n2001,50,7\n2002,60,8\n", 2, [("ssb", 2), ("xyz", 2)]),
        ("Stock,2001,2002,2003\nAlder,50,-6,70\nBirch,1,2,3\n", 1, [("escapement", 2), ("Escapement", 3)]),
    ],
)
def test_a_refused_stock_is_plotted_as_far_as_it_can_be_read(opened, write, table, status, plotted):
    figures = opened(write("s.csv", table), status=status).locator("figure").all()
    assert [(each.inner_text().split()[0], each.locator("rect").count()) for each in figures] == plotted


def test_a_refused_file_shows_its_problem_under_its_cell(opened):
    page = opened(CASES / "ods/broken-formula.ods", status=2)
    flagged, remark = cell(page, "B5"), page.locator(".sheet .remark.problem")
    assert ("has-problem" in flagged.get_attribute("class"), "is not a number" in remark.inner_text()) == (True, True)
    assert 0 < remark.bounding_box()["y"] - flagged.bounding_box()["y"] < 40
    page.get_by_role("link", name="Show").click()
    assert page.evaluate("document.querySelector(':target th').textContent") == "5"


def test_the_page_opens_on_the_table_that_was_read_with_its_plots_beside_it(opened, tmp_path):
    rows = [["Year", "Escapement", "Notes"], *([2000 + i, 4100 + 37 * i, "A long remark. " * 40] for i in range(12))]
    page = opened(
        workbook(tmp_path / "s.xlsx", Notes=[["Read me"]] * 80, Counts=[*[["A title"]] * 60, *rows]), status=0
    )
    page.set_viewport_size({"width": 1366, "height": 768})
    page.reload()
    count, remark, plot = (
        each.first.bounding_box() for each in (cell(page, "B62"), cell(page, "C62"), page.locator("svg"))
    )
    assert (0 < count["y"] < 700, plot["y"] < 400, plot["x"] > remark["x"], remark["width"] < 300) == (True,) * 4


def test_a_question_shows_each_choice_with_its_values(opened, write):
    page = opened(write("s.csv", "Year,North escapement,South escapement\n2001,4100,900\n2002,5200,700\n"), status=2)
    assert "first 900 (2001), last 700 (2002)" in page.locator(".choices li").nth(1).inner_text()


def test_a_file_that_cannot_be_opened_still_gets_its_page(opened, write):
    page = opened(write("s.xlsx", b"PK\x03\x04 half a workbook"), status=2)
    assert "the workbook cannot be opened" in page.locator(".problems").inner_text()


def test_the_page_is_accessible_fits_a_phone_and_keeps_text_as_text(opened, write):
    page = opened(write("s.csv", TABLE), CASES / "rough-numbers/text.csv", status=1)
    assert (page.locator("b, i").count(), cell(page, "A1").last.inner_text()) == (0, "<b>Weir</b> counts")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert [(v["id"], v["nodes"][0]["html"]) for v in Axe().run(page).response["violations"]] == []


def test_the_page_replaces_its_own_and_never_a_users(run, write, tmp_path):
    table = write("s.csv", TABLE)
    assert [run("check", table, "--out", tmp_path / "out").status for _ in range(2)] == [0, 0]
    own = write("check.html", "my own page")
    assert (run("check", table, "--out", tmp_path).status, own.read_text()) == (2, "my own page")


def test_check_prints_the_ledger(run, write):
    printed = run("check", write("s.csv", TABLE)).out
    assert "9 used, 6 headers, 2 titles and notes, 10 sums that were checked, 3 passed over" in printed
    assert 'C3:D5: checked, a part of "Total harvest"' in printed
