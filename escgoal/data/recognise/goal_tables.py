"""Hands each goal in a table to its stock. One that names no stock becomes a stock with no counts."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

from escgoal.data.cells.ledger import NAME
from escgoal.data.cells.values import year_of
from escgoal.data.columns.goals import goal_columns
from escgoal.data.layouts import headers
from escgoal.data.layouts.table import Row, Table
from escgoal.data.read.draft import Draft, Member
from escgoal.data.read.goal_cells import GoalReader, has_own_goals
from escgoal.data.recognise.stock_keys import table_keys
from escgoal.data.recognise.stocks import side_name
from escgoal.problems import Problems, at, listed, suggestion
from escgoal.spec.keys import Source
from escgoal.spec.toml import Raw
from escgoal.stock.names import NameKey, name_key, species_of, without_line

# A name this like a stock's is a slip of the pen, and not a stock that was never counted.
_NEARLY_THE_SAME = 0.75


@dataclass(eq=False)
class _Line:
    """One row of a table of goals."""

    table: Table
    row: Row
    name: str
    species: str | None
    area: str | None
    goals: list[Raw]
    claimed_by: Draft | None = None

    @property
    def key(self) -> NameKey:
        key = name_key(self.name, self.species)
        return key._replace(line=key.line or next((goal["line"] for goal in self.goals if "line" in goal), None))

    def fits(self, member: Member) -> bool:
        own = name_key(member.stock, member.species)
        other_area = self.area and member.area and self.area.casefold() != member.area.casefold()
        return self.key.fits(own._replace(system=self.key.system)) and not other_area


class GoalTable:
    """Any fault in the table is raised, with all the others. `of_species` is for the rows that name none."""

    def __init__(self, table: Table, keys: Source, of_species: str | None = None) -> None:
        problems = Problems()
        problems.found += [fault for _, fault in table.faults]
        reader, self.lines = GoalReader(table, keys, problems), []
        reader.check_headers()
        for row in table.rows:
            stock, species, area = (table.text(row, table.labels.get(role)) for role in ("stock", "species", "area"))
            self.lines.append(
                _Line(table, row, stock or "", species_of(species or of_species), area, reader.of_row(row))
            )
            row.is_chosen = True
        problems.raise_any()
        _join_years(self.lines)
        for column in table.labels.values():
            table.record(table.rows, column, NAME)


def _join_years(lines: list[_Line]) -> None:
    """A table may give a stock's goal again for every year. That is one goal, until a year has another or none."""
    latest: dict[tuple[NameKey, str | None], tuple[Raw, int]] = {}
    for line in lines:
        column = goal_columns(line.table).details.get("since")
        year = year_of(line.row.cells[column]) if column is not None else None
        if year is None or len(line.goals) > 1:
            continue
        goal, last = latest.pop((line.key, line.area), ({}, 0))
        if last == year - 1 and line.goals == [goal | {"since": year}]:
            line.goals = []
            latest[line.key, line.area] = (goal, year)
        elif line.goals:
            latest[line.key, line.area] = (line.goals[0], year)
        elif last == year - 1:
            goal.setdefault("until", last)


def with_goals(drafts: list[Draft], tables: Sequence[GoalTable], problems: Problems, *, all_read: bool) -> list[Draft]:
    """`all_read` is false where a file failed, so that a goal with no stock may well have one."""
    lines = [line for table in tables for line in table.lines]
    by_system: dict[str, list[_Line]] = {}
    for line in lines:
        by_system.setdefault(line.key.system if "stock" in line.table.labels else "", []).append(line)
    exact_names = {name_key(draft.member.stock) for draft in drafts}
    for draft in sorted(drafts, key=lambda draft: draft.system is None):
        name = name_key(draft.member.stock)
        near = [*by_system.get(name_key(draft.member.stock, draft.member.species).system, ()), *by_system.get("", ())]
        # A row that is some other stock's name exactly is not this one's, however well it fits.
        own = [
            line
            for line in near
            if line.fits(draft.member) and (name_key(line.name) == name or name_key(line.name) not in exact_names)
        ]
        # Where another table's stock has the goal already, this is more data on that stock.
        own = [line for line in own if not _is_of_another_table(line.claimed_by, draft)]
        _claim(draft, own)
        if not any(line.goals for line in own):
            _take_own_goals(draft)
    unclaimed = [line for line in lines if line.goals and not line.claimed_by]
    return [*drafts, *_uncounted(unclaimed, drafts, problems)] if all_read else drafts


def _is_of_another_table(row: Draft | None, draft: Draft) -> bool:
    return bool(row and row.system and row.table and not (draft.table and draft.table.whole is row.table.whole))


def _claim(draft: Draft, lines: list[_Line]) -> None:
    for line in lines:
        if line.claimed_by and line.goals:
            words = "this goal fits more than one stock. Give both tables the same stock, species and area columns."
            skip = line.table.cures.on_table("skip", str(line.row.number))
            draft.problems.append(at(line.table.sheet.place(line.row.index), words, {"To leave it out": skip}))
        line.claimed_by = draft
        draft.goal_lines.append((line.table, line.row))
        for key, value in (("species", line.species), ("area", line.area)):
            if value:
                draft.raw = {key: value} | draft.raw
    has_line = name_key(draft.member.stock).line is not None
    goals = [
        goal | ({"line": line.key.line} if line.key.line and not has_line else {})
        for line in lines
        for goal in line.goals
    ]
    draft.problems += _twins(
        [(line.table, line.row, goal | {"line": line.key.line}) for line in lines for goal in line.goals]
    )
    draft.has_goals_twice = bool(goals and draft.raw.get("goal"))
    _give(draft, goals)


