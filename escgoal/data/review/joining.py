"""Joins a reanalysed stock's file to its row in the area's table.

The file gives the data to analyse. The row gives the goal, the notes, and the counts that judge its years.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from escgoal.data.review.goals import with_keys
from escgoal.data.review.naming import Named
from escgoal.data.review.statements import in_words, with_method
from escgoal.problems import Choices, InputError, Problems, at
from escgoal.spec import goals as keys
from escgoal.spec.cures import Cures
from escgoal.stock import Stock
from escgoal.stock.goals import FEMALES, INRIVER, SPAWNERS, Goal
from escgoal.stock.series import ByYear

# Revisions are seldom this large in most years; an index beside a total, or thousands beside fish, always is.
_ANOTHER_MEASURE = 0.25


def is_row(stock: Stock) -> bool:
    """Whether the stock came from a table that names its stocks."""
    return stock.table_name is not None


@dataclass(frozen=True)
class Join:
    """A stock file among the `rows` of an area, for the checks. If one `row` is its own, they made one `stock`."""

    file: Stock
    rows: Sequence[Stock]
    row: Stock | None = None
    stock: Stock | None = None


def joined(stocks: Sequence[Stock], problems: Problems) -> tuple[list[Stock], list[Join]]:
    """The stocks, with each stock file in the place of its row."""
    rows = [stock for stock in stocks if is_row(stock)]
    files: dict[str, Stock] = {}
    result, joins = {stock.id: stock for stock in stocks}, []
    for stock in (stock for stock in stocks if rows and not is_row(stock)):
        with problems.gathered():
            name = Named.by_stock(stock)
            if (row := name.among(rows)) is None:
                joins.append(Join(stock, rows))
            elif row.id in files:
                problems.add(stock.origin, f'{files[row.id].origin} is also for "{name}". Name only one of the two.')
            else:
                files[row.id] = stock
                result[row.id] = _joined(stock, row)
                joins.append(Join(stock, rows, row, result[row.id]))
                del result[stock.id]
    return list(result.values()), joins


def _joined(stock: Stock, row: Stock) -> Stock:
    units = _units_of_row(stock, row)
    counts = row.counts(row.units)
    reported = keys.Reported(
        units=units,
        counts=counts.values | counts.minimums,
        incomplete=sorted(counts.minimums),
        missing=sorted(row.annotations.reasons),
    )
    method = row.spec.escapement.method if row.spec.escapement else None
    stock = with_keys(
        stock,
        goal=_goals(stock, row, units),
        species=stock.spec.species or row.spec.species,
        area=row.spec.area or stock.spec.area,
        demonstration=stock.spec.demonstration or row.spec.demonstration,
        reported=reported,
        **(with_method(stock, method) if method else {}),
    )
    # The folder of results keeps the file's name, unless that had to be numbered to differ from the row's.
    identity = row.id if stock.id.rpartition("-")[0] == row.id and stock.id[-1].isdecimal() else stock.id
    return replace(
        stock, id=identity, species=stock.species or row.species, table_name=row.table_name, annotations=row.annotations
    )


def _gaps(ours: ByYear, theirs: ByYear) -> list[float]:
    shared = [year for year in ours if year in theirs]
    return [abs(ours[year] - theirs[year]) / max(ours[year], theirs[year], 1) for year in shared]


def _units_of_row(stock: Stock, row: Stock) -> str:
    """Which of the file's series the row's counts, and so its goal, belong to."""
    counts = row.counts(row.units).values
    choices = [SPAWNERS, *(index.name for index in stock.indices), *([FEMALES] if stock.female_share else [])]
    own, theirs = stock.goals.current, row.goals.current
    row_is_inriver = theirs is not None and theirs.type == INRIVER
    if own and (own.type == INRIVER) == row_is_inriver:
        choices = [own.units]
    elif row_is_inriver and stock.inriver:
        choices = [count.name for count in stock.inriver]
    gaps = {units: median(found) for units in choices if (found := _gaps(stock.counts(units).values, counts))}
    if not gaps:
        if len(choices) > 1:
            words = (
                f"it shares no year's count with its row in {row.origin}, so the goal's units are not known. Give the "
                "current [[goal]] here, with its units."
            )
            raise InputError(at(stock.origin, words, _apart(stock)))
        return choices[0]
    units = min(gaps, key=lambda name: gaps[name])
    if gaps[units] > _ANOTHER_MEASURE:
        ours = stock.counts(units).values
        year = max(year for year in ours if year in counts and _gaps({year: ours[year]}, counts)[0] > _ANOTHER_MEASURE)
        words = (
            f"its counts are far from those of its row in {row.origin} ({ours[year]:,.0f} against {counts[year]:,.0f} "
            f"in {year}), so the row's goal cannot be in the same units. Check the name and species, or add the counts "
            "that the goal is set in as an [[index]]."
        )
        raise InputError(at(stock.origin, words, _apart(stock)))
    return units


def _goals(stock: Stock, row: Stock, units: str) -> list[keys.Goal]:
    """The row's goals, after any earlier ones that the file gives."""
    inriver = _units_of_inriver_goal(stock, row, units)
    goals = [replace(goal, units=inriver if goal.type == INRIVER else units) for goal in row.goals.goals]
    for own in stock.goals.goals:
        rivals = [goal for goal in goals if goal.series == own.series and goal not in stock.goals.goals]
        if own in goals:
            continue
        if same := next((goal for goal in rivals if _agree(own, goal)), None):
            goals[goals.index(same)] = replace(own, since=own.since or same.since, until=own.until or same.until)
            continue
        first = min(rivals, key=lambda goal: goal.since or 0, default=None)
        if first and not (first.since and (own.until or own.since or first.since) < first.since):
            words = f"its goal, {dated(own)}, is not that of its row in {row.origin}, {dated(rivals[-1])}. Mend one."
            raise InputError(at(stock.origin, words, {"To go by the row": cures_of(stock).set("goal", "")}))
        goals.append(own)
    return [keys.Goal.model_validate(vars(goal)) for goal in goals]


def _units_of_inriver_goal(stock: Stock, row: Stock, units: str) -> str:
    """Beside an escapement goal, it is in the file's inriver count, though the row's counts are escapements."""
    if row.goals.current and row.goals.current.type == INRIVER:
        return units
    if own := stock.goals.of_series(INRIVER):
        return own.units
    return stock.inriver[0].name if stock.inriver else units


def cures_of(stock: Stock) -> Cures:
    """Of a stock file, or of a stock's own sheet."""
    is_a_sheet = stock.spec.sheet and stock.origin.suffix.casefold() != ".toml"
    return Cures(stock.origin.as_posix() + (f"/{stock.spec.sheet}" if is_a_sheet else ""))


def _apart(stock: Stock) -> Choices:
    return {"To list it as another stock": cures_of(stock).set("name", f"Reanalysed {stock.system}")}


def _agree(one: Goal, other: Goal) -> bool:
    same_start = None in (one.since, other.since) or one.since == other.since
    return one.type == other.type and one.same_range(other) and same_start


def dated(goal: Goal) -> str:
    return in_words(goal) + (f" since {goal.since}" if goal.since else "")
