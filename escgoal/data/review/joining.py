"""Joins a stock's own data, and any longer records of its counts, to its row in the area's table.

The row gives the goal, the notes, and the counts that judge its years. A record only adds years to those.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from escgoal.data.review.finding_keys import with_method
from escgoal.data.review.goals import in_words, with_keys
from escgoal.data.review.naming import Named, described
from escgoal.problems import Choices, Cure, InputError, Message, Problems, at
from escgoal.spec import goals as keys
from escgoal.stock import Stock
from escgoal.stock.calendar import build_calendar
from escgoal.stock.goals import FEMALES, INRIVER, SPAWNERS, Goal
from escgoal.stock.names import name_key
from escgoal.stock.series import ByYear

# Revisions are seldom this large in most years; an index beside a total, or thousands beside fish, always is.
_ANOTHER_MEASURE = 0.25
# The very same count in this many years is no chance.
_FEWEST_ALIKE = 3


def is_row(stock: Stock) -> bool:
    """Whether the stock came from a table that names its stocks."""
    return stock.table_name is not None


@dataclass(frozen=True)
class Join:
    """A stock's data from outside the area's `rows`, for the checks. If one `row` is its own, they made one `stock`."""

    file: Stock
    rows: Sequence[Stock]
    row: Stock | None = None
    stock: Stock | None = None

    @property
    def likely_rows(self) -> list[Stock]:
        """For data that joined none: those of a like name or the same counts, the likeliest first."""
        name = _name_to_join(self.file)
        if self.row or self.file.key.system in (name_key(each).system for each in self.file.spec.same_as):
            return []
        ours = self.file.counts(SPAWNERS).values
        same = {row.id: _gaps(ours, row.counts(row.units).positive).count(0) for row in self.rows}
        likely = [row for row in self.rows if name.resembles(row) or same[row.id] >= _FEWEST_ALIKE]
        return sorted(likely, key=lambda row: -same[row.id])

    @property
    def choices(self) -> Choices:
        return {f'If it is "{described(row)}"': _as(self.file, row) for row in self.likely_rows}

    @property
    def doubt(self) -> Message:
        words = f'no row of {self.rows[0].origin} is "{Named.by_stock(self.file)}".'
        return at(place_of(self.file), words, self.choices)


def joined(stocks: Sequence[Stock], problems: Problems) -> tuple[list[Stock], list[Join]]:
    """The stocks, with all that belongs to one row in the place of that row."""
    rows = _rows(stocks)
    result, joins = {stock.id: stock for stock in stocks}, []
    by_row: dict[str, list[Stock]] = {row.id: [] for row in rows}
    for stock in (stock for stock in stocks if rows and stock.id not in by_row):
        try:
            if row := _name_to_join(stock).among(rows):
                by_row[row.id].append(result.pop(stock.id))
            else:
                joins.append(Join(stock, rows))
        except InputError as error:
            problems.found += error.offering(Join(stock, rows).choices).problems
    for row in (row for row in rows if by_row[row.id]):
        with problems.gathered():
            result[row.id] = _one_stock(row, by_row[row.id])
            joins += [Join(stock, rows, row, result[row.id]) for stock in by_row[row.id]]
    return list(result.values()), joins


def _rows(stocks: Sequence[Stock]) -> list[Stock]:
    """Beside a table that has goals, one that has none is a record of the same stocks, or more data on them."""
    listed = [stock for stock in stocks if is_row(stock)]
    with_goals = {(stock.origin, stock.sheet_found) for stock in listed if stock.goals.goals}
    return [stock for stock in listed if not with_goals or (stock.origin, stock.sheet_found) in with_goals]


def _name_to_join(stock: Stock) -> Named:
    name = replace(Named.by_stock(stock), place=place_of(stock))
    other = next((row for own, row in stock.spec.same_as.items() if name_key(own).system == name.key.system), None)
    key = name_key(other, name_key(other).species or stock.species) if other else name.key
    return replace(name, key=key._replace(line=key.line or stock.line))


def _one_stock(row: Stock, others: list[Stock]) -> Stock:
    """A stock file or data to analyse takes the row's place. Records are added to either."""
    own = [stock for stock in others if not stock.is_only_counts] or [each for each in others if _has_own_keys(each)]
    if len(own) > 1:
        words = f'{place_of(own[0])} is also for "{described(row)}". Name only one of the two.'
        raise InputError(at(place_of(own[1]), words, _apart(own[1])))
    stock = _joined(own[0], row) if own else with_keys(row, reported=_reported(row, row.units))
    for record in (each for each in others if not own or each is not own[0]):
        stock = _lengthened(stock, record, row)
    return as_one_series(stock)


def _has_own_keys(stock: Stock) -> bool:
    has_review_keys = any(getattr(stock.spec, key) for key in keys.ReviewKeys.model_fields)
    return not is_row(stock) and (stock.origin.suffix.casefold() == ".toml" or has_review_keys)


