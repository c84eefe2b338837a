"""The steps that the commands take, for scripts and notebooks too."""

import os
import re
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from escgoal.analyses import assessment, batch
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.fitting import Fitter
from escgoal.analyses.goals.update import annual_update
from escgoal.data.load import load_stocks
from escgoal.data.problems import InputError, Problems, suggestion
from escgoal.data.spec.settings import Settings, load_settings
from escgoal.data.stock import Stock
from escgoal.reports import exports, publish
from escgoal.reports.output import write_all
from escgoal.reports.progress import Progress
from escgoal.reports.results import results

__all__ = [
    "InputError",
    "Outcome",
    "assess",
    "copy_examples",
    "fit",
    "init",
    "load",
    "memo",
    "report",
    "results",
    "status",
]

PathLike = str | os.PathLike[str]
Paths = PathLike | Iterable[PathLike]
Overrides = Mapping[str, Any] | None
R = TypeVar("R")

DEFAULT_OUT = "escgoal-out"
DEFAULT_FORMATS = ("html", "pdf")


@dataclass
class Outcome:
    """What a run wrote, and what went wrong on the way. A run that can write nothing raises InputError."""

    written: list[Path] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    unconverged: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def exit_status(self) -> int:
        return 1 if self.problems else 3 if self.unconverged else 0


def load(paths: Paths, *, overrides: Overrides = None, goals: PathLike | None = None) -> list[Stock]:
    """The stocks of stock files, folders or bare tables. `overrides` maps dotted keys to values, as --set does."""
    outcome = Outcome()
    stocks = _load(paths, overrides, goals, None, outcome)
    if outcome.problems:
        raise InputError(*outcome.problems)
    return stocks


def assess(stock: Stock, *, cache: bool = True) -> Assessment:
    """Fits the stock's model, if it has one, and runs the analyses that it asks for. Nothing is written."""
    return assessment.assess(stock, Fitter(cache, batch.cores()))


def fit(
    paths: Paths,
    *,
    out: PathLike = DEFAULT_OUT,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool = False,
) -> Outcome:
    """Writes each stock's results.json, tables and draws, as soon as that stock is done."""
    outcome = Outcome()
    stocks = _load(paths, overrides, goals, seed, outcome)
    write = partial(_write_results, out=_folder(out), inputs=_inputs(stocks))
    for name, converged, written in _assess(stocks, write, jobs, cache, progress, outcome):
        outcome.written += written
        outcome.unconverged += [] if converged else [name]
    return outcome


def memo(paths: Paths, **options: Any) -> Outcome:
    """Writes the Board memo. The options are those of `report`, but for `review`."""
    return _document("memo", paths, **options)


def report(
    paths: Paths,
    *,
    review: bool = False,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool = False,
    command: str | None = None,
) -> Outcome:
    """Writes the full report, or with `review` the reviewers' copy, which records `command` as how it was made."""
    return _document(
        "review" if review else "report", paths, out=out, formats=formats, overrides=overrides, goals=goals,
        settings=settings, templates=templates, seed=seed, jobs=jobs, cache=cache, progress=progress, command=command,
    )  # fmt: skip


def status(
    paths: Paths,
    *,
    year: int | None = None,
    screen: tuple[int, int] | None = None,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
) -> Outcome:
    """Writes the annual update and its workbook. `screen` is (misses, years), by default four of five."""
    outcome, chosen, style = Outcome(), _formats(formats), _settings(settings, templates)
    stocks = _load(paths, overrides, goals, None, outcome)
    first, last = min(stock.years[0] for stock in stocks), max(stock.judged_years[-1] for stock in stocks)
    if year is not None and not first <= year <= last + 1:
        raise InputError(f"--year {year}: the counts run from {first} to {last}. Choose one of those years.")
    if screen and not 1 <= screen[0] <= screen[1] <= 30:
        raise InputError(f"--screen {screen[0]}/{screen[1]}: give the misses and then the years, such as 4/5.")
    keys = style.keys.status.model_copy(update=dict(zip(("misses", "window"), screen or (), strict=False)))
    update, folder = annual_update(stocks, year, keys), _folder(out)
    inputs, problems = _inputs(stocks, style, goals), Problems()
    edition = publish.status_update(update, style, left_out=bool(outcome.problems))
    outcome.written += edition.write(folder, chosen, inputs, problems)
    for stock in update.stocks:
        with problems.gathered():
            outcome.written += exports.write_status(stock, folder, inputs)
    return _finished(outcome, problems)


def init(file: PathLike, *, out: PathLike | None = None, overrides: Overrides = None) -> list[Path]:
    """Writes stock.toml beside a table or in `out`; for a table of many stocks, one in a folder for each."""
    from escgoal.reports.starter import stock_file

    table = Path(file)
    if table.suffix.casefold() == ".toml" or table.is_dir():
        raise InputError(f"{table}: init takes a CSV or Excel file. Name the table of data.")
    stocks, folder = load(table, overrides=overrides), Path(out) if out else table.parent
    contents = {}
    for stock in stocks:
        path = folder / (stock.id if len(stocks) > 1 else "") / "stock.toml"
        try:
            relative = Path(os.path.relpath(table.resolve(), path.parent.resolve()))
        except ValueError:  # On Windows there is no relative path to another drive.
            relative = table.resolve()
        contents[path] = stock_file(stock, relative.as_posix()).encode()
    return _write_new(contents)


