"""The files named for a run: which hold goals and which hold stocks, and the overrides that reach each."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from escgoal.data import files
from escgoal.data.assembly.drafts import Draft, check_count, drafts_of, is_stock_file, table_keys
from escgoal.data.assembly.goal_tables import GoalTable, with_goals
from escgoal.data.blocks import layout
from escgoal.data.blocks.workbooks import Workbooks
from escgoal.data.problems import InputError, Problems
from escgoal.data.roles.goals import is_table_of_goals
from escgoal.data.spec import overrides as overriding
from escgoal.data.spec.cures import Cures
from escgoal.data.spec.file_names import names_of
from escgoal.data.spec.keys import Source
from escgoal.data.spec.overrides import Overrides
from escgoal.data.spec.toml import read_toml, validated

_NAMES_CELLS = re.compile(r"(?:^|\.)(?:skip|accept|read_as)(?:\.|$)")
_ONLY_GOALS = "these are goals with no escapements. Name the table of escapements too."


class Inputs:
    """A file that holds only goals is known by its columns, so it need not be named with --goals."""

    def __init__(
        self, paths: Sequence[Path], goals: Path | None, overrides: Overrides, workbooks: Workbooks, problems: Problems
    ) -> None:
        self.paths, self.overrides, self.workbooks, self.problems = paths, overrides, workbooks, problems
        found: list[Path] = []
        for path in paths:
            with problems.gathered():
                found += _stock_files(path) if path.is_dir() else [path]
        found = list({path.resolve(): path for path in found}.values())
        workbooks.opened.update(found)
        if found:
            check_count(len(found), paths[0])
        self.names = {name for path in (*found, *filter(None, [goals])) for name in names_of(path)}
        self.shared_names = {name for name, count in Counter(names_of(path)[0] for path in found).items() if count > 1}
        only_goals = [path for path in found if len(found) > 1 and self._holds_goals(path)]
        self.goal_paths = [goals, *only_goals] if goals else only_goals
        self.stock_paths = [path for path in found if path not in only_goals]
        self.table_paths = [path for path in self.stock_paths if not is_stock_file(path)]

    def drafts(self) -> list[Draft]:
        drafts: list[Draft] = []
        tables, goal_faults = [], Problems()
        for path in {path.resolve(): path for path in self.goal_paths}.values():
            with goal_faults.gathered():
                keys = self._goal_keys(path)
                cures = Cures(self._name(path))
                tables.append(GoalTable(self.workbooks.table(path, keys, cures, layout.goal_table), keys))
        self._refuse_cells_of_no_one_file()
        for path in self.stock_paths:
            with self.problems.gathered():
                cures = Cures(self._name(path) if len(self.stock_paths) > 1 else "")
                overrides = overriding.for_file(self.overrides, names_of(path), self.names)
                self._refuse_sheet_of_another_file(path)
                drafts += self._drafts_of(path, overrides, cures)
            check_count(len(drafts), self.paths[0])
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

    def _naming(self, path: Path) -> Overrides:
        """The overrides that name a file, which are the only ones to reach a table of goals."""
        names = names_of(path)
        return {
            key.rpartition(":")[2]: value for key, value in self.overrides.items() if key.rpartition(":")[0] in names
        }

    def _goal_keys(self, path: Path) -> Source:
        return validated(Source, overriding.applied({}, self._naming(path), path), path)

    def _holds_goals(self, path: Path) -> bool:
        return not is_stock_file(path) and self._is_only_goals(path, self._naming(path))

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
        sheet = self.overrides.get("sheet")
        if not (sheet and self.table_paths and is_stock_file(path)) or "sheet" in self._naming(path):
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
