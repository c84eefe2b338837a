"""The lines of the area's tables: one for each goal, under its species and area."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import Generic, Literal, TypeVar

from escgoal.analyses.goals import status
from escgoal.analyses.goals.status import Tally, YearStatus
from escgoal.data.review.notes import says_not_comparable, says_preliminary
from escgoal.reports.sections.names import full_name, species_name, system_name, timing_of
from escgoal.stock import Stock
from escgoal.stock.annotations import DEFINITION, Note
from escgoal.stock.goals import FEMALES, INRIVER, SPAWNERS, Goal
from escgoal.stock.series import Series

T = TypeVar("T")

_OUR_CODE = re.compile(r"\W*(?:NA|NC|NS|LB SEG|[BSO]EG)\b\W*(?::|means|indicates|denotes)")
_ABOUT_FORMAT = re.compile(r"\b(shad(ed|ing)|bold(ed|face)?|italics?|gr[ae]y|highlighted)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Mark:
    """A lettered note. Staff's own has its `text`; ours are worded by the template."""

    kind: Literal["text", "preliminary", "not comparable", "filled", "unfilled"]
    text: str = ""
    shares: tuple[tuple[int, float], ...] = ()
    of: Literal["surveys", "days"] = "surveys"


@dataclass(frozen=True)
class Count:
    """`code` is NA, NC or NS. `other_units` is the goal then in force, where it was not in the line's units."""

    year: int
    value: float | None = None
    off_year: bool = False
    below: bool = False
    incomplete: bool = False
    revised: bool = False
    unjudged: bool = False
    code: str | None = None
    other_units: Goal | None = None
    marks: tuple[Mark, ...] = ()


@dataclass(frozen=True)
class Line:
    """A stock's first line has the goal that a finding would replace. Any other has one of the Board's goals, or
    the recommended goal where that is in other units."""

    stock: Stock
    goal: Goal | None
    role: Literal["main", "board", "new units"]
    counts: list[Count]
    earlier: list[Goal] = field(default_factory=list)

    @property
    def marks(self) -> tuple[Mark, ...]:
        noted, is_the_boards = self.stock.annotations, self.goal and self.goal.series != "department"
        own = (
            (*noted.on_boards_goal, *(() if self.role == "board" else noted.on_goal))
            if is_the_boards
            else noted.on_goal
        )
        return () if self.role == "new units" else marks_of(own)


@dataclass(frozen=True)
class Heading:
    """A species, or an area under it. `name` is None for the stocks that state none."""

    level: Literal["species", "area"]
    name: str | None
    marks: tuple[Mark, ...]


@dataclass(frozen=True)
class Row(Generic[T]):
    """An item of a table, with the name to print and the headings that come before it."""

    item: T
    name: str
    headings: list[Heading]
    marks: tuple[Mark, ...]


def marks_of(notes: Iterable[Note]) -> tuple[Mark, ...]:
    return tuple(dict.fromkeys(Mark("text", note.text) for note in notes if note.text))


def grouped(
    items: Sequence[tuple[Stock, T]], *, headed: bool, with_notes: bool = True, with_areas: bool = True
) -> list[Row[T]]:
    """Rows from items in the department's order. Without headings, a row has its full name and all its notes."""
    stocks = [stock for stock, _ in items]
    by_species = headed and any(stock.species for stock in stocks)
    by_area = headed and with_areas and len({stock.spec.area for stock in stocks}) > 1
    rows, common = [], set(table_notes(stocks)[0])

    def on_species_of(stock: Stock) -> tuple[Note, ...]:
        """With the general notes of its own sheet, which are not true of the others."""
        return (*stock.annotations.on_species, *(Note("", each) for each in _sentences(stock) if each not in common))

    for species, of_species in groupby(items, key=lambda item: item[0].species):
        members = list(of_species)
        on_species = _shared([on_species_of(stock) for stock, _ in members]) if by_species else ()
        headings = [Heading("species", species and species_name(species), on_species)] if by_species else []
        for (area, timing), of_area in groupby(members, key=lambda item: (item[0].spec.area, timing_of(item[0]))):
            local = list(of_area)
            on_area = _shared([stock.annotations.on_area for stock, _ in local]) if headed and area else ()
            if area and (by_area or (on_area and with_notes)):
                headings.append(Heading("area", area, on_area))
            if timing and by_species:
                headings.append(Heading("area", timing.capitalize(), ()))
            for stock, item in local:
                noted = stock.annotations
                every = marks_of([*on_species_of(stock), *noted.on_area, *noted.on_stock])
                own = tuple(mark for mark in every if mark not in (*on_species, *on_area))
                rows.append(Row(item, system_name(stock) if by_species else full_name(stock), headings, own))
                headings = []
    return rows if with_notes else list(map(_without_notes, rows))


def listed(items: Sequence[tuple[Stock, T]], among: Sequence[Stock]) -> list[Row[T]]:
    """Rows for a few of the stocks, with no notes, and only the headings that save room or part namesakes."""
    has_namesakes = len({stock.key for stock in among}) < len(among)
    headed = len(items) > len({stock.species for stock, _ in items})
    return grouped(items, headed=headed, with_notes=False, with_areas=has_namesakes)


def _without_notes(row: Row[T]) -> Row[T]:
    return replace(row, marks=(), headings=[replace(heading, marks=()) for heading in row.headings])


def _shared(notes: Sequence[tuple[Note, ...]]) -> tuple[Mark, ...]:
    return marks_of(note for note in notes[0] if all(note in others for others in notes))


