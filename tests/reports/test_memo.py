"""The memo on an area: what it says for each kind of review, and how long it is."""

import re

import docx
import pytest

import escgoal
from escgoal.reports.typesetting.numbers import fish, percent
from escgoal.reports.typesetting.spacing import least_width
from studies.pages import EXAMPLES
from tests.helpers import page_of, pdf_pages, results_in, words
from tests.reports.areas import ROWS, area_table
from tests.reports.pages import empty_shares, notes_of, rows_of, sections_of, tag_faults, uncited, unclean_prose

EVERY_GOAL = {name: "Change to SEG 100-200" for name, cells in ROWS.items() if cells}


@pytest.fixture
def memo(write, tmp_path):
    def made(findings=None, *others, table=None, settings="", status=0, **options):
        paths = [write("area.csv", table or area_table(findings)), *others]
        outcome = escgoal.memo(
            paths, out=tmp_path / "out", formats=["html"], settings=write("office.toml", settings), **options
        )
        assert outcome.exit_status == status, outcome.problems
        page = page_of(tmp_path / "out/memo.html")
        assert (unclean_prose(page), uncited(page)) == ([], [])
        return page

    return made


@pytest.mark.parametrize(
    ("findings", "verdict", "sections"),
    [
        (
            {"Birch River": "No change"},
            "reviewed six escapement goals, and recommends no change to any. Table 1 gives",
            0,
        ),
        ({"Birch River": "Eliminate"}, "recommends eliminating one of them (Table 1). The other five would not", 1),
        (EVERY_GOAL, "recommends changing all six (Table 1).", 6),
        (EVERY_GOAL | {"Birch River": "Eliminate"}, "recommends changing five of them and eliminating one (Table", 6),
        (EVERY_GOAL | {"Birch River": ""}, "changing five of them (Table 1). The other goal would not change.", 5),
    ],
)
def test_the_first_sentence_counts_the_changes(memo, findings, verdict, sections):
    page = memo(findings)
    assert verdict in words(page).replace("\xa0", " ")
    assert len(sections_of(page)) == sections
    assert "andidate" not in words(page)


def test_the_summary_table_has_a_line_for_each_goal_with_grey_only_under_the_goal_then_in_force(memo):
    page = memo({"Birch River": "Establish SEG 400-900"})
    assert rows_of(page, "summary") == [
        ["COHO SALMON"],
        ["Alder Creek", "SEG", "1,000–2,000", "2010", "*800*", "2,500", "*700*", "*600*", "*950*", "No change"],
        ["Birch River", "LB SEG", "500", "2021", "450", "520", "*480*", "700", "650", "Change to SEG 400–900"],
        ["PINK SALMON"],
        ["Cedar Bay (even)", "SEG", "20,000–40,000", "2016", "*15,000*", "", "30,000", "", "45,000", "No change"],
        ["Cedar Bay (odd)", "SEG", "30,000–60,000", "2016", "", "*28,000*", "", "61,000", "", "No change"],
        ["SOCKEYE SALMON"],
        ["Alder Creek", "BEG", "8,000–16,000", "2015", "17,000", "8,000", "12,000", "NA", "11,000", "No change"],
        ["Dogwood Lake", "SEG", "3,000–6,000", "2012", "NA", "NA", "NA", "NA", "NA", "No change"],
    ]
    assert rows_of(page, "changes") == [
        [
            "Birch River coho salmon",
            "500",
            "LB SEG",
            "2021",
            "400–900",
            "SEG",
            "Establish a range; lower the lower bound",
        ]
    ]
    assert "in 2024, one was below it, two were within it and one was above it. One stock had no count" in words(page)
    assert "One stock was below goal in at least four of the last five years: Alder Creek coho salmon." in words(page)


def test_a_change_with_no_analysis_is_one_paragraph_that_ends_on_its_decision(memo):
    section = sections_of(memo({"Alder Creek": "Change to SEG 750-2,000"}))["Alder Creek coho salmon"]
    assert [each.tag for each in section] == ["h2", "p", "figure"]
    assert words(section[1]).endswith(
        "The department recommends changing the goal for Alder Creek coho salmon from an SEG of 1,000–2,000 to an SEG "
        "of 750–2,000 fish."
    )
    assert "two are below the recommended goal and one above it. Of the same counts, five are" in words(section[1])
    assert "Black bars fell below the goal then in force" in words(section.find("figure"))
    assert {"Current", "1,000–2,000", "Recommended", "750–2,000"} <= set(section.xpath(".//svg//text/text()"))


