"""Sorts the files named for a review, and the sheets of its workbooks, by what they hold."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from escgoal.data.cells.opening import Grids, sheets_named
from escgoal.data.layouts.workbooks import Located
from escgoal.data.review.named_sheets import NamedSheet, sheets_of
from escgoal.problems import InputError
from escgoal.spec.file_names import FINDINGS, names_as_goals, names_of, naming, not_naming
from escgoal.spec.keys import OPENING_KEYS
from escgoal.spec.overrides import Overrides


class NamedFiles:
    """`unasked` are findings in a workbook of counts. They may be an earlier review's, so they wait to be named."""

    def __init__(
        self,
        paths: Sequence[Path],
        goals: Path | None = None,
        findings: Path | None = None,
        overrides: Overrides | None = None,
    ) -> None:
        self.grids, self.goals, self._overrides = Grids(), goals, overrides or {}
        self._named = {path.resolve(): path for path in (*filter(None, [findings, goals]), *paths)}
        self._files_called = Counter(path.name for path in self._named.values())
        self._sheets: dict[Path, list[NamedSheet]] = {}
        self.stocks: list[Path] = []
        self.findings: list[NamedSheet] = []
        self.listings: list[NamedSheet] = []
        self.unasked: list[NamedSheet] = []
        self._not_chosen: list[NamedSheet] = []
        if findings:
            self._add_findings(findings, is_among_paths=findings.resolve() in map(Path.resolve, paths))
        for path in paths:
            self._add(path, findings)
        if goals:
            self._add_goals(goals)

    @property
    def overrides_of_stocks(self) -> Overrides:
        """Those that are left once the review's own tables have taken theirs."""
        names = [name for sheet in self._for_the_review for name in sheet.names]
        left = not_naming(self._overrides, [*names, *([FINDINGS] if self.findings else [])])
        with_stocks = {path.resolve() for path in (*self.stocks, *filter(None, [self.goals]))}
        for path in self._sheets.keys() - with_stocks:
            if key := next((key for key in naming(left, self._names(path)) if key not in OPENING_KEYS), None):
                example = f"{self._sheets[path][0].names[0]}:{key}"
                raise InputError(f"{self._named[path]}, key {key}: it has several sheets. Say which, as in {example}.")
            left = not_naming(left, self._names(path))
        return left

    @property
    def tables(self) -> list[Path]:
        return [sheet.grid.path for sheet in (*self.findings, *self.listings)]

    @property
    def without_stocks(self) -> list[Located]:
        """The sheets that give no stock and no goal."""
        return [Located(sheet.grid.path, sheet.grid.sheet) for sheet in self._for_the_review]

    @property
    def _for_the_review(self) -> list[NamedSheet]:
        sheets = (*self.findings, *self.listings, *self.unasked, *self._not_chosen)
        return [sheet for sheet in sheets if not sheet.is_shared]

    def _names(self, path: Path) -> list[str]:
        """A file that has a namesake goes by its path alone."""
        names = names_of(self._named[path.resolve()])
        return names[1:] if self._files_called[path.name] > 1 else names

    def _sheets_of(self, path: Path) -> list[NamedSheet]:
        if (known := path.resolve()) not in self._sheets:
            self._sheets[known] = sheets_of(path, self._names(path), self._overrides, self.grids)
        return self._sheets[known]

    def _sheets_if_readable(self, path: Path) -> list[NamedSheet]:
        """Nothing is raised, since loading the file as counts or goals says what is wrong with it."""
        with suppress(InputError):
            return self._sheets_of(path) if path.is_file() and path.suffix.casefold() != ".toml" else []
        return []

    def _add_findings(self, path: Path, *, is_among_paths: bool) -> None:
        """Where no sheet plainly has findings, the likeliest are taken, and reading them says what is missing."""
        sheets = self._sheets_of(path)
        self.listings += [sheet for sheet in sheets if sheet.has_only_words and sheet.has_listings]
        others = self._chosen([sheet for sheet in sheets if sheet not in self.listings])
        of_words = [sheet for sheet in others if sheet.has_only_words]
        beside_counts = [sheet for sheet in others if sheet.has_findings]
        likeliest = (
            [sheet for sheet in of_words if sheet.has_findings]
            or beside_counts
            or of_words
            or [sheet for sheet in others if not sheet.has_table_by_year]
            or (others if not self.listings else [])
        )
        for sheet in likeliest:
            has_counts = is_among_paths and not sheet.has_only_words and sheet.has_table_by_year
            self.findings.append(sheet.shared_as(self._names(path)) if has_counts else sheet)

    def _chosen(self, sheets: list[NamedSheet]) -> list[NamedSheet]:
        """Of a draft and a final sheet, the user may choose one."""
        keys = naming(self._overrides, [FINDINGS])
        if other := next((key for key in keys if key != "sheet"), None):
            raise InputError(f"--set {FINDINGS}:{other}: only sheet is set so. Write FILE/SHEET:{other}.")
        if not keys.get("sheet") or not sheets:
            return sheets
        named = sheets_named([sheet.grid for sheet in sheets], str(keys["sheet"]))
        chosen = next(sheet for sheet in sheets if sheet.grid in named)
        self._not_chosen = [each for each in sheets if each is not chosen and each.has_only_words and each.has_findings]
        return [chosen]

    def _add(self, path: Path, findings: Path | None) -> None:
        sheets = self._sheets_if_readable(path)
        stated = [sheet for sheet in sheets if sheet.has_only_words and sheet.has_findings]
        listings = [sheet for sheet in sheets if sheet.has_only_words and sheet.has_listings]
        is_named_as_findings = findings is not None and path.resolve() == findings.resolve()
        others = (sheet for sheet in sheets if not sheet.has_only_words)
        if (stated or listings or is_named_as_findings) and any(sheet.has_table_by_year for sheet in others):
            self.stocks.append(path)
            self.unasked += [sheet for sheet in stated if not findings and not sheet.has_goals_and_findings]
        elif not is_named_as_findings:
            with_goals = [sheet for sheet in stated if sheet.has_goals_and_findings]
            self.findings += [each.shared_as(self._names(path)) if each in with_goals else each for each in stated]
            self.listings += listings
            if with_goals or not (stated or listings):
                self.stocks.append(path)

    def _add_goals(self, path: Path) -> None:
        has_counts = path.resolve() in map(Path.resolve, self.stocks)
        names = names_as_goals(self._names(path), has_counts_too=has_counts)
        for sheet in self._sheets_if_readable(path):
            is_alone = sheet.grid.sheet is None
            if sheet.has_only_words and sheet.has_findings and (is_alone or sheet.has_goals_and_findings):
                self.findings = [each for each in self.findings if each.grid is not sheet.grid]
                self.findings.append(sheet.shared_as(names))
