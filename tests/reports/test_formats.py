"""Word's fields, the PDF's tags, and figures as files."""

import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import docx
import pandas as pd
import pypdf
import pypdfium2
import pytest
from PIL import Image

import escgoal
from tests.helpers import COUNTS
from tests.reports.pages import office_faults, tag_faults

PROSE = (
    "# Nets\n\nSee {{table:nets}} and {{equation:area}}.[^1]\n\n| Net | Mesh |\n|---|---|\n| Seine | 3 |\n\n"
    "Table: Nets. {#nets}\n\n$$ A = \\frac{w}{2} $$ (area)\n\n[^1]: Also {{table:nets}}."
)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    rows = (
        f"{name},{species},{row}"
        for name in ("Alder", "Birch")
        for species in ("coho", "chum")
        for row in COUNTS.split()[1:]
    )
    contents = {
        "counts.csv": "\n".join(["stock,species,year,escapement", *rows]),
        "goals.csv": "stock,species,type,lower,upper,finding\nAlder,coho,SEG,90,200,Eliminate\nBirch,chum,SEG,80,,",
        "prose.md": PROSE,
        "office.toml": '[prose]\ndiscussion = "prose.md"',
    }
    for name, content in contents.items():
        (folder / name).write_text(content, encoding="utf-8")
    options = {"goals": folder / "goals.csv", "settings": folder / "office.toml", "out": folder / "out"}
    escgoal.report(folder / "counts.csv", review=True, formats=["pdf", "docx"], figures=True, **options)
    escgoal.memo(folder / "counts.csv", formats=["pdf"], **options)
    escgoal.status(folder / "counts.csv", formats=["pdf"], **options)
    return folder / "out"


def fields_of(xml):
    """Each simple field's instruction, and what it shows."""
    found = re.findall(r"<w:instrText[^>]*> ((?:SEQ|REF) [^<]*) </w:instrText>(.*?)fldCharType=\"end\"", xml)
    return [(instruction, "".join(re.findall(r"<w:t\b[^>]*>([^<]*)", shown))) for instruction, shown in found]


def test_words_numbers_are_sequences_and_its_references_point_at_them(out):
    with zipfile.ZipFile(out / "report-review.docx") as package:
        body, notes = (package.read(f"word/{name}.xml").decode() for name in ("document", "footnotes"))
    sequences = {}
    for instruction, shown in (each for each in fields_of(body) if each[0].startswith("SEQ")):
        sequences.setdefault(instruction.split()[1], []).append(int(shown))
    assert {"Table", "Figure", "Equation", "Appendix_A"} <= set(sequences)
    assert all(numbers == list(range(1, len(numbers) + 1)) for numbers in sequences.values())
    marked = {
        name: "".join(re.findall(r"<w:t\b[^>]*>([^<]*)", inside))
        for name, inside in re.findall(r'w:name="(_Ref\d+)"/>(.*?)<w:bookmarkEnd', body)
    }
    references = [each for each in fields_of(body + notes) if each[0].startswith("REF")]
    assert len(references) > 10 and fields_of(notes)
    assert all(marked[instruction.split()[1]] == shown.replace("\u00a0", " ") for instruction, shown in references)
    assert body.count('fldCharType="begin"') == body.count('fldCharType="end"')
    assert 'TOC \\h \\z \\c "Table"' in body


@pytest.mark.parametrize(
    ("style", "size", "bold"),
    [("Body Text", 12, False), ("Heading 1", 16, True), ("Heading 2", 15, True), ("Heading 3", 13, True),
     ("Caption", 11, False), ("Reference", 10, False), ("Series", 16, True), ("Title", 20, True)],
)  # fmt: skip
def test_words_styles_are_the_departments(out, style, size, bold):
    font = next(each.font for each in docx.Document(out / "report-review.docx").styles if each.name == style)
    assert (font.name, font.size.pt, font.bold) == ("Times New Roman", size, bold)


def test_an_independent_checker_finds_no_fault_in_the_tags(out):
    assert tag_faults(*(out / f"{name}.pdf" for name in ("memo", "report-review", "status"))) == set()


def test_links_still_lead_to_their_targets(out):
    reader = pypdf.PdfReader(out / "report-review.pdf")
    links = [each.get_object() for page in reader.pages for each in page.get("/Annots", [])]
    assert len(links) > 30 and all(link["/Dest"] in reader.named_destinations for link in links)