def _take_own_goals(draft: Draft) -> None:
    """The goals in the columns of the stock's own table of escapements."""
    table, rows = draft.table, draft.member.rows
    if not table or not rows or "goal" in draft.raw:
        return
    keys, problems, listing = table_keys(draft.raw, draft.origin), Problems(), table.listing
    if not has_own_goals(listing or table, keys):
        return
    if not listing:
        goals = GoalReader(table, keys, problems).of_years(rows)
    else:
        listed_goals, reader = [], GoalReader(listing, keys, problems)
        for line in {id(line): line for row in rows for line in row.lines}.values():
            side = table.side_series.get(line.index)
            units = {} if side is None else {"units": side_name(table, side)}
            listed_goals += [(listing, line, goal | units) for goal in reader.of_row(line)]
        goals = [goal for *_, goal in listed_goals]
        problems.found += _twins(listed_goals)
    draft.problems += problems.found
    _give(draft, goals)


def _twins(goals: list[tuple[Table, Row, Raw]]) -> Iterator[str]:
    """The problems of two different goals that would hold from the same year, so that neither replaces the other."""
    first: dict[Hashable, tuple[Row, Raw]] = {}
    for table, row, goal in goals:
        series = "BEG" if goal["type"] == "SEG" else goal["type"]
        other_row, other = first.setdefault((series, goal.get("since"), goal.get("line")), (row, goal))
        if other != goal and goal["type"]:
            skip = table.cures.on_table("skip", str(row.number))
            words = f"this goal and that of row {other_row.number} begin in the same year, or have no year."
            yield at(table.sheet.place(row.index), f"{words} Give each its since.", {"To leave this row out": skip})


def _give(draft: Draft, goals: list[Raw]) -> None:
    """Units name a column of counts where there is one. Otherwise they describe what the escapement counted."""
    if not goals:
        return
    raw = draft.raw = draft.raw | {"goal": [dict(goal) for i, goal in enumerate(goals) if goal not in goals[:i]]}
    for goal in (goal for goal in raw["goal"] if "units" in goal):
        units = goal.pop("units")
        names = [
            index.get("name")
            for index in raw.get("index", [])
            if headers.key(str(index.get("name"))) == headers.key(units)
        ]
        if not names and (column := _column_of_counts(draft, units)):
            raw["index"] = [*raw.get("index", []), {"name": units, "column": column}]
            names = [units]
        goal |= {"units": names[0]} if names else {"measure" if draft.table or "file" not in raw else "units": units}


def _column_of_counts(draft: Draft, units: str) -> str | None:
    table, escapement = draft.table, draft.raw.get("escapement", {}).get("column")
    if not table:
        return None
    names = (table.name(i) for i in table.number_columns if headers.key(table.headers[i]) == headers.key(units))
    return next((name for name in names if not escapement or table.column(name) != table.column(escapement)), None)


def _uncounted(lines: list[_Line], drafts: list[Draft], problems: Problems) -> list[Draft]:
    """A stock for each name that only the goals have, unless it is plainly a slip or was left out on purpose."""
    if lines and any(draft.table and draft.table.part_of for draft in drafts):
        rows = listed(line.row.number for line in lines)
        drafts[0].notes = [*drafts[0].notes, f"{lines[0].table.label}: the goals of row {rows} are of no chosen stock."]
        return []
    made: dict[tuple[NameKey, str | None], Draft] = {}
    for line in lines:
        near = _meant(line, drafts)
        column = line.table.labels.get("stock")
        if column is None or (near and not line.table.is_accepted(line.row, column)):
            problems.found.append(_no_such_stock(line, near, drafts))
            continue
        identity = (name_key(line.name, line.species), line.area)
        if identity not in made:
            made[identity] = _draft_of(line)
        goals = [*made[identity].raw.get("goal", []), *line.goals]
        made[identity].goal_lines.append((line.table, line.row))
        _give(made[identity], goals)
    return list(made.values())


def _meant(line: _Line, drafts: list[Draft]) -> Draft | None:
    """The stock that a name may be a slip for. A namesake of another species that has its own goal is not one."""
    if len(drafts) == 1 and not drafts[0].raw.get("goal"):
        return drafts[0]
    others = (each for each in drafts if not each.raw.get("goal") or name_key(each.member.stock) != name_key(line.name))
    by_name = {draft.member.stock.casefold(): draft for draft in others}
    near = get_close_matches(line.name.casefold(), by_name, 1, _NEARLY_THE_SAME)
    return by_name[near[0]] if near else None


def _no_such_stock(line: _Line, near: Draft | None, drafts: list[Draft]) -> str:
    table, column = line.table, line.table.labels.get("stock")
    words = f'no stock "{line.name}" of that species and area has escapements.'
    if near and column is not None:
        is_another = name_key(near.member.stock).system != line.key.system
        choices = {f'If it is "{near.member.stock}"': table.read_as(line.row, column, near.member.stock)}
        accept = {"If it is a stock with no counts": table.cure("accept", [line.row], column)}
        return at(table.sheet.place(line.row.index), words, choices | accept if is_another else accept)
    words += f" {suggestion(line.name, (str(draft.raw['name']) for draft in drafts))}"
    skip = table.cures.on_table("skip", str(line.row.number))
    return at(table.sheet.place(line.row.index), words, {"To leave it out": skip})


def _draft_of(line: _Line) -> Draft:
    origin: Path = line.table.sheet.grid.path
    raw = {"name": line.name, "species": line.species, "area": line.area, "line": name_key(line.name).line}
    member = Member(line.name, line.species, line.area)
    given = {key: value for key, value in raw.items() if value}
    return Draft(origin, line.name, given, member, line.table.cures, system=without_line(line.name)[0])
