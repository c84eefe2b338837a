"""Every cure for a table of findings or listings is pasted, and those that name a likely meaning give it."""

import openpyxl
import pytest

from escgoal import InputError
from tests.data.helpers import cures_in, messages, paste_all, unaccounted, workbook
from tests.reports.areas import area_table, reviewed

WORDS = "System,Species,Action\n"
COLUMNS = "System,Species,Action,Recommended type,Recommended lower,Recommended upper,Current lower\n"
LISTINGS = "System,Species,Level,Listed,Delisted\n"
SAID = [
    "No change to the lower bound",
    "Change to SEG 1,100-2,000 in 2027",
    "Under review",
    "Change",
    "Lower the upper bound",
    "Raise the upper bound to 1,500",
    "Change to SEG 1,200",
    "Change to LB SEG 1,200-3,000",
    "Change to SEG 3,000-2,000",
    "Change to SEG 0-0",
    "Change to SEG 1,000-2,000",
]
FAULTS = {
    "two species": WORDS + "Alder Creek,,Eliminate",
    "two species, no column": "System,Action\nAlder Creek,Eliminate",
    "two lines": WORDS + "Cedar Bay,pink,Eliminate",
    "misspelt": WORDS + "Birtch River,coho,Eliminate",
    "another species": WORDS + "Birch River,chum,Eliminate",
    "no such stock": WORDS + "Yew Slough,chum,Eliminate",
    "two findings": WORDS + "Birch River,coho,Eliminate\nBirch River,coho,No change",
    "cut at its comma": WORDS + "Birch River,coho,Change to LB SEG 1,200",
    "words cut at a comma": "System,Action,Reason\nBirch River,Eliminate,No funds, no surveys",
    "open quotation mark": WORDS + 'Birch River,coho,"Eliminate\nAlder Creek,coho,Change to SEG 900-1800,\n',
    "second table": WORDS + "Birch River,coho,Eliminate\n\nSystem,Type,Lower\nBirch River,SEG,500",
    "no name": WORDS + "Birch River,coho,Eliminate\n\n,,Change to SEG 900-1800",
    "unused words": "System,Action,Remarks\nBirch River,Eliminate,Surveys ended",
    "unused numbers": "System,Action,Smsy\nBirch River,Eliminate,450",
    "header twice": WORDS * 2 + "Birch River,coho,Under review",
    "two actions": "System,Action,Finding\nBirch River,Eliminate,No change",
    "no change, yet": COLUMNS + "Birch River,coho,No change,,600,,",
    "eliminated, yet": COLUMNS + "Birch River,coho,Eliminate,,600,,",
    "bound twice": COLUMNS + "Birch River,coho,Change to LB SEG 700,,600,,",
    "bound twice in columns": "System,Recommended goal,Recommended lower\nBirch River,LB SEG 700,600",
    "rejected": COLUMNS + "Birch River,coho,Rejected,,600,,",
    "eliminated, with a reason": COLUMNS + "Birch River,coho,Eliminate; surveys ended,,600,,",
    "described with other bounds": COLUMNS + "Birch River,coho,Staff propose LB SEG 700,,600,,",
    "point for a comma": COLUMNS + "Birch River,coho,,,1.250,,",
    "rough bound": COLUMNS + "Birch River,coho,,,about 600,,",
    "strange type": COLUMNS + "Birch River,coho,,MEG,600,,",
    "swapped columns": COLUMNS + "Birch River,coho,,SEG,900,600,",
    "swapped, with no type": COLUMNS + "Birch River,coho,,,900,600,",
    "another current goal": COLUMNS + "Birch River,coho,,,600,,450",
    "listing in words": "System,Stock of concern\nBirch River,Yield 2012-18",
    "listing with no level": "System,Stock of concern\nBirch River,Yes",
    "listed in two figures": LISTINGS + "Birch River,coho,Yield,Feb-14,",
    "never listed": LISTINGS + "Birch River,coho,Yield,,2020",
    "delisted first": LISTINGS + "Birch River,coho,Yield,2020,2014",
    "listing of no stock": LISTINGS + "Birtch River,coho,Yield,2014,",
} | {words: f'{WORDS}Alder Creek,coho,"{words}"' for words in SAID}


@pytest.fixture
def area(write):
    """Its stock with no counts is left out, as it draws a warning of its own."""
    return write("area.csv", area_table().rpartition("Dogwood")[0])


def first_cure(*paths, **options):
    with pytest.raises(InputError) as raised:
        reviewed(*paths, **options)
    return cures_in(raised.value.problems[0])[0]


@pytest.mark.parametrize("name", FAULTS)
def test_the_cures_of_a_table_of_its_own(write, area, name):
    paste_all([area, write("our findings.csv", FAULTS[name])])


@pytest.mark.parametrize("words", SAID)
def test_the_cures_of_a_finding_beside_the_counts(write, words):
    paste_all([write("area.csv", area_table({"Alder Creek": words}).rpartition("Dogwood")[0])])


