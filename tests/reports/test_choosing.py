"""Choosing a goal by eye in the HTML, in a real browser."""

import re
import tomllib

import numpy as np
import pytest
from pytest import approx

import escgoal
from escgoal.analyses.sensitivity.refits import profiler_of
from tests.helpers import one, simulated_pairs


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("choosing")
    simulated_pairs(folder / "pairs.csv")
    keys = 'name = "Alder"\nfile = "pairs.csv"\n[[goal]]\ntype = "BEG"\nlower = 4000\nupper = 9000\n'
    (folder / "stock.toml").write_text(keys, encoding="utf-8")
    escgoal.memo(folder, out=folder / "out", formats=["html"])
    return folder


@pytest.fixture
def page(folder, browser):
    page, faults = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: faults.append(error))
    page.goto((folder / "out/memo.html").as_uri())
    yield page
    page.close()
    assert faults == []


def chosen(page):
    return tomllib.loads(page.locator("[data-finding]").text_content())["finding"]


def tick(figure, label):
    figure.scroll_into_view_if_needed()
    box = figure.locator("svg text").filter(has_text=re.compile(f"^{label}$")).first.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("chart", ["profiles", "goal-years"])
def test_a_bound_dragged_to_a_tick_takes_its_value_and_the_numbers_follow(page, folder, chart):
    figure = page.locator(f"figure[id^=figure-{chart}]")
    labels = [text for text in figure.locator("svg text").all_text_contents() if text in ("5,000", "6,000", "5")]
    figure.get_by_role("slider", name="Lower bound").first.hover()
    x, y = tick(figure, labels[0])
    page.mouse.down()
    page.mouse.move(x, y, steps=3)
    page.mouse.up()
    lower, a = chosen(page)["lower"], escgoal.assess(one(folder))
    assert lower == approx(float(labels[0].replace(",", "")) * (1000 if labels[0] == "5" else 1), rel=0.05)
    (exact,) = profiler_of(a.fit, "spawners").at([lower])

    def shown(selector):
        return float(page.locator(f"[data-explorer] [{selector}]").text_content().strip("<>%").replace(",", ""))

    assert shown('data-show="yield90 lower"') == approx(100 * exact.optimal_yield[90], abs=1.5)
    assert shown('data-yield="lower"') == approx(exact.expected_yield.median, rel=0.01)
    assert shown('data-show="below"') == np.sum(np.array(list(a.stock.escapement.values.values())) < lower)


def test_keys_move_a_bound_no_further_than_the_other_and_the_lines_work_when_pasted(page, folder, tmp_path):
    lower, upper = page.locator("figure[id^=figure-goal-years]").get_by_role("slider").all()
    before = chosen(page)
    lower.press("ArrowUp")
    assert chosen(page)["lower"] > before["lower"]
    lower.press("End")
    assert chosen(page)["lower"] == before["upper"]
    upper.press("End")
    page.get_by_text("Make this the finding").click()
    page.get_by_label("Type").select_option("SEG")
    keys = f'file = "{(folder / "pairs.csv").as_posix()}"\n{page.locator("[data-finding]").text_content()}'
    (tmp_path / "stock.toml").write_text(keys, encoding="utf-8")
    finding = one(tmp_path).finding
    assert (finding.type, finding.lower, finding.upper) == ("SEG", before["upper"], None)


def test_a_bar_tells_its_year_and_count(page, folder):
    figure, counts = page.locator("figure[id^=figure-goal-years]"), one(folder).escapement.values
    x, y = tick(figure, "2000")
    page.mouse.move(x, y - 25)
    assert figure.get_by_role("tooltip").inner_text() == f"2000: {counts[2000]:,.0f}"
