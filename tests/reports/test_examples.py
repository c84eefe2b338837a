"""What must hold of every document, checked on the examples and on awkward stocks."""

import base64
import csv
import io
import re
from itertools import takewhile

import docx
import pypdf
import pypdfium2
import pytest
from axe_playwright_python.sync_playwright import Axe
from PIL import Image

import escgoal
from escgoal.analyses.sensitivity.refits import profiler_of
from escgoal.reports.typesetting.numbers import chance
from studies import published
from studies.pages import EXAMPLES
from tests.helpers import page_of, pdf_pages, results_in, words
from tests.reports import awkward
from tests.reports.pages import half_empty_pages, office_faults, sections_of, uncited, unclean_prose

KETA = EXAMPLES / "keta-chinook"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    """Every kind of document for all the stocks as HTML, and for a few in every format."""
    folder = tmp_path_factory.mktemp("documents")
    area, every = EXAMPLES / "simulated-area", ("html", "pdf", "docx")
    examples = [path for path in sorted(EXAMPLES.iterdir()) if path.is_dir() and not (path / "escgoal.toml").exists()]
    stocks = [*examples, awkward.write_all(folder / "stocks")]
    assert escgoal.memo(stocks, out=folder / "all", formats=["html"], jobs=1).unconverged == ["Hasty Creek"]
    without_findings = [path for path in (folder / "stocks").iterdir() if path.name != "tiny"]
    assert escgoal.memo(without_findings, detail="full", out=folder / "full", formats=["html"]).exit_status == 3
    assert escgoal.report(stocks, review=True, out=folder / "all", formats=["html"]).exit_status == 3
    assert escgoal.status([*stocks, area], out=folder / "all", formats=every).exit_status == 0
    assert (
        escgoal.memo(
            [KETA, folder / "stocks/unconverged", folder / "stocks/huge"], out=folder / "few", formats=every
        ).exit_status
        == 3
    )
    few = [KETA, EXAMPLES / "yukon-summer-chum"]
    assert (
        escgoal.report(
            few, review=True, out=folder / "few", formats=every, overrides={"name": "Renamed"}, seed=1
        ).exit_status
        == 0
    )
    return folder


PAGES = ["all/memo.html", "full/memo.html", "all/report-review.html", "all/status.html"]
PDFS = ["few/memo.pdf", "few/report-review.pdf", "all/status.pdf"]


@pytest.mark.parametrize("name", PAGES)
def test_every_table_and_figure_is_cited_before_it_appears_and_every_link_resolves(out, name):
    page = page_of(out / name)
    by_id = {element.get("id"): element for element in page.xpath("//*[@id]")}
    assert len(by_id) == len(page.xpath("//@id"))
    assert {href[1:] for href in page.xpath("//a/@href") if href.startswith("#")} <= set(by_id)
    references = page.xpath("//a[@class='ref']")
    for reference in references:
        caption = by_id[reference.get("href")[1:]].xpath(".//caption | .//figcaption")[0]
        assert words(caption).startswith(f"{words(reference)}.–")
    assert uncited(page) == []
    assert len(references) > 5


@pytest.mark.parametrize("name", PAGES)
def test_prose_is_clean(out, name):
    page = page_of(out / name)
    assert unclean_prose(page) == []
    for heading in page.xpath("//main//h2 | //main//h3 | //main//h4"):
        following = heading.getnext()
        assert following is not None, words(heading)
        assert not (following.tag in ("h2", "h3", "h4") and following.tag <= heading.tag), words(heading)
    assert all(re.search(r"\d", label) for label in page.xpath("//svg/@aria-label"))


def test_each_modelled_stock_has_the_four_sections(out):
    headings = [words(h) for h in page_of(out / "few/memo.html").xpath("//section[1]/h3")]
    assert headings[:4] == [
        "Stock status",
        "Years below, within or above the goal",
        "Yield and overfishing curves",
        "Goal recommendation",
    ]


def account_of(page, stock):
    """All that a report's results say under a stock's name."""
    heading = page.xpath("//h2[.='Results']/following-sibling::h3[starts-with(., $stock)]", stock=stock)[0]
    after = heading.xpath("following-sibling::*")
    return " ".join(map(words, takewhile(lambda element: element.tag not in ("h2", "h3"), after)))


def test_the_memo_gives_the_numbers_in_results_json(out):
    sections, compared = sections_of(page_of(out / "all/memo.html")), 0
    for found in results_in(out / "all").values():
        text = words(sections[found["stock"]]) if found["stock"] in sections else ""
        pattern = r"The model puts SMSY.*? at ([\d,]+) \w+ \(90% interval ([\d,]+)–([\d,]+)\).*? harvest rate of (\d+)%"
        if said := re.search(pattern, text):
            optimum, rate = found["parameters"]["S_msy"], found["parameters"]["U_msy"]["median"]
            values = [optimum["median"], optimum["quantiles"]["5"], optimum["quantiles"]["95"], 100 * rate]
            assert [int(n.replace(",", "")) for n in said.groups()] == [
                round(v if v < 100 else float(f"{v:.3g}")) for v in values
            ]
            compared += 1
    assert compared >= 12


