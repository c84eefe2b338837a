"""Rerunning a review copy, which may be honest, altered or hostile."""

import hashlib
import json
import re
import shutil
from dataclasses import replace
from pathlib import Path

import pypdf
import pytest

import escgoal
from escgoal.analyses.running.fitting import Fitter
from escgoal.reports.rendering.renderer import Renderer
from escgoal.reports.review_copy.figures import figures_of
from escgoal.reports.templating import TEMPLATES
from escgoal.reports.typesetting import numbers
from tests.helpers import COUNTS, results_in, simulated_pairs
from tests.reports.random_reviews import rows_for, write_review

STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("copy")
    (folder / "data").mkdir()
    simulated_pairs(folder / "data/pairs.csv")
    contents = {
        "alder.stock.toml": 'name = "Alder-Birch Creek coho"\nfile = "data/pairs.csv"\n'
        '[[goal]]\ntype = "SEG"\nlower = 4000\nupper = 9000\n[finding]\ntype = "BEG"\nlower = 5000\nupper = 9000',
        "data/nets.csv": "Net,Mesh\nSeine,3",
        "data/prose.md": "It is {{alder.S_msy}} ({{table:nets}}).\n\n![Nets.](data/nets.csv)",
        "office.toml": '[review]\ninterval = 95\n[prose]\ndiscussion = "data/prose.md"\ntables = "data/nets.csv"',
    }
    for name, content in contents.items():
        (folder / name).write_text(content, encoding="utf-8")
    escgoal.report(folder, review=True, settings=folder / "office.toml", formats=["pdf"], out=folder / "out")
    return folder


@pytest.fixture
def altered(made, tmp_path):
    """The copy with other attachments. With `forged` their hashes are made to match, and the pages are blank."""

    def copy(changes, *, forged=False):
        reader, writer = pypdf.PdfReader(made / "out/report-review.pdf"), pypdf.PdfWriter()
        files = {name: content for name, (content,) in reader.attachments.items()}
        files |= {name: change(files[name]) if callable(change) else change for name, change in changes.items()}
        files = {name: content for name, content in files.items() if content is not None}
        if forged:
            hashes = {name: hashlib.sha256(body).hexdigest() for name, body in files.items() if name != "reported.json"}
            files["reported.json"] = json.dumps(json.loads(files["reported.json"]) | {"sha256": hashes}).encode()
            writer.add_blank_page(100, 100)
        for page in () if forged else reader.pages:
            writer.add_page(page, excluded_keys=["/Annots"])
        for name, content in files.items():
            writer.add_attachment(name, content)
        writer.write(tmp_path / "altered.pdf")
        return tmp_path / "altered.pdf"

    return copy


def test_an_honest_copy_agrees_and_its_kept_folder_makes_the_report_again(made, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run("verify", shutil.copy(made / "out/report-review.pdf", tmp_path), "--keep", "kept", "--all")
    assert (result.status, "DIFFERS" in result.out) == (0, False), result.errors
    assert all(said in result.out for said in ("S_msy, 97.5th percentile, as printed", "recommended lower bound, 90%"))
    monkeypatch.chdir(tmp_path / "kept")
    assert run("report", ".", "--set", "model.errors=independent", "--format", "html").status == 0
    assert "Seine" in Path("escgoal-out/report.html").read_text(encoding="utf-8")
    assert run("verify", "../report-review.pdf", "--keep", ".").status == 2


@pytest.fixture
def retyped(made, tmp_path, monkeypatch):
    """The copy with its own attachments, and other words on its pages."""

    def copy(old, new, *, times=-1):
        html = Renderer.html

        def doctored(self, *arguments, **options):
            page = re.sub(r"\s+", " ", html(self, *arguments, **options))
            assert old in page
            return page.replace(old, new, times)

        with monkeypatch.context() as while_printing:
            while_printing.setattr(Renderer, "html", doctored)
            escgoal.report(made, review=True, settings=made / "office.toml", formats=["pdf"], out=tmp_path)
        return tmp_path / "report-review.pdf"

    return copy


@pytest.fixture
def another_processor(monkeypatch):
    """The same seed gives other draws there."""
    fit = Fitter.fit

    def with_other_draws(self, stock):
        sampler = stock.spec.sampler.model_copy(update={"seed": 7})
        return replace(fit(self, replace(stock, spec=stock.spec.model_copy(update={"sampler": sampler}))), stock=stock)

    return lambda: monkeypatch.setattr(Fitter, "fit", with_other_draws)


@pytest.mark.parametrize(
    ("old", "new", "times", "said"),
    [
        ("5,000", "5,100", -1, "5,100"),
        ("5,000", "5,100", 1, "5,100"),
        (" BEG ", " SEG ", 1, "SEG"),
        (">Seine<", ">Gillnet<", 1, "Gillnet"),
        ("</main>", "<p>The fishery may open.</p></main>", 1, "The fishery may open"),
    ],
)
def test_retyped_pages_fail_on_any_processor(retyped, run, another_processor, old, new, times, said):
    path = retyped(old, new, times=times)
    result = run("verify", path)
    assert (result.status, "in every word and number" in result.out, "The rerun agrees" in result.out) == (
        1,
        True,
        False,
    )
    assert said in result.out.partition("The pages DIFFER")[2]
    another_processor()
    assert any(said in each.printed for each in escgoal.verify(path).misprinted)


def test_on_another_processor_an_estimate_may_differ_by_its_error_and_no_more(made, retyped, run, another_processor):
    estimate = numbers.fish(results_in(made / "out")["alder"]["parameters"]["S_msy"]["median"])
    path = retyped(f"It is {estimate}", "It is 12,300")
    another_processor()
    honest = run("verify", made / "out/report-review.pdf")
    assert (honest.status, "estimates to be within their error" in honest.out) == (0, True), honest.out
    assert ["12,300" in each.printed for each in escgoal.verify(path).misprinted] == [True]


def test_with_the_authors_own_templates_the_goals_are_still_looked_for(made, write, run, tmp_path):
    ours = (TEMPLATES / "report.html").read_text(encoding="utf-8")
    for status, change in enumerate(('"Methods", "Ways"', '"5,000", "5,100"')):
        own = write("own/report.html", f"{{% set all %}}{ours}{{% endset %}}{{{{ all | replace({change}) }}}}").parent
        escgoal.report(made, review=True, settings=made / "office.toml", templates=own, formats=["pdf"], out=tmp_path)
        result = run("verify", tmp_path / "report-review.pdf")
        assert (result.status, "Not compared: all other text" in result.out) == (status, True), result.out


@pytest.mark.parametrize("browser", ["", pytest.param("chromium", marks=pytest.mark.long)])
def test_an_area_with_notes_prose_and_revised_counts_is_drawn_again_word_for_word(tmp_path, monkeypatch, browser):
    area = Path(escgoal.__file__).parent / "examples/simulated-area"
    table = (area / "goals-and-escapements.csv").read_text(encoding="utf-8")
    (earlier := tmp_path / "earlier.csv").write_text(
        table.replace("2,304", "2,204").replace("2304", "2204"), encoding="utf-8"
    )
    monkeypatch.setenv("ESCGOAL_BROWSER", browser)
    escgoal.report(area, review=True, settings=area / "escgoal.toml", previous=earlier, formats=["pdf"], out=tmp_path)
    found = escgoal.verify(tmp_path / "report-review.pdf")
    assert (found.agrees, found.proof.basis.name, found.proof.differences) == (True, "EXACT", [])


def test_other_seeds_are_within_sampling_error_and_other_data_are_not(made):
    def figures(**overrides):
        (stock,) = escgoal.load(made, overrides=overrides)
        return {each.name: each for each in figures_of(escgoal.assess(stock))}

    first = figures()
    for seed in (2, 3, 4):
        assert [
            name for name, each in figures(**{"sampler.seed": seed}).items() if not first[name].admits(each.value)
        ] == []
    assert not first["S_msy"].admits(figures(multiplier=1.1)["S_msy"].value)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"pairs.csv": lambda content: content + b"\n"}, "pairs.csv is not the file that the report was made from"),
        ({"reported.json": lambda content: content + b" "}, "reported.json is not the file"),
        ({"extra.csv": b"1"}, "extra.csv is not the file"),
        ({"nets.csv": None}, "'nets.csv' is listed, but is not attached"),
        ({"reported.json": None}, "The pages list a file that is not attached"),
    ],
)
def test_a_changed_attachment_fails(altered, run, changes, message):
    result = run("verify", altered(changes))
    assert (result.status, message in result.errors) == (1, True), result.errors