def copy_examples(folder: PathLike) -> list[Path]:
    """Copies the example stocks, each to its own folder, and returns those folders. No changed file is replaced."""
    source = Path(__file__).parent / "examples"
    contents = {Path(folder, path.relative_to(source)): path.read_bytes() for path in sorted(source.rglob("*.*"))}
    _write_new(
        {path: content for path, content in contents.items() if not path.is_file() or path.read_bytes() != content}
    )
    return sorted({path.parent for path in contents if path.name == "stock.toml"})


def _write_new(contents: dict[Path, bytes]) -> list[Path]:
    if taken := [path for path in contents if os.path.lexists(path)]:
        raise InputError(
            *(
                f"{path}: this file exists already, and is never written over. Move it, or choose another folder."
                for path in taken
            )
        )
    return write_all(contents)


def _document(
    kind: str,
    paths: Paths,
    *,
    out: PathLike = DEFAULT_OUT,
    formats: Sequence[str] = DEFAULT_FORMATS,
    overrides: Overrides = None,
    goals: PathLike | None = None,
    settings: PathLike | None = None,
    templates: PathLike | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    cache: bool = True,
    progress: bool = False,
    command: str | None = None,
) -> Outcome:
    outcome, chosen, style, folder = Outcome(), _formats(formats), _settings(settings, templates), _folder(out)
    stocks = _load(paths, overrides, goals, seed, outcome)
    assessments = _assess(stocks, publish.with_sound_prose, jobs, cache, progress, outcome)
    inputs, problems = _inputs(stocks, style, goals), Problems()
    with Progress(progress) as display:
        display.working(f"writing the {kind}")
        edition = publish.assessed(kind, assessments, style, command, left_out=bool(outcome.problems))
        outcome.written += edition.write(folder, chosen, inputs, problems)
    for each in assessments:
        with problems.gathered():
            outcome.written += exports.write_results(each, folder, inputs)
    outcome.unconverged = [each.stock.name for each in assessments if not each.converged]
    return _finished(outcome, problems)


def _finished(outcome: Outcome, problems: Problems) -> Outcome:
    outcome.problems += problems.found
    if not outcome.written:
        raise InputError(*outcome.problems)
    return outcome


def _load(
    paths: Paths, overrides: Overrides, goals: PathLike | None, seed: int | None, outcome: Outcome
) -> list[Stock]:
    listed = [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths))
    changes = dict(overrides or {}) | ({} if seed is None else {"sampler.seed": seed})
    loaded = load_stocks(listed, changes, Path(goals) if goals else None)
    if not loaded.stocks:
        raise InputError(*loaded.problems or ["No stock was named. Give a stock file, a folder or a table."])
    outcome.problems += loaded.problems
    outcome.warnings += loaded.warnings
    return loaded.stocks


def _assess(
    stocks: list[Stock],
    then: Callable[[Assessment], R],
    jobs: int | None,
    cache: bool,
    progress: bool,
    outcome: Outcome,
) -> list[R]:
    with Progress(progress) as display:
        done = list(batch.assess_all(stocks, then, jobs, cache, display))
    outcome.problems += [problem for each in done if isinstance(each, InputError) for problem in each.problems]
    if all(isinstance(each, InputError) for each in done):
        raise InputError(*outcome.problems)
    return [each for each in done if not isinstance(each, InputError)]


def _write_results(a: Assessment, out: Path, inputs: set[Path]) -> tuple[str, bool, list[Path]]:
    return a.stock.name, a.converged, exports.write_results(a, out, inputs)


def _inputs(stocks: list[Stock], settings: Settings | None = None, goals: PathLike | None = None) -> set[Path]:
    every = [each for stock in stocks for each in (stock, *(scenario.stock for scenario in stock.scenarios))]
    paths = {path for stock in every for path in (stock.origin, *stock.inputs.values())}
    return {
        Path(path).resolve() for path in (*paths, *(settings.inputs if settings else ()), *([goals] if goals else ()))
    }


def _folder(out: PathLike) -> Path:
    folder = Path(out).absolute()
    nearest = next((path for path in (folder, *folder.parents) if os.path.lexists(path)), folder)
    # Windows calls every folder writable, and its tempfile retries a refusal without end, so a file is tried.
    probe = nearest / f".{uuid.uuid4().hex}.part"
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        raise InputError(f"{out}: this is not a folder that can be written to. Choose another --out.") from None
    return folder


def _formats(formats: Sequence[str]) -> list[str]:
    names = re.findall(r"[^,\s]+", (formats if isinstance(formats, str) else ",".join(formats)).casefold())
    for name in names or [""]:
        if name not in publish.FORMATS:
            raise InputError(f'--format "{name}" is not known. {suggestion(name, publish.FORMATS)}')
    return list(dict.fromkeys(names))


def _settings(path: PathLike | None, templates: PathLike | None) -> Settings:
    return load_settings(Path(path) if path else None, Path(templates) if templates else None)
