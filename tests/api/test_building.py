"""escgoal build: the whole package, what a second build redoes, and what it says has changed."""

import json

import openpyxl
import pytest

import escgoal
from tests.data.helpers import workbook
from tests.helpers import page_of, words

GOALS = [
    ["System", "Type", "Lower", "Upper", 2021, 2022, 2023, "Recommendation"],
    ["Alder River", "SEG", 3000, 6000, 4100, 5200, 3300, "No change"],
    ["Birch Creek", "SEG", 100, 300, 250, 190, 0, "Change to SEG 150-350"],
]
HISTORY = "Year,Alder River,Birch Creek\n2019,2900,180\n2020,7400,220\n2021,4100,250\n"


@pytest.fixture
def folder(tmp_path, write):
    escgoal.new([workbook(tmp_path / "area.xlsx", Coho=GOALS), write("data/history.csv", HISTORY)], out=tmp_path)
    return tmp_path


def retype(folder, **cells):
    book = openpyxl.load_workbook(folder / "area.xlsx")
    for name, value in cells.items():
        book["Coho"][name] = value
    book.save(folder / "area.xlsx")


def test_the_index_links_the_whole_package_and_the_review_copy_carries_the_review(folder, write):
    write("alder/why.md", "The weir has stood since 1990.")
    stock = 'name = "Alder River"\nfile = "../data/history.csv"\nescapement.column = "Alder River"\n'
    escgoal.new(write("alder/stock.toml", stock + 'prose.rationale = "why.md"').parent, out=folder)
    outcome = escgoal.build(folder, formats="html,pdf", overrides={"alder:rule.name": "percentile"})
    out = folder / "escgoal-out"
    links = set(page_of(out / "index.html").xpath("//a/@href"))
    documents = {f"{name}.{kind}" for name in ("memo", "report", "report-review", "status") for kind in ("html", "pdf")}
    assert (outcome.exit_status, links) == (0, {*documents, "status.xlsx", "slides.pptx", "check.html"})
    assert all((out / name).is_file() for name in links)
    assert "0 is read as a count of no fish" in words(page_of(out / "index.html"))
    found = escgoal.verify(out / "report-review.pdf", keep=folder / "kept")
    assert (found.problems, found.exit_status, len(found.comparisons) > 10) == ([], 0, True)
    assert [stock.spec.rule.name for stock in escgoal.load(folder / "kept")] == ["percentile", None]


def test_a_second_build_redoes_only_what_changed(folder, write):
    def redone():
        outcome = escgoal.build(folder, formats="html")
        return {path.name for path in outcome.written if path.suffix == ".html" and path not in outcome.up_to_date}

    pages = {"index.html", "check.html"}
    assert (len(redone()), redone()) == (6, pages)
    retype(folder, H3="Change to SEG 160-350")
    assert {"memo.html", "report.html"} < redone()
    write("escgoal.toml", (folder / "escgoal.toml").read_text() + '[memo]\nsubject = "Coho goals"')
    assert redone() == {*pages, "memo.html", "report-review.html"}
    (folder / "escgoal-out/status.html").unlink()
    assert redone() == {*pages, "status.html"}


def test_one_failed_document_does_not_cost_the_others(folder, write):
    templates = write("templates/memo.html", "{{ no_such_thing.at_all }}").parent
    outcome = escgoal.build(folder, formats="html", templates=templates)
    names = {path.name for path in outcome.written}
    assert (outcome.exit_status, "memo.html" in names, {"report.html", "slides.pptx"} <= names) == (1, False, True)
    assert "not ready to send" in words(page_of(folder / "escgoal-out/index.html"))


def test_what_changed_is_said_and_next_years_update_finds_this_years(folder, run):
    assert escgoal.build(folder, formats="html").changes == []
    retype(folder, F2=52000, C3=120, H1=2024, H2=4400, H3=175)
    result = run("build", folder, "--format", "html")
    assert [line.strip() for line in result.out.splitlines()[1:5]] == [
        "Alder River coho salmon: the escapement of 2022 was 5,200, and is now 52,000.",
        "Birch Creek coho salmon: the goal was SEG 100-300, and is now SEG 120-300.",
        'Birch Creek coho salmon: the finding was "SEG 150-350", and is now "no change".',
        "Added: the escapement of 2024, for Alder River coho salmon (4,400), Birch Creek coho salmon (175).",
    ]
    assert "revised since the 2023 edition" in words(page_of(folder / "escgoal-out/status.html"))
    kept = json.loads((folder / "escgoal-editions/2023.json").read_bytes())
    assert kept["stocks"][0]["series"]["escapement"]["2022"] == 5200
