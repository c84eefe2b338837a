"""The templates' lint, the way they write tables, and users' copies of the released templates."""

import shutil
from dataclasses import replace
from unittest import mock

import lxml.html
import pytest

import escgoal
from escgoal.analyses.review.review import Review
from escgoal.api.editions import Inputs
from escgoal.api.review import analysed_review
from escgoal.api.steps import Outcome
from escgoal.data.settings import Settings
from escgoal.reports import publish
from escgoal.reports.sections.view import Context
from escgoal.reports.templating import TEMPLATES
from escgoal.reports.templating.document import Document, lettered
from escgoal.reports.templating.tabulate import read_table
from escgoal.spec.settings import SettingsFile
from studies.pages import EXAMPLES, ROOT
from tests.helpers import page_of, simulated_pairs, words
from tests.reports.areas import area_table
from tests.reports.random_reviews import rows_for, write_review
from tools.lint_templates import faults

RELEASED = ROOT / "tests/stored/released-templates"
NAMES = sorted(path.relative_to(RELEASED).as_posix() for path in RELEASED.rglob("*.*"))
SECOND = ROOT / "tests/stored/templates-0.2.0"
# Those that today's differ from. The rest would test nothing.
CHANGED = [
    name
    for name in sorted(path.relative_to(SECOND).as_posix() for path in SECOND.rglob("*.html"))
    if not (TEMPLATES / name).exists() or (TEMPLATES / name).read_bytes() != (SECOND / name).read_bytes()
]
# Between them these reach every section: each kind of model, the optional analyses, and an area's rows.
STOCKS = ("keta-chinook", "kenai-sockeye", "anvik-chum", "yukon-summer-chum", "goodnews-chinook", "simulated-area")
KINDS = ("brief memo", "full memo", "review", "status")
# These are used only when the HTML itself is written.
ON_SCREEN = {"sections/explorer.html", "style/screen.css", "style/page.js"}


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("{{ a.high - a.low }}", "arithmetic"),
        ("{% if years | length > 10 %}{% endif %}", "compares sizes"),
        ("{% if years[1:] %}{% endif %}", "slices"),
        ("{% do rows.append(1) %}", "`do` changes data"),
        ("{{ years | sort | first }}", "`sort` works on data"),
        ("{{ exp(x) }}", "`exp` computes"),
        ("word " * 25, "125 characters"),
        ("{% if %}", "Expected an expression"),
    ],
)
def test_the_lint_finds_logic(source, fault):
    assert any(line == 2 and fault in said for line, said in faults(f"A sentence.\n{source}"))


def test_the_lint_passes_sentences():
    assert faults('{% set v = views.years(a) %}{% if v.kind == "a" %}{{ v.years | span }}{% endif %}') == []


def test_a_table_is_read_from_its_rows_and_cells():
    table = read_table(
        Document("memo").about(),
        "key",
        """<caption>A caption.</caption>
        <thead><th>Name <colgroup>Both <th>One <th words>Two</colgroup> <th>Last</th></thead>
        <tr class="species"><td>COHO <tr><td>Elm <note>First.</note> <note>Second.</note>
        <td class="below">1 <td>x<note>First.</note> <td></td></tr> <footer>A note.</footer> <footer> </footer>""",
    )
    assert (table.caption, table.groups, table.notes) == ("A caption.", [("", 1), ("Both", 2), ("", 1)], ["A note."])
    assert [table.is_number(column) for column in range(4)] == [False, True, False, True]
    assert [cell.content for cell in table.rows[1]] == [
        'Elm<sup class="note">a,b</sup>',
        "1",
        'x<sup class="note">a</sup>',
        "",
    ]
    assert [cell.style for cell in table.rows[0]] == ["species", "spanned", "spanned", "spanned"]


def test_letters_go_on_after_z():
    assert [lettered(position) for position in (0, 25, 26, 27, 702)] == ["a", "z", "aa", "ab", "aaa"]


def review_of(paths, overrides=None):
    settings, outcome = Settings(SettingsFile()), Outcome()
    stocks = Inputs(paths, overrides).read_stocks(settings, outcome)
    return analysed_review(stocks, settings, 1, True, False, outcome)


@pytest.fixture(scope="module")
def review():
    return review_of([EXAMPLES / name for name in STOCKS])


