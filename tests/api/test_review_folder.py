"""A review that is kept: escgoal new, check --save, and answers that outlast changes to the workbook."""

import json
import shutil
import tomllib

import openpyxl
import pytest

import escgoal
from tests.data.helpers import workbook

GOALS = [
    ["System", "Type", "Lower", "Upper", 2021, 2022, 2023, "Recommendation"],
    ["Alder River", "SEG", 3000, 6000, 4100, 5200, 3300, "No change"],
    ["Birch Creek", "SEG", 100, 300, 250, 90, 140, "Change to SEG 150-350"],
]
ALDER = [["Year", "Escapement"], [2019, 2900], [2020, 7400], [2021, 4100], [2022, 5200], [2023, 3300]]


@pytest.fixture(autouse=True)
def in_the_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def questions(run):
    return lambda: json.loads(run("check", "--json").out)["questions"]


@pytest.fixture
def answer(run, questions):
    def choose(position=0):
        options = (part for each in questions()[0]["choices"][position]["set"] for part in ("--set", each))
        assert "Saved in escgoal.toml" in run("check", "--save", *options).out

    return choose


def keys():
    with open("escgoal.toml", "rb") as file:  # noqa: PTH123
        return tomllib.load(file)


def counts(name):
    return next(stock for stock in escgoal.load() if stock.name.startswith(name)).escapement.values


def edit(path, sheet, change):
    book = openpyxl.load_workbook(path)
    change(book[sheet])
    book.save(path)


def test_new_lists_each_sheet_and_asks_whose_a_short_tab_is(run, answer, tmp_path):
    workbook("area.xlsx", Coho=GOALS, Alder=ALDER, Notes=[["Typed in May."]])
    assert run("new", "area.xlsx").status == 1
    assert [(table["sheet"], table["holds"]) for table in keys()["table"]] == [
        ("Coho", "goals"), ("Alder", "counts"), ("Notes", "nothing"),
    ]  # fmt: skip
    assert '#?   1. If it is "Alder River coho"' in (tmp_path / "escgoal.toml").read_text()
    answer()
    assert (len(escgoal.load()), list(counts("Alder"))) == (2, [2019, 2020, 2021, 2022, 2023])
    assert "#?" not in (tmp_path / "escgoal.toml").read_text()


def test_new_adds_to_a_file_and_keeps_every_line_of_it(run, write):
    own = '# Ours\r\n[memo]\r\nsubject = "Goals"  # as agreed\r\n'
    file = write("escgoal.toml", own)
    workbook("area.xlsx", Coho=GOALS)
    write("data/reasons.csv", "System,Reason\nBirch Creek,A new weir.")
    for name in ("area.xlsx", "data/reasons.csv", "area.xlsx"):
        assert run("new", name).status == 0
    assert file.read_bytes().startswith(own.encode())
    assert [table["file"] for table in keys()["table"]] == ["area.xlsx", "data/reasons.csv"]
    assert escgoal.load()[1].spec.finding[0].reason == "A new weir."


@pytest.mark.parametrize("option", ["model.curv=ricker", "escapement.column=Nothing", "other.csv:skip=3"])
def test_a_key_that_is_at_fault_is_not_saved(run, write, option):
    run("new", write("alder.csv", "Year,Escapement\n2021,4100\n2022,5200"))
    before = keys()
    result = run("check", "--save", "--set", option)
    assert (result.status, "Nothing was saved." in result.errors, keys()) == (2, True, before)


def test_a_file_that_cannot_be_opened_starts_no_review(run, tmp_path):
    assert (run("new", "absent.xlsx").status, list(tmp_path.iterdir())) == (2, [])
    assert "escgoal new FILE" in run("build").errors
    assert "escgoal new FILE" in run("memo").errors


def test_saved_cells_follow_their_stock_and_year(run, questions):
    workbook("area.xlsx", Coho=GOALS)
    run("new", "area.xlsx", "--set", "read_as.F3=190", "--set", "skip=E2")

    def next_year(sheet):
        sheet.insert_cols(5)
        sheet.insert_rows(2)
        for row, count in ((1, 2020), (3, 7400), (4, 111)):
            sheet.cell(row, 5, count)
        for column, value in enumerate(["Ash Lake", "SEG", 10, 30, 21, 22, 23, 24], 1):
            sheet.cell(2, column, value)

    edit("area.xlsx", "Coho", next_year)
    assert questions() == []
    assert counts("Birch") == {2020: 111, 2021: 250, 2022: 190, 2023: 140}
    assert counts("Alder") == {2020: 7400, 2022: 5200, 2023: 3300}


def test_a_saved_cell_that_has_been_retyped_is_asked_about(run, questions, answer):
    workbook("area.xlsx", Coho=GOALS)
    run("new", "area.xlsx", "--set", "read_as.F3=190")
    edit("area.xlsx", "Coho", lambda sheet: sheet.cell(3, 6, 205))
    assert 'held "90", and it now holds "205"' in questions()[0]["message"]
    answer(1)
    assert counts("Birch")[2022] == 205


def test_a_saved_block_takes_in_new_years_and_a_lettered_column_is_followed(run, questions):
    rows = [["Working"], [], ["Year", "Count", "Count"], *([year, 9, fish] for year, fish in ALDER[1:]), []]
    workbook("alder.xlsx", Alder=[*rows, ["Year", "Flow"], [2019, 3], [2020, 4]])
    run("new", "alder.xlsx", "--set", "range=A3:C8", "--set", "escapement.column=C")

    def next_year(sheet):
        sheet.insert_rows(9)
        sheet.insert_rows(1)
        sheet.insert_cols(2)
        sheet["B4"], sheet["A10"], sheet["D10"] = "Notes", 2024, 6100

    edit("alder.xlsx", "Alder", next_year)
    assert (questions(), counts("alder")) == ([], dict([*ALDER[1:], (2024, 6100)]))


