"""From the paths on a command line to stocks."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal.data.cells.ledger import Ledger
from escgoal.data.cells.opening import Grids
from escgoal.data.layouts.workbooks import Located, Workbooks
from escgoal.data.read import plausibility
from escgoal.data.read.accounts import close_ledgers
from escgoal.data.read.build import build_stock
from escgoal.data.read.refused import Refused, refused_stocks
from escgoal.data.recognise.drafts import Draft
from escgoal.data.recognise.inputs import Inputs
from escgoal.problems import InputError, Message, Problems
from escgoal.spec import overrides as overriding
from escgoal.spec.overrides import Overrides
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
    refused: list[Refused] = field(default_factory=list)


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
    workbooks, problems, stocks = Workbooks(elsewhere, grids), Problems(), []
    workbooks.opened.update([*paths, *([goals] if goals else [])])
    drafts = Inputs(paths, goals, overrides or {}, workbooks, problems, name).drafts()
    taken: set[str] = set()
    refused: list[Draft] = []
    for draft in drafts:
        try:
            stocks += _stocks_of(draft, workbooks, taken)
        except InputError as error:
            problems.found += error.problems
            refused.append(draft)
    roles = {draft.table.whole: draft.roles for draft in drafts if draft.table and draft.roles}
    with_goals = {path for stock in stocks if stock.goals.goals for path in stock.inputs.values()}
    warnings = close_ledgers(workbooks, roles, with_goals, failed=bool(problems.found))
    warnings += [warning for stock in stocks for warning in stock.warnings]
    warnings += plausibility.about_namesakes(stocks)
    files = {Path(os.path.realpath(path)) for path in workbooks.opened if "\0" not in str(path)}
    found, warnings = list(dict.fromkeys(problems.found)), list(dict.fromkeys(warnings))
    return Loaded(stocks, found, files, warnings, workbooks.ledgers, list(refused_stocks(refused)))


def _stocks_of(draft: Draft, workbooks: Workbooks, taken: set[str]) -> list[Stock]:
    """A draft in doubt is still built on its likeliest reading, so that all of a file's problems come together."""
    problems, stocks = Problems(), []
    problems.found += [*(draft.roles.questions.found if draft.roles else ()), *draft.problems]
    is_in_doubt = bool(problems.found)
    try:
        for spec, label in _lines(validated(StockFile, draft.raw, draft.origin), draft.label):
            stock = build_stock(spec, draft, _unique(slug(label), taken), workbooks)
            warnings = (*draft.warnings, *(draft.roles.warnings if draft.roles else ()), *stock.warnings)
            notes = (*(draft.roles.reasons if draft.roles else ()), *stock.notes)
            stock = replace(stock, warnings=(*warnings, *plausibility.about_stock(stock)), notes=notes)
            stocks.append(replace(stock, scenarios=_scenarios(stock, draft, workbooks)))
    except InputError as error:
        problems.found += [each for each in error.problems if not is_in_doubt or _is_about_cells(each)]
    problems.raise_any()
    return stocks


def _is_about_cells(problem: str) -> bool:
    """Other problems of a draft in doubt only follow from that doubt."""
    return isinstance(problem, Message)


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
            changed = build_stock(spec, draft, stock.id, workbooks)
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
