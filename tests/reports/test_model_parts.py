"""Each optional part of the model has its place in the documents."""

import re

import numpy as np
import pytest

from studies.pages import EXAMPLES
from tests.helpers import page_of, results_in, words

STOCK = """
name = "Alder River"
species = "coho"
file = "s.csv"
ages.fixed = 4
harvest = [{ name = "marine", column = "sea" }, { name = "sport", column = "sport" }]
inriver = { column = "sonar", after = "marine" }
covariate = { name = "marine survival", column = "survival", lag = 1, log = true }
model = { errors = "independent", regimes = [2000] }
goal = [{ type = "BEG", lower = 5000, upper = 9000, since = 2005 }, { type = "inriver", lower = 12000, since = 2010 }]

[escapement]
streams = ["North Fork", "South Fork"]
impute = "together"
hatchery = "strays"
"""


@pytest.fixture
def alder(write):
    rng, rows = np.random.default_rng(0), []
    runs = list(rng.uniform(15_000, 25_000, 4))
    survival = rng.lognormal(-2.5, 0.5, 41)
    for t in range(40):
        natural = runs[t] * rng.uniform(0.2, 0.7)
        spawners, caught = natural + 500, runs[t] - natural
        shift = 0.6 * (t < 20) + 0.7 * np.log(survival[t + 1] / 0.08) + rng.normal(0, 0.2)
        runs.append(spawners * np.exp(1.6 + shift - 1e-4 * spawners))
        south = "" if t == 38 else round(0.25 * spawners)
        counts = [0.75 * spawners, 500, 0.7 * caught, spawners + 0.3 * caught, 0.3 * caught]
        rows.append(f"{1980 + t},{south},{','.join(f'{n:.0f}' for n in counts)},{survival[t]:.4f}\n")
    write("s.csv", "year,South Fork,North Fork,strays,sea,sonar,sport,survival\n" + "".join(rows))
    return write("stock.toml", STOCK)


def test_the_memo_says_what_each_part_found(alder, run, tmp_path):
    assert run("memo", alder, "--out", tmp_path / "out", "--format", "html").status == 0
    memo, (found,) = words(page_of(tmp_path / "out/memo.html")), results_in(tmp_path / "out").values()
    earlier, doubled = found["regimes"][0]["S_msy"]["median"], 2 ** found["covariates"][0]["coefficient"]["median"] - 1
    for sentence in (
        "the present regime, which began with the 2000 brood",
        f"SMSY was {float(f'{earlier:.3g}'):,.0f} spawners",
        f"Returns are about {doubled:.0%} higher when marine survival is twice as great",
        "That is at the productivity of the broods since 2000.",
        "typical for their spawners, their regime and marine survival",
        "count as parents but not as returns",
        "all are assumed to return at age 4",
        "The count is a sum over two streams.",
        "make up 25% of the sum, in 2018",
        "Partly filled in for missed surveys: 25% in 2018.",
    ):
        assert sentence in memo
    below = len(found["status_inriver"]["below"])
    assert 0 < below < 10 and re.search(
        r"In 2010–2019, the inriver count was below the inriver goal in \w+ years", memo
    )


def test_the_report_gives_each_part_its_methods_and_its_data(alder, run, tmp_path):
    assert run("report", "--review", alder, "--out", tmp_path / "out", "--format", "html").status == 0
    report = words(page_of(tmp_path / "out/report-review.html"))
    for phrase in (
        "the total for its year times the total for its stream",
        "The regimes are the broods of 1980–1999, then 2000–2015.",
        "is the logarithm of the value 1 year after the brood year",
        "Hatchery-origin spawners count as parents",
        "Effect on ln R, ln marine survival",
        "Share filled in",
        "That is at the productivity of the broods since 2000.",
        "A harvest takes the ages of the escapement. ",
        "Hatchery share",
        "Reference points for Alder River coho salmon in each regime",
    ):
        assert phrase in report
    assert not re.search(r"\b(None|nan|\w+_\w+)\b", report.partition("Provenance This report")[0])


def test_kenais_risks_come_from_the_curve_behind_its_finding(run, tmp_path):
    only = 'scenario=[{name="Ricker curve", overlay=true, model={curve="ricker", errors="ar1"}}]'
    run("memo", EXAMPLES / "kenai-sockeye", "--set", only, "--out", tmp_path, "--format", "html")
    found = results_in(tmp_path)["kenai-sockeye"]
    lower = found["overlays"][0]["at_bounds"][0]
    risks = [f"{lower[each]['overfishing']['80']:.0%}" for each in ("main", "other")]
    first_page = words(page_of(tmp_path / "memo.html").find(".//main")).partition("Stock status")[0]
    assert (found["fit"]["curve"], lower["escapement"]) == ("brood-interaction", 500_000)
    assert re.search(f"is {risks[0]}. Under another analysis.*an extrapolation.* is {risks[1]}", first_page)
    (figure,) = page_of(tmp_path / "memo.html").xpath("//figure[contains(@id, 'profiles')]")
    assert figure.xpath(".//*[local-name()='text'][.='Ricker curve']")


def test_a_count_that_judges_an_inriver_goal_is_not_called_an_escapement(alder, write, run, tmp_path):
    goal = 'goal = [{ type = "inriver", lower = 12000, since = 2010 }]'
    stock = write("sonar.toml", f'name = "Alder River"\nfile = "s.csv"\ninriver.column = "sonar"\n{goal}\n')
    assert run("memo", stock, "--out", tmp_path / "out", "--format", "html").status == 0
    memo = words(page_of(tmp_path / "out/memo.html"))
    for phrase in ("The inriver count fell below", "The inriver count of Alder River", "the inriver count was below"):
        assert phrase in memo
    assert "No rule applies, because the only count is of the inriver run" in memo
    assert "SEG of" not in memo
