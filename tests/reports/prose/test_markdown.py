"""Footnotes, tables, maths, sub-headings and quoted results in the authors' prose."""

import zipfile

import lxml.html
import pytest

from tests.helpers import pdf_pages, words
from tests.reports.pages import notes_of, rows_of

TABLE = "| Year | Catch | Gear |\n|---|---|---|\n| 2001 | 1,200[^n] | Seine |\n| 2002 | 30 | Troll |\n"


def said(page):
    """The discussion's first paragraph, as HTML."""
    paragraph = page.xpath("//h2[.='Discussion']/following-sibling::p")[0]
    return lxml.html.tostring(paragraph, encoding="unicode").strip().removeprefix("<p>").removesuffix("</p>")


@pytest.mark.parametrize(
    ("markdown", "html"),
    [
        ("$S_{MSY}$", "<i>S</i><sub>MSY</sub>"),
        (r"$R_{t+1} = -\alpha S^2$", "<i>R</i><sub><i>t</i>+1</sub> = −<i>α</i><i>S</i><sup>2</sup>"),
        ("$R - S < -1$", "<i>R</i> − <i>S</i> &lt; −1"),
        ("S~MSY~ per km^2^", "S<sub>MSY</sub> per km<sup>2</sup>"),
        ("$5 to $10, and ~5,000 to ~6,000", "$5 to $10, and ~5,000 to ~6,000"),
        ("write to staff@example.org or @adfg", "write to staff@example.org or @adfg"),
        (r"$\text{<b>x</b>}$", "&lt;b&gt;x&lt;/b&gt;"),
        ("{{alder.goal_lower}} and {{ Birch Creek.goal_lower }} of {{goals}}", "123 and 77 of 2"),
        ("$L = {{alder.goal_lower}}$", "<i>L</i> = 123"),
    ],
)
def test_inline_forms(written, markdown, html):
    assert said(written(markdown)[1]) == html


@pytest.mark.parametrize(
    ("markdown", "message"),
    [
        ("Fine.\n\nA claim.[^1]", "line 3: the footnote [^1] has no text"),
        ("A claim.\n\n[^1]: Lost words.", "line 3: nothing refers to the footnote [^1]"),
        ("A[^1]\n\n[^1]: One.\n\n[^1]: Two.", "the footnote [^1] is given twice"),
        ("A[^1]\n\n[^1]: Itself[^1].", "with no footnote of its own"),
        ("# Title[^1]\n\n[^1]: Note.", "line 1: a heading or a figure's caption cannot have a footnote"),
        ("| a | b |\n|---|---|\n| 1 | 2 |\n| 1 | 2 | 3 |", "line 4: this row has more cells than there are headers"),
        ("\n$\\alfa$", "line 2: $\\alfa$ cannot be typeset, because \\alfa is not a known command"),
        ("$$ \\frac{a}{b $$", "its braces do not pair off"),
        ("$90% x$", "a percent sign must be written"),
        ("{{goal_lower}}", "needs its stock, as in {{alder.goal_lower}}"),
        ("{{aldr.goal_lower}}", 'names no stock of this review. Did you mean "alder"?'),
        ("{{alder.S_msy}}", "is no result, table or figure of that stock"),
        ("{{table:catch}}", "is no result, table or figure of this review"),
        ("| a |\n|---|\n| 1 |\n\nTable: Mine. {#summary}", 'another table is called "summary"'),
    ],
)
def test_mistakes_are_refused_with_their_lines(written, markdown, message):
    result, page = written(markdown)
    assert (result.status, page) == (2, None)
    assert "prose.md" in result.errors and message in result.errors


def test_a_typed_table_is_numbered_with_ours_and_its_footnotes_are_lettered(written):
    _, page = written(f"See {{{{table:catch}}}}.\n\n{TABLE}Table: Catches. {{#catch}}\n\nNote: In fish.\n\n[^n]: Late.")
    captions = list(map(words, page.xpath("//caption")))
    number = next(i for i, caption in enumerate(captions, 1) if caption.endswith("Catches."))
    assert (captions[number - 1], f"See Table {number}." in words(page)) == (f"Table {number}.–Catches.", True)
    assert rows_of(page, "catch") == [["2001", "1,200[a]", "Seine"], ["2002", "30", "Troll"]]
    assert notes_of(page, "catch") == ["Note: In fish.", "a Late."]
    assert [cell.get("class") for cell in page.xpath("//*[@id='table-catch']//tbody/tr[2]/*")] == [None, "n", None]


