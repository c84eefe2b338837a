"""`escgoal open` as a user works it, in a real browser."""

import http.client
import re
import tomllib
from urllib.parse import urlsplit

import openpyxl
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.helpers import COUNTS, page_of, simulated_pairs, words

FISH = [1510, 1720, 980, 2210, 1330, 1890, 760, 2430, 1150, 1620, 2050, 1270]
expect.set_options(timeout=120_000)


@pytest.fixture
def visit(serve, browser):
    page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
    page.set_default_timeout(120_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda sent: sent.url.startswith(("http://127.0.0.1:", "data:")) or faults.append(sent.url))

    def opened(*paths):
        page.goto(serve(*paths))
        return page

    yield opened
    page.close()
    assert faults == []


def press(page, name, role="button"):
    page.get_by_role(role, name=name).first.click()
    page.wait_for_selector("html:not([aria-busy=true])")
    expect(page.locator("#refusal")).to_be_hidden()


def set_role(page, column, role):
    page.get_by_role("button", name=f"Column {column}:").click()
    press(page, re.compile(f"^{role}$"))


def point(page, cell):
    row = page.locator("#rows tr", has=page.get_by_role("rowheader", name=cell[1:], exact=True))
    page.mouse.move(page.locator(f"#role-{cell[0]}").bounding_box()["x"] + 20, row.bounding_box()["y"] + 10)


def drag(page, first, last):
    point(page, first)
    page.mouse.down()
    point(page, last)
    page.mouse.up()


def assert_accessible(page):
    assert [(each["id"], each["nodes"][0]["target"]) for each in Axe().run(page).response["violations"]] == []
    assert page.evaluate("document.documentElement.scrollWidth <= 1366 && document.documentElement.scrollHeight <= 768")


def assert_the_command_builds_the_same(page, run, folder):
    press(page, "Build")
    expect(page.get_by_text("Built. The files are up to date.")).to_be_visible(timeout=300_000)
    assert run("build", folder, "--out", folder / "again", "--format", "html").status == 0
    for name in ("memo.html", "report.html", "status.html"):
        assert (folder / "again" / name).read_bytes() == (folder / "escgoal-out" / name).read_bytes()
    link = page.get_by_role("link", name="Memo, PDF").evaluate("link => link.href")
    assert page.request.get(link).body() == (folder / "escgoal-out/memo.pdf").read_bytes()


def hard_workbook(path, fish=FISH):
    """Working beside and beneath the table, headers that say nothing, a code for no count, and a sheet of trials."""
    book = openpyxl.Workbook()
    book.active.title = "Trials"
    for row in [("Year", "Escapement"), *((2001 + i, 40 * count) for i, count in enumerate(fish))]:
        book.active.append(row)
    sheet = book.create_sheet("Sheet2")
    sheet.append(["Expansion", 1.25, None, None, "Year", "Escapement"])
    sheet.append([])
    sheet.append(["Season", "Crew days", "Fence", None, 1990, 7])
    for i, count in enumerate(fish):
        sheet.append([2001 + i, 30 + i % 4, count, None, 1991 + i, 7 + i])
    sheet.append([2013, 2, 3])
    sheet.append([])
    sheet.append([2031, 31, 99_000])
    book.save(path)


def test_a_hard_workbook_goes_from_nothing_to_a_memo_by_clicks(visit, run, tmp_path):
    hard_workbook(tmp_path / "weir.xlsx")
    workbook, page = (tmp_path / "weir.xlsx").read_bytes(), visit()
    assert_accessible(page)
    press(page, "weir.xlsx")
    expect(page.get_by_role("button", name='To read "Trials"')).to_be_visible()
    assert_accessible(page)
    press(page, "Sheet2", "link")
    drag(page, "A3", "C16")
    press(page, "Read this block")
    expect(page.locator("#block")).to_be_visible()
    assert_accessible(page)
    set_role(page, "C", "Escapement")
    drag(page, "C16", "C16")
    press(page, "Missing")
    page.get_by_label("Species").select_option(label="Coho")
    expect(page.locator("#reading")).to_contain_text("760 to 2,430")
    press(page, "Documents", "link")
    expect(page.frame_locator("iframe").get_by_text("2,430 in 2008").first).to_be_visible()
    assert_accessible(page)
    assert_the_command_builds_the_same(page, run, tmp_path)
    assert (tmp_path / "weir.xlsx").read_bytes() == workbook


def test_a_brood_table_is_fitted_and_its_dragged_bounds_become_the_finding(visit, run, tmp_path):
    simulated_pairs(tmp_path / "broods.csv", seed=2718)
    page = visit("broods.csv")
    press(page, "Goals", "link")
    assert_accessible(page)
    press(page, "broods", "link")
    page.get_by_label("Errors").select_option(label="Independent")
    page.get_by_label("Years from").fill(page.get_by_label("Years from").get_attribute("placeholder")[:3] + "9")
    press(page, "Fit the model")
    press(page, "Stop")
    expect(page.get_by_text("has not been fitted")).to_be_visible()
    press(page, "Fit the model")
    expect(page.get_by_text("The fit converged.")).to_be_visible()
    assert_accessible(page)
    press(page, "Try these bounds")
    lower, handle = page.get_by_role("spinbutton", name="Lower bound"), page.get_by_role("slider").first
    by_rule, box = float(lower.input_value()), handle.bounding_box()
    page.mouse.move(box["x"] + 12, box["y"] + 40)
    page.mouse.down()
    page.mouse.move(box["x"] - 10, box["y"] + 40)
    page.mouse.up()
    dragged = int(lower.input_value())
    assert 0 < dragged < by_rule
    page.get_by_label("Reason").fill("The <b>weir</b> counts the whole run.")
    press(page, "Make these bounds the finding")
    expect(page.get_by_role("heading", name=f"{dragged:,}–")).to_be_visible()
    saved = tomllib.loads((tmp_path / "escgoal.toml").read_text(encoding="utf-8"))
    assert (saved["finding"][0]["lower"], saved["table"][0]["model"]["errors"]) == (dragged, "independent")
    press(page, "Documents", "link")
    page.get_by_label("Introduction").fill("Typed on the page.")
    expect(page.frame_locator("iframe").get_by_text("Typed on the page.")).to_be_visible()
    assert_the_command_builds_the_same(page, run, tmp_path)
    memo = words(page_of(tmp_path / "again/memo.html"))
    assert "The <b>weir</b> counts the whole run." in memo and f"{dragged:,}–" in memo


