"""Stock files beside their rows, notes, and the Board's goals."""

import pytest

from escgoal import InputError
from escgoal.analyses.goals import status
from escgoal.analyses.review.review import is_reanalysed, needs_analysis
from escgoal.reports.sections.names import full_name
from tests.reports.areas import area_table, reviewed

COUNTS = "year,escapement\n2015,1200\n2016,400\n2017,1800\n2018,1500\n2019,900\n2020,800\n2021,2500\n"
NAMED = 'name = "Alder Creek coho salmon"\nspecies = "coho"\nfile = "counts.csv"\n'


@pytest.fixture
def with_file(write):
    def load(keys=NAMED, counts=COUNTS, findings=None, **review):
        write("alder/counts.csv", counts)
        stocks, warnings = reviewed(write("area.csv", area_table(findings)), write("alder/stock.toml", keys), **review)
        return stocks, [warning for warning in warnings if "stock.toml" in warning]

    return load


def goal(lower, upper, extra=""):
    return f'[[goal]]\ntype = "SEG"\nlower = {lower}\nupper = {upper}\n{extra}\n'


def test_a_stock_file_takes_its_rows_place_goal_and_later_counts(with_file):
    stocks, warnings = with_file(findings={"Alder Creek": "Change to SEG 800-1,800"})
    alder = stocks["Alder Creek coho"]
    assert (len(stocks), next(iter(stocks)), warnings) == (6, "Alder Creek coho", [])
    assert (alder.goals.current.bounds, alder.finding.bounds, alder.years[-1]) == ((1000, 2000), (800, 1800), 2024)
    assert status.in_force(alder).below == [2016, 2019, 2020, 2022, 2023, 2024]


def test_counts_that_disagree_are_named_and_the_rows_judge(with_file):
    stocks, (warning,) = with_file(counts=COUNTS.replace("2019,900", "2019,1050"))
    assert "for 2019 differ from those of its row" in warning
    assert "(1,050 against 900 in 2019)" in warning
    assert 2019 in status.in_force(stocks["Alder Creek coho"]).below


def test_the_rows_goal_is_in_the_series_that_matches_its_counts(with_file):
    counts = "year,total,aerial\n2018,6000,1500\n2019,3500,900\n2020,3300,800\n"
    keys = NAMED + 'escapement.column = "total"\nindex = [{ name = "aerial survey", column = "aerial" }]\n'
    stocks, _ = with_file(keys, counts, {"Alder Creek": "Expand to total escapement, SEG 4,000-8,000"})
    alder = stocks["Alder Creek coho"]
    assert (alder.goals.current.units, alder.finding.units) == ("aerial survey", "spawners")
    assert status.against(alder, alder.finding).below == [2019, 2020]


def test_an_earlier_goal_in_the_file_extends_the_history(with_file):
    stocks, warnings = with_file(NAMED + goal(500, 900, "since = 2001\nuntil = 2009"))
    assert ([each.lower for each in stocks["Alder Creek coho"].goals.goals], warnings) == ([500, 1000], [])
    _, (warning,) = with_file(NAMED + goal(500, 900, "since = 2001"))
    assert "is read as replaced" in warning


@pytest.mark.parametrize(
    ("keys", "counts", "message"),
    [
        (NAMED + goal(1000, 2500), COUNTS, "its goal, SEG 1,000-2,500, is not that of its row"),
        (NAMED + goal(1000, 2000, "since = 2015"), COUNTS, "is not that of its row"),
        (NAMED, "year,escapement\n2018,15\n2019,9\n2020,8\n", "its counts are far from those of its row"),
        ('name = "Alder Creek"\nfile = "counts.csv"\n', COUNTS, "Say which, by its species"),
        (
            NAMED + goal(1000, 2000) + "[finding]\nremove = true\n",
            COUNTS,
            "differs from the one already given (eliminate)",
        ),
    ],
)
def test_a_stock_file_that_contradicts_its_row_stops_the_run(with_file, keys, counts, message):
    with pytest.raises(InputError) as raised:
        with_file(keys, counts, {"Alder Creek": "No change"})
    assert message in str(raised.value)


def test_a_stock_file_that_names_no_row_is_another_stock_with_a_warning(with_file):
    stocks, (warning,) = with_file(NAMED.replace("Alder", "Adler"))
    assert len(stocks) == 7
    assert 'If it is "Alder Creek coho"' in warning


def test_notes_make_counts_preliminary_or_leave_them_unjudged(with_file):
    keys = NAMED + '[[note]]\ntext = "Not comparable: a new site."\nyears = [2019, 2020]\n'
    stocks, _ = with_file(keys, preliminary=[2024])
    alder = stocks["Alder Creek coho"]
    assert (status.in_force(alder).below, alder.spec.preliminary) == ([2016, 2022, 2023, 2024], [2024])