def lines_of(stock: Stock, years: Sequence[int], revised: Iterable[int] = (), as_of: int | None = None) -> list[Line]:
    """`as_of` is the year whose goals are shown, if not today's."""
    standing = stock.goals.standing(as_of) if as_of else stock.goals.standing()
    main = standing[0] if standing else None
    judging = main.series if main else "department"
    lines = [_line(stock, main, "main", status.of_series(stock, judging, years[-1]), years, set(revised))]
    for goal in standing[1:]:
        if goal.type == INRIVER and main and goal.units == main.units:
            # The escapement is not the inriver run, so there is nothing to show against this goal.
            lines.append(Line(stock, goal, "board", []))
        else:
            shown = set(revised) if main and goal.units == main.units else set()
            lines.append(_line(stock, goal, "board", status.of_series(stock, goal.series, years[-1]), years, shown))
    if not as_of and main and stock.finding and stock.finding.units != main.units:
        lines.append(_line(stock, stock.finding, "new units", status.against(stock, stock.finding), years, set()))
    return lines


def _line(
    stock: Stock,
    goal: Goal | None,
    role: Literal["main", "board", "new units"],
    tally: Tally,
    years: Sequence[int],
    revised: set[int],
) -> Line:
    series = status.judged_counts(stock, goal.units if goal else stock.units)
    on_sums = _marks_on_sums(stock, goal.units if goal else stock.units, years)
    counts = []
    for year in years:
        if (year - stock.years[0]) % stock.step:
            counts.append(Count(year, off_year=True))
            continue
        judged = tally.years.get(year)
        value = judged.count if judged else series.values.get(year, series.minimums.get(year))
        counts.append(
            Count(
                year,
                value,
                below=judged is not None and judged.outcome == "below",
                incomplete=judged.incomplete if judged else year in series.minimums,
                revised=year in revised,
                unjudged=value is not None
                and not judged
                and role != "new units"
                and year not in stock.spec.not_comparable,
                code=stock.annotations.reasons.get(year) if value is None else None,
                other_units=judged.goal if judged and _in_other_units(judged, goal, stock) else None,
                marks=(*_marks_on(stock, year, counted=value is not None), *on_sums.get(year, ())),
            )
        )
    earlier = dict.fromkeys(each.goal for each in tally.only(years).years.values() if each.goal != goal)
    return Line(stock, goal, role, counts, list(earlier))


def _marks_on_sums(stock: Stock, units: str, years: Sequence[int]) -> dict[int, tuple[Mark]]:
    """One note for all the years that were filled in, and one for those that missed too much for that."""
    filled, unfilled = (
        tuple((year, share) for year, share in shares.items() if year in years)
        for shares in (status.filled_shares(stock, units), status.unfilled_shares(stock, units))
    )
    marks = (Mark("filled", "", filled, stock.filling.of), Mark("unfilled", "", unfilled, stock.filling.of))
    return {year: (mark,) for mark in marks for year, _ in mark.shares}


def _in_other_units(judged: YearStatus, goal: Goal | None, stock: Stock) -> bool:
    units = (goal.units, goal.measure) if goal else (stock.units, None)
    return judged.count is not None and (judged.goal.units, judged.goal.measure) != units


def _marks_on(stock: Stock, year: int, *, counted: bool) -> Iterator[Mark]:
    notes = stock.annotations.on_years.get(year, ())
    yield from marks_of(notes)
    if counted and year in stock.spec.preliminary and not any(map(says_preliminary, notes)):
        yield Mark("preliminary")
    if counted and year in stock.spec.not_comparable and not any(map(says_not_comparable, notes)):
        yield Mark("not comparable")


def method_of(stock: Stock, goal: Goal | None) -> str | None:
    """How the fish of this goal are counted."""
    if goal and goal.units not in (SPAWNERS, FEMALES):
        return goal.units
    if goal and goal.type == INRIVER and goal != stock.goals.current:
        return None
    return stock.spec.assessment_method or (stock.spec.escapement.method if stock.spec.escapement else None)


def table_notes(stocks: Sequence[Stock]) -> tuple[list[str], dict[str, str]]:
    """The sentences that staff's tables give to all of these stocks, and what they say each abbreviation means."""
    by_notes = {stock.annotations.on_table: stock for stock in stocks if stock.table_name or len(stocks) == 1}
    each = [_sentences(stock) for stock in by_notes.values()]
    meanings = {code: words for stock in by_notes.values() for code, words in stock.annotations.abbreviations.items()}
    return [text for text in each[0] if all(text in others for others in each)] if each else [], meanings


def _sentences(stock: Stock) -> list[str]:
    """One about the table's own shading or bold type is left out, since it would not be true of ours."""
    found = []
    for note in stock.annotations.on_table:
        clauses = re.split(r"(?<=\.)\s+(?=[A-Z])|;\s+", DEFINITION.sub("", note.text))
        kept = [each.strip(" ,;.") for each in clauses if not (_ABOUT_FORMAT.search(each) or _OUR_CODE.match(each))]
        found += [f"{each[0].upper()}{each[1:]}." for each in kept if re.search(r"\w{4}", each)]
    return list(dict.fromkeys(found))


def shaded_by_current_goal(line: Line) -> Line:
    """Counts from before its first goal on record are grey if they are under the line's. They stay unjudged."""
    if not line.goal:
        return line
    counts = Series({count.year: count.value for count in line.counts if count.unjudged and count.value is not None})
    under = {year for year in counts.values if status.judge(year, line.goal, counts).outcome == "below"}
    return replace(
        line, counts=[replace(c, below=c.below or (c.year in under and not c.incomplete)) for c in line.counts]
    )
