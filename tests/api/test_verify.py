"""Rerunning a review copy, which may be honest, altered or hostile."""

import hashlib
import json
import shutil
from pathlib import Path

import pypdf
import pytest

import escgoal
from escgoal.reports.review_copy.figures import figures_of
from tests.helpers import COUNTS, simulated_pairs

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