def test_an_inriver_goal_judges_only_a_stock_with_no_escapement_goal(write):
    write("counts.csv", COUNTS)
    inriver = 'file = "counts.csv"\n[[goal]]\ntype = "In-river"\nlower = 1600\nsince = 2019\n'
    (alone,) = reviewed(write("alone.toml", inriver))[0].values()
    (beside,) = reviewed(write("beside.toml", inriver + goal(850, 2000, "since = 2010")))[0].values()
    assert (status.in_force(alone).below, status.in_force(beside).below) == ([2019, 2020], [2016, 2020])
    assert [each.type for each in beside.goals.standing()] == ["SEG", "inriver"]


@pytest.mark.parametrize("own_goal", ["", 'goal = [{ type = "inriver", lower = 3000, since = 2015 }]\n'])
def test_a_rows_inriver_goal_is_judged_on_the_files_inriver_count(write, own_goal):
    write("elder/counts.csv", "year,escapement,sonar\n2022,1500,3500\n2023,1500,2500\n2024,1500,3100\n")
    keys = 'name = "Elder River"\nspecies = "sockeye"\nfile = "counts.csv"\n'
    keys += 'escapement.column = "escapement"\ninriver.column = "sonar"\n'
    rows = f"Elder River,1000,2000,SEG,2010{',1500' * 7}\n,3000,,Inriver,2015\n"
    stocks, _ = reviewed(write("area.csv", area_table() + rows), write("elder/stock.toml", keys + own_goal))
    elder = stocks["Elder River sockeye"]
    assert (status.of_series(elder, "inriver").below, status.in_force(elder).below) == ([2023], [])


@pytest.mark.parametrize("system", ["Elder River late run", "Elder"])
def test_a_name_that_ends_in_a_bare_species_is_written_in_full(write, system):
    write("elder/counts.csv", COUNTS)
    keys = f'name = "{system} chinook"\nspecies = "chinook"\nfile = "counts.csv"\n'
    (stock,) = reviewed(write("elder/stock.toml", keys))[0].values()
    assert full_name(stock) == f"{system} Chinook salmon"


HISTORY = "Year,Birch River,Alder Lake\n2016,610,1300\n2017,350,1700\n2018,300,1500\n2019,400,900\n2020,455,800\n"


def test_a_table_of_longer_records_adds_years_to_its_rows_and_no_stock(write):
    history = write("history.csv", HISTORY.replace("Alder Lake", "Dogwood Lake"))
    stocks, warnings = reviewed(write("area.csv", area_table({"Birch River": "Eliminate"})), history)
    birch = stocks["Birch River coho"]
    assert (len(stocks), needs_analysis(birch), is_reanalysed(birch)) == (6, False, False)
    assert list(birch.escapement.values.values()) == [610, 350, 300, 400, 450, 520, 480, 700, 650]
    assert any("(455 against 450 in 2020). These are not used." in warning for warning in warnings)


def test_a_record_under_another_name_joins_the_row_that_the_user_chooses(write):
    paths = write("area.csv", area_table({})), write("history.csv", HISTORY)
    (warning,) = (each for each in reviewed(*paths)[1] if each.name == "joining.no-row")
    assert warning.choices[0].label == 'If it is "Alder Creek coho"'
    stocks, _ = reviewed(*paths, cures=warning.choices[0].cure.assignments)
    assert (len(stocks), stocks["Alder Creek coho"].escapement.values[2016]) == (6, 1300)


def test_a_record_joins_counts_whose_goals_are_in_a_table_of_their_own(write):
    counts = write("counts.csv", "Stock,Year,Escapement\nBirch River,2019,400\nBirch River,2020,455\nElm Creek,2020,9")
    goals = write("goals.csv", "Stock,Type,Lower\nBirch River,SEG,500\nElm Creek,SEG,5")
    stocks, _ = reviewed(counts, goals, write("birch river.csv", "Year,Escapement\n2018,300\n2019,400"))
    assert stocks["Birch River"].escapement.values == {2018: 300, 2019: 400, 2020: 455}


def test_a_table_of_reasons_joins_the_findings_and_a_second_reason_is_a_question(write):
    area = write("area.csv", area_table({"Birch River": "Eliminate"}))
    reasons = write("reasons.csv", "System,Reason\nBirch River,The weir lost its funding.")
    birch = reviewed(area, reasons)[0]["Birch River coho"]
    assert (birch.remove_goal, birch.spec.finding[0].reason) == (True, "The weir lost its funding.")
    paths = area, reasons, write("more.csv", "System,Reason\nBirch River,A slide closed the road.")
    with pytest.raises(InputError) as refusal:
        reviewed(*paths)
    answers = [reviewed(*paths, cures=each.cure.assignments)[0] for each in refusal.value.problems[0].choices]
    assert [each["Birch River coho"].spec.finding[0].reason[:7] for each in answers] == ["The wei", "A slide"]