def test_an_unchanged_goal_gets_no_candidate_in_its_results(memo, tmp_path):
    memo({"Birch River": "Eliminate"})
    alder = results_in(tmp_path / "out")["alder-creek-coho"]
    assert (alder["candidates"], alder["recommendation"]["change"]) == ([], "no change")


@pytest.mark.parametrize(
    ("row", "finding", "said"),
    [
        ("Dogwood Lake", "Eliminate", "no counts of the stock"),
        ("Cedar Bay (odd)", "Change to LB SEG 25,000", "lower bound in one of two odd years (2021–2023)"),
        ("Alder Creek", "Expand to total escapement, SEG 3,000-6,000", "past counts cannot be set against it"),
        ("Alder Creek", "Expand to total escapement", "restating the SEG of 1,000–2,000 for Alder Creek coho salmon"),
        ("Alder Creek", "Change to BEG", "keeping the numbers of the goal for Alder Creek coho salmon"),
    ],
)
def test_each_kind_of_change_is_worded_truly(memo, row, finding, said):
    assert said in words(memo({row: finding}))


def test_a_new_goal_and_a_reason_come_from_a_table_of_findings(memo, write):
    table = area_table() + "Elm Lake,,,,,,,900,1100,700,1300,1000\nFir Lake,,,,,,,,,5,6,7\n"
    findings = 'System,Action,Data,Reason\nElm Lake,Establish LB SEG 800,Weir,"The weir is <now> funded."\n'
    page = memo(None, write("findings.csv", findings), table=table)
    assert "reviewed six escapement goals, and recommends establishing one new goal" in words(page)
    assert "It recommends no goal for one other stock that has none." in words(page)
    assert rows_of(page, "changes")[0][1:] == ["No goal", "–", "800", "LB SEG", "Weir", "Establish a goal"]
    assert "The weir is <now> funded." in words(sections_of(page)["Elm Lake sockeye salmon"])


def test_the_boards_goals_have_lines_of_their_own(memo, write):
    write("elm.csv", "year,escapement\n2020,90\n2021,120\n2022,160\n2023,140\n2024,200\n")
    goals = (("BEG", 100, 2010), ("OEG", 150, 2022), ("inriver", 400, 2015))
    keys = "".join(f'[[goal]]\ntype = "{kind}"\nlower = {lower}\nsince = {since}\n' for kind, lower, since in goals)
    elm = write("elm.toml", f'name = "Elm Lake"\nspecies = "sockeye"\nlabel = "large fish"\nfile = "elm.csv"\n{keys}')
    page = memo({"Birch River": "No change"}, elm)
    assert rows_of(page, "summary")[-3:] == [
        ["Elm Lake[a]", "BEG", "100 or more", "2010", "*90*", "120", "160", "140", "200", "No change"],
        ["Elm Lake[a]", "OEG", "150 or more", "2022", "90", "120", "160", "*140*", "200", "Set by the Board"],
        ["Elm Lake[a]", "Inriver", "400 or more[b]", "2015", "", "", "", "", "", "Set by the Board"],
    ]
    assert notes_of(page, "summary")[1] == "a In large fish."
    assert "reviewed seven escapement goals" in words(page)


def test_notes_stand_on_their_cells_stocks_and_groups(memo):
    table = (
        area_table({"Birch River": "No change"}).replace(",480,", ",480 a,").replace("Birch River,", "Birch River b,")
    )
    table += "\nNote: Shaded cells missed the goal. Counts are rounded.\na Not comparable: high water.\nb A new site.\n"
    settings = '[review]\npreliminary = [2024]\nnote = [{ text = "Hatchery fish included.", species = "pink" }]'
    page = memo(table=table, settings=settings)
    rows, notes = rows_of(page, "summary"), notes_of(page, "summary")
    assert (rows[2][0], rows[2][6], rows[3]) == ("Birch River[b]", "480[c]", ["PINK SALMON[d]"])
    assert notes[1:] == [
        "a Preliminary.",
        "b A new site.",
        "c Not comparable: high water.",
        "d Hatchery fish included.",
    ]
    assert notes[0].endswith("Counts are rounded.") and "Shaded" not in notes[0]
    assert "Those counts are preliminary." in words(page)