def test_a_table_from_a_csv_is_text_as_typed(written, write):
    write("data/catch.csv", "Year;Remark\r\n2001;<b>{{x}} $y$ é</b>\r\n".encode("cp1252"))
    _, page = written("![Catches.](data/catch.csv)", 'tables = "data/catch.csv"')
    assert rows_of(page, "catch") == [["2001", "<b>{{x}} $y$ é</b>"]]


def test_a_csv_row_that_is_too_long_is_refused(written, write):
    write("catch.csv", "Year,Catch\n2001,1,200\n")
    result, _ = written("![Catches.](catch.csv)", 'tables = "catch.csv"')
    assert "catch.csv, row 2: this row has 3 cells under 2 headers" in result.errors


def test_footnotes_are_numbered_in_reading_order_in_every_format(written, write, tmp_path):
    write("opening.md", "Opening.[^z]\n\n[^z]: The first note.")
    result, page = written(
        "Closing.[^a]\n\n[^a]: The second, on {{alder.goal_lower}}.",
        'introduction = "opening.md"',
        formats="html,pdf,docx",
    )
    assert result.status == 0, result.errors
    assert [words(each) for each in page.xpath("//li[starts-with(@id, 'note-')]")] == [
        "The first note. ↑",
        "The second, on 123. ↑",
    ]
    pages = pdf_pages(tmp_path / "out/report.pdf")
    assert all(
        note in next(text for text in pages if call in text)
        for call, note in [("Opening.", "The first note."), ("Closing.", "The second")]
    )
    assert b"The second, on 123." in zipfile.ZipFile(tmp_path / "out/report.docx").read("word/footnotes.xml")


def test_subheadings_equations_and_appendices_take_their_places(written, write):
    write("extra.md", "# Gear\n\n## Nets\n\n| Mesh |\n|---|\n| 5 |\n\nTable: Meshes. {#mesh}")
    markdown = "Lead, on {{appendix:extra}}, {{table:mesh}} and {{equation:y}}.\n\n"
    markdown += "## Late\n\n### Later\n\n$$ y = \\frac{a}{b} $$ (y)"
    _, page = written(markdown, 'appendices = "extra.md"')
    number = words(page.get_element_by_id("equation-y")).strip("()")
    assert f"Lead, on Appendix A, Appendix A1 and Equation {number}." in words(page)
    headings = [(each.tag, words(each)) for each in page.xpath("//main//*[starts-with(@id, 'heading-')]")]
    start = headings.index(("h2", "Discussion"))
    assert headings[start + 1 : start + 4] == [("h3", "Late"), ("h4", "Later"), ("h2", "References cited")]
    assert headings[headings.index(("h2", "Appendix A. Gear")) + 1] == ("h3", "Nets")
    assert page.xpath("//*[@id='equation-y']/img/@alt") == ["y = the fraction a over b,"]


def test_an_abstract_replaces_ours_and_a_memo_takes_only_its_own_parts(written, write):
    write("abstract.md", "Our abstract.")
    _, report = written("Our discussion.", 'abstract = "abstract.md"')
    assert [words(each)[:13] for each in report.xpath("//div[contains(@class, 'abstract')]/p")] == [
        "Our abstract.",
        "Key words: Al",
    ]
    _, memo = written("Our discussion.", 'abstract = "abstract.md"', command="memo")
    assert ("Our discussion." in words(memo), "Our abstract." in words(memo)) == (True, False)
    _, memo = written("Our discussion.", "in_memo = []", command="memo")
    assert "Our discussion." not in words(memo)


def test_a_status_update_needs_none_of_the_results_that_the_prose_quotes(written):
    result, page = written("It is {{alder.S_msy}}.", command="status")
    assert (result.status, "It is" in words(page)) == (0, False)
