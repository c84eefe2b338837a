"""Says how each stock was read, and what became of each sheet's cells."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from escgoal.data.cells.addresses import Address, areas, cell_name
from escgoal.data.cells.ledger import Entry, Fate, Ledger
from escgoal.data.cells.values import text_of
from escgoal.problems import Choice, as_message, listed, quoted, spans
from escgoal.reports.check.model_notes import model_notes
from escgoal.reports.typesetting.numbers import count, counted
from escgoal.stock import Stock
from escgoal.stock.annotations import Note
from escgoal.stock.goals import Goal
from escgoal.stock.series import extreme_years

_KINDS = {
    "state-space": "the state-space model",
    "brood-table": "the brood-table model",
    "none": "counts alone (a spawner-recruit model needs [recruits], or [[harvest]] and [ages])",
}
_REASONS = {
    "no spawners": "no complete count of spawners",
    "no return": "no return recorded",
    "zero spawners": "zero spawners, which has no logarithm",
    "zero return": "a return of zero, which has no logarithm",
}
FATES = {
    Fate.USED: "used",
    Fate.HEADER: "headers",
    Fate.NOTE: "titles and notes",
    Fate.CHECKED: "sums that were checked",
    Fate.PASSED_OVER: "passed over",
    Fate.NOT_CHOSEN: "not chosen",
    Fate.UNEXPLAINED: "not explained",
    Fate.UNREAD: "not reached",
}
_LEFT_OUT = (Fate.CHECKED, Fate.PASSED_OVER, Fate.NOT_CHOSEN, Fate.UNEXPLAINED)
_MOST_CELLS_PLACED = 200_000
_MOST_AREAS = 6
_MOST_SERIES = 3
_SMALLEST_ROUNDED = 100
NONE_OF_THESE = "If none of these is right, change the table itself, or name its columns in a stock file."


def describe(stock: Stock) -> str:
    return "\n".join(_lines(stock))


def overview(stocks: Sequence[Stock]) -> str:
    """A line for each stock: its counts, in the units of its goal."""
    rows: list[tuple[str, ...]] = [("Stock", "Years", "First", "Last", "Smallest", "Largest", "Goal", "Also")]
    for stock in stocks:
        goal = stock.goals.current
        counts = stock.counts(goal.units if goal else stock.units).values
        years = f"{min(counts)}-{max(counts)}" if counts else "none"
        figures = [figure(counts[year]) for year in extreme_years(counts)] if counts else [""] * 4
        others = dict.fromkeys(name.partition(":")[0] for name in stock.series if name != "escapement")
        species = "" if (stock.species or "") in stock.name.casefold() else f" {stock.species}"
        rows.append((stock.name + species, years, *figures, _goal(goal) if goal else "", ", ".join(others)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    aligned = (
        "  ".join(f"{text:{side}{width}}" for text, side, width in zip(row, "<<>>>><<", widths, strict=True))
        for row in rows
    )
    return "\n".join(line.rstrip() for line in aligned)


def extremes(by_year: Mapping[int, float]) -> str:
    named = zip(("first", "last", "smallest", "largest"), extreme_years(by_year), strict=True)
    return ", ".join(f"{which} {figure(by_year[year])} ({year})" for which, year in named)


def figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= _SMALLEST_ROUNDED else f"{value:.3g}"


def _goal(goal: Goal) -> str:
    return f"{goal.type} {'-'.join(map(count, goal.bounds))}" + (" or more" if goal.upper is None else "")


def question(problem: str) -> str:
    """A problem with each choice on a line of its own, over the values that it would give."""
    asked = as_message(problem)
    if not any(choice.values for choice in asked.choices):
        return problem
    lines = [asked.statement]
    for number, choice in enumerate(asked.choices, 1):
        lines.append(f"  {number}. {choice.label}, {choice.cure}")
        lines += [f"       {line}" for line in what_it_gives(choice)]
    return "\n".join([*lines, f"  {len(asked.choices) + 1}. {NONE_OF_THESE}"])


def what_it_gives(choice: Choice) -> list[str]:
    stocks = list(dict.fromkeys(each.stock for each in choice.values))
    of_many = [next(each for each in choice.values if each.stock == name) for name in stocks[:_MOST_SERIES]]
    lines = [
        f"{each.stock if len(stocks) > 1 else each.series}: {extremes(each.by_year)}"
        for each in (of_many if len(stocks) > 1 else choice.values[:_MOST_SERIES])
    ]
    lines += [f"and {counted(len(stocks) - _MOST_SERIES, 'more stock')}"] if len(stocks) > _MOST_SERIES else []
    lines += [
        f"It draws the warning {name}." for name in dict.fromkeys(as_message(each).name for each in choice.warnings)
    ]
    return [*lines, "Another question follows."] if choice.asks_more else lines


def _lines(stock: Stock) -> Iterator[str]:
    years = stock.years
    if stock.has_counts:
        yield f"{stock.name}: {years[0]}-{years[-1]}, analysed by {_KINDS[stock.kind]}"
    else:
        yield f"{stock.name}: no counts"
    last_of = {reading.table: reading for reading in stock.readings}
    for table, readings in groupby(stock.readings, key=lambda reading: reading.table):
        yield f"  {table}"
        for reading in readings:
            yield f'    "{reading.column}" is {reading.role}: {_covered(reading.years, stock.step)}'
            if reading.values:
                yield f"      {extremes(reading.values)}"
            if reading is last_of[table] and stock.unread.get(table):
                yield f"    not used: {', '.join(stock.unread[table])}"
    yield from _broods(stock)
    for goal in stock.goals.goals:
        dates = (f" since {goal.since}" if goal.since else "") + (f" until {goal.until}" if goal.until else "")
        yield f"  Goal: {_goal(goal)} ({goal.measure or goal.units}){dates}"
    if stock.escapement.minimums:
        yield f"  Incomplete counts, left out of any fit: {listed(stock.escapement.minimums)}"
    yield from _annotations(stock)
    yield from (f"  Note: {note}" for note in stock.notes)
    if stock.has_counts:
        yield from (f"  {line}" for line in model_notes(stock))


def _covered(years: tuple[int, ...], step: int) -> str:
    if not years:
        return "no values"
    gaps = set(range(years[0], years[-1], step)) - set(years)
    covered = f"{counted(len(years), 'year')}, {years[0]}-{years[-1]}"
    return covered + (f"; gaps {', '.join(spans(gaps, step))}" if gaps else "")


def _annotations(stock: Stock) -> Iterator[str]:
    noted = stock.annotations
    groups = {"its species": noted.on_species, "its area": noted.on_area, "the stock": noted.on_stock}
    places = [
        (place, note)
        for place, notes in (groups | {"its goal": noted.on_goal + noted.on_boards_goal}).items()
        for note in notes
    ]
    years: dict[Note, list[int]] = {}
    for year, notes in noted.on_years.items():
        for note in notes:
            years.setdefault(note, []).append(year)
    for place, note in (*places, *((listed(own), note) for note, own in years.items())):
        name = f"Footnote {note.mark}".strip()
        yield f"  {name} on {place}: {note.text or 'the table does not explain it.'}"
    yield from (f"  {kind.capitalize()}: {entry.text}" for kind, entry in noted.entries.items())


def _broods(stock: Stock) -> Iterator[str]:
    if not (table := stock.brood_table):
        return
    use = "; the state-space model does not need it" if stock.kind == "state-space" else ""
    yield f"  Brood table: {counted(len(stock.pairs), 'usable brood')}{use}"
    for reason, years in table.left_out.items():
        if reason != "incomplete":
            yield f"    left out, {_REASONS[reason]}: {listed(years)}"
    for brood in table.broods:
        if brood.lacking:
            yield f"    left out, incomplete: {brood.year} lacks {_ages(brood.lacking)}"
    if table.completed:
        yield f"    completed with the usual return of a minor age: {listed(table.completed)}"
    if stock.calendar.averaged and table.built:
        yield f"    average ages stand in for unsampled years: {listed(stock.calendar.averaged)}"


def _ages(labels: tuple[str, ...]) -> str:
    """A part of a return whose age is not known goes by its header."""
    return f"age {', '.join(labels)}" if all(label[:1].isdigit() for label in labels) else ", ".join(labels)


def counts_by_fate(tally: dict[Entry, int]) -> dict[Fate, int]:
    counts = {fate: sum(cells for entry, cells in tally.items() if entry.fate is fate) for fate in FATES}
    return {fate: cells for fate, cells in counts.items() if cells}


def was_read(ledger: Ledger) -> bool:
    return ledger.has(Fate.HEADER) or ledger.has(Fate.USED)


def describe_ledgers(ledgers: Sequence[Ledger]) -> str:
    others = [
        each.grid.sheet for each in ledgers if each.grid.sheet and not was_read(each) and each.has(Fate.NOT_CHOSEN)
    ]
    lines = [describe_ledger(each) for each in ledgers if each.grid.sheet not in others]
    return "\n".join([*lines, f"Sheets that were not read: {quoted(others, len(others))}"] if others else lines)


def describe_ledger(ledger: Ledger) -> str:
    """How many cells met each fate, and where those are that were left out, with the reason."""
    tally = ledger.tally()
    counts = ", ".join(f"{cells:,} {FATES[fate]}" for fate, cells in counts_by_fate(tally).items())
    lines = [f"Cells of {ledger.grid.label}: {counts or 'none'}"]
    places: dict[tuple[Fate, str], list[Address]] = {}
    if sum(tally.values()) <= _MOST_CELLS_PLACED:
        for address in ledger.filled():
            if (entry := ledger.entry(address)) and entry.fate in _LEFT_OUT:
                places.setdefault((entry.fate, entry.detail), []).append(address)
    for (fate, detail), addresses in places.items():
        found = list(map(str, areas(addresses)))
        more = f" and {len(found) - _MOST_AREAS:,} more" if len(found) > _MOST_AREAS else ""
        verdict = "checked" if fate is Fate.CHECKED else FATES[fate]
        lines.append(f"  {', '.join(found[:_MOST_AREAS])}{more}: {verdict}, {detail}")
    grid = ledger.grid
    if not grid.formatting_known and Fate.USED in counts_by_fate(tally):
        lines.append(
            "  This older kind of workbook does not show struck-out, hidden or raised text. An .xlsx file does."
        )
    lines += [
        f'  {cell_name(each)}: "{text_of(grid.cell(each))}" is read as "{text}"'
        for each, text in ledger.replaced.items()
    ]
    lines += [f'  {cell_name(each)}: the struck-out "{text}" is left out' for each, text in grid.deleted.items()]
    return "\n".join(lines)
