"""Replacing and dropping generated paragraphs."""

import docx
import pytest

from tests.helpers import COUNTS, page_of, pdf_pages, words
from tests.reports.areas import area_table

COUNTS_ALONE = "Escapement counts show what the stock has done"
STATUS = "and ranged from 60"


def edit(holding, fate="drop = true"):
    return f'[[prose.paragraph]]\nholding = "{holding}"\n{fate}\n'


def test_a_paragraph_is_replaced_in_every_format(written, tmp_path):
    settings = edit("alaska MANAGES its salmon", 'text = "Our *own* {{goals}} goals [@ricker]."')
    _, page = written(settings=settings, formats="html,pdf,docx")
    in_word = " ".join(each.text for each in docx.Document(tmp_path / "out/report.docx").paragraphs)
    for text in (words(page), " ".join(" ".join(pdf_pages(tmp_path / "out/report.pdf")).split()), in_word):
        assert "Our own 2 goals (Ricker 1975)." in text and "Ricker, W. E. 1975." in text
        assert "Alaska manages" not in text


def test_a_stocks_edit_reaches_only_that_stock(written):
    _, page = written(stock=edit(STATUS))
    assert words(page).count(STATUS) == 1
    (kept,) = page.xpath(f"//p[contains(normalize-space(), '{STATUS}')]")
    assert words(kept.xpath("preceding::h3")[-1]) == "Birch Creek chum"
    assert all(page.xpath(f"//*[@id='{link[1:]}']") for link in page.xpath("//a[starts-with(@href, '#')]/@href"))


def test_a_section_that_an_edit_empties_goes(write, run, tmp_path):
    write("c.csv", COUNTS)
    headings = []
    for edits in ("", edit(COUNTS_ALONE)):
        stock = write("fir.stock.toml", f'name = "Fir Creek"\nfile = "c.csv"\n{edits}')
        assert run("report", stock, "--out", tmp_path / "out", "--format", "html").status == 0
        headings.append(len(page_of(tmp_path / "out/report.html").xpath("//h2[.='Discussion']")))
    assert headings == [1, 0]


def test_a_stocks_edit_never_reaches_another_stock_that_alone_has_a_section(write, run, tmp_path):
    table = write("area.csv", area_table({"Alder Creek": "Eliminate"}))
    stock = write("new.stock.toml", f'name = "Fir Creek"\nfile = "c.csv"\n{edit("recommends eliminating the SEG")}')
    write("c.csv", COUNTS)
    result = run("memo", table, stock, "--out", tmp_path / "out", "--format", "html")
    assert (result.status, "no paragraph of the brief memo holds" in result.errors) == (2, True)


def test_an_edit_of_words_that_a_release_printed_and_we_no_longer_do_is_only_a_warning(written):
    result, page = written(settings=edit("With no goal, escapement would no longer be judged"))
    assert (result.status, "we have since reworded this" in result.errors, page is None) == (0, True, False)


def test_the_authors_own_words_are_never_edited(written):
    _, page = written(f"{COUNTS_ALONE}, we say.", edit(COUNTS_ALONE, "drop = true\nevery = true"))
    assert words(page).count(COUNTS_ALONE) == 1 and "we say." in words(page)


def test_a_work_cited_only_in_a_dropped_paragraph_is_not_listed(written):
    assert "Bue, B. G., and" in words(written("[@ricker]")[1])
    assert "Bue, B. G., and" not in words(written("[@ricker]", edit("older tiers of Bue and Hasbrouck"))[1])


def test_words_may_be_copied_with_a_tables_number(written):
    _, page = written(settings=edit("Table 1 sets each goal beside recent escapements"))
    assert "This report describes" not in words(page)


@pytest.mark.parametrize(
    ("settings", "command", "message"),
    [
        (edit(STATUS), "report", "2 paragraphs of the report hold these words"),
        (edit("Alaska manages its trout"), "report", 'The nearest words are "Alaska manages its salmon'),
        (edit("Alaska manages its salmon"), "memo", 'as in only = "report"'),
        (edit("Alaska manages") + edit("manages its salmon"), "report", "is for the same paragraph"),
        (edit("Alaska manages", 'text = "# A heading"'), "report", "only paragraphs and lists can replace"),
        (edit("Alaska manages", ""), "report", "give one of text, file, or drop = true"),
    ],
)
def test_an_edit_that_would_do_nothing_or_too_much_is_refused(written, settings, command, message):
    result, page = written(settings=settings, command=command)
    assert (result.status, page) == (2, None)
    assert "office.toml, key prose.paragraph." in result.errors and message in result.errors


def test_an_edit_for_another_document_is_left_alone(written):
    result, _ = written(settings=edit("Alaska manages", 'drop = true\nonly = "report"'), command="memo")
    assert result.status == 0
