"""A season of daily counts is judged by the share of a usual run that it missed."""

import csv
from pathlib import Path

import pytest
from pytest import approx

import escgoal
from escgoal.analyses.model.observed_series import as_fitted
from tests.data.helpers import cures_in, messages
from tests.helpers import one, page_of, words

CASES = Path(__file__).parent / "cases"
SHORT = CASES / "short-season" / "daily.csv"
TIMING = [1, 2, 4, 8, 15, 20, 20, 15, 8, 4, 2, 1]
# Days are matched by their number in the year, so a leap year would shift the timing.
RUNS = {2014: 3100, 2015: 5200, 2017: 4400, 2018: 2700, 2019: 6000, 2021: 3800}


def seasons(write, missed, blank=None):
    """Every year has the same timing. 2021 lacks the days `missed`: their rows, or if `blank` is given their counts."""
    rows = [
        f"7/{day}/{year},{blank if year == 2021 and day in missed else run * share // 100}\n"
        for year, run in RUNS.items()
        for day, share in enumerate(TIMING, 1)
        if blank is not None or not (year == 2021 and day in missed)
    ]
    return write("weir.csv", "date,count\n" + "".join(rows))


def test_a_weir_pulled_at_the_peak_gives_an_incomplete_count():
    loaded, (warning,) = messages([SHORT], ["combine=sum"])
    assert (loaded.stocks[0].escapement.minimums, "50% in 2021" in warning) == ({2021: 2228}, True)
    for cure, count in zip(cures_in(warning), (4456, 2228), strict=True):
        loaded, said = messages([SHORT], ["combine=sum", *cure])
        assert (said, loaded.stocks[0].escapement.values[2021]) == ([], approx(count, abs=2))


@pytest.mark.parametrize("blank", [None, ""], ids=["no rows", "empty cells"])
@pytest.mark.parametrize(
    ("missed", "share"), [((1, 2), 0.03), ((4,), 0.08), ((5,), 0.15), ((9, 10, 11, 12), 0.15), (range(6, 13), 0.7)]
)
def test_a_season_is_judged_and_filled_by_the_share_that_it_missed(write, missed, share, blank):
    path, counted = seasons(write, missed, blank), approx(3800 * (1 - share))
    plain, filled = (one(path, combine="sum", escapement__fill_days=fill) for fill in (False, True))
    assert (plain.escapement.minimums if share > 0.1 else plain.escapement.values)[2021] == counted
    if share > 0.5:
        assert (filled.escapement.minimums, filled.filling.unfilled) == ({2021: counted}, {2021: approx(share)})
    else:
        assert (filled.escapement.values, filled.filling.share) == (RUNS, {2021: approx(share)})


def test_the_filled_share_adds_to_the_error_that_a_fit_takes(write):
    stock = one(seasons(write, (5, 6)), combine="sum", escapement__fill_days=True, escapement__cv=0.05)
    errors = as_fitted(stock).escapement.cv
    # These years share one timing exactly, so the filled fish get the least CV that is believed, 0.25.
    assert (errors[2019], errors[2021]) == approx((0.05, (0.05**2 + (0.25 * 0.35) ** 2) ** 0.5))


def test_the_report_says_that_days_were_filled(write, tmp_path):
    keys = {"combine": "sum", "escapement.fill_days": True, "goal": [{"type": "SEG", "lower": 3000}]}
    escgoal.report(seasons(write, (5, 6)), overrides=keys, out=tmp_path / "out", formats=["html"])
    report = words(page_of(tmp_path / "out/report.html"))
    assert "Missed days were filled in for 1 year, and make up 35% of the sum, in 2021." in report
    assert "A missed day was estimated as the total for its year times the total for its date" in report


def test_a_days_net_count_may_be_negative():
    assert one(CASES / "negative-daily-count" / "data.csv", combine="sum").escapement.values[2002] == 889


def test_chilkat_is_filled_as_the_department_fills_it(field_files, write):
    with (field_files / "chilkat-daily.csv").open(encoding="utf-8-sig") as lines:
        rows = [f"{row['date']},{row['count']}\n" for row in csv.DictReader(lines) if 2012 <= int(row["year"]) <= 2021]
    filled = one(write("weir.csv", "date,count\n" + "".join(rows)), combine="sum", escapement__fill_days=True)
    published = {2012: 120_205, 2014: 70_544, 2015: 158_415, 2019: 143_088}
    assert {year: filled.escapement.values[year] for year in published} == approx(published, abs=1)
