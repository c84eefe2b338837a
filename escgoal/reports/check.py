"""Says how a stock was read, for `escgoal check`."""

from collections.abc import Iterator

from escgoal.data.problems import listed, spans
from escgoal.data.stock import Stock
from escgoal.reports.model_notes import model_notes
from escgoal.reports.numbers import count, counted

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


def describe(stock: Stock) -> str:
    return "\n".join(_lines(stock))


def _lines(stock: Stock) -> Iterator[str]:
    years = stock.years
    yield f"{stock.name}: {years[0]}-{years[-1]}, analysed by {_KINDS[stock.kind]}"
    table = None
    for reading in stock.readings:
        if reading.table != table:
            yield f"  {(table := reading.table)}"
        covered = "no values"
        if reading.years:
            gaps = set(range(reading.years[0], reading.years[-1], stock.step)) - set(reading.years)
            covered = f"{counted(len(reading.years), 'year')}, {reading.years[0]}-{reading.years[-1]}"
            covered += f"; gaps {', '.join(spans(gaps, stock.step))}" if gaps else ""
        yield f'    "{reading.column}" is {reading.role}: {covered}'
        if reading is [other for other in stock.readings if other.table == table][-1] and stock.unread.get(table):
            yield f"    not used: {', '.join(stock.unread[table])}"
    yield from _broods(stock)
    for goal in stock.goals.goals:
        dates = (f" since {goal.since}" if goal.since else "") + (f" until {goal.until}" if goal.until else "")
        bounds = "-".join(map(count, goal.bounds)) + (" or more" if goal.upper is None else "")
        yield f"  Goal: {goal.type} {bounds} ({goal.measure or goal.units}){dates}"
    if stock.escapement.minimums:
        yield f"  Incomplete counts, left out of any fit: {listed(stock.escapement.minimums)}"
    yield from (f"  Note: {note}" for note in stock.notes)
    yield from (f"  {line}" for line in model_notes(stock))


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
            yield f"    left out, incomplete: {brood.year} lacks age {', '.join(brood.lacking)}"
    if table.completed:
        yield f"    completed with the mean return of a minor age: {listed(table.completed)}"
    if stock.calendar.averaged and table.built:
        yield f"    average ages stand in for unsampled years: {listed(stock.calendar.averaged)}"
