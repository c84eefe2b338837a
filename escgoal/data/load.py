"""From the paths on a command line to stocks."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal.data.cells.ledger import Fate, Ledger
from escgoal.data.cells.opening import Grids
from escgoal.data.checks import running
from escgoal.data.layouts.workbooks import Located, Workbooks
from escgoal.data.questions import Outcome, Trials
from escgoal.data.read.accounts import close_ledger
from escgoal.data.read.build import build_stock
from escgoal.data.read.draft import Draft
from escgoal.data.recognise.inputs import Inputs
from escgoal.data.review.goals import finding_of, with_keys
from escgoal.data.review.inputs import ReviewReading
from escgoal.data.review.named_files import NamedFiles
from escgoal.data.review.notes import with_notes
from escgoal.problems import Cure, InputError, Problems, as_message
from escgoal.spec import overrides as overriding
from escgoal.spec.goals import Unchanged
from escgoal.spec.overrides import Overrides
from escgoal.spec.settings import Review
from escgoal.spec.stock import StockFile
from escgoal.spec.toml import Raw, validated
from escgoal.stock import Scenario, Stock

WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


@dataclass
class Loaded:
    """`files` holds every path that was named or opened, and `ledgers` what became of each sheet's cells."""

    stocks: list[Stock] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    ledgers: list[Ledger] = field(default_factory=list)
    refused: list[Draft] = field(default_factory=list)

    @property
    def outcome(self) -> Outcome:
        reached = (each for each in self.ledgers if each.has(Fate.HEADER))
        return Outcome(self.stocks, self.problems, self.warnings, sum(each.size for each in reached))


def load_stocks(
    paths: Sequence[Path],
    overrides: Overrides | None = None,
    goals: Path | None = None,
    elsewhere: Iterable[Located] = (),
    grids: Grids | None = None,
    name: str = "",
) -> Loaded:
    """Every stock that can be read, and the problems of those that cannot.

    `elsewhere` are sheets to leave alone, `grids` the files already opened, and `name` what cures call a lone file.
    """
    keys, others, opened = overrides or {}, list(elsewhere), grids or Grids()

    def read(cure: Cure) -> Loaded:
        added = (assignment.removeprefix(f"{name}:") for assignment in cure.assignments)
        return _read(paths, overriding.with_assignments(keys, added), goals, Workbooks(others, opened), name)

    def outcome(cure: Cure) -> Outcome:
        try:
            return read(cure).outcome
        except InputError as error:
            return Loaded(problems=list(error.problems)).outcome

    loaded = read(Cure())
    if loaded.problems:
        loaded.problems = Trials(loaded.outcome, outcome).questions()
    return loaded


def _read(paths: Sequence[Path], overrides: Overrides, goals: Path | None, workbooks: Workbooks, name: str) -> Loaded:
    problems, built = Problems(), list[tuple[Stock, Draft]]()
    workbooks.opened.update([*paths, *([goals] if goals else [])])
    drafts = Inputs(paths, goals, overrides, workbooks, problems, name).drafts()
    taken: set[str] = set()
    refused: list[Draft] = []
    for draft in drafts:
        try:
            built += [(stock, draft) for stock in _stocks_of(draft, workbooks, taken)]
        except InputError as error:
            problems.found += error.problems
            refused.append(draft)
    unused = {table: close_ledger(table) for table in workbooks.tables}
    workbooks.close()
    stocks = [stock for stock, _ in built]
    warnings = [warning for stock in stocks for warning in stock.warnings]
    warnings = [*running.about_run(built, unused, workbooks.ledgers, failed=bool(problems.found)), *warnings]
    files = {Path(os.path.realpath(path)) for path in workbooks.opened if "\0" not in str(path)}
    found, warnings = list(dict.fromkeys(problems.found)), list(dict.fromkeys(warnings))
    return Loaded(stocks, found, files, warnings, workbooks.ledgers, refused)


