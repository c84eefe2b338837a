"""The files named for a run: which hold goals and which hold stocks, and the overrides that reach each."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from escgoal import files
from escgoal.data.cells.limits import Limits
from escgoal.data.layouts import layout
from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.read.goal_cells import is_table_of_goals
from escgoal.data.recognise.drafts import Draft, drafts_of, is_stock_file, table_keys
from escgoal.data.recognise.goal_tables import GoalTable, with_goals
from escgoal.problems import InputError, Problems, suggestion
from escgoal.spec import overrides as overriding
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import GOALS, names_as_goals, names_of, naming, not_naming
from escgoal.spec.keys import Source
from escgoal.spec.overrides import Overrides
from escgoal.spec.stock import StockFile
from escgoal.spec.toml import read_toml, validated

_NAMES_CELLS = re.compile(r"(?:^|\.)(?:skip|accept|read_as)(?:\.|$)")
_A_FILE = re.compile(r"\.(?:csv|tsv|txt|xls[xmb]?|ods|toml)(?:/|$)", re.IGNORECASE)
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
        self._refuse_names_of_no_file()
        self.shared_names = {name for name, count in Counter(names_of(path)[0] for path in found).items() if count > 1}
        only_goals = [path for path in found if len(found) > 1 and self._holds_goals(path)]
        self.goal_paths = [goals] if goals else []
        self.goal_paths += [path for path in only_goals if not goals or path.resolve() != goals.resolve()]
        self.stock_paths = [path for path in found if path not in only_goals]
        self.table_paths = [path for path in self.stock_paths if not is_stock_file(path)]

    def drafts(self) -> list[Draft]:
        drafts: list[Draft] = []
        tables, goal_faults = [], Problems()
        for path in self.goal_paths:
            with goal_faults.gathered():
                names = self._names_as_goals(path)
                keys = validated(Source, overriding.applied({}, naming(self.overrides, names), path), path)
                cures = Cures(GOALS if names == [GOALS] else self._name(path))
                tables.append(GoalTable(self.workbooks.table(path, keys, cures, layout.goal_table), keys))
        self._refuse_cells_of_no_one_file()
        for path in self.stock_paths:
            with self.problems.gathered():
                cures = Cures(self._name(path) if len(self.stock_paths) > 1 else self.name)
                overrides = not_naming(self.overrides, self.names) | naming(self.overrides, names_of(path))
                self._refuse_sheet_of_another_file(path)
                drafts += self._drafts_of(path, overrides, cures)
            self._check_count(len(drafts))
        if self.paths and not self.stock_paths and not self.problems.found:
            self.problems.add(self.paths[0], _ONLY_GOALS)
        drafts = with_goals(drafts, tables, self.problems, all_read=not self.problems.found)
        # Without its goals a stock would be reported as having none, so no stock is read.
        self.problems.found += goal_faults.found
        for draft in drafts:
            draft.problems += goal_faults.found
        return drafts

    def _drafts_of(self, path: Path, overrides: Overrides, cures: Cures) -> list[Draft]:
        is_alone = len(self.stock_paths) == 1 and not self.goal_paths
        names_counts = any(key.startswith("escapement.") for key in overrides)
        if is_alone and not names_counts and not is_stock_file(path) and self._is_only_goals(path, overrides):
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
        keys = read_toml(path)
        own = files.beside(path.parent, str(keys.get("file"))).resolve()
        same = [each for each in self.table_paths if each.resolve() == own]
        if same and str(keys.get("sheet", sheet)).casefold() != str(sheet).casefold():
            cure = Cures(self._name(same[0])).set("sheet", str(sheet))
            raise InputError(
                f'{path}: this reads the sheet "{keys["sheet"]}", but the one that was set for all files would replace '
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