def test_a_stock_whose_analysis_fails_keeps_its_row_and_its_finding(memo, write):
    write("alder/broods.csv", "year,spawners,recruits\n2018,1500,3000\n2019,900,2500\n")
    alder = write("alder/stock.toml", 'name = "Alder Creek"\nspecies = "coho"\nfile = "broods.csv"\n')
    page = memo({"Alder Creek": "Change to SEG 750-2,000"}, alder, status=1)
    assert "Incomplete. The analysis of Alder Creek coho salmon could not be completed" in words(page)
    assert rows_of(page, "summary")[1][-1] == "Change to SEG 750–2,000"


def test_an_unread_stock_file_stops_a_memo_that_would_call_its_row_unchanged(write, run, tmp_path):
    table, broken = write("area.csv", area_table({"Birch River": "Eliminate"})), write("a/stock.toml", "name = ")
    result = run("memo", table, broken, "--out", tmp_path / "out")
    assert (result.status, "a finding may be in a file that was not read" in result.errors) == (2, True)


def test_with_no_findings_the_memo_is_a_screening_table(memo):
    page = memo()
    alder, birch, even = (rows_of(page, "screening")[i] for i in (1, 2, 4))
    # The 5th and 65th percentiles of Alder Creek's seven counts are 630 and 945.
    assert alder[2:] == ["1,000–2,000", "15", "7", "4", "0", "1", "Percentile", "7", "630–950", "−37%", "−52%"]
    assert (birch[3:9], even[8]) == (["4", "4", "1", "3", "0", "Risk analysis"], "Too few counts")
    assert "Three goals have been in force for 10 years or more" in words(page)
    assert "TO: Escapement goal review committee" in words(page)
    assert sections_of(page) == {}


def test_full_detail_has_every_rules_candidate(memo):
    assert len(memo(detail="full").xpath("//*[starts-with(@id, 'table-candidates')]")) == 3
    with pytest.raises(escgoal.InputError, match='Did you mean "full"'):
        memo(detail="ful")


def test_the_heading_lists_people_and_the_settings_say_who_speaks(memo):
    settings = (
        '[memo]\nto = [{ name = "Director", title = "Sport Fish" }, "Deputy director"]\nthrough = "Supervisor"\n'
        'phone = "555-0100"\n[review]\nspeaker = "Committee"\narea = "Example Sound"\nyears = 6\n'
    )
    page = memo({"Birch River": "Eliminate"}, settings=settings)
    for said in (
        "TO: Director, Sport Fish Deputy director THROUGH: Supervisor FROM:",
        "PHONE: 555-0100",
        "SUBJECT: Escapement goal review for Example Sound salmon",
        "The committee recommends eliminating the lower-bound SEG of 500 for Birch River coho salmon.",
        "2019–2024 escapements",
    ):
        assert said in words(page)


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    out, area = tmp_path_factory.mktemp("example"), EXAMPLES / "simulated-area"
    outcome = escgoal.memo(area, settings=area / "escgoal.toml", out=out, formats=["html", "pdf", "docx"])
    assert (outcome.exit_status, outcome.warnings) == (0, [])
    return out


def test_the_example_area_is_marked_and_defines_each_term_once(example):
    page = page_of(example / "memo.html")
    assert (unclean_prose(page), uncited(page)) == ([], [])
    terms = ("Demonstration", "maximum sustained yield (MSY)", "too few spawners", "SEG = sustainable", "BEG = ")
    assert [words(page).count(term) for term in terms] == [1] * len(terms)
    heron = sections_of(page)["Heron Lake sockeye salmon"]
    assert len(heron.xpath("h3")) == 4 and len(heron.xpath("figure")) == 2


