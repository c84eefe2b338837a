"""The files named for a run: which hold goals and which hold stocks, and the overrides that reach each."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from escgoal import files
from escgoal.data.cells.limits import Limits
from escgoal.data.layouts import layout
from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.read.draft import Draft
from escgoal.data.read.goal_cells import is_table_of_goals
from escgoal.data.recognise.columns import entries
from escgoal.data.recognise.drafts import drafts_of, is_stock_file, table_keys, with_species_in_shared_names
from escgoal.data.recognise.goal_tables import GoalTable, with_goals
from escgoal.data.recognise.sheets import Tab, record_tabs_not_read, tabs_to_read
from escgoal.problems import InputError, Problems, suggestion
from escgoal.spec import overrides as overriding
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import GOALS, names_as_goals, names_of, names_of_sheet, naming, not_naming
from escgoal.spec.keys import CELL_KEYS, OPENING_KEYS, Source
from escgoal.spec.overrides import Overrides
from escgoal.spec.stock import StockFile
from escgoal.spec.toml import Raw, read_toml, validated

_NAMES_CELLS = re.compile(r"(?:^|\.)(?:skip|accept|read_as)(?:\.|$)")
_A_FILE = re.compile(r"\.(?:csv|tsv|txt|xls[xmb]?|ods|toml)(?:/|$)", re.IGNORECASE)
# Given for a whole workbook, each of these is about one table in it.
_OF_ONE_TABLE = {*CELL_KEYS, "sheet", "year", "where", "ignore", "name", "escapement", "recruits", "run", "harvest"}
_OF_ONE_TABLE |= {"ages", "index", "inriver", "covariate", "combine"}
_ONLY_GOALS = "these are goals with no escapements. Name the table of escapements too."


class Inputs:
    """A file that holds only goals is known by its columns, so it need not be named with --goals.

    `name` is what cures call a lone file that is not the run's own table, such as an earlier edition.
    """

    def __init__(
        self,
        paths: Sequence[Path],
        goals: Path | None,
        overrides: Overrides,
        workbooks: Workbooks,
        problems: Problems,
        name: str = "",
    ) -> None:
        self.paths, self.goals, self.workbooks, self.problems = paths, goals, workbooks, problems
        self.overrides, self.name = overrides, name
        found: list[Path] = []
        for path in paths:
            with problems.gathered():
                found += _stock_files(path) if path.is_dir() else [path]
        found = list({path.resolve(): path for path in found}.values())
        workbooks.opened.update(found)
        self._check_count(len(found))
        self.names = {name for path in (*found, *filter(None, [goals])) for name in names_of(path)}
        self.names |= {GOALS} if goals else set()
        self.shared_names = {name for name, count in Counter(names_of(path)[0] for path in found).items() if count > 1}
        self._tabs = {path: self._tabs_of(path, found) for path in (*found, *filter(None, [goals]))}
        self._refuse_names_of_no_file()
        only_goals = [path for path in found if len(found) > 1 and self._holds_goals(path)]
        self.goal_paths = [goals] if goals else []
        self.goal_paths += [path for path in only_goals if not goals or path.resolve() != goals.resolve()]
        self.stock_paths = [path for path in found if path not in only_goals]
        self.table_paths = [path for path in self.stock_paths if not is_stock_file(path)]

    def drafts(self) -> list[Draft]:
        drafts: list[Draft] = []
        tables, goal_faults = list[GoalTable](), Problems()
        for path in self.goal_paths:
            with goal_faults.gathered():
                tables += self._goal_tables(path)
        self._refuse_cells_of_no_one_file()
        for path in self.stock_paths:
            with self.problems.gathered():
                cures = Cures(self._name(path) if len(self.stock_paths) > 1 else self.name)
                overrides = self._reaching(path)
                self._refuse_sheet_of_another_file(path)
                tabs = self._to_read(path, overrides, cures)
                if path.resolve() not in map(Path.resolve, self.goal_paths):
                    with goal_faults.gathered():
                        tables += [self._goal_tab(path, tab) for tab in tabs if tab.holds == "goals"]
                drafts += self._drafts_of(path, overrides, cures, [tab for tab in tabs if tab.holds == "counts"])
            self._check_count(len(drafts))
        if self.paths and not self.stock_paths and not self.problems.found:
            self.problems.add(self.paths[0], _ONLY_GOALS)
        for path in (path for path in self.table_paths if "sheet" not in self._reaching(path) and drafts):
            read = (table.sheet.grid for table in self.workbooks.tables)
            record_tabs_not_read(self._tabs[path], [grid.sheet for grid in read if grid.path.name == path.name])
        drafts = with_goals(drafts, tables, self.problems, all_read=not self.problems.found)
        # Without its goals a stock would be reported as having none, so no stock is read.
        self.problems.found += goal_faults.found
        for draft in drafts:
            draft.problems += goal_faults.found
        return drafts

    def _reaching(self, path: Path) -> Raw:
        return not_naming(self.overrides, self.names) | naming(self.overrides, names_of(path))

    def _tabs_of(self, path: Path, found: list[Path]) -> list[Tab]:
        """The sheets of a workbook, less those that a stock file reads. Any fault is raised when it is read."""
        tabs, opening = [], {key: value for key, value in self._reaching(path).items() if key in OPENING_KEYS}
        with suppress(InputError):
            sheets = [] if is_stock_file(path) else self.workbooks.sheets(path, table_keys(opening, path), Cures())
            for sheet in (sheet for sheet in sheets if sheet.grid.sheet):
                of_file = [self._name(path), *names_of(path)]
                self.names.update(names := names_of_sheet(of_file, sheet.grid.sheet, self.workbooks.number_of(sheet)))
                tabs.append(Tab(sheet.ledger, naming(self.overrides, names), Cures(names[0])))
        taken = {name.strip().casefold() for each in found if tabs for name in _sheets_named(each, path)}
        return [tab for tab in tabs if tab.keys or tab.sheet.strip().casefold() not in taken] or tabs

    def _to_read(self, path: Path, overrides: Overrides, cures: Cures) -> list[Tab]:
        """None where the keys are about one table, which is then looked for among the sheets."""
        tabs, has_keys = self._tabs[path], any(tab.keys for tab in self._tabs[path])
        if has_keys and "sheet" in overrides:
            raise InputError(f"{path}: sheet does not go with keys written as FILE/SHEET:KEY. Remove one or the other.")
        is_one_table = len(tabs) < 2 or any(key.partition(".")[0] in _OF_ONE_TABLE for key in overrides)
        return [] if is_one_table and not has_keys else tabs_to_read(tabs, cures)

    def _goal_tables(self, path: Path) -> list[GoalTable]:
        names = self._names_as_goals(path)
        own, tabs = naming(self.overrides, names), [tab for tab in self._tabs[path] if tab.holds == "goals"]
        if not own and (len(tabs) > 1 or any(tab.keys for tab in tabs)):
            return [self._goal_tab(path, tab) for tab in tabs]
        keys = validated(Source, overriding.applied({}, own, path), path)
        cures = Cures(GOALS if names == [GOALS] else self._name(path))
        return [GoalTable(self.workbooks.table(path, keys, cures, layout.goal_table), keys)]

    def _goal_tab(self, path: Path, tab: Tab) -> GoalTable:
        keys = validated(Source, overriding.applied({}, tab.overrides, path), path)
        return GoalTable(self.workbooks.table(path, keys, tab.cures, layout.goal_table), keys, tab.species)

    def _drafts_of(self, path: Path, overrides: Overrides, cures: Cures, tabs: list[Tab]) -> list[Draft]:
        drafts = []
        for tab in tabs:
            with self.problems.gathered():
                name = (tab.name or tab.sheet) if len(tabs) > 1 else ""
                drafts += drafts_of(path, {**overrides, **tab.overrides}, tab.cures, self.workbooks, name, tab.species)
        if tabs:
            return with_species_in_shared_names(drafts)
        is_alone = len(self.stock_paths) == 1 and not self.goal_paths and not is_stock_file(path)
        names_counts = any(key.startswith("escapement.") for key in overrides)
        if is_alone and not names_counts and self._is_only_goals(path, overrides):
            raise InputError(f"{path}: {_ONLY_GOALS}")
        return drafts_of(path, overrides, cures, self.workbooks)

    def _name(self, path: Path) -> str:
        short, *_, full = names_of(path)
        return full if short in self.shared_names else short

    def _names_as_goals(self, path: Path) -> list[str]:
        """Only overrides that name it reach a table of goals."""
        if path != self.goals:
            return names_of(path)
        has_counts_too = any(path.resolve() == each.resolve() for each in self.stock_paths)
        return names_as_goals(names_of(path), has_counts_too=has_counts_too)

    def _check_count(self, stocks: int) -> None:
        asked = [value for key, value in self.overrides.items() if key.rpartition(":")[2] == "size_limit"]
        if stocks:
            megabytes = max((value for value in asked if isinstance(value, int | float)), default=None)
            Limits(self.paths[0], megabytes, Cures()).check_stocks(stocks)

    def _holds_goals(self, path: Path) -> bool:
        return not is_stock_file(path) and self._is_only_goals(path, naming(self.overrides, names_of(path)))

    def _is_only_goals(self, path: Path, overrides: Overrides) -> bool:
        """Whether the file has a table of goals, and no other sheet with escapements."""
        holding = {tab.holds for tab in self._tabs[path] if self._tabs[path][1:] and "sheet" not in overrides}
        if "goals" in holding:
            return "counts" not in holding
        try:
            keys = table_keys(overriding.applied({}, overrides, path), path)
            goals = self.workbooks.peek(path, keys, layout.goal_table)
        except InputError:
            return False
        if not is_table_of_goals(goals):
            return False
        try:
            return self.workbooks.peek(path, keys, layout.yearly_table).sheet.grid is goals.sheet.grid
        except InputError:
            return True

    def _refuse_sheet_of_another_file(self, path: Path) -> None:
        """The sheet chosen for an area's table would put its counts in the place of a stock file's own."""
        sheet, has_its_own = self.overrides.get("sheet"), "sheet" in naming(self.overrides, names_of(path))
        if has_its_own or not (sheet and self.table_paths and is_stock_file(path)):
            return
        same = [(each, own) for each in self.table_paths for own in _sheets_named(path, each)]
        if same and same[0][1].casefold() != str(sheet).casefold():
            cure = Cures(self._name(same[0][0])).set("sheet", str(sheet))
            raise InputError(
                f'{path}: this reads the sheet "{same[0][1]}", but the one that was set for all files would replace '
                f"it. Set it for the table alone, with {cure} in its place."
            )

    def _refuse_names_of_no_file(self) -> None:
        """A colon may also stand in the name of a harvest or an index, after its key."""
        for key in self.overrides:
            name = key.rpartition(":")[0]
            could_be_a_key = name.partition(".")[0] in StockFile.model_fields and "." in name
            if name and name not in self.names and not (could_be_a_key and not _A_FILE.search(name)):
                hint = suggestion(name, sorted(self.names, key=len))
                raise InputError(f'--set {key}: no file that this command reads goes by "{name}". {hint}')

    def _refuse_cells_of_no_one_file(self) -> None:
        if len(self.stock_paths) <= 1:
            return
        for key in self.overrides:
            if key.rpartition(":")[0] not in self.names and _NAMES_CELLS.search(key):
                example = f"{self._name(self.stock_paths[0])}:{key}"
                raise InputError(
                    f"--set {key}: this names cells, and several files are named. Say which, as in {example}."
                )


def _stock_files(folder: Path) -> list[Path]:
    found = sorted(
        path
        for path in folder.rglob("*")
        if re.fullmatch(r"(.+\.)?stock\.toml", path.name.casefold())
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )
    if not found:
        raise InputError(
            f"{folder}: there is no stock.toml in this folder. Name a CSV or Excel file, or run escgoal init."
        )
    return found


def _sheets_named(stock_file: Path, workbook: Path) -> Iterator[str]:
    """At its top, and then for any one series."""
    with suppress(InputError):
        keys = read_toml(stock_file) if is_stock_file(stock_file) else {}
        for own in (keys, *(keys | each for role in keys for each in entries(keys, role))):
            if "sheet" in own and files.beside(stock_file.parent, str(own.get("file"))).resolve() == workbook.resolve():
                yield str(own["sheet"])