def _reported(row: Stock, units: str) -> keys.Reported:
    counts = row.counts(row.units)
    return keys.Reported(
        units=units,
        counts=counts.values | counts.minimums,
        incomplete=sorted(counts.minimums),
        missing=sorted(row.annotations.reasons),
    )


def _lengthened(stock: Stock, record: Stock, row: Stock) -> Stock:
    assert stock.spec.reported
    known, counts = stock.spec.reported, record.counts(_units_of_row(record, row))
    spoken = {*known.counts, *known.missing, *stock.counts(known.units).years}
    added = {year: count for year, count in (counts.values | counts.minimums).items() if year not in spoken}
    if stock.line:
        added = {year: count for year, count in added.items() if year % 2 == (stock.line == "odd")}
    incomplete = sorted({*known.incomplete, *(counts.minimums.keys() & added)})
    notes = {year: notes for year, notes in record.annotations.on_years.items() if year in added}
    return with_keys(
        replace(stock, annotations=replace(stock.annotations, on_years=notes | stock.annotations.on_years)),
        reported=known.model_copy(update={"counts": added | known.counts, "incomplete": incomplete}),
    )


def as_one_series(stock: Stock) -> Stock:
    """With nothing to analyse, the counts that judge its years are its only ones."""
    reported = stock.spec.reported
    if not (reported and reported.units == SPAWNERS and stock.is_only_counts):
        return stock
    counts = stock.escapement.under(reported)
    calendar = build_calendar(counts, stock.indices, stock.run, (), stock.ages, stock.inriver, stock.hatchery)
    return replace(stock, escapement=counts, calendar=calendar)


def _joined(stock: Stock, row: Stock) -> Stock:
    units = _units_of_row(stock, row)
    on_years = stock.annotations.on_years | row.annotations.on_years
    stock = replace(stock, annotations=replace(row.annotations, on_years=on_years))
    is_on_a_sheet = is_row(stock) or stock.origin == row.origin
    method = row.spec.escapement.method if row.spec.escapement else None
    stock = with_keys(
        stock,
        goal=_goals(stock, row, units),
        name=row.name if is_row(stock) else stock.spec.name,
        species=stock.spec.species or row.spec.species,
        area=row.spec.area or stock.spec.area,
        demonstration=stock.spec.demonstration or row.spec.demonstration,
        reported=_reported(row, units),
        **(with_method(stock, method) if method else {}),
    )
    # The folder of results keeps the file's name, unless that had to be numbered to differ from the row's.
    is_numbered = stock.id.rpartition("-")[0] == row.id and stock.id[-1].isdecimal()
    identity = row.id if is_on_a_sheet or is_numbered else stock.id
    stock = replace(stock, id=identity, name=stock.spec.name or stock.name, species=stock.species or row.species)
    return replace(stock, table_name=row.table_name)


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
            raise InputError(at(place_of(stock), words, _apart(stock)))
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
        raise InputError(at(place_of(stock), words, _apart(stock)))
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
            raise InputError(at(place_of(stock), words, {"To go by the row": stock.cures.set("goal", "")}))
        goals.append(own)
    return [keys.Goal.model_validate(vars(goal)) for goal in goals]


def _units_of_inriver_goal(stock: Stock, row: Stock, units: str) -> str:
    """Beside an escapement goal, it is in the file's inriver count, though the row's counts are escapements."""
    if row.goals.current and row.goals.current.type == INRIVER:
        return units
    if own := stock.goals.of_series(INRIVER):
        return own.units
    return stock.inriver[0].name if stock.inriver else units


def place_of(stock: Stock) -> str:
    is_a_sheet = stock.sheet_found and stock.origin.suffix.casefold() != ".toml"
    return f'{stock.origin}, sheet "{stock.sheet_found}"' if is_a_sheet else str(stock.origin)


def _as(stock: Stock, row: Stock) -> Cure:
    if is_row(stock):
        return _same_as(stock, described(row))
    species = stock.cures.set("species", row.species) if row.species and row.species != stock.species else Cure()
    return stock.cures.set("name", row.system if not row.line else row.name) + species


def _same_as(stock: Stock, name: str) -> Cure:
    return stock.cures.set(f"same_as.{stock.key.system}", name)


def as_another_stock(stock: Stock) -> Cure:
    return _same_as(stock, stock.system) if is_row(stock) else stock.cures.set("quiet", "joining.no-row")


def _apart(stock: Stock) -> Choices:
    name = f"Reanalysed {stock.system}"
    return {"To list it as another stock": _same_as(stock, name) if is_row(stock) else stock.cures.set("name", name)}


def _agree(one: Goal, other: Goal) -> bool:
    same_start = None in (one.since, other.since) or one.since == other.since
    return one.type == other.type and one.same_range(other) and same_start


def dated(goal: Goal) -> str:
    return in_words(goal) + (f" since {goal.since}" if goal.since else "")
