"""Stocks that lack part of their data, or that may be no stocks of their own."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from escgoal.data.checks.registry import IF_RIGHT, RunRead, StockRead, TableRead, check
from escgoal.data.layouts import headers
from escgoal.problems import Cure, Message, at, listed, quoted
from escgoal.spec.stock import Recruits
from escgoal.stock import Scenario, Stock
from escgoal.stock.names import NameKey

_NAMES_A_TOTAL = re.compile(r"\b(sub)?total\b|^all (stocks|streams|systems|rivers)\b", re.IGNORECASE)
# A slip in a name parts a few rows from their stock, so the smallest stocks are the ones compared with the others.
_MOST_COMPARED = 100
_NEARLY_THE_SAME = 0.85


def _about_broods(read: StockRead, years: tuple[int, ...], words: str, *, are_used: bool) -> Iterator[Message]:
    years = tuple(year for year in years if read.stock.modelled(year))
    for series in (each for each in read.sources.series_read if isinstance(each.keys, Recruits) and years):
        table, rows = series.table, [series.reader.rows[year] for year in years]
        earlier = [series.reader.rows[year] for year in series.values if year < min(years)][-1:]
        leave_out = series.skip(rows) + (table.cure("accept", earlier, series.column) if earlier else Cure())
        choices = {
            "To leave them out": leave_out if are_used else None,
            IF_RIGHT: table.cure("accept", rows[-1:], series.column),
        }
        yield at(table.place(rows[-1], series.column), f"the returns from {listed(years)} {words}", choices)


@check(StockRead)
def young_broods(read: StockRead) -> Iterator[Message]:
    years = read.stock.brood_table.young if read.stock.brood_table else ()
    return _about_broods(read, years, "are left out, as only the first fish of those broods.", are_used=False)


@check(StockRead)
def doubtful_broods(read: StockRead) -> Iterator[Message]:
    years = read.stock.brood_table.doubtful if read.stock.brood_table else ()
    return _about_broods(read, years, "are used, but their older fish may not be back yet.", are_used=True)


@check(StockRead)
def stream_missing(read: StockRead) -> Iterator[Message]:
    if (lacking := read.sources.streams_lacking) and (keys := read.stock.spec.escapement):
        years = listed({year for own in lacking.values() for year in own})
        words = f"the sums of {years} lack a count from {quoted(lacking)}, so they are read as incomplete."
        ways, cure = {"To fill them in": "together", "To take them as they are": "none"}, read.draft.cures.set
        choices = {} if keys.impute else {label: cure("escapement.impute", way) for label, way in ways.items()}
        no_past = " There is no count up to then to fill them from. Give such a stream its escapement.stream_years."
        yield at(read.place, words + no_past * bool(keys.impute), choices)


@check(StockRead)
def empty_beside_count(read: StockRead) -> Iterator[Message]:
    keys, readings = read.stock.spec.escapement, read.stock.readings
    counted = {year for each in readings if each.role == "escapement" for year, fish in each.values.items() if fish}
    for each in readings if keys else ():
        is_hatchery = each.role.startswith("hatchery-origin")
        if (is_hatchery or each.role == "harvest above the count") and (blank := counted - set(each.years)):
            result = "have no hatchery share of their own" if is_hatchery else "have no escapement"
            words = f'"{each.column}" is empty in {listed(blank)}, so those years {result}. Write 0 if there were none.'
            yield at(read.place, words)


@check(RunRead)
def no_counts(run: RunRead) -> Iterator[Message]:
    for origin in dict.fromkeys(stock.origin for stock in run.stocks if not stock.has_counts):
        names = [stock.name for stock in run.stocks if stock.origin == origin and not stock.has_counts]
        yield at(origin, f"{quoted(names)} {'have' if names[1:] else 'has'} no counts, so no year is judged.")


@check(TableRead)
def not_a_stock(read: TableRead) -> Iterator[Message]:
    """A row with no name, or one that is named as a total or as something said of the stock above."""
    table = read.table
    for stock, draft in read.stocks if len(read.stocks) > 1 and table.year_column is not None and table.labels else ():
        name, is_total = draft.member.stock, not stock.goals.goals and _NAMES_A_TOTAL.search(stock.name)
        if "stock" in table.labels and (is_total or not name or headers.names_no_stock(name)):
            numbers = sorted({line.number for row in draft.member.rows for line in row.lines or [row]})
            skip = table.cures.skip_rows(numbers)
            words = f"a row {f'named {quoted([name])}' if name else 'with no name'} is read as a stock of its own."
            yield at(table.sheet.place(numbers[0] - 1), words, {"If it is none": skip})


@check(TableRead)
def similar_names(read: TableRead) -> Iterator[Message]:
    """Two names that are nearly the same, and never share a year."""
    table, drafts = read.table, {stock.id: draft for stock, draft in read.stocks}
    counted = (
        stock
        for stock, _ in read.stocks
        if stock.escapement and "stock" in table.labels and table.year_column is not None
    )
    fewest_first = sorted(counted, key=lambda stock: len(stock.escapement.years))
    by_name = {_plain_name(stock): stock for stock in fewest_first}
    for stock in fewest_first[:_MOST_COMPARED]:
        near = (by_name[name] for name in get_close_matches(_plain_name(stock), by_name, 3, _NEARLY_THE_SAME))
        for other in (each for each in near if _is_part_of(stock, each)):
            row, column, meant = drafts[stock.id].member.rows[0], table.labels["stock"], drafts[other.id].member.stock
            can_mend = meant != drafts[stock.id].member.stock and table.addresses(row, column)
            words = f'"{stock.name}" is read as a stock of its own, but may be "{other.name}".'
            yield at(
                table.place(row, column), words, {"If so": table.read_as(row, column, meant) if can_mend else None}
            )


def _plain_name(stock: Stock) -> str:
    """Without a last letter that may be the mark of a note that the table lacks."""
    return re.sub(r" [a-z]$", "", stock.key.system)


def _is_part_of(stock: Stock, other: Stock) -> bool:
    years, others = stock.escapement.years, other.escapement.years
    is_lesser = (len(years), stock.name) < (len(others), other.name) and set(years).isdisjoint(others)
    same_numbers = re.findall(r"\d+", stock.name) == re.findall(r"\d+", other.name)
    areas = {area.casefold() for area in (stock.spec.area, other.spec.area) if area}
    return is_lesser and same_numbers and len(areas) < 2 and stock.key.fits(other.key._replace(system=stock.key.system))


@check(RunRead)
def namesakes(run: RunRead) -> Iterator[Message]:
    """Two tables that name one stock make two stocks. A stock file is left alone: a review joins it to its row."""
    first: dict[tuple[NameKey, str], Stock] = {}
    for stock in (stock for stock in run.stocks if stock.table_name):
        other = first.setdefault((stock.key, (stock.spec.area or "").casefold()), stock)
        if (other.origin, other.sheet_found) != (stock.origin, stock.sheet_found):
            where = other.readings[0].table if other.readings else other.origin
            words = f'this is read apart from "{other.name}" of {where}. If they are one stock, give it one table.'
            yield at(f'{stock.origin}, stock "{stock.name}"', words)


@check(Stock)
def idle_scenario(stock: Stock) -> Iterator[Message]:
    for scenario in (each for each in stock.scenarios if _is_idle(each, stock)):
        words = (
            f'the scenario "{scenario.name}" is the same as the main analysis, and tests nothing. Change or remove it.'
        )
        yield at(stock.origin, words)


def _is_idle(scenario: Scenario, stock: Stock) -> bool:
    own = {key.partition(".")[0] for key in scenario.changes}
    return all(getattr(scenario.stock.spec, key, None) == getattr(stock.spec, key, None) for key in own)