def test_the_example_areas_goals_fit_one_page(example):
    (page,) = [text for text in pdf_pages(example / "memo.pdf") if "Assessment method" in text]
    assert "Teal Lake" in page and "The OEG allows" in page and tag_faults(example / "memo.pdf") == set()


def test_southeast(field_files, tmp_path):
    book = field_files / "southeast-review-2017/southeast-2017.xlsx"
    sheets = ("Chinook", "Sockeye", "Coho", "Pink", "Chum")
    for sheet in sheets:
        keys = f"file = '{book}'\nsheet = '{sheet}'\nspecies = '{sheet.lower()}'\n"
        (tmp_path / f"{sheets.index(sheet)}.stock.toml").write_text(keys, encoding="utf-8")
    escgoal.memo(sorted(tmp_path.glob("*.toml")), out=tmp_path / "out", formats="html")
    text = words(page_of(tmp_path / "out/memo.html"))
    for said in (
        "reviewed 52 escapement goals",
        "With those 12 changes there would be 47 goals",
        "20 were below it, 22 were within it and 8 were above it",
        "including 10 of 12 Chinook salmon stocks",
        "450–900 × 4.75 = 2,138–4,275, which is rounded to 2,150–4,300",
    ):
        assert said in text


def test_the_interval_is_a_setting(example):
    text, optimum = words(page_of(example / "memo.html")), results_in(example)["heron-lake"]["parameters"]["S_msy"]
    said = re.search(r"\(95% interval ([\d,]+)–([\d,]+)\)", text).groups()
    assert list(said) == [fish(optimum["quantiles"][q]) for q in ("2.5", "97.5")]
    assert "90% interval" not in text


def test_no_number_is_wider_than_its_column_in_word(example):
    checked = 0
    for table in docx.Document(example / "memo.docx").tables:
        for cell in (cell for row in table.rows for cell in row.cells if re.fullmatch(r"[\d,–]+", cell.text)):
            size = cell.paragraphs[0].runs[0].font.size
            assert cell.width.pt - 4 >= (size.pt if size else 9) * least_width(cell.text), cell.text
            checked += 1
    assert checked > 100


def test_ketas_memo_takes_three_pages_at_most(tmp_path):
    escgoal.memo(EXAMPLES / "keta-chinook", settings=EXAMPLES / "escgoal.toml", out=tmp_path, formats=["pdf"])
    *before_the_last, _ = empty_shares(tmp_path / "memo.pdf")
    assert len(before_the_last) <= 2 and max(before_the_last) < 1 / 3


@pytest.mark.parametrize("joined", [False, True])
def test_prince_william_sound(field_files, write, tmp_path, joined):
    review = field_files / "pws-review-2020"
    data = {"Coghill Lake": field_files / "Coghill_Sock.csv", "Bering River": review / "bering-sockeye.csv"}
    files = [
        write(f"{name}/stock.toml", f"name = '{name}'\nspecies = 'sockeye'\nfile = '{path}'\n")
        for name, path in data.items()
    ]
    paths = [review / "goals-and-escapements.csv", review / "findings.csv", *(files if joined else ())]
    assert escgoal.memo(paths, out=tmp_path / "out").exit_status == 0
    page, pages = page_of(tmp_path / "out/memo.html"), pdf_pages(tmp_path / "out/memo.pdf")
    texts = [" ".join(text.split()) for text in pages]
    assert len(pages) <= (7 if joined else 6)
    for text, empty in zip(texts[:-1], empty_shares(tmp_path / "out/memo.pdf"), strict=False):
        assert empty < 1 / 3 or re.search(r"recommends changing [^.]*\. \d+$", text)
    analysed = [name for name, section in sections_of(page).items() if section.xpath("h3")]
    assert len(analysed) == 2 * joined
    for name in analysed:
        (begins,) = [i for i, text in enumerate(texts) if f"{name} Stock status" in text]
        assert f"changing the goal for {name}" in " ".join(texts[begins : begins + 2])
    assert (unclean_prose(page), uncited(page)) == ([], [])
    first = texts[0]
    assert "in 2019, 8 were below it, 12 were within it and none was above it. One stock had no count" in first
    assert "in 2018, 3 were below the goal, 12 were within it and 5 were above it" in first
    goals = [row for row in rows_of(page, "summary") if len(row) > 1]
    assert (len(goals), sum(row[-1] == "No change" for row in goals)) == (29, 24)
    assert [sum(row[year].startswith("*") for row in goals) for year in (-3, -2)] == [3, 8]
    assert [row[-1] for row in rows_of(page, "changes") if len(row) > 1] == [
        "Establish a range; lower the lower bound",
        *["Lower the upper bound"] * 3,
        "Raise the upper bound",
    ]
    assert ("or 15,000–24,000 when rounded" in words(page)) == joined
    assert ("Yield and overfishing curves" in words(page)) == joined


