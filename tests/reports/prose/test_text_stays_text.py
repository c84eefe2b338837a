"""Authors' prose, settings and templates. Users' text stays text."""

import docx
import openpyxl
import pytest
from PIL import Image

from tests.helpers import COUNTS, page_of, pdf_pages, simulated_pairs, words

NAME = "=1+1 <script>x</script> {{ 7*7 }} ../../up & 'datum.x'"


@pytest.fixture
def with_prose(write):
    def stock(markdown, extra=""):
        write("counts.csv", COUNTS)
        write("prose.md", markdown)
        keys = f'file = "counts.csv"\n[[goal]]\ntype = "SEG"\nlower = 1234\n[prose]\ndiscussion = "prose.md"\n{extra}'
        return write("stock.toml", keys)

    return stock


def test_prose_quotes_results_cites_items_and_shows_a_picture(with_prose, run, tmp_path):
    Image.new("RGB", (40, 20)).save(tmp_path / "map.png")
    markdown = (
        "The *goal* is {{goal_lower}} ({{table:candidates}}, {{ figure:map }}, {{table:data}}).\n\n![Two "
        'rivers](map.png "The area.")'
    )
    stock = with_prose(markdown, 'pictures = ["map.png"]')
    assert run("memo", stock, "--detail", "full", "--out", tmp_path / "out", "--format", "html").status == 0
    page = page_of(tmp_path / "out/memo.html")
    assert "The goal is 1,234 (Table 2, Figure 4, a table in the full report)." in words(page)
    assert (page.xpath("//img/@alt"), words(page.xpath("//figcaption")[-1])) == (["Two rivers"], "Figure 4.–The area.")


@pytest.mark.parametrize(
    ("markdown", "message"),
    [
        (
            "Fine.\n\n{{goal_lowr}}",
            'prose.md, line 3: {{goal_lowr}} is no result, table or figure of this stock. Did you mean "goal_lower"?',
        ),
        ("{{ 7*7 }}", "is no result"),
        ("{{figure:profiles}}", "is not in this stock's report"),
        ("![x](counts.csv)", "is not among the tables"),
        ("![x][ref]\n\n[ref]: other.png", "is not among the pictures"),
    ],
)
def test_unknown_names_and_unlisted_files_are_errors(with_prose, run, tmp_path, markdown, message):
    result = run("report", with_prose(markdown), "--out", tmp_path / "out", "--format", "html")
    assert (result.status, (tmp_path / "out").exists()) == (2, False)
    assert message in result.errors


def test_names_and_prose_stay_text_in_every_format(write, run, tmp_path):
    rows = simulated_pairs(tmp_path / "s.csv").read_text(encoding="utf-8").splitlines()
    write("in/s.csv", "\n".join([rows[0] + ",aerial", *(f"{row},{50 + i}" for i, row in enumerate(rows[1:]))]))
    write("in/p.md", "<img src=x> {% raw %} <b>bold</b>")
    keys = (
        f'name = "{NAME}"\narea = "{NAME}"\nfile = "s.csv"\nescapement.column = "spawners"\nrecruits.column = '
        '"recruits"\nprose.rationale = "p.md"\n'
    )
    keys += (
        f'index = [{{ name = "{NAME}", column = "aerial" }}]\ngoal = [{{ type = "SEG", lower = 55, units = "{NAME}" }}]'
    )
    stock, out = write("in/stock.toml", keys), tmp_path / "a/b/out"
    for command in ("memo", "status"):
        result = run(command, stock, "--out", out, "--format", "html,pdf,docx")
        assert result.status == 0, result.errors
    page = page_of(out / "memo.html")
    assert (len(page.xpath("//script")), page.xpath("//img")) == (1, [])
    assert NAME in words(page) and "<img src=x> {% raw %} <b>bold</b>" in words(page)
    assert any("=1+1 <script>x</script>" in text for text in page.xpath("//svg//text/text()"))
    assert NAME in " ".join(pdf_pages(out / "memo.pdf")[0].split())
    assert any(NAME in paragraph.text for paragraph in docx.Document(out / "memo.docx").paragraphs)
    cell = openpyxl.load_workbook(out / "status.xlsx")["By area"]["A2"]
    assert (cell.value, cell.data_type) == (NAME, "s")
    assert f",'{NAME}" in (out / "in/candidates.csv").read_text(encoding="utf-8")


def test_a_stocks_name_cannot_choose_its_folder(write, run, tmp_path):
    table = write("s.csv", "stock,year,escapement\n../../up,2000,5\nCON,2000,5\nC:\\up,2000,5\nup 北,2000,5\n")
    assert run("fit", table, "--out", tmp_path / "a/b").status == 0
    assert sorted(path.parent.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("results.json")) == [
        "a/b/c-up",
        "a/b/con-stock",
        "a/b/up",
        "a/b/up-2",
    ]


def test_settings_and_templates_restyle_a_document(write, run, tmp_path):
    settings = write(
        "office.toml",
        'date = 2030-01-02\ntemplates = "mine"\n[agency]\nname = "River Council"\n[memo]\nfrom = "Research"',
    )
    write("mine/sections/years.html", "<p>Our own words on {{ s.name }}.</p>")
    assert (
        run("memo", write("s.csv", COUNTS), "--settings", settings, "--out", tmp_path, "--format", "html").status == 0
    )
    text = words(page_of(tmp_path / "memo.html"))
    assert all(
        said in text
        for said in ("River Council", "FROM: Research", "January 2, 2030", "Our own words on s.", "Goal recommendation")
    )


@pytest.mark.parametrize(
    "template",
    [
        "{{ s.origin.read_text() }}",
        "{{ s.__class__.__mro__ }}",
        '{% include "../s.csv" %}',
        "{{ s.spec.parse_file('s.csv') }}",
        "{% if %}",
    ],
)
def test_templates_cannot_leave_the_sandbox(write, run, tmp_path, template):
    write("mine/sections/years.html", template)
    result = run("memo", write("s.csv", COUNTS), "--templates", tmp_path / "mine", "--out", tmp_path / "out")
    assert (result.status, "years.html, line 1: the template fails" in result.errors) == (2, True)


def test_the_pdf_renderer_reads_no_file(write, run, tmp_path):
    Image.new("RGB", (4, 4)).save(tmp_path / "private.png")
    write("mine/sections/years.html", f'<img alt="x" src="{(tmp_path / "private.png").as_uri()}">')
    result = run("memo", write("s.csv", COUNTS), "--templates", tmp_path / "mine", "--out", tmp_path / "out")
    assert (result.status, (tmp_path / "out/memo.pdf").exists(), (tmp_path / "out/memo.html").exists()) == (
        1,
        False,
        True,
    )
