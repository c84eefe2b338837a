"""Joins a reanalysed stock's file to its row in the area's table.

The file gives the data to analyse. The row gives the goal, the notes, and the counts that judge its years.
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from escgoal.data.review.goals import with_keys
from escgoal.data.review.naming import Named, described
from escgoal.data.review.statements import in_words, with_method
from escgoal.problems import InputError, Problems, listed
from escgoal.spec import goals as keys
from escgoal.spec.cures import Cures
from escgoal.stock import Stock
from escgoal.stock.goals import FEMALES, INRIVER, SPAWNERS, Goal
from escgoal.stock.series import ByYear

# Counts that differ by less than a fish differ only by rounding.
_ROUNDING = 1
# Revisions are seldom this large in most years; an index beside a total, or thousands beside fish, always is.
_ANOTHER_MEASURE = 0.25


def is_row(stock: Stock) -> bool:
    """Whether the stock came from a table that names its stocks."""
    return stock.table_name is not None


def joined(stocks: Sequence[Stock], problems: Problems, warnings: list[str]) -> list[Stock]:
    """The stocks, with each stock file in the place of its row."""
    rows = [stock for stock in stocks if is_row(stock)]
    files: dict[str, Stock] = {}
    result = {stock.id: stock for stock in stocks}
    for stock in (stock for stock in stocks if rows and not is_row(stock)):
        with problems.gathered():
            name = Named.by_stock(stock)
            if (row := name.among(rows)) is None:
                similar = [each for each in rows if name.resembles(each)]
                if similar or not stock.goals.goals:
                    warnings.append(
                        f'{stock.origin}: no row of {rows[0].origin} is "{name}", so it is listed as another stock. '
                        "To join a row, give a stock file its name and species."
                        + (f' Did you mean "{described(similar[0])}"?' if similar else "")
                    )
            elif row.id in files:
                problems.add(stock.origin, f'{files[row.id].origin} is also for "{name}". Name only one of the two.')
            else:
                files[row.id] = stock
                result[row.id] = _joined(stock, row, warnings)
                del result[stock.id]
    return list(result.values())


def _joined(stock: Stock, row: Stock, warnings: list[str]) -> Stock:
    units = _units_of_row(stock, row)
    counts = row.counts(row.units)
    reported = keys.Reported(
        units=units,
        counts=counts.values | counts.minimums,
        incomplete=sorted(counts.minimums),
        missing=sorted(row.annotations.reasons),
    )
    _compare_counts(stock, row, reported, warnings)
    method = row.spec.escapement.method if row.spec.escapement else None
    stock = with_keys(
        stock,
        goal=_goals(stock, row, units, warnings),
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
            raise InputError(
                f"{stock.origin}: it shares no year's count with its row in {row.origin}, so the goal's units are not "
                f"known. Give the current [[goal]] here, with its units; or {_apart(stock)}."
            )
        return choices[0]
    units = min(gaps, key=lambda name: gaps[name])
    if gaps[units] > _ANOTHER_MEASURE:
        ours = stock.counts(units).values
        year = max(year for year in ours if year in counts and _gaps({year: ours[year]}, counts)[0] > _ANOTHER_MEASURE)
        raise InputError(
            f"{stock.origin}: its counts are far from those of its row in {row.origin} ({ours[year]:,.0f} against "
            f"{counts[year]:,.0f} in {year}), so the row's goal cannot be in the same units. Check the name and "
            f"species, or add the counts that the goal is set in as an [[index]]; or {_apart(stock)}."
        )
    return units


def _compare_counts(stock: Stock, row: Stock, reported: keys.Reported, warnings: list[str]) -> None:
    ours = stock.counts(reported.units).values
    differing = [year for year, count in reported.counts.items() if abs(ours.get(year, count) - count) >= _ROUNDING]
    if years := sorted([*differing, *(year for year in reported.missing if year in ours)]):
        theirs = f"{reported.counts[years[-1]]:,.0f}" if years[-1] in reported.counts else "none"
        warnings.append(
            f"{stock.origin}: its counts for {listed(years)} differ from those of its row in {row.origin} "
            f"({ours[years[-1]]:,.0f} against {theirs} in {years[-1]}). The analysis uses the stock file's, and years "
            "are judged on the row's. Mend whichever is out of date."
        )


def _goals(stock: Stock, row: Stock, units: str, warnings: list[str]) -> list[keys.Goal]:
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
            raise InputError(
                f"{stock.origin}: its goal, {_dated(own)}, is not that of its row in {row.origin}, "
                f"{_dated(rivals[-1])}. Mend one of them; or to go by the row, {_cures(stock).set('goal', '')}."
            )
        if first and own in stock.goals.standing():
            warnings.append(
                f"{stock.origin}: its latest goal, {_dated(own)}, is taken to have been replaced by that of its row in "
                f"{row.origin}, {_dated(first)}. If that is so, give it an until."
            )
        goals.append(own)
    return [keys.Goal.model_validate(vars(goal)) for goal in goals]


def _units_of_inriver_goal(stock: Stock, row: Stock, units: str) -> str:
    """Beside an escapement goal, it is in the file's inriver count, though the row's counts are escapements."""
    if row.goals.current and row.goals.current.type == INRIVER:
        return units
    if own := stock.goals.of_series(INRIVER):
        return own.units
    return stock.inriver[0].name if stock.inriver else units


def _cures(stock: Stock) -> Cures:
    return Cures(stock.origin.as_posix())


def _apart(stock: Stock) -> str:
    return f"to list it as another stock, {_cures(stock).set('name', f'Reanalysed {stock.system}')}"


def _agree(one: Goal, other: Goal) -> bool:
    same_start = None in (one.since, other.since) or one.since == other.since
    return one.type == other.type and one.same_range(other) and same_start


def _dated(goal: Goal) -> str:
    return in_words(goal) + (f" since {goal.since}" if goal.since else "")