def test_references_are_exactly_the_works_cited(out):
    page = page_of(out / "all/report-review.html")
    listed = [words(p) for p in page.xpath("//div[@class='references']/p")]
    text = " ".join(words(p) for p in page.xpath("//div[@class='body']/p"))
    cited = set(re.findall(r"([A-Z]\w+)(?: and \w+| et al\.)? \(?(\d{4}|unpublished)\)", text))
    assert cited == {
        (re.match(r"\w+", entry)[0], re.search(r"\d{4}|Unpublished", entry)[0].lower()) for entry in listed
    }


def test_methods_describe_only_the_model_fitted(out):
    text = words(page_of(out / "few/report-review.html"))
    assert "borrowed from a neighboring stock" in text
    assert "catchability" not in text


def test_prose_stays_true_for_awkward_stocks(out):
    text = words(page_of(out / "all/memo.html")) + words(page_of(out / "full/memo.html"))
    assert "chance that the stock cannot replace itself even without fishing" in text
    assert "can support an SEG but not a BEG: no large escapement has failed to replace itself" in text
    assert results_in(out / "full")["failing"]["recommendation"]["goal"] is None


@pytest.mark.parametrize(
    ("stock", "said", "unsaid"),
    [
        ("Kenai", "Other assumptions put it outside that interval", "If the curve"),
        ("Keta", "Serial correlation may be strong", "Other assumptions"),
        ("Blossom", "Serial correlation is strong", "may be strong"),
    ],
)
def test_a_discussion_claims_no_more_than_its_tables_show(out, stock, said, unsaid):
    text = account_of(page_of(out / "all/report-review.html"), stock)
    assert (said in text, unsaid in text) == (True, False)


def test_escapements_that_were_never_counted_are_called_estimates(out):
    text = words(page_of(out / "all/memo.html"))
    assert "Of the 36 estimates in 1972–2007" in text


def test_the_words_for_a_chart_count_only_its_own_bars(out):
    described = [" ".join(text.split()) for text in page_of(out / "all/memo.html").xpath("//figure//@aria-label")]
    # Anchor River's only past goal was in aerial counts, which its chart does not show.
    assert "Bars for five years, 2003–2007." in described
    assert not [text for text in described if re.search("about [<>]", text)]


def test_the_methods_point_to_the_table_that_holds_the_returns(out):
    anvik = account_of(page_of(out / "all/report-review.html"), "Anvik")
    assert re.search(r"Ages are given .*? and the brood table is Appendix [A-Z]+\d+\.", anvik)


def test_an_unconverged_fit_is_announced_on_the_first_page(out):
    assert "did not converge" in pdf_pages(out / "few/memo.pdf")[0]


@pytest.mark.parametrize("name", PDFS)
def test_no_page_is_half_empty_unless_it_ends_a_part(out, name):
    assert half_empty_pages(out / name) == []


@pytest.mark.parametrize("name", PDFS)
def test_pdfs_are_tagged_with_their_own_fonts_and_nothing_past_the_margin(out, name):
    reader = pypdf.PdfReader(out / name)
    fonts = {font.get_object()["/BaseFont"] for page in reader.pages for font in page["/Resources"]["/Font"].values()}
    assert all("+STIXGeneral" in font for font in fonts), fonts
    assert reader.outline
    tags, waiting = [], [reader.trailer["/Root"]["/StructTreeRoot"]]
    while waiting:
        node = waiting.pop().get_object()
        if isinstance(node, list):
            waiting += node
        elif isinstance(node, dict):
            tags.append((node.get("/S"), node.get("/Alt")))
            waiting += [node["/K"]] if "/K" in node else []
    assert ("/TH", None) in tags
    assert [alt for tag, alt in tags if tag == "/Figure"] and ("/Figure", None) not in tags

    with pypdfium2.PdfDocument(out / name) as pdf:
        for page in pdf:
            assert page.get_textpage().get_text_bounded(left=page.get_width() - 66).strip() == ""