def _stocks_of(draft: Draft, workbooks: Workbooks, taken: set[str]) -> list[Stock]:
    """While it is in doubt which columns are read, the faults of their cells would only distract."""
    if draft.questions:
        raise InputError(*draft.questions, *draft.problems)
    problems, stocks = Problems(), []
    problems.found += draft.problems
    try:
        for spec, label in _lines(validated(StockFile, draft.raw, draft.origin), draft.label):
            stock, sources = build_stock(spec, draft, _unique(slug(label), taken), workbooks)
            stock = replace(stock, warnings=tuple(running.about_stock(stock, sources, draft)))
            stocks.append(replace(stock, scenarios=_scenarios(stock, draft, workbooks)))
    except InputError as error:
        problems.found += [each for each in error.problems if not draft.problems or as_message(each).place]
    problems.raise_any()
    return stocks


def under_review(
    stocks: Sequence[Stock], sources: NamedFiles, keys: Review, warnings: list[str], *, is_status: bool = False
) -> list[Stock]:
    """A fault is raised, since a finding that went astray would leave its goal reported as unchanged.

    A status update calls no goal unchanged, so it can go without a finding that stands beside the counts.
    """
    reading = ReviewReading(stocks, sources, is_status=is_status)
    warnings += running.about_review(reading, sources, keys)
    reading.problems.raise_any()
    reviewed = [with_notes(stock, keys) for stock in reading.stocks]
    if sources.findings or any(map(finding_of, reviewed)):
        return [
            stock if finding_of(stock) else with_keys(stock, finding=[Unchanged(unchanged=True)]) for stock in reviewed
        ]
    return reviewed


def _lines(spec: StockFile, label: str) -> Iterator[tuple[StockFile, str]]:
    """Odd and even years are separate stocks where asked for, or where they have separate goals."""
    if spec.line == "both" or (not spec.line and any(entry.line for entry in (*spec.goal, *spec.finding))):
        for line in ("odd", "even"):
            yield spec.model_copy(update={"line": line, "name": f"{spec.name} ({line} years)"}), f"{label}-{line}"
    else:
        yield spec, label


def _scenarios(stock: Stock, draft: Draft, workbooks: Workbooks) -> tuple[Scenario, ...]:
    scenarios, problems = [], Problems()
    base: Raw = {key: value for key, value in draft.raw.items() if key != "scenario"}
    base |= {"line": stock.line} if stock.line else {}
    for number, entry in enumerate(stock.spec.scenario, 1):
        with problems.gathered():
            place = f"{stock.origin}, scenario {number}"
            name, overlay = entry.get("name"), entry.get("overlay", False)
            keys = {key: value for key, value in entry.items() if key not in ("name", "overlay")}
            changes = {key.removeprefix("set."): value for key, value in overriding.flattened(keys)}
            if not isinstance(overlay, bool):
                raise InputError(f"{place}: overlay takes true or false. Write overlay = true.")
            if not isinstance(name, str) or not name.strip() or not changes:
                raise InputError(
                    f'{place}: a scenario needs a name and a key to change, such as model.errors = "independent".'
                )
            spec = validated(StockFile, overriding.applied(base, changes, place), place)
            changed, _ = build_stock(spec, draft, stock.id, workbooks)
            scenarios.append(Scenario(" ".join(name.split()), changes, changed, overlay))
    problems.raise_any()
    return tuple(scenarios)


def slug(text: str) -> str:
    """A name that is safe as a folder on every system."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().casefold()
    plain = re.sub(r"[^a-z0-9]+", "-", plain)[:60].strip("-") or "stock"
    return f"{plain}-stock" if WINDOWS_DEVICES.fullmatch(plain) else plain


def _unique(name: str, taken: set[str]) -> str:
    numbered: Iterable[str] = (f"{name}-{n}" if n > 1 else name for n in range(1, len(taken) + 2))
    free = next(candidate for candidate in numbered if candidate not in taken)
    taken.add(free)
    return free
