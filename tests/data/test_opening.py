"""Files that are damaged, oddly encoded or very large."""

import pytest
import xlsxwriter

from escgoal import files
from escgoal.data.cells import limits
from escgoal.data.load import load_stocks
from escgoal.spec.overrides import parse
from tests.data.helpers import counts, cures_in, only

NOTED = "year,notes,escapement\n2001,,4100\n2002,{},5200\n2003,{},3300\n2004,,6100\n"
FISH = {2001: 4100, 2002: 5200, 2003: 3300, 2004: 6100}


@pytest.mark.parametrize("notes", [('"weir out', ""), ('"', '"'), ('"weir out', '"tower"'), ("weir\0\0\0out", "")])
def test_damage_is_refused_and_once_accepted_costs_no_row(read, notes):
    (problem,) = read(NOTED.format(*notes)).problems
    assert "s.csv, row 3: " in problem
    assert only(read(NOTED.format(*notes), *cures_in(problem)[0])).escapement.values == FISH


def test_a_remark_of_two_lines_is_no_damage(read):
    assert only(read(NOTED.format('"Weir moved.\n2002 was its first year"', ""))).escapement.values == FISH


def test_damage_comes_with_the_files_other_problems(read):
    problems = read(NOTED.format('"weir out', "").replace("6100", "-5")).problems
    assert ["not closed" in problems[0], "negative" in problems[1]] == [True, True]


def test_a_damaged_count_is_never_read_as_a_number(read):
    (problem,) = read(NOTED.format("", "").replace("5200", "5\x00200"), "accept=C3").problems
    assert "is not a number" in problem


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_unicode_needs_no_mark(read, encoding):
    assert only(read(NOTED.format("", "").encode(encoding))).escapement.values == FISH


@pytest.mark.parametrize(("encoding", "name"), [("cp1251", "Озерная"), ("mac-roman", "Rivière Bleue")])
def test_a_code_page_can_be_named(read, encoding, name):
    table = f"stock,year,escapement\n{name},2001,5\n".encode(encoding)
    assert counts(read(table, f"encoding={encoding}")) == {name: {2001: 5}}


@pytest.mark.parametrize("name", ["klingon", "hex", "idna"])
def test_an_unknown_encoding_is_refused(read, name):
    assert "is no encoding" in read(NOTED.format("", ""), f"encoding={name}").problems[0]


def test_a_damaged_table_of_findings_is_refused(write, run):
    table = write("s.csv", "stock,year,escapement\nAlder,2001,5\n")
    findings = write("f.csv", 'stock,finding\nAlder,"No change\nBirch 2,No change\n')
    assert "f.csv, row 2: a quotation mark is not closed" in run("check", table, findings).errors


@pytest.fixture
def book(tmp_path):
    def written(*strays):
        with xlsxwriter.Workbook(tmp_path / "s.xlsx") as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_row("B3", ["Year", "Escapement"])
            for row, cells in enumerate(FISH.items(), 3):
                sheet.write_row(row, 1, cells)
            for name, value in strays:
                sheet.write(name, value)
        return tmp_path / "s.xlsx"

    return written


@pytest.mark.parametrize("limit", ["MAX_FILE_BYTES", "MAX_UNPACKED_BYTES", "MAX_ROWS", "MAX_CELLS"])
def test_the_cure_for_a_large_file_reads_it(book, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 5)
    (problem,) = load_stocks([book()]).problems
    (cure,) = cures_in(problem)
    assert only(load_stocks([book()], parse(cure))).escapement.values == FISH
    with files.confined():
        assert load_stocks([book()], parse(cure)).problems == [problem.statement]


def test_a_stray_cell_far_from_the_table_is_left_out(book):
    loaded = load_stocks([book(("XFD50000", 7))])
    assert counts(loaded) == {"s": FISH}
    assert loaded.ledgers[0].entry((49_999, 16_383)).detail == "under the table"
