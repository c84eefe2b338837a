"""The files named for a run: what each holds, and the overrides that reach each."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from escgoal import files
from escgoal.data.cells.ledger import Ledger
from escgoal.data.cells.limits import Limits
from escgoal.data.cells.opening import sheets_named
from escgoal.data.folder.listed import Listed, ListedTable, is_called
from escgoal.data.layouts import layout
from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.read.draft import Draft
from escgoal.data.recognise.columns import entries
from escgoal.data.recognise.goal_tables import GoalTable, with_goals
from escgoal.data.recognise.sheets import Tab, record_tabs_not_read, tabs_to_read
from escgoal.data.recognise.stock_keys import drafts_of, is_stock_file, table_keys, with_species_in_shared_names
from escgoal.data.review.findings import is_findings_table
from escgoal.problems import InputError, Problems, suggestion
from escgoal.spec import overrides as overriding
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import (
    FINDINGS,
    GOALS,
    SETTINGS,
    names_as_goals,
    names_of,
    names_of_sheet,
    naming,
    not_naming,
)
from escgoal.spec.keys import CELL_KEYS, OPENING_KEYS, Source
from escgoal.spec.overrides import Overrides
from escgoal.spec.request import Request
from escgoal.spec.stock import StockFile
from escgoal.spec.toml import Raw, read_toml, validated

_NAMES_CELLS = re.compile(r"(?:^|\.)(?:skip|accept|read_as)(?:\.|$)")
_A_FILE = re.compile(r"\.(?:csv|tsv|txt|xls[xmb]?|ods|toml)(?:/|$)", re.IGNORECASE)
# Given for a whole workbook, each of these is about one table in it.
_OF_ONE_TABLE = {*CELL_KEYS, "sheet", "year", "where", "ignore", "name", "escapement", "recruits", "run", "harvest"}
_OF_ONE_TABLE |= {"ages", "index", "inriver", "covariate", "combine"}
_WORDS = ("findings", "listings")
_ONLY_GOALS = "these are goals with no escapements. Name the table of escapements too."


class Inputs:
    """Goals and findings are known by their columns, so they need not be named with --goals or --findings.

    `taken` are the sheets that were chosen one by one to be read.
    """

    def __init__(self, request: Request, workbooks: Workbooks, problems: Problems) -> None:
        self.request, self.workbooks, self.problems = request, workbooks, problems
        self.listed, self.taken = Listed(request), list[Tab]()
        saved = {key: None if value == "" else value for key, value in self.listed.keys.set.items()}
        self._given = not_naming(request.overrides, [SETTINGS] if request.listed else [])
        self.overrides = overriding.merged(saved, self._given)
        self.paths = [*self.listed.paths, *request.paths]
        found: list[Path] = []
        for path in self.paths:
            with problems.gathered():
                found += stock_files_in(path)
        found = list({path.resolve(): path for path in found}.values())
        self._check_count(len(found))
        by_option = {name: path for name, path in ((GOALS, request.goals), (FINDINGS, request.findings)) if path}
        every = {path.resolve(): path for path in (*by_option.values(), *found)}
        workbooks.opened.update(every.values())
        self.names = {*by_option, *(name for path in (*found, *by_option.values()) for name in names_of(path))}
        self._times_named = Counter(names_of(path)[0] for path in every.values())
        self._tabs = {known: self._tabs_of(path, found) for known, path in every.items()}
        self._refuse_names_of_no_file()
        self.findings, self.listings = self._tabs_of_words(found) if request.review else ([], [])
        self.taken += [*self.findings, *self.listings]
        workbooks.set_aside(tab.ledger for tab in (*self.findings, *self.listings))
        found = [path for path in found if not self._holds_only_words(path)]
        only_goals = [path for path in found if len(found) > 1 and self._holds_only_goals(path)]
        self.goal_paths = list({path.resolve(): path for path in filter(None, [request.goals, *only_goals])}.values())
        self.stock_paths = [path for path in found if path not in only_goals]
        self.table_paths = [path for path in self.stock_paths if not is_stock_file(path)]

    @property
    def tabs(self) -> list[Tab]:
        return [tab for tabs in self._tabs.values() for tab in tabs]

    def drafts(self) -> list[Draft]:
        drafts: list[Draft] = []
        tables, goal_faults = list[GoalTable](), Problems()
        for path in self.goal_paths:
            with goal_faults.gathered():
                tables += self._goal_tables(path)
        self._refuse_cells_of_no_one_file()
        for path in self.stock_paths:
            with self.problems.gathered():
                cures = Cures(self._name(path) if self.stock_paths[1:] or self.listed.paths else self.request.name)
                overrides = self._reaching(path)
                self._refuse_sheet_of_another_file(path)
                self.taken += (tabs := self._to_read(path, overrides, cures))
                if path.resolve() not in map(Path.resolve, self.goal_paths):
                    with goal_faults.gathered():
                        tables += [self._goal_tab(path, tab) for tab in tabs if tab.holds == "goals"]
                drafts += self._drafts_of(path, overrides, cures, [tab for tab in tabs if tab.holds == "counts"])
            self._check_count(len(drafts))
        if self.goal_paths and self.paths and not self.stock_paths and not self.problems.found:
            self.problems.add(self.paths[0], _ONLY_GOALS)
        read = {table.sheet.ledger for table in self.workbooks.tables}
        for path in self.table_paths if drafts else ():
            left = (tab for tab in self._others(path) if tab.ledger not in read and self._tabs[path.resolve()][1:])
            left = (tab for tab in left if not (tab.holds == "findings" and self.request.findings))
            record_tabs_not_read(tab for tab in left if tab.holds in _WORDS or "sheet" not in self._reaching(path))
        drafts = with_goals(drafts, tables, self.problems, all_read=not self.problems.found)
        # Without its goals a stock would be reported as having none, so no stock is read.
        self.problems.found += goal_faults.found
        for draft in drafts:
            draft.problems += goal_faults.found
        return drafts

    def _reaching(self, path: Path) -> Raw:
        """What a review has saved for every stock is not for a file that is only named beside it."""
        own, is_listed = naming(self.overrides, names_of(path)), any(map(path.is_relative_to, self.listed.paths))
        return not_naming(self.overrides if is_listed else self._given, self.names) | {
            key: own[key] for key in own if key != "holds"
        }

    def _others(self, path: Path) -> list[Tab]:
        """Its sheets that are not read as findings or listings."""
        return [tab for tab in self._tabs[path.resolve()] if tab not in (*self.findings, *self.listings)]

    def _tabs_of(self, path: Path, found: list[Path]) -> list[Tab]:
        """The sheets of a file, less those that a stock file reads. Unless it is listed, a fault is raised later."""
        of_file, tabs, faults = [self._name(path), *names_of(path)], list[Tab](), Problems()
        with (self.problems if self.listed.of_file(path) else faults).gathered():
            if not is_stock_file(path):
                ledgers = self.workbooks.ledgers_of(path, table_keys(self._opening(path), path), Cures(of_file[0]))
                entries = self.listed.on_sheets(path, ledgers, self.problems)
                shown = [ledger for ledger in ledgers if not ledger.grid.hidden or ledger in entries] or ledgers
                for ledger in shown:
                    names = names_of_sheet(of_file, ledger.grid.sheet, ledgers.index(ledger) + 1)
                    names = [*of_file, *names] if len(shown) == 1 else names
                    tabs += self._tabs_on(ledger, names, entries.get(ledger, []))
        taken = {name.strip().casefold() for each in found if tabs for name in _sheets_named(each, path)}
        return [tab for tab in tabs if tab.keys or tab.sheet.strip().casefold() not in taken] or tabs

    def _tabs_on(self, ledger: Ledger, names: list[str], entries: list[ListedTable]) -> Iterator[Tab]:
        """A second [[table]] on one sheet goes by the sheet's name and +2."""
        self.names.update(names)
        if not entries:
            yield Tab(ledger, naming(self.overrides, names), names)
        for number, entry in enumerate(entries, 1):
            self.names.update(own := [f"{name}+{number}" for name in names] if number > 1 else names)
            try:
                keys = overriding.merged(entry.overrides(ledger), naming(self.overrides, own))
            except InputError as error:
                self.problems.found += error.problems
                keys = {"holds": "nothing"}
            tab, chosen = Tab(ledger, keys, own, entry), self._reaching(ledger.grid.path).get("sheet")
            if chosen and "holds" not in keys and tab.holds in (None, "counts"):
                tab = Tab(ledger, keys | {"holds": "counts" if is_called(ledger, chosen) else "nothing"}, own, entry)
            yield tab

    def _to_read(self, path: Path, overrides: Overrides, cures: Cures) -> list[Tab]:
        """None where the keys are about one table, which is then looked for among the sheets."""
        tabs = self._others(path)
        if self.listed.of_file(path):
            return tabs_to_read([tab for tab in tabs if tab.entry or tab.keys], cures, joins=True)
        has_keys = any(tab.keys.keys() - naming(self.overrides, names_of(path)).keys() for tab in tabs)
        if has_keys and "sheet" in overrides:
            raise InputError(f"{path}: sheet does not go with keys written as FILE/SHEET:KEY. Remove one or the other.")
        is_one_table = len(tabs) < 2 or _are_of_one_table(overrides)
        return [] if is_one_table and not has_keys else tabs_to_read(tabs, cures, joins=bool(self.request.review))

    def _tabs_of_words(self, found: list[Path]) -> tuple[list[Tab], list[Tab]]:
        """In a workbook of counts they may be an earlier review's, so there they wait to be named."""
        named, tabs = self.request.findings, list[Tab]()
        for path, own in self._tabs.items():
            has_counts = any(not tab.words and (tab.by_year or tab.has_a_fault) for tab in own if own[1:])
            is_wanted = (path in map(Path.resolve, found) and not has_counts) or (named and path == named.resolve())
            is_free = is_wanted and not self.listed.of_file(path)
            tabs += [tab for tab in own if tab.holds in _WORDS and (tab.entry or tab.keys.get("holds") or is_free)]
        findings = [tab for tab in tabs if tab.holds == "findings"]
        if named:
            is_shared = named.resolve() in map(Path.resolve, filter(None, [*found, self.request.goals]))
            findings = [tab for tab in findings if tab not in self._tabs[named.resolve()]]
            findings += self._named_as_findings(named, is_shared=is_shared)
        return findings, [tab for tab in tabs if tab.holds == "listings"]

    def _named_as_findings(self, path: Path, *, is_shared: bool) -> list[Tab]:
        """Where no sheet plainly has findings, the likeliest are taken, and reading them says what is missing.

        Those that stand beside goals or counts which the run reads come with their stocks.
        """
        every, keys = self._tabs[path.resolve()], naming(self.overrides, [FINDINGS])
        if other := next((key for key in keys if key != "sheet"), None):
            raise InputError(f"--set {FINDINGS}:{other}: only sheet is set so. Write FILE/SHEET:{other}.")
        grids = self.workbooks.grids.of(path, table_keys(self._opening(path), path), Cures(self._name(path)))
        chosen = sheets_named(grids, str(keys["sheet"]) if keys.get("sheet") else None)
        tabs = [tab for tab in every if tab.ledger.grid in chosen and tab.holds not in ("listings", "nothing")]
        stating = [tab for tab in tabs if tab.by_stock and is_findings_table(tab.by_stock)]
        if stated := [tab for tab in tabs if tab.holds == "findings"]:
            return stated
        if is_shared:
            return [] if stating else [tab for tab in tabs if tab.words and not tab.goals]
        has_listings = any(tab.holds == "listings" for tab in every)
        return stating or [tab for tab in tabs if tab.words] or [tab for tab in tabs if not has_listings]

    def _opening(self, path: Path) -> Raw:
        saved = {key: value for table in self.listed.of_file(path) for key, value in table.opening_keys.items()}
        return saved | {key: value for key, value in self._reaching(path).items() if key in OPENING_KEYS}

    def _goal_tables(self, path: Path) -> list[GoalTable]:
        names = self._names_as_goals(path)
        own, tabs = naming(self.overrides, names), [tab for tab in self._others(path) if tab.holds == "goals"]
        if self.listed.of_file(path):
            self.taken += (tabs := [tab for tab in tabs if tab.entry or tab.keys])
        if self.listed.of_file(path) or (not own and (len(tabs) > 1 or any(tab.keys for tab in tabs))):
            return [self._goal_tab(path, tab) for tab in tabs]
        keys = validated(Source, overriding.applied({}, own, path), path)
        cures = Cures(GOALS if names == [GOALS] else self._name(path))
        return [GoalTable(self.workbooks.table(path, keys, cures, layout.goal_table), keys)]

    def _goal_tab(self, path: Path, tab: Tab) -> GoalTable:
        keys = validated(Source, overriding.applied({}, tab.overrides, path), path)
        return GoalTable(self.workbooks.table(path, keys, tab.cures, layout.goal_table), keys, tab.species)

    def name_of(self, tab: Tab) -> str | None:
        """Where a workbook has several tables of counts, its own name is no stock's."""
        others = (each for each in self.taken if each is not tab and each.ledger.grid.path == tab.ledger.grid.path)
        return (tab.name or tab.sheet) if any(each.holds == "counts" for each in others) else None

    def _drafts_of(self, path: Path, overrides: Overrides, cures: Cures, tabs: list[Tab]) -> list[Draft]:
        drafts = []
        for tab in tabs:
            with self.problems.gathered():
                name, keys = self.name_of(tab) or "", {**overrides, **tab.overrides}
                if tab.entry:
                    # What --set says of every stock comes after what was saved, as it does for a stock file.
                    keys = overriding.merged(tab.overrides, {k: v for k, v in overrides.items() if k != "sheet"})
                    name = str(keys.get("name", name))
                folder = self.listed.folder if tab.entry else None
                drafts += drafts_of(path, keys, tab.cures, self.workbooks, name, tab.species, folder)
        if tabs or self.listed.of_file(path):
            return with_species_in_shared_names(drafts)
        is_alone = len(self.stock_paths) == 1 and not self.goal_paths and not is_stock_file(path)
        if is_alone and not _are_of_one_table(overrides) and self._holds_only_goals(path):
            raise InputError(f"{path}: {_ONLY_GOALS}")
        return drafts_of(path, overrides, cures, self.workbooks)

    def _name(self, path: Path) -> str:
        short, *_, full = names_of(path)
        return full if self._times_named[short] > 1 else short

    def _names_as_goals(self, path: Path) -> list[str]:
        """Only overrides that name it reach a table of goals."""
        if path != self.request.goals:
            return names_of(path)
        has_counts_too = any(path.resolve() == each.resolve() for each in self.stock_paths)
        return names_as_goals(names_of(path), has_counts_too=has_counts_too)

    def _check_count(self, stocks: int) -> None:
        asked = [value for key, value in self.overrides.items() if key.rpartition(":")[2] == "size_limit"]
        if stocks:
            megabytes = max((value for value in asked if isinstance(value, int | float)), default=None)
            Limits(self.paths[0], megabytes, Cures()).check_stocks(stocks)

    def _holds_only_words(self, path: Path) -> bool:
        others = self._others(path)
        return len(others) < len(self._tabs[path.resolve()]) and not any(
            tab.holds != "nothing" and (tab.holds or tab.by_year) for tab in others
        )

    def _holds_only_goals(self, path: Path) -> bool:
        """Whether the file, or the sheet of it that was chosen, has a table of goals and none of escapements."""
        sheet = str(naming(self.overrides, names_of(path)).get("sheet", "")).strip().casefold()
        holding = {tab.holds for tab in self._others(path) if sheet in ("", tab.sheet.strip().casefold())}
        return "goals" in holding and "counts" not in holding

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


def _are_of_one_table(overrides: Overrides) -> bool:
    return any(key.partition(".")[0] in _OF_ONE_TABLE for key in overrides)


def stock_files_in(folder: Path) -> list[Path]:
    """A file stands for itself."""
    if not folder.is_dir():
        return [folder]
    found = sorted(
        path
        for path in folder.rglob("*")
        if re.fullmatch(r"(.+\.)?stock\.toml", path.name.casefold())
        and not any(files.is_hidden(Path(part)) for part in path.relative_to(folder).parts)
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