def test_a_sheet_that_has_gone_is_asked_about(run, questions, answer):
    workbook("area.xlsx", Coho=GOALS, **{"Alder River": ALDER})
    run("new", "area.xlsx")
    edit("area.xlsx", "Alder River", lambda sheet: setattr(sheet, "title", "Alder weir"))
    assert 'has no sheet "Alder River" now' in questions()[0]["message"]
    answer()
    assert (questions(), counts("Alder")[2019]) == ([], 2900)


def test_a_header_that_has_gone_is_asked_about_and_no_harvest_is_offered(run, write, questions, answer):
    table = "Year,{},Tower,Sport harvest\n2021,4100,3900,200\n2022,5200,5000,300"
    run("new", write("alder.csv", table.format("Weir")), "--set", "escapement.column=Weir")
    write("alder.csv", table.format("Weir total"))
    (question,) = questions()
    assert 'the column "Weir", which escgoal.toml names, has gone' in question["message"]
    assert "harvest" not in str([choice["set"] for choice in question["choices"]])
    answer()
    assert counts("alder") == {2021: 4100, 2022: 5200}


def test_a_sheet_that_is_added_later_draws_a_warning(run):
    workbook("area.xlsx", Coho=GOALS)
    run("new", "area.xlsx")
    workbook("area.xlsx", Coho=GOALS, **{"Alder River": ALDER})
    warnings = json.loads(run("check", "--json").out)["warnings"]
    assert {each["name"] for each in warnings} == {"cells.sheet-not-read", "findings.no-reason"}
    run("check", "--save", "--set", "area.xlsx/Alder River:holds=counts")
    assert counts("Alder")[2019] == 2900


def test_two_versions_of_a_sheet_are_one_question(run, answer):
    workbook("alder.xlsx", Draft=ALDER, Final=[*ALDER, [2024, 6100]])
    assert run("new", "alder.xlsx").status == 1
    answer(1)
    assert ([table["holds"] for table in keys()["table"]], counts("alder")[2024]) == (["nothing", "counts"], 6100)


def test_a_table_takes_the_keys_of_a_stock_file_and_names_files_from_the_reviews_folder(write):
    write("data/both.csv", "Year,Alder,Birch\n2021,4100,250\n2022,5200,90")
    write("data/caught.csv", "Year,Troll\n2021,400\n2022,500")
    table = '[[table]]\nfile = "data/both.csv"\nname = "{0}"\nescapement.column = "{0}"\n'
    harvest = 'harvest = { file = "data/caught.csv", column = "Troll" }\n'
    write("escgoal.toml", table.format("Alder") + harvest + table.format("Birch"))
    alder, birch = escgoal.load()
    assert (alder.calendar.run, birch.escapement.values) == ({2021: 4500, 2022: 5700}, {2021: 250, 2022: 90})


def test_a_finding_in_the_file_joins_the_tables_and_a_contradiction_is_a_question(run, tmp_path, questions, answer):
    workbook("area.xlsx", Coho=GOALS)
    run("new", "area.xlsx")
    with (tmp_path / "escgoal.toml").open("a") as file:
        file.write('\n[[finding]]\nstock = "Birch Creek"\nreason = "A new weir."\n')
        file.write('\n[[finding]]\nstock = "Alder River"\nlower = 2500\nupper = 5000\n')
    (question,) = questions()
    assert "(SEG 2,500-5,000) differs from the one already given (SEG 3,000-6,000)" in question["message"]
    answer(1)
    alder, birch = escgoal.load()
    assert (alder.finding.bounds, birch.finding.bounds) == ((2500, 5000), (150, 350))
    assert birch.spec.finding[0].reason == "A new weir."


def test_southeast_needs_few_answers_and_none_after_a_year_is_added(run, field_files, questions, answer):
    shutil.copyfile(field_files / "southeast-review-2017/southeast-2017.xlsx", "area.xlsx")
    run("new", "area.xlsx")
    asked = []
    while left := questions():
        asked.append(left[0]["message"])
        answer()
    goal_sheets = ("Chinook", "Sockeye", "Coho", "Pink", "Chum")
    assert len(asked) <= 8
    assert not any(f'sheet "{sheet}"' in message for sheet in goal_sheets for message in asked)
    book = openpyxl.load_workbook("area.xlsx", rich_text=True)
    for sheet in (book[name] for name in goal_sheets):
        last = sheet.max_column
        sheet.insert_cols(last)
        for row in range(3, sheet.max_row + 1):
            sheet.cell(row, last, 2017 if row == 3 else sheet.cell(row, last - 2).value)
    book["Coho history"].append([2017, 517, 1204, 202, 956, 3281])
    book.save("area.xlsx")
    assert (questions(), len(escgoal.load())) == ([], 53)
    assert (counts("Auke")[1980], counts("Auke")[2017]) == (698, 517)


def test_what_a_review_saves_for_every_stock_does_not_reach_a_file_beside_it(write):
    write("alder.csv", "Year,Escapement\n2021,4100")
    write("escgoal.toml", '[[table]]\nfile = "alder.csv"\n[set]\nsource = "Our weir"')
    stocks = escgoal.load([".", write("birch.csv", "Year,Escapement\n2021,250")])
    assert [stock.spec.source for stock in stocks] == ["Our weir", None]
