"""From the paths on a command line to stocks."""

import os
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal.data.cells.ledger import Fate, Ledger
from escgoal.data.cells.opening import Grids
from escgoal.data.checks import running
from escgoal.data.layouts.workbooks import Workbooks
from escgoal.data.plain import PlainTable
from escgoal.data.questions import Outcome, Trials
from escgoal.data.read.accounts import close_ledger
from escgoal.data.read.build import build_stock
from escgoal.data.read.draft import Draft
from escgoal.data.recognise.inputs import Inputs
from escgoal.data.review.inputs import ReviewReading
from escgoal.problems import Cure, InputError, Problems, as_message
from escgoal.spec import overrides as overriding
from escgoal.spec.overrides import Overrides
from escgoal.spec.request import Request
from escgoal.spec.stock import StockFile
from escgoal.spec.toml import Raw, validated
from escgoal.stock import Scenario, Stock

WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


@dataclass
class Loaded:
    """`files` holds every path that was named or opened, and `ledgers` what became of each sheet's cells.

    In a review, `reviewed` are the stocks with their data joined and their findings given, and `tables_of_words` say
    what each holds. The last `of_review` of the problems would leave some goal wrongly reported as unchanged.
    """

    stocks: list[Stock] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)
    ledgers: list[Ledger] = field(default_factory=list)
    drafts: list[Draft] = field(default_factory=list)
    refused: list[Draft] = field(default_factory=list)
    reviewed: list[Stock] = field(default_factory=list)
    of_review: int = 0
    inputs: Inputs | None = None
    tables_of_words: list[tuple[str, PlainTable]] = field(default_factory=list)

    @property
    def outcome(self) -> Outcome:
        reached = (each for each in self.ledgers if each.has(Fate.HEADER))
        cells = sum(each.size for each in reached)
        return Outcome(self.stocks, self.problems, self.warnings, cells, self.of_review, self.reviewed)


def load_stocks(paths: Sequence[Path], overrides: Overrides | None = None, goals: Path | None = None) -> Loaded:
    return load(Request(paths, overrides or {}, goals))


def load(request: Request, grids: Grids | None = None, *, goes_on_trying: Callable[[], bool] = lambda: True) -> Loaded:
    """Every stock that can be read, and the problems of those that cannot. `grids` are the files already opened.

    The choices of each question are tried only so long as `goes_on_trying` says.
    """
    opened = grids or Grids()

    def read(cure: Cure) -> Loaded:
        added = (assignment.removeprefix(f"{request.name}:") for assignment in cure.assignments)
        try:
            return _read(replace(request, overrides=overriding.with_assignments(request.overrides, added)), opened)
        except InputError as error:
            named = filter(None, [*request.paths, request.goals, request.findings])
            return Loaded(problems=list(error.problems), files=_real(named))

    loaded = read(Cure())
    if loaded.problems and goes_on_trying():
        trials = Trials(loaded.outcome, lambda cure: (read(cure) if goes_on_trying() else Loaded()).outcome)
        loaded.problems = trials.questions()
    return loaded


def _read(request: Request, grids: Grids) -> Loaded:
    problems, workbooks, loaded = Problems(), Workbooks(grids), Loaded()
    inputs, built = Inputs(request, workbooks, problems), list[tuple[Stock, Draft]]()
    loaded.inputs, taken = inputs, set[str]()
    loaded.drafts = inputs.drafts()
    for draft in loaded.drafts:
        try:
            built += [(stock, draft) for stock in _stocks_of(draft, workbooks, taken)]
        except InputError as error:
            problems.found += error.problems
            loaded.refused.append(draft)
    unused = {table: close_ledger(table) for table in workbooks.tables}
    workbooks.close()
    loaded.stocks, loaded.problems = (
        [stock for stock, _ in built],
        list(dict.fromkeys(map(inputs.listed.asked, problems.found))),
    )
    warnings = [*running.about_tables(built, unused, workbooks.ledgers, failed=bool(problems.found))]
    warnings += [warning for stock in loaded.stocks for warning in stock.warnings]
    if request.review:
        findings, listings = ([tab.as_words() for tab in tabs] for tabs in (inputs.findings, inputs.listings))
        reading = ReviewReading(loaded.stocks, findings, listings, request, inputs.listed.keys.finding)
        warnings += running.about_review(
            reading, request.review, wants_reasons=request.wants_reasons and not request.is_status
        )
        faults = [each for each in dict.fromkeys(reading.problems.found) if each not in loaded.problems]
        loaded.problems, loaded.of_review = [*loaded.problems, *faults], len(faults)
        loaded.reviewed, loaded.tables_of_words = reading.stocks, reading.tables
    warnings += running.about_run(loaded.reviewed or loaded.stocks, workbooks.ledgers)
    loaded.files, loaded.ledgers, loaded.warnings = (
        _real(workbooks.opened),
        workbooks.ledgers,
        [*dict.fromkeys(warnings)],
    )
    return loaded


def _real(paths: Iterable[Path]) -> set[Path]:
    return {Path(os.path.realpath(path)) for path in paths if "\0" not in str(path)}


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