def test_every_figure_has_its_own_files(out):
    captions = [
        each.text for each in docx.Document(out / "report-review.docx").paragraphs if each.style.name == "Figure"
    ]
    drawings = sorted((out / "figures").glob("*.svg"))
    assert len(drawings) == len(captions) > 3
    for path in drawings:
        assert ElementTree.parse(path).getroot()[0].text.startswith(("Escapement", "Shares"))
        with Image.open(path.with_suffix(".png")) as picture:
            picture.verify()


def test_a_figure_that_was_edited_is_not_written_over(write, run, tmp_path, monkeypatch):
    arguments = ("memo", write("s.csv", COUNTS), "--figures", "--format", "html", "--out", tmp_path / "out")
    assert run(*arguments).status == 0
    monkeypatch.setenv("ESCGOAL_CACHE", str(tmp_path / "another cache"))
    assert run(*arguments).status == 0
    (drawing,) = (tmp_path / "out/figures").glob("*.svg")
    drawing.write_bytes(edited := drawing.read_bytes().replace(b"Escapement", b"Fish"))
    assert (run(*arguments).status, drawing.read_bytes()) == (1, edited)


def test_letters_that_no_font_has_are_one_warning(write, run, tmp_path):
    name = "name=Creek \U00030000\U00030001\U00030000"
    result = run("memo", write("s.csv", COUNTS), "--set", name, "--format", "pdf", "--out", tmp_path)
    (warning,) = result.errors.splitlines()
    assert (result.status, warning.count("U+3000")) == (0, 2)


def test_the_line_under_a_g_is_clear_of_its_tail(write, run, tmp_path):
    write("mine/memo.html", '{% call page("g") %}<p style="font-size:200pt">{{ stocks[0].name }}</p>{% endcall %}')
    options = ("--templates", tmp_path / "mine", "--format", "pdf", "--out", tmp_path)
    assert run("memo", write("s.csv", COUNTS), "--set", "name=g\u0331", *options).status == 0
    with pypdfium2.PdfDocument(tmp_path / "memo.pdf") as pdf:
        inked = pdf[0].render(grayscale=True).to_numpy()[:500].min(axis=1).ravel() < 128
        assert "g\u0331" in pdf[0].get_textpage().get_text_bounded().replace(" ", "")
    assert (inked[1:] & ~inked[:-1]).sum() == 2


def test_word_opens_it_outside_compatibility_mode_with_nothing_to_repair(out):
    settings = docx.Document(out / "report-review.docx").settings.element
    assert settings.xpath("w:compat/w:compatSetting[@w:name='compatibilityMode']/@w:val") == ["15"]
    assert office_faults(out / "report-review.docx") == []


def test_a_figures_data_are_the_counts_and_the_bounds_that_it_draws(out):
    data = pd.read_csv(next((out / "figures").glob("*birch*chum*goal-years.csv")))
    bars = data[data.mark == "bar"]
    assert dict(zip(bars.x, bars.y, strict=True)) == dict(map(int, row.split(",")) for row in COUNTS.split()[1:])
    assert set(bars[bars.y < 80].series) <= {"Below goal"} and set(bars[bars.y >= 80].series) == {"Within or above"}
    assert set(data[data.series == "Lower bound"].y) == {80}


REDRAWING = """
import sys, escgoal
escgoal.memo("s.csv", formats=["html"])
print([name for name in ("altair", "pandas") if name in sys.modules])
"""


def test_a_chart_that_has_not_changed_loads_neither_altair_nor_pandas(write, tmp_path, monkeypatch):
    monkeypatch.setenv("ESCGOAL_CACHE", str(tmp_path / "cache"))
    write("s.csv", COUNTS)
    loaded = [subprocess.check_output([sys.executable, "-c", REDRAWING], cwd=tmp_path, text=True) for _ in range(2)]
    assert loaded == ["['altair', 'pandas']\n", "[]\n"]


def test_a_notebook_gets_charts_over_data_frames(write):
    (stock,) = escgoal.load(write("s.csv", COUNTS))
    chart = escgoal.charts(escgoal.assess(stock))["escapements"]
    bars = chart.vconcat[0].hconcat[0].layer[0].data
    assert isinstance(bars, pd.DataFrame) and len(bars) == len(COUNTS.split()) - 1
    assert chart.properties(title="Mine").to_dict(validate=True)["title"] == "Mine"