def test_saving_the_workbook_refreshes_the_page_and_says_what_changed(visit, write):
    page = visit(write("alder.csv", COUNTS))
    expect(page.locator("#reading")).to_contain_text("60 to 300")
    write("alder.csv", COUNTS.replace("2003,200", "2003,8000"))
    expect(page.get_by_role("region", name="What changed")).to_contain_text("2003 was 200, and is now 8,000")
    expect(page.locator("#reading")).to_contain_text("60 to 8,000")
    assert_accessible(page)


def test_the_sheet_is_worked_by_keyboard_alone(visit, write):
    page = visit(write("alder.csv", COUNTS.replace("escapement", "fence")))
    page.locator("#sheet").focus()
    for key in ("ArrowDown", "ArrowRight", "ArrowDown", "Shift+ArrowDown"):
        page.keyboard.press(key)
    expect(page.locator("#cells")).to_have_value("B2:B3")
    for key in ("Tab", "Enter", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Column B: Escapement")).to_be_focused()
    page.get_by_role("button", name="Missing").press("Enter")
    expect(page.locator("#reading")).to_contain_text("2002: 150")
    page.keyboard.press("Control+z")
    expect(page.locator("#reading")).to_contain_text("2000: 90")


def test_a_long_sheet_has_only_some_rows_in_the_browser_and_all_within_reach(visit, write):
    rows = "".join(f"Creek {i // 50},{1960 + i % 50},{100 + i}\n" for i in range(3000))
    page = visit(write("streams.csv", f"stream,year,count\n{rows}"))
    page.locator("#cells").fill("C2500")
    page.locator("#cells").press("Enter")
    cell = page.get_by_role("cell", name="2598", exact=True)
    expect(cell).to_be_in_viewport()
    assert page.locator("#rows tr").count() <= 200
    assert cell.bounding_box()["y"] == pytest.approx(page.locator("#selection").bounding_box()["y"], abs=2)


def test_typing_in_two_tabs_loses_neither(visit, write, browser):
    first = visit(write("alder.csv", COUNTS))
    press(first, "Documents", "link")
    first.get_by_label("Subject").fill("Typed first")
    second = browser.new_page()
    second.goto(first.url)
    second.get_by_label("Subject").fill("Saved first")
    second.get_by_label("Area", exact=True).fill("North")
    second.get_by_label("Area", exact=True).press("Enter")
    expect(first.get_by_label("Area", exact=True)).to_have_value("North")
    second.close()
    expect(first.get_by_label("Subject")).to_have_value("Typed first")
    first.get_by_label("Subject").press("Enter")
    expect(first.locator("#refusal")).to_contain_text("Yours was not saved: Typed first")
    expect(first.get_by_label("Subject")).to_have_value("Saved first")


def test_users_text_stays_text_in_every_view(visit, write):
    name = "<img src=x onerror=alert(1)> & Creek"
    page = visit(write("a&b.csv", f"System,Type,Lower,Upper,2015,2016\n{name},SEG,100,200,90,150\n"))
    for link in ("Goals", "Creek"):
        expect(page.get_by_text(name).first).to_be_visible()
        assert page.locator("main img").count() == 0
        press(page, link, "link")
    expect(page.get_by_role("heading", name=name)).to_be_visible()
    assert page.locator("main img").count() == 0


def test_the_example_opens_from_an_empty_folder(visit, tmp_path):
    page = visit()
    press(page, "Open the example")
    press(page, "Goals", "link")
    expect(page.locator("tbody tr")).not_to_have_count(0)
    assert [path.name for path in tmp_path.iterdir()] == ["escgoal-example"]


@pytest.mark.parametrize(
    ("method", "path", "headers", "status"),
    [
        ("GET", "{token}data", {}, 200),
        ("GET", "/data", {}, 403),
        ("GET", "/wrong/data", {}, 403),
        ("GET", "{token}data", {"Host": "example.org:{port}"}, 403),
        ("GET", "{token}news", {"Origin": "http://example.org"}, 403),
        ("POST", "{token}example", {}, 403),
        ("POST", "{token}example", {"Origin": "http://127.0.0.1:1"}, 403),
        ("POST", "/example", {"Origin": "http://127.0.0.1:{port}"}, 403),
        ("POST", "{token}stop", {"Origin": "http://127.0.0.1:{port}"}, 200),
    ],
)
def test_only_our_own_page_with_its_token_is_answered(serve, tmp_path, method, path, headers, status):
    address = urlsplit(serve())
    assert address.hostname == "127.0.0.1" and len(address.path) > 30
    connection = http.client.HTTPConnection(address.hostname, address.port)
    headers = {name: value.format(port=address.port) for name, value in headers.items()}
    connection.request(method, path.format(token=address.path), headers=headers)
    with connection.getresponse() as response:
        assert response.status == status
    connection.close()
    assert list(tmp_path.iterdir()) == []