def test_the_cures_of_a_finding_repeated_in_each_year(write):
    rows = "".join(f"Alder,{year},500,SEG,400,Under review\n" for year in (2020, 2021, 2022))
    paste_all([write("s.csv", f"Stock,Year,Escapement,Type,Lower,Finding\n{rows}")])


@pytest.mark.parametrize(
    "table",
    [
        "System,Outcome,Basis\nBirch River,Eliminate,No funds",
        "System,Staff\n,Action\nBirch River,Eliminate",
        "System,Outcome\nBirch River,Under review",
    ],
)
def test_the_cures_of_findings_under_unknown_headers(write, area, table):
    paste_all([area], findings=write("f.csv", table))


@pytest.mark.parametrize(
    ("words", "bounds"),
    [
        ("Change from SEG 1,000-2,000 to SEG 1,500-3,000", (1500, 3000)),
        ("Change from 1,000 to 2,000 to 1,500 to 3,000", (1500, 3000)),
        ("Lower the upper bound from 2,000 to 1,800", (1000, 1800)),
        ("Change to SEG 1,100-2,000 in 2027", (1100, 2000)),
        ("Staff propose SEG 900-1,900 (percentile method)", (900, 1900)),
        ("No change; revisit in 2028", (1000, 2000)),
        ("Change to SEG 1.100-2.200", (1100, 2200)),
        ("Change to SEG 3,000-2,000", (2000, 3000)),
    ],
)
def test_the_first_cure_gives_the_likeliest_goal(write, area, words, bounds):
    findings = write("f.csv", f'{WORDS}Alder Creek,coho,"{words}"')
    stocks, _ = reviewed(area, findings, cures=first_cure(area, findings))
    assert stocks["Alder Creek coho"].finding.bounds == bounds


@pytest.mark.parametrize("words", ["Do not eliminate", "Not SEG 900-1,900"])
def test_the_opposite_of_what_is_said_is_never_offered(write, area, words):
    assert first_cure(area, write("f.csv", f'{WORDS}Alder Creek,coho,"{words}"')) == ["f.csv:skip=2"]


def test_a_first_finding_is_never_offered_as_a_header(write, area):
    findings = write("f.csv", "Birch River,Eliminate\nCedar Bay (odd),No change")
    (problem,) = messages([area], ["f.csv:read_as.A1=Stock"], findings=findings)[1]
    assert cures_in(problem) == []


def test_a_number_cut_at_its_comma_is_joined_again(write, area):
    findings = write("f.csv", FAULTS["cut at its comma"])
    stocks, _ = reviewed(area, findings, cures=first_cure(area, findings))
    assert stocks["Birch River coho"].finding.lower == 1200


def test_a_goal_in_thousands_draws_a_warning_until_it_is_multiplied(write, area):
    findings = write("f.csv", "In thousands\nSystem,Recommended lower\nBirch River,0.6")
    assert "is far from" in reviewed(area, findings)[1][0]
    stocks, warnings = reviewed(area, findings, cures=["f.csv:multiplier=1000"])
    assert (stocks["Birch River coho"].finding.lower, warnings) == (600, [])


@pytest.mark.parametrize(("words", "goal"), [("No change", "LB SEG 700"), ("Change to LB SEG 600", "LB SEG 700")])
def test_words_and_a_recommended_goal_beside_the_counts_must_agree(write, words, goal):
    table = f"System,Type,Lower,2023,2024,Recommended goal,Action\nBirch River,LB SEG,500,700,650,{goal},{words}\n"
    assert first_cure(write("area.csv", table)) == ["skip=F2"]
    paste_all([write("area.csv", table)])


def test_listings_under_two_rows_of_headers(write, area):
    stocks, warnings = reviewed(
        area, write("l.csv", f"Details,,,Board's action,\n{LISTINGS}Birch River,coho,Yield,2014,2020")
    )
    assert ([(each.since, each.until) for each in stocks["Birch River coho"].spec.listing], warnings) == (
        [(2014, 2020)],
        [],
    )


def test_all_of_a_tables_problems_come_together(write, area):
    rows = "Birtch River,coho,Eliminate\nAlder Creek,coho,Under review\nAlder Creek,sockeye,SEG 9,000-20,000"
    assert len(messages([area, write("f.csv", WORDS + rows)], [])[0].problems) == 3


def test_a_namesake_of_the_counts_takes_only_its_own_cures(write, area):
    findings = write("findings/area.csv", FAULTS["no such stock"])
    assert len(reviewed(area, findings, cures=first_cure(area, findings))[0]) == 5


COUNTS = [["System", "Species", "Type", "Lower", 2023, 2024], ["Birch River", "coho", "SEG", 500, 700, 650]]


def findings_of(words):
    return [["System", "Action"], ["Birch River", words]]


@pytest.mark.parametrize("sheet", ["Findings 2025", "Staff's $ = findings"])
def test_the_cures_of_one_sheet_leave_the_others_alone(tmp_path, sheet):
    book = workbook(tmp_path / "review.xlsx", Counts=COUNTS, **{sheet: findings_of("Under review")})
    paste_all([book], findings=book)
    stocks, _ = reviewed(book, findings=book, cures=first_cure(book, findings=book))
    assert stocks["Birch River coho"].escapement.values == {2023: 700, 2024: 650}


