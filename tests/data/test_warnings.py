"""Each warning's two examples, which are also its entry in the manual."""

import pytest

from escgoal.data.checks.registry import CHECKS, IF_RIGHT
from studies.warning_examples import entries

ENTRIES = entries()
each_entry = pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.name)


def test_every_check_has_examples():
    assert sorted(entry.name for entry in ENTRIES) == sorted(CHECKS)


@each_entry
def test_the_bad_example_draws_it_and_prints_its_name(entry, tmp_path):
    (warning,) = (each for each in entry.bad.warnings(tmp_path) if each.name == entry.name)
    assert warning.endswith(f"[{entry.name}]")


@each_entry
def test_the_good_example_draws_no_warning(entry, tmp_path):
    assert entry.good.warnings(tmp_path) == []


@each_entry
def test_each_choice_takes_it_away_and_one_only_silences_it(entry, tmp_path):
    (warning,) = (each for each in entry.bad.warnings(tmp_path) if each.name == entry.name)
    assert IF_RIGHT in [choice.label for choice in warning.choices]
    for choice in warning.choices:
        later = entry.bad.warnings(tmp_path, *choice.cure.assignments)
        assert [each for each in later if each.name in ("", entry.name)] == [], choice


def test_a_warning_is_silenced_for_one_table_alone(write, run):
    paths = [write(name, "Year,Escapement\n2021,5200\n2022,0\n") for name in ("a.csv", "b.csv")]
    errors = run("check", *paths, "--set", "a.csv:quiet=counts.zero").errors
    assert (errors.count("[counts.zero]"), "b.csv, row 3" in errors) == (1, True)


def test_a_name_that_no_warning_has_is_refused(read):
    (problem,) = read("Year,Escapement\n2021,5200\n", "quiet=counts.zeros").problems
    assert 'Did you mean "counts.zero"?' in problem
