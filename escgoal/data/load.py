"""From the paths on a command line to stocks."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from escgoal.data import doubts, files, region
from escgoal.data.assembly.build import build_stock
from escgoal.data.problems import MAX_STOCKS, InputError, Problems
from escgoal.data.recognise import recognise
from escgoal.data.spec import overrides as overriding
from escgoal.data.spec.keys import Source
from escgoal.data.spec.overrides import Overrides
from escgoal.data.spec.stock import StockFile
from escgoal.data.spec.toml import Raw, read_toml, validated
from escgoal.data.stock import Scenario, Stock
from escgoal.data.stock.annotations import Annotations
from escgoal.data.stock.names import species_of, without_line
from escgoal.data.tables import headers
from escgoal.data.tables.library import Library
from escgoal.data.tables.table import Table

_SERIES = ("escapement", "index", "recruits", "run", "reconstruction")
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


@dataclass(frozen=True)
class Draft:
    """A stock's keys, complete but not yet checked against its tables."""

    origin: Path
    label: str
    raw: Raw
    doubts: tuple[str, ...] = ()
    system: str | None = None
    annotations: Annotations = field(default_factory=Annotations)


@dataclass
class Loaded:
    stocks: list[Stock] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    files: set[Path] = field(default_factory=set)

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(doubt for stock in self.stocks for doubt in stock.doubts))


def load_stocks(paths: Sequence[Path], overrides: Overrides | None = None, goals: Path | None = None) -> Loaded:
    """Every stock that can be read, and the problems of those that cannot."""
    library, problems, stocks = Library(), Problems(), []
    names: set[str] = set()
    for draft in drafts(paths, overrides or {}, goals, library, problems):
        with problems.gathered():
            for spec, label in _lines(validated(StockFile, draft.raw, draft.origin), draft.label):
                stock = build_stock(spec, draft.origin, _unique(slug(label), names), library)
                doubted = (*draft.doubts, *stock.doubts, *doubts.about_stock(stock))
                stock = replace(stock, table_name=draft.system, annotations=draft.annotations)
                stocks.append(replace(stock, doubts=doubted, scenarios=_scenarios(stock, draft.raw, library)))
    named = [*paths, *([goals] if goals else []), *library.opened]
    return Loaded(stocks, list(dict.fromkeys(problems.found)), {path.resolve() for path in named})


def drafts(
    paths: Sequence[Path], overrides: Overrides, goals: Path | None, library: Library, problems: Problems
) -> list[Draft]:
    found: list[Path] = []
    for path in paths:
        with problems.gathered():
            found += _stock_files(path) if path.is_dir() else [path]
    found = list({path.resolve(): path for path in found}.values())
    library.opened.update(found)
    _within_limit(len(found), paths)
    tables = [library.table(goals, goals=True)] if goals else []
    for path in found[:] if len(found) > 1 else []:
        if path.suffix.casefold() != ".toml" and (table := region.goal_table(path, library)):
            tables.append(table)
            found.remove(path)
    goal_rows = [region.GoalRows(table) for table in tables]
    made: list[Draft] = []
    for path in found:
        with problems.gathered():
            made += _drafts(path, overrides, goal_rows, library)
        _within_limit(len(made), paths)
    if not problems.found:
        for rows in goal_rows:
            problems.found += rows.unclaimed([draft.raw["name"] for draft in made])
    if not found and not problems.found:
        problems.add(paths[0], "these are goals with no escapements. Name the table of escapements too.")
    doubted = tuple(doubt for table in tables for doubt in doubts.about_columns(table, ""))
    return [replace(draft, doubts=(*doubted, *draft.doubts)) for draft in made]