def test_an_inriver_goal_does_not_judge_the_escapements_from_before_the_escapement_goal(memo):
    later_goal = "Elder River,1000,2000,SEG,2024,1500,1500,1500,1500,1500,1500,1500\n,3000,6000,Inriver,2015\n"
    text = words(memo(table=area_table() + later_goal))
    assert "Of the five escapements that can be judged against a goal in 2024" in text
    assert "Of the four in 2023" not in text and "Of the three in 2023" in text


def test_a_stock_file_that_ends_earlier_is_not_said_to_have_had_no_count(memo, write):
    write("fir.csv", "year,escapement\n" + "".join(f"{year},{year - 1500}\n" for year in range(2010, 2023)))
    stock = 'name = "Fir Lake"\nspecies = "chum"\nfile = "fir.csv"\ngoal = [{ type = "SEG", lower = 400 }]\n'
    text = words(memo({"Birch River": "No change"}, write("fir.toml", stock)))
    assert (
        "One stock had no count, which is not a miss. For one stock with a goal, the data given here end before 2024."
        in text
    )


def test_a_half_percent_is_rounded_up():
    assert [percent(share) for share in (1 / 8, 5 / 8, 0.285, -1 / 8)] == ["13%", "63%", "29%", "−13%"]


def test_the_screening_summary_says_where_the_rule_is_not_advised(memo):
    steady = "Elder River,100,200,SEG,2010,1500,1600,1400,1700,1550,1450,1650\n"
    assert re.search(r"The rule is not advised for \w+ of those", words(memo(table=area_table() + steady)))


def test_the_summary_table_ends_a_memo_whose_changes_overflow_page_one(memo):
    rows = "".join(f"Creek {n},400,800,SEG,2010{',NA' * 7},Eliminate\n" for n in range(1, 33))
    page = memo(table=area_table({}) + rows)
    (table,) = page.xpath("//*[@id='table-summary']")
    assert table.xpath("preceding::section[@class='stock']") and not table.xpath("following::section")


def test_a_stock_file_with_later_counts_leaves_the_review_in_the_tables_year(memo, write):
    write("birch.csv", "year,escapement\n2023,700\n2024,650\n2025,600\n2026,550\n")
    stock = write("birch.toml", 'name = "Birch River"\nspecies = "coho"\nfile = "birch.csv"\n')
    text = words(memo({"Birch River": "No change"}, stock))
    assert "can be judged against a goal in 2024" in text and "2020–2024 escapements" in text


def test_a_row_with_only_an_inriver_goal_gets_no_candidate(write, run, tmp_path):
    table = write(
        "s.csv", "System,Type,Lower,2018,2019,2020,2021,2022,2023\nBig River,Inriver,700,800,650,900,990,760,600\n"
    )
    assert run("memo", table, "--out", tmp_path / "out", "--format", "html").status == 0
    assert "these data give no candidate goal" in words(page_of(tmp_path / "out/memo.html"))


def test_a_change_of_type_alone_keeps_its_bounds(write, run, tmp_path):
    table = write("s.csv", area_table({"Alder Creek": "Change to BEG"}))
    assert run("memo", table, "--out", tmp_path / "out", "--format", "html").status == 0
    said = "keeping the numbers of the goal for Alder Creek coho salmon and changing its type, to a BEG of 1,000–2,000"
    assert said in words(page_of(tmp_path / "out/memo.html"))
