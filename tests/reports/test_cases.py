"""Small reviews that once came out with an untrue or misleading statement."""

import re
from pathlib import Path

import pytest

import escgoal
from tests.helpers import page_of, words
from tests.reports.pages import notes_of, rows_of, sections_of, uncited, unclean_prose

CASES = Path(__file__).parent / "cases"


@pytest.fixture
def written(tmp_path):
    """The page, and the warnings other than that a change has no reason."""

    def document(case, *names, kind="memo", **options):
        paths = [CASES / case / name for name in names] or sorted((CASES / case).glob("goals.*"))
        outcome = getattr(escgoal, kind)(paths, out=tmp_path / kind, formats=["html"], **options)
        assert outcome.exit_status == 0, outcome.problems
        page = page_of(tmp_path / kind / f"{kind}.html")
        assert (unclean_prose(page), uncited(page)) == ([], [])
        return page, [each for each in outcome.warnings if "findings.no-reason" not in each]

    return document


def test_a_second_row_is_a_change_of_units_judged_on_its_own_counts(written):
    page, warnings = written("expand-second-row")
    assert rows_of(page, "changes")[0][-1] == "Expand to total escapement" and not warnings
    assert rows_of(page, "summary")[2][3:10] == ["400–800", "–", "600", "640", "*360*", "680", "480"]
    assert "On a row in new units, it marks one below the recommended goal." in notes_of(page, "summary")[0]
    account = words(sections_of(page)["Fern River Chinook salmon"])
    assert "100–200 × 4.00 = 400–800, which is the recommended goal" in account and "spawners" not in account
    assert "below that goal in one of five years" in account


@pytest.mark.parametrize("finding", ["", "400-800", "Change to BEG 400-800"])
def test_new_bounds_with_no_year_in_the_second_rows_goal_column_are_no_earlier_goal(written, write, finding):
    table = (CASES / "expand-second-row/goals.csv").read_text().replace("100-200,2012", "100-200,2023")
    path = write("goals.csv", table.replace(",BEG,,,", ",BEG,400-800,,").replace("480,400-800", f"480,{finding}"))
    page, _ = written("expand-second-row", path)
    assert rows_of(page, "summary")[2][3:10] == ["400–800", "–", "600", "640", "*360*", "680", "480"]
    assert [row[-1] for row in rows_of(written("expand-second-row", path, kind="status")[0], "by-year")][:2] == [
        "1"
    ] * 2


@pytest.mark.parametrize("history", [["history.csv"], ["lynx.stock.toml", "otter.stock.toml"]])
def test_a_longer_record_is_not_a_review(written, history):
    page, _ = written("history-is-not-review", "goals.csv", *history)
    assert list(sections_of(page)) == ["Otter Creek coho salmon"]
    assert "reviewed four escapement goals" in words(page) and not re.search("andidate|percentile", words(page))


def test_a_memo_and_a_report_use_one_series(written):
    for kind in ("memo", "report"):
        page, _ = written("memo-report-disagree", "goals.csv", "otter.stock.toml", kind=kind)
        assert "Of the 15 counts in 2011–2025, 2 are below the recommended goal and 1 above it" in words(page)


def test_a_claim_about_the_fitted_broods_says_so(written):
    text = words(written("fitted-years-only", "stock.toml")[0])
    assert "under every escapement among the broods that were fitted" in text and "has been seen" not in text


def test_years_before_a_goal_are_not_said_to_have_reached_it(written):
    text = words(written("always-reached")[0])
    assert "Elm Bay (only 2024–2025)" in text and "always" not in text


def test_years_before_a_goal_are_shaded_against_it_on_request(written, write):
    page, _ = written("always-reached", settings=write("office.toml", '[review]\nshade = "current"\n'))
    assert rows_of(page, "summary")[1][5:10] == ["15,000", "8,000", "*4,700*", "11,000", "9,000"]


def test_a_count_from_before_its_goal_is_tallied_as_not_judged(written):
    page, _ = written("not-judged-zero", kind="status")
    assert [row[-1] for row in rows_of(page, "by-year")] == ["1", "1", "1", "0", "0"]