@pytest.fixture(scope="module")
def rarer_methods(tmp_path_factory):
    """Reviews that reach the parts of Methods that the others do not."""
    pairs = simulated_pairs(tmp_path_factory.mktemp("pairs") / "pairs.csv")
    return [
        review_of([EXAMPLES / name for name in ("anchor-chinook", "andreafsky-chum", "simulated-pink")]),
        review_of([pairs], {"model.curve": "beverton-holt"}),
        review_of([EXAMPLES / "anvik-chum"], {"model.spawners": "females", "scenario": None, "previous": None}),
    ]


def edition(review, kind, templates=None):
    """Making an edition runs its templates once, to learn what it holds."""
    context = Context(review, Settings(SettingsFile(), templates=templates), brief=kind == "brief memo")
    if kind == "status":
        return publish.status_update(replace(context, review=Review([], review.update)), left_out=False)
    return publish.assessed(kind.split()[-1], context, None, left_out=False)


def loaded_by(made):
    """The names of the templates that an edition has used."""
    return {name.removeprefix("built-in/") for _, name in made.renderer.environment.cache}


def text_of(made):
    """With no charts, since drawing the same ones again and again would take minutes."""
    with mock.patch.object(Document, "drawn", lambda *_: '<svg width="1"></svg>'):
        return words(lxml.html.fromstring(made.renderer.html("html")))


@pytest.fixture(scope="module")
def users(review):
    """For each kind of document, the templates that it uses."""
    return {kind: loaded_by(edition(review, kind)) for kind in KINDS}


@pytest.mark.long
@pytest.mark.parametrize("name", NAMES)
def test_each_released_template_renders_alone_as_an_override(review, rarer_methods, users, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    shutil.copy(RELEASED / name, tmp_path / name)
    kinds = ["brief memo"] if name in ON_SCREEN else [kind for kind in KINDS if name in users[kind]]
    if not kinds:
        assert any(name in loaded_by(edition(other, "report", tmp_path)) for other in rarer_methods)
    for kind in kinds:
        made = edition(review, kind, tmp_path)
        assert "Swan Lake" in text_of(made) if name in ON_SCREEN else name in loaded_by(made)


@pytest.mark.long
@pytest.mark.parametrize("name", [None, *CHANGED])
def test_templates_of_the_second_release_render_together_or_alone_and_lose_no_change(tmp_path, name):
    if name:
        (tmp_path / "own" / name).parent.mkdir(parents=True)
        shutil.copy(SECOND / name, tmp_path / "own" / name)
    rows = rows_for(1)
    paths = [*write_review(rows, tmp_path), EXAMPLES / "keta-chinook"]
    templates = tmp_path / "own" if name else SECOND
    if not name or name.startswith(("slides", "phrases", "tables", "macros")):
        assert escgoal.slides(paths, templates=templates, out=tmp_path / "out").exit_status == 0
    found = review_of(paths)
    for kind in ("brief memo", "review", "status"):
        text = text_of(edition(found, kind, templates))
        assert all(row.system in text for row in rows)
        assert kind == "status" or all(row.reason in text for row in rows if row.fate not in ("keep", "replaced"))


def test_the_whole_released_folder_renders_as_an_override(review):
    memo, report, status = (text_of(edition(review, kind, RELEASED)) for kind in ("brief memo", "review", "status"))
    assert "THRU: Division directors" in memo and "The department finds that the goal should change to" in memo
    assert "Swan Lake sockeye salmon" in report and "In the charts, dark bars" in status


@pytest.mark.parametrize("command", ["memo", "report", "status"])
def test_the_released_folder_still_writes_every_format(run, tmp_path, command):
    options = ("--templates", RELEASED, "--out", tmp_path, "--format", "html,pdf,docx")
    result = run(command, EXAMPLES / "keta-chinook", *options)
    assert result.status == 0, result.errors


def test_the_released_recommendation_is_not_misled_by_a_row_that_was_not_analysed(write, tmp_path):
    table = write("area.csv", area_table({"Alder Creek": "Change to SEG 750-2,000"}))
    escgoal.memo(table, templates=RELEASED, out=tmp_path, formats=["html"])
    assert "can support an SEG" in words(page_of(tmp_path / "memo.html").xpath("//section")[0])


def test_a_template_that_says_90_percent_is_refused_when_the_interval_is_95(write, tmp_path):
    settings = write("office.toml", "[review]\ninterval = 95\n")
    with pytest.raises(escgoal.InputError, match='says "90% interval", but the settings ask for 95%'):
        escgoal.memo(write("area.csv", area_table()), templates=RELEASED, settings=settings, out=tmp_path)
