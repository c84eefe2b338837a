import re
import shlex
from pathlib import Path

import openpyxl

from escgoal.api.checking import checked
from escgoal.data.cells.ledger import Fate
from escgoal.spec.overrides import parse

CASES = Path(__file__).parent / "cases"
SPAWNERS = [4100, 5200, 3300, 6100, 7400, 2900, 4800, 5600, 3900, 6800]
CATCH = [3000, 4400, 1900, 5200, 6900, 1500, 3700, 5000, 2600, 6100]
RETURNS = [9000, 11800, 2100, 10200, 9400, 7700, 12100, 4900, 8800, 10500]

_MOST_ROUNDS = 12
_OPTION = r"""--set "[^"]*\""""


def years_of(header, cells):
    """A table of ten years from 2001. `cells` gives a row's cells from its spawners, catch, return and number."""
    rows = (cells(s, c, r, i) for i, (s, c, r) in enumerate(zip(SPAWNERS, CATCH, RETURNS, strict=True)))
    return header + "\n" + "".join(f"{2001 + i},{','.join(map(str, row))}\n" for i, row in enumerate(rows))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def only(loaded):
    """The one stock of a file that reads with no problem and no warning."""
    assert (loaded.problems, loaded.warnings) == ([], [])
    (stock,) = loaded.stocks
    return stock


def counts(loaded):
    assert loaded.problems == []
    return {stock.name: stock.escapement.values for stock in loaded.stocks}


def goals(stock):
    return [(goal.type, goal.lower, goal.upper) for goal in stock.goals.goals]


def cures_in(message):
    """Each cure that a message offers, as the assignments that a shell would pass on."""
    offers = re.findall(rf"{_OPTION}(?: {_OPTION})*", message)
    assert sum(offer.count("--set") for offer in offers) == message.count("--set"), message
    return [[word for word in shlex.split(offer) if word != "--set"] for offer in offers]


def messages(paths, assignments, goals=None, findings=None):
    """What check reads, and the problems and warnings that it prints."""
    loaded = checked(paths, parse(assignments), goals, findings).loaded
    return loaded, [*loaded.problems, *(loaded.warnings if loaded.stocks else ())]


def paste_all(paths, goals=None, findings=None):
    """Pastes each cure of each message, and then follows first cures until the files read."""
    _, offered = messages(paths, [], goals, findings)
    assert offered
    for message in offered:
        assert cures_in(message), message
        for cure in cures_in(message):
            loaded, later = messages(paths, cure, goals, findings)
            assert message not in later, cure
            for _ in range(_MOST_ROUNDS):
                if loaded.problems:
                    assert cures_in(loaded.problems[0]), (cure, loaded.problems[0])
                    cure = [*cure, *cures_in(loaded.problems[0])[0]]
                    loaded, _ = messages(paths, cure, goals, findings)
            assert (bool(loaded.stocks), loaded.problems) == (True, []), cure


def unaccounted(loaded):
    """The entries of cells that no step of reading gave a fate of their own."""
    entries = (entry for ledger in loaded.ledgers for entry in ledger.tally())
    return [entry for entry in entries if entry.fate is Fate.UNREAD]
