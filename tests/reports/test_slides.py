"""The oral report."""

from pathlib import Path

import pptx
import pytest
from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.util import Pt

import escgoal
from escgoal.reports.charts.images import width_of
from tests.helpers import COUNTS, results_in
from tests.reports.pages import office_faults

AREA = Path(escgoal.__file__).parent / "examples/simulated-area"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slides")
    assert escgoal.slides(AREA, settings=AREA / "escgoal.toml", out=folder, figures=True).exit_status == 0
    return folder


def plain(text):
    return text.replace("\u00a0", " ")


def slides_of(folder):
    return {plain(slide.shapes.title.text): slide for slide in pptx.Presentation(folder / "slides.pptx").slides}


def rows_of(slide):
    (table,) = (shape.table for shape in slide.shapes if shape.has_table)
    return [[plain(cell.text) for cell in row.cells] for row in table.rows]


def test_the_changes_come_first_and_each_stock_has_its_slides(out):
    slides = slides_of(out)
    assert rows_of(slides["The committee recommends five changes"])[-1] == [
        "Heron Lake sockeye salmon", "SEG 20,000–40,000", "BEG 30,000–60,000", "Raise both bounds; change the type",
    ]  # fmt: skip
    risk = next(at for at in results_in(out)["heron-lake"]["at_bounds"]["spawners"] if at["escapement"] == 30_000)
    assert [title for title in slides if title.startswith("Heron")] == [
        "Heron Lake sockeye salmon: change the SEG of 20,000–40,000 to a BEG of 30,000–60,000",
        f"Heron Lake sockeye salmon: the risk of overfishing is {risk['overfishing']['80']:.0%} at the recommended "
        "lower bound",
    ]


def test_everything_is_in_a_placeholder_with_large_type_alt_text_and_notes(out):
    deck = pptx.Presentation(out / "slides.pptx")
    for slide in deck.slides:
        assert slide.notes_slide.notes_text_frame.text
        assert min(map(int, slide.element.xpath(".//@sz[. > 0]")), default=2000) >= 2000
        for shape in slide.shapes:
            assert shape.is_placeholder and shape.left + shape.width <= deck.slide_width
            assert shape.top + shape.height <= deck.slide_height
            if shape.placeholder_format.type in (PP_PLACEHOLDER.PICTURE, PP_PLACEHOLDER.TABLE):
                assert any(letter.isdigit() for letter in shape.element.xpath(".//@descr")[0]) or shape.has_table


def test_the_type_in_charts_is_large_too(out):
    slides = pptx.Presentation(out / "slides.pptx").slides
    narrowest = min(shape.width for slide in slides for shape in slide.shapes if hasattr(shape, "image"))
    widest = max(width_of(path.read_text(encoding="utf-8")) for path in (out / "figures").glob("*.svg"))
    assert 11 * narrowest / widest >= Pt(19.5)


def test_the_notes_hold_the_numbers(out):
    best = results_in(out)["heron-lake"]["parameters"]["S_msy"]["median"]
    curves = next(slide for title, slide in slides_of(out).items() if "risk of overfishing" in title)
    assert f"gives MSY is {round(best, -2):,.0f} spawners (95% interval" in curves.notes_slide.notes_text_frame.text


def test_many_changes_run_over_slides_and_names_stay_text(write, run, tmp_path):
    names = [f"<b>{letter}</b> & {{{{ x }}}} Creek" for letter in "ABCDEFGHIJKLMNOP"]
    rows = (f"{name},coho,SEG,100,200,,,Eliminate" for name in names)
    table = write(
        "area.csv",
        "\n".join(["System,Species,Type,Lower,Upper,2020,2021,Recommendation", *rows, "Z Creek,coho,SEG,1,2,5,6,"]),
    )
    assert run("slides", table, "--out", tmp_path).status == 0
    slides = pptx.Presentation(tmp_path / "slides.pptx").slides
    tables = [rows_of(slide) for slide in slides if slide.slide_layout.name == "Table with Note"]
    assert len(tables) > 1 and [row[0] for each in tables for row in each[1:]] == [f"{n} coho salmon" for n in names]


def test_a_candidate_is_not_called_a_recommendation_and_a_second_run_renews_the_file(write, run, tmp_path):
    for _ in range(2):
        assert run("slides", write("Alder.csv", COUNTS), "--out", tmp_path).status == 0
    slide = slides_of(tmp_path)["Alder has had no goal to judge its counts against"]
    said = " ".join(shape.text for shape in slide.shapes if shape.has_text_frame)
    assert "candidate" in said and "recommends" not in said


def test_the_deck_is_sound_and_lists_the_master_of_its_notes(out):
    deck = pptx.Presentation(out / "slides.pptx")
    (key,) = deck.element.xpath("p:notesMasterIdLst/p:notesMasterId/@r:id")
    assert deck.part.related_part(key) is deck.notes_master.part
    assert office_faults(out / "slides.pptx") == []