def test_figures_that_the_inputs_do_not_give_are_named(altered, run):
    result = run("verify", altered({"alder.stock.toml": lambda keys: b"multiplier = 2\n" + keys}, forged=True))
    assert result.status == 1
    assert any(line.split()[0] == "S_msy" and "DIFFERS" in line for line in result.out.splitlines() if line)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        *(({name: b"x"}, "has no plain file name") for name in ("../up", "/up", "..\\up", "C:up", "NUL.csv", ".x")),
        ({"PAIRS.csv": b"x"}, "two attachments are called"),
        ({"big.csv": bytes(50_000_001)}, "pass the limits"),
        ({"escgoal.toml": b'templates = "."', "report.html": b"{{ 1 }}"}, "it names templates"),
        ({"escgoal.toml": b'prose.abstract = "../private.csv"'}, "outside the folder"),
        ({"alder.stock.toml": b'file = "../../private.csv"'}, "outside the folder"),
        ({"alder.stock.toml": lambda keys: keys + b'\n[[scenario]]\nname = "x"\nfile = "/private.csv"'}, "outside the"),
        ({"reported.json": b'{"format": 1, "figures": 3}'}, "reported.json is damaged"),
    ],
)  # fmt: skip
def test_a_hostile_copy_is_refused_and_nothing_is_kept(altered, run, tmp_path, changes, message):
    result = run("verify", altered(changes, forged=True), "--keep", tmp_path / "a/kept")
    assert (result.status, message in result.errors) == (2, True), result.errors
    assert [path.name for path in tmp_path.iterdir()] == ["altered.pdf"]


def test_what_is_no_review_copy_is_said_to_be_none(write, run, tmp_path):
    escgoal.memo(write("s.csv", COUNTS), formats=["pdf"], out=tmp_path)
    assert "this is not a review copy" in run("verify", tmp_path / "memo.pdf").errors
    assert "not a PDF that can be read" in run("verify", tmp_path / "s.csv").errors


def test_a_copy_of_the_first_release_is_checked_against_its_printed_table():
    found = escgoal.verify(STORED / "format-1/report-review.pdf")
    assert (found.version, found.agrees) == ("0.1.0", True)
    assert {"S_msy", "S_msy, 5th percentile", "U_msy"} <= {each.name for each in found.comparisons}


@pytest.mark.long
@pytest.mark.parametrize("seed", range(6))
def test_random_reviews_are_drawn_again_word_for_word(tmp_path, monkeypatch, seed):
    monkeypatch.setenv("ESCGOAL_BROWSER", "chromium" if seed % 2 else "")
    escgoal.report(write_review(rows_for(seed), tmp_path), review=True, formats=["pdf"], out=tmp_path / "out")
    found = escgoal.verify(tmp_path / "out/report-review.pdf")
    assert (found.problems, found.proof.differences) == ([], [])