def _within_limit(count: int, paths: Sequence[Path]) -> None:
    if count > MAX_STOCKS:
        raise InputError(
            f"{paths[0]}: there are {count:,} stocks, and the limit is {MAX_STOCKS:,} a run. Split them up."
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


def _drafts(path: Path, overrides: Overrides, goal_rows: list[region.GoalRows], library: Library) -> list[Draft]:
    if path.suffix.casefold() == ".toml":
        raw = read_toml(path)
        label = path.resolve().parent.name if path.name.casefold() == "stock.toml" else path.stem.removesuffix(".stock")
    else:
        raw, label = {"file": path.name}, path.stem
    # An [escapement] that names no column only describes the one that is recognised.
    described = isinstance(keys := raw.get("escapement"), dict) and "file" in raw and not {"column", "file"} & set(keys)
    if any(key in raw for key in _SERIES if not (key == "escapement" and described)):
        raw = {"name": label} | overriding.applied(raw, overrides, path)
        member = region.Member(str(raw["name"]), species_of(str(raw.get("species", ""))), None, {})
        return [Draft(path, label, _with_goals(raw, member, goal_rows, None))]
    # Entries of a list are known only once the table has been recognised.
    early = {
        k: v
        for k, v in overrides.items()
        if v is not None and not re.match(r"harvest\.(?!column$)|index\.(?!column$|name$)", k)
    }
    raw = overriding.applied(raw, early, path)
    source = validated(Source, {key: raw[key] for key in Source.model_fields if key in raw}, path)
    if not source.file:
        validated(StockFile, raw, path)
        raise InputError(f'{path}: no table is named. Add file = "..." and an [escapement] table.')
    table = library.table(files.beside(path.parent, source.file), source.sheet, source.year).where(source.where or {})
    members = region.members(table)
    _within_limit(len(members), [path])
    raw = overriding.applied(recognise(table, raw), {k: v for k, v in overrides.items() if k not in early}, path)
    doubted, made = list(doubts.about_columns(table, repr(raw))), []
    if not goal_rows and "goal" not in raw:
        if within := region.goals_within(table):
            goal_rows = [region.GoalRows(within)]
        elif any("goal" in headers.words(header) for header in table.headers):
            doubted.append(
                f"{table.label}: its goal columns are not used. Head them lower, upper and type to use them."
            )
    for member in members or [region.Member(label, None, None, {})]:
        own: Raw = {"name": re.sub(r"_+", " ", label)} | member.keys | raw
        if len(members) > 1:
            own["name"] = member.keys.get("name", label)
        if where := member.keys.get("where", {}) | raw.get("where", {}):
            own["where"] = where
        method = own.pop("method") if "method" in member.keys else None
        if method and "escapement" in own:
            own["escapement"] = {"method": method} | own["escapement"]
        named = len(members) > 1 or (members and path.suffix.casefold() != ".toml")
        system = without_line(member.stock)[0] if named else None
        noted = region.annotations(table.where(member.keys.get("where", {})))
        own = _with_goals(own, member, goal_rows, table)
        made.append(Draft(path, own["name"] if named else label, own, tuple(doubted), system, noted))
    return made


def _with_goals(raw: Raw, member: region.Member, goal_rows: list[region.GoalRows], table: Table | None) -> Raw:
    goals = [goal for rows in goal_rows for goal in rows.claim(member)]
    if not goals:
        return raw
    raw = dict(raw)
    indices = {headers.key(str(index.get("name"))): index.get("name") for index in raw.get("index", [])}
    for goal in goals:
        for key in ("species", "area"):
            if value := goal.pop(key):
                raw.setdefault(key, value)
        # Units name a column of counts where there is one. Otherwise they describe the escapement column.
        if units := goal.pop("units", None):
            if headers.key(units) in indices:
                goal["units"] = indices[headers.key(units)]
            else:
                goal["measure" if table else "units"] = units
    return raw | {"goal": goals}


def _lines(spec: StockFile, label: str) -> Iterator[tuple[StockFile, str]]:
    """Odd and even years are separate stocks where asked for, or where they have separate goals."""
    if spec.line == "both" or (not spec.line and any(entry.line for entry in (*spec.goal, *spec.finding))):
        for line in ("odd", "even"):
            yield spec.model_copy(update={"line": line, "name": f"{spec.name} ({line} years)"}), f"{label}-{line}"
    else:
        yield spec, label


def _scenarios(stock: Stock, raw: Raw, library: Library) -> tuple[Scenario, ...]:
    scenarios, problems = [], Problems()
    base = {key: value for key, value in raw.items() if key != "scenario"} | (
        {"line": stock.line} if stock.line else {}
    )
    for number, entry in enumerate(stock.spec.scenario, 1):
        with problems.gathered():
            place = f"{stock.origin}, scenario {number}"
            name = entry.get("name")
            changes = {key.removeprefix("set."): value for key, value in overriding.flattened(entry) if key != "name"}
            if not isinstance(name, str) or not name.strip() or not changes:
                raise InputError(
                    f'{place}: a scenario needs a name and a key to change, such as model.errors = "independent".'
                )
            spec = validated(StockFile, overriding.applied(base, changes, place), place)
            scenarios.append(
                Scenario(" ".join(name.split()), changes, build_stock(spec, stock.origin, stock.id, library))
            )
    problems.raise_any()
    return tuple(scenarios)


def slug(text: str) -> str:
    """A name that is safe as a folder on every system."""
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().casefold()
    plain = re.sub(r"[^a-z0-9]+", "-", plain)[:60].strip("-") or "stock"
    return f"{plain}-stock" if _WINDOWS_DEVICES.fullmatch(plain) else plain


def _unique(name: str, taken: set[str]) -> str:
    numbered: Iterable[str] = (f"{name}-{n}" if n > 1 else name for n in range(1, len(taken) + 2))
    free = next(candidate for candidate in numbered if candidate not in taken)
    taken.add(free)
    return free
