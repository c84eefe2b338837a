"""Broods that are not all back are left out, and a real collapse is not."""

from pathlib import Path

import pytest

from escgoal.data.load import load_stocks
from tests.data.helpers import cures_in, messages
from tests.helpers import one

WHOLE = [16654, 20727, 30522, 16379, 11341, 9275, 16637, 13464, 15606, 17039, 12503, 17431]


def table(write, last_returns, later_counts=0):
    """Twelve whole broods from 2000, then these, then years with spawners alone."""
    returns = [*WHOLE, *last_returns, *[""] * later_counts]
    rows = [f"{2000 + t},{7000 + 370 * (t % 7)},{fish}\n" for t, fish in enumerate(returns)]
    return write("alder.csv", "brood year,spawners,recruits\n" + "".join(rows))


def read(path, species=None):
    loaded = load_stocks([path], {"species": species} if species else {})
    return loaded.stocks[0].brood_table, loaded.warnings


def test_the_last_two_broods_of_the_case_are_left_out_and_the_one_before_is_doubted():
    broods, warnings = read(Path(__file__).parents[1] / "analyses/cases/partial-last-brood")
    assert (broods.left_out["incomplete"], broods.doubtful) == ([2020, 2021], (2019,))
    assert "the returns from 2020-2021 are left out" in warnings[0]


@pytest.mark.parametrize(
    ("species", "left_out"), [("sockeye", [2012, 2013, 2014]), ("chum", [2013, 2014]), ("chinook", [2012, 2013, 2014])]
)
def test_a_brood_of_jacks_dates_the_returns_by_the_species_ages(write, species, left_out):
    broods, _ = read(table(write, [14_000, 6_000, 40], later_counts=3), species)
    assert broods.left_out["incomplete"] == left_out


@pytest.mark.parametrize(("species", "later_counts"), [("sockeye", 6), ("coho", 4), ("pink", 2)])
def test_a_collapse_that_has_had_time_to_return_is_kept_without_a_word(write, species, later_counts):
    loaded = load_stocks([table(write, [14_000, 6_000, 400], later_counts)], {"species": species})
    assert any(stock.brood_table.recruits.get(2014) == 400 for stock in loaded.stocks)
    assert not any("brood" in warning for warning in loaded.warnings)


def test_a_small_last_brood_that_nothing_dates_is_kept_and_doubted(write):
    broods, warnings = read(table(write, [14_000, 16_000, 900]), "sockeye")
    assert (broods.recruits[2014], broods.doubtful) == (900, (2014,))
    assert "may not be back yet" in warnings[0]


def test_each_cure_settles_the_matter(write):
    path = table(write, [14_000, 16_000, 900])
    ((leave_out, keep),) = map(cures_in, messages([path], [])[1])
    for cure, last in ((leave_out, 2013), (keep, 2014)):
        loaded, said = messages([path], cure)
        assert (said, max(loaded.stocks[0].brood_table.recruits)) == ([], last)


def test_a_calendar_year_with_no_fish_leaves_a_hole_in_each_brood_that_it_crosses(write):
    def at(age, year, fish):
        return 0 if year + age == 2010 else fish + 37 * (year % 5)

    rows = [(y, 7000 + 370 * (y % 7), at(4, y, 3000), at(5, y, 8000), at(6, y, 4000)) for y in range(1995, 2012)]
    text = "".join(",".join(map(str, (*row, sum(row[2:])))) + "\n" for row in rows)
    for header in ("age4,age5,age6", "young,middle,old"):
        path = write("alder.csv", f"brood year,spawners,{header},total return\n{text}")
        assert one(path, recruits__column="total return").brood_table.left_out["incomplete"] == [2004, 2005, 2006]


def test_the_coastwide_file_loses_kenais_young_broods_and_keeps_weavers_collapse(field_files):
    path = field_files / "AK-WCoast-Salmon-SR.csv"
    kenai, weaver = (one(path, where={"stock": name, "species": "Sockeye"}) for name in ("Kenai", "Weaver"))
    assert kenai.brood_table.left_out["incomplete"] == [2011, 2012, 2013]
    assert 2011 in weaver.brood_table.recruits