def test_a_note_on_a_header_is_printed(written):
    assert "a Goals and counts are for large fish only." in notes_of(written("header-footnote-lost")[0], "summary")


def test_a_note_that_counts_are_not_comparable_is_asked_about_and_the_answer_acts(written, write):
    page, (warning,) = written("not-comparable-on-name")
    assert "[findings.not-comparable]" in warning and "though its counts are not comparable" in words(page)
    settings = write("office.toml", '[review]\nnot_comparable = ["Mink River sockeye"]\n')
    page, warnings = written("not-comparable-on-name", settings=settings)
    assert not warnings and "*" not in "".join(rows_of(page, "summary")[1])
    assert "at least four of the last five years: Mink" not in words(page)


@pytest.mark.parametrize("save", [[], ["--save"]])
def test_check_takes_that_answer_too(run, write, tmp_path, monkeypatch, save):
    write("goals.xlsx", (CASES / "not-comparable-on-name/goals.xlsx").read_bytes())
    monkeypatch.chdir(tmp_path)
    result = run("check", "goals.xlsx", *save, "--set", "settings:review.not_comparable=['Mink River sockeye']")
    assert (result.status, result.errors) == (0, "")


def test_an_oegs_note_is_on_its_own_row(written):
    page, _ = written("oeg-note-on-beg")
    assert [row[2:4] for row in rows_of(page, "summary")[1:3]] == [["BEG", "10,000–25,000"], ["OEG", "7,000–25,000[a]"]]
    assert "The Board itself has set two goals." in words(page)


def test_a_code_is_defined_once(written):
    text = words(written("repeated-note", "chinook.stock.toml", "coho.stock.toml")[0])
    assert [text.count(f"{code} = ") for code in ("AS", "BS", "FS")] == [1, 1, 1]


def test_a_table_of_reasons_joins_the_findings(written):
    page, _ = written("reason-only", "goals.csv", "reasons.csv")
    assert words(sections_of(page)["Otter Creek coho salmon"][1]).startswith("The weir lost its funding.")


def test_species_keep_the_tables_order_and_millions(written, write):
    rows = rows_of(written("species-order")[0], "summary")
    assert [row[0].split()[0] for row in rows if len(row) == 1] == ["CHINOOK", "SOCKEYE", "COHO", "PINK", "CHUM"]
    assert rows[7][3:6] == ["3.0–8.0 million", "2009", "6.5 million"]
    page, _ = written("species-order", settings=write("office.toml", '[review]\ntables = "by-species"\n'))
    assert len(page.xpath("//*[starts-with(@id, 'table-summary')]")) == 5


def test_a_count_is_judged_as_it_is_printed(written):
    page, _ = written("rounded-at-bound", kind="status")
    assert [row[1] for row in rows_of(page, "by-year")] == ["0"] * 5 and not page.xpath(
        "//td[contains(@class, 'below')]"
    )


def test_typed_numbers_that_are_not_the_findings_or_the_counts_draw_warnings(written):
    _, (goal, count) = written("typed-prose", "stock.toml")
    assert "says 450-850, but the finding is SEG 400-800" in goal and "{{finding_lower}}" in goal
    assert "gives 560 for 2025, but the count is 650" in count


@pytest.mark.parametrize("kind", ["memo", "report"])
def test_types_of_goal_are_spelt_out_at_first_use(written, kind):
    page, _ = written("first-use", kind=kind)
    text = words(page.xpath("//div[@class='body']" if kind == "report" else "//main")[0])
    for code, meaning in {"SEG": "sustainable", "BEG": "biological"}.items():
        assert text[: text.index(code)].endswith(f"{meaning} escapement goal (")


def test_a_scenario_that_changes_nothing_draws_a_warning(written):
    _, warnings = written("idle-scenario", "stock.toml", detail="full")
    assert any("[stocks.idle-scenario]" in each for each in warnings)