def test_contents_give_the_right_pages_and_long_tables_continue(out):
    pages = pdf_pages(out / "few/report-review.pdf")
    first = next(i for i, text in enumerate(pages) if re.search(r"^ABSTRACT$", text, re.MULTILINE))
    contents = "\n".join(pages[3:first])
    for heading in ("METHODS", "RESULTS", "REFERENCES CITED"):
        number = int(re.search(rf"{heading}[ .\n]+(\d+)", contents)[1])
        assert re.search(rf"^{heading}$", pages[first + number - 1], re.MULTILINE)
        assert re.search(rf"^{number}$", pages[first + number - 1], re.MULTILINE)
    broken = [i for i, text in enumerate(pages) if "-continued" in text]
    assert broken
    assert [i - 1 for i, text in enumerate(pages) if ".–Continued." in text] == broken
    assert any(
        page.mediabox.width > page.mediabox.height for page in pypdf.PdfReader(out / "few/report-review.pdf").pages
    )


@pytest.mark.long
def test_the_review_copys_attachments_rerun_to_the_same_numbers(out, tmp_path):
    for name, (content,) in pypdf.PdfReader(out / "few/report-review.pdf").attachments.items():
        (tmp_path / name).write_bytes(content)
    assert [stock.name for stock in escgoal.load(tmp_path)] == ["Renamed", "Renamed"]
    escgoal.fit(tmp_path / "keta-chinook.stock.toml", out=tmp_path / "again", cache=False)
    again, first = results_in(tmp_path / "again")["keta-chinook"], results_in(out / "few")["keta-chinook"]
    assert again == first


@pytest.mark.parametrize("name", ["few/memo.docx", "few/report-review.docx", "all/status.docx"])
def test_word_documents_have_real_structure(out, name):
    document = docx.Document(out / name)
    page = page_of((out / name).with_suffix(".html"))
    styles = {style.style_id: style.name for style in document.styles}
    used = [styles.get(paragraph._p.style) for paragraph in document.paragraphs]
    assert used.count("Heading 1") == len(page.xpath("//main//h2"))
    assert used.count("Caption") == len(page.xpath("//caption | //figcaption"))
    assert len(document.tables) == len(page.xpath("//table | //div[@class='masthead' or @class='columns']"))
    assert len(document.element.xpath("//m:oMath")) == len(page.xpath("//div[@class='equation']"))
    assert len([text for text in document.element.xpath("//wp:docPr/@descr") if text]) == len(page.xpath("//svg"))
    assert all(Image.open(io.BytesIO(part.blob)).mode != "1" for part in document.part.package.image_parts)
    assert "PAGE" in document.sections[-1].footer._element.xml


def test_each_table_is_offered_as_csv(out):
    page = page_of(out / "few/memo.html")
    links = page.xpath("//a[@download]")
    assert len(links) == len(page.xpath("//table"))
    (link,) = [link for link in links if link.get("download") == "table-bounds--keta-chinook.csv"]
    rows = list(csv.reader(io.StringIO(base64.b64decode(link.get("href").split(",")[1]).decode("utf-8-sig"))))
    assert [row[1] for row in rows] == ["Range", "250–500", "175–400"]
    assert rows[0][2] == "90% of MSY Lower"


@pytest.mark.parametrize("name", ["few/memo.html", "few/report-review.html", "all/status.html"])
def test_html_is_accessible_self_contained_and_fits_a_phone(out, browser, name):
    page, requested = browser.new_page(viewport={"width": 375, "height": 800}, offline=True), []
    page.on("request", lambda request: requested.append(request.url))
    page.goto((out / name).as_uri())
    assert [url for url in requested if not url.startswith("data:")] == [(out / name).as_uri()]
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    assert [(v["id"], v["nodes"][0]["html"]) for v in Axe().run(page).response["violations"]] == []


def test_a_reader_can_try_other_bounds(out, browser):
    page = browser.new_page(offline=True)
    page.goto((out / "few/memo.html").as_uri())
    explorer = page.locator(".explorer").first
    explorer.get_by_label("Lower bound").fill("217")
    explorer.get_by_label("Upper bound").fill("600")

    def shown(name):
        return explorer.locator(f'[data-show="{name}"]').inner_text()

    keta = published.assessed("keta-chinook")
    counts = keta.stock.indices[0].series.values.values()
    assert [int(shown(name)) for name in ("below", "above")] == [
        sum(n < 217 for n in counts),
        sum(n > 600 for n in counts),
    ]
    (exact,) = profiler_of(keta.fit, keta.stock.units).at([217])
    assert abs(int(shown("overfishing80 lower")[:-1]) - int(chance(exact.overfishing[80])[:-1])) <= 1
    explorer.get_by_label("Upper bound").fill("100")
    assert explorer.locator('[data-when="invalid"]').is_visible()


@pytest.mark.parametrize("name", ["few/memo.docx", "few/report-review.docx", "all/status.docx", "all/status.xlsx"])
def test_an_independent_checker_finds_no_fault_in_the_office_files(out, name):
    assert office_faults(out / name) == []
