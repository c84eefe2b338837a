"""Properties that hold for any layout."""

import random

import pytest

from escgoal.data.cells.ledger import Fate
from escgoal.data.load import load_stocks
from escgoal.problems import Message
from escgoal.reports.check.text import describe_ledger
from tests.data.helpers import unaccounted
from tests.data.layouts import random_layout, save

BATCHES, LAYOUTS_A_BATCH = 8, 60
PLANTED = 737_373


def seeds(batch):
    return range(batch * LAYOUTS_A_BATCH, (batch + 1) * LAYOUTS_A_BATCH)


def series_of(stock):
    found = {
        "escapement": stock.escapement.values,
        "run": stock.calendar.run,
        "recruits": stock.brood_table.recruits if stock.brood_table else {},
        "goal": dict(enumerate(stock.goals.current.bounds)) if stock.goals.goals else {},
    }
    return {name: values for name, values in found.items() if values}


@pytest.mark.parametrize("batch", range(BATCHES))
def test_known_stocks_are_read_exactly_or_refused_with_the_cell_named(tmp_path, batch):
    for seed in seeds(batch):
        rng = random.Random(seed)
        layout = random_layout(rng)
        loaded = load_stocks([save(layout.rows, tmp_path, rng)])
        read = {stock.name: series_of(stock) for stock in loaded.stocks}
        assert read == {name: layout.truth.get(name) for name in read}, seed
        assert all(isinstance(problem, Message) and problem.place.row is not None for problem in loaded.problems), seed
        assert loaded.problems or (set(read), unaccounted(loaded)) == (set(layout.truth), []), seed
        said = [*loaded.problems, *loaded.warnings]
        assert not said or layout.has_other_numbers or layout.has_a_slip, (seed, said)


@pytest.mark.parametrize("batch", range(BATCHES))
def test_the_ledger_accounts_for_a_number_put_anywhere(tmp_path, batch):
    """It is refused, used, a header or warned of, or else check says that it was left out."""
    for seed in seeds(batch):
        rng = random.Random(seed)
        rows = [*random_layout(rng).rows, [], []]
        row, column = rng.randrange(len(rows)), rng.randrange(max(map(len, rows)) + 2)
        rows[row] = [*rows[row], *[""] * (column + 1 - len(rows[row]))]
        rows[row][column] = PLANTED
        loaded = load_stocks([save(rows, tmp_path, rng)])
        (ledger,) = loaded.ledgers
        assert sum(ledger.tally().values()) == sum(cell != "" for cells in rows for cell in cells), seed
        if loaded.problems:
            continue
        entry = ledger.entry((row, column))
        assert unaccounted(loaded) == [], seed
        if entry.fate is Fate.USED:
            assert f"{PLANTED}" in repr(loaded.stocks) or loaded.warnings, (seed, entry)
        elif entry.fate is Fate.UNEXPLAINED:
            assert "cells.not-read" in [warning.name for warning in loaded.warnings], (seed, entry)
        else:
            assert entry.fate is Fate.HEADER or f", {entry.detail}" in describe_ledger(ledger), (seed, entry)