def test_one_sheet_of_findings_may_be_chosen(tmp_path):
    sheets = {"Draft": findings_of("Eliminate"), "Final": findings_of("Change to LB SEG 600")}
    book = workbook(tmp_path / "review.xlsx", Counts=COUNTS, **sheets)
    stocks, warnings = reviewed(book, findings=book, cures=["findings:sheet=Final"])
    assert (stocks["Birch River coho"].finding.lower, warnings) == (600, [])


def test_a_finding_that_is_struck_out_draws_a_warning(tmp_path, area):
    book = openpyxl.load_workbook(path := workbook(tmp_path / "f.xlsx", Findings=findings_of("Eliminate")))
    book.active["B2"].font = openpyxl.styles.Font(strike=True)
    book.save(path)
    assert "this is struck out, but used" in reviewed(area, path)[1][0]
    paste_all([area, path])


def test_leaving_out_a_struck_name_does_not_give_its_row_to_the_stock_above(tmp_path):
    path = workbook(tmp_path / "s.xlsx", Counts=[*COUNTS, ["Yew Slough", "coho", "OEG", 50, 70, 65]])
    book = openpyxl.load_workbook(path)
    book.active["A3"].font = openpyxl.styles.Font(strike=True)
    book.save(path)
    (stock,) = messages([path], cures_in(messages([path], [])[1][0])[0])[0].stocks
    assert (stock.name, len(stock.goals.goals), stock.indices) == ("Birch River", 1, ())


def test_every_cell_of_the_findings_is_in_the_ledger(write, area):
    table = "Findings of 2025\nSystem,Action,Reason\nCOHO SALMON\nBirch River a,Eliminate,No funds.\na New weir."
    loaded, said = messages([area, write("f.csv", table)], [])
    assert ([ledger.grid.path.name for ledger in loaded.ledgers], said) == (["area.csv", "f.csv"], [])
    assert unaccounted(loaded) == []


def test_the_cure_of_an_earlier_edition_leaves_the_table_alone(write, area, run, tmp_path):
    earlier = write("2023/area.csv", area_table().replace("1500,900,800", "1500,~900,800"))
    arguments = ("status", area, "--previous", earlier, "--format", "html", "--out", tmp_path / "out")
    (cure,) = cures_in(run(*arguments).errors)[0]
    assert cure.startswith("previous:")
    assert run(*arguments, "--set", cure).status == 0


def test_a_number_that_an_earlier_edition_does_not_explain_draws_a_warning(write, area, run, tmp_path):
    earlier = write("old.csv", area_table() + "\n,,,,,4500\n")
    result = run("status", area, "--previous", earlier, "--format", "html", "--out", tmp_path / "out")
    assert (result.status, cures_in(result.errors)) == (0, [["previous:quiet=cells.not-read"]])


@pytest.mark.parametrize("keys", ['[[goal]]\ntype = "BEG"\nlower = 450', "multiplier = 1000"])
def test_the_cures_of_a_stock_file_that_does_not_fit_its_row(write, area, keys):
    write("birch/counts.csv", "year,escapement\n2022,480\n2023,700\n")
    stock = write("birch/stock.toml", f'name = "Birch River"\nspecies = "coho"\nfile = "counts.csv"\n{keys}')
    (problem,) = messages([area, stock], [])[0].problems
    assert messages([area, stock], cures_in(problem)[0])[0].problems == []


@pytest.mark.parametrize("words", ["Drop the upper bound", "Remove upper bound", "Keep the type, and drop the range"])
def test_words_about_a_part_of_a_goal_are_not_taken_for_the_whole(write, area, words):
    findings = write("f.csv", f'{COLUMNS}Alder Creek,coho,"{words}",LB SEG,1000,,')
    assert reviewed(area, findings)[0]["Alder Creek coho"].finding.bounds == (1000,)
    assert first_cure(area, write("f.csv", f'{WORDS}Alder Creek,coho,"{words}"')) == ["f.csv:skip=2"]


@pytest.mark.parametrize(
    "rows",
    [
        "Birch River,Change to LB SEG 600\nCedar Bay (odd),No change",
        "Birch River,coho,Change to LB SEG 600,More years\nAlder Creek,coho,No change,",
        "Birch River,coho,Raise the lower bound to 600",
        "Birch River,coho,LB SEG,600,\nAlder Creek,coho,SEG,900,1800",
    ],
)
def test_findings_with_no_row_of_headers_keep_their_first_row(write, area, rows):
    findings = write("f.csv", rows)
    paste_all([area], findings=findings)
    stocks, warnings = reviewed(area, findings=findings, cures=first_cure(area, findings=findings))
    assert (stocks["Birch River coho"].finding.bounds, warnings) == ((600,), [])


def test_listings_with_no_row_of_headers(write, area):
    listings = write("l.csv", "Birch River,coho,Yield,2014,2020")
    stocks, _ = reviewed(area, listings, cures=first_cure(area, findings=listings))
    assert [(each.since, each.until) for each in stocks["Birch River coho"].spec.listing] == [(2014, 2020)]
