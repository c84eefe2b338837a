"""Reads a stock's fisheries."""

import math
from statistics import fmean

from escgoal.data.read.ages import read_ages
from escgoal.data.read.sources import Sources
from escgoal.problems import InputError, at, listed
from escgoal.spec.keys import Measured, Source
from escgoal.spec.stock import Harvest, MainstemShare
from escgoal.stock.series import ByYear, Fishery, Series, odd_totals

_ERRORS_APART = 3


def read_fisheries(sources: Sources, escapement: Series, run: Series) -> tuple[Fishery, ...]:
    entries = sources.spec.harvest or ([Harvest()] if run and escapement else [])
    names = [entry.name.casefold() for entry in entries]
    if len(set(names)) < len(names):
        sources.problems.add(sources.origin, "two [[harvest]] entries have the same name. Give each its own name.")
    fisheries = []
    for entry in entries:
        with sources.problems.gathered():
            if entry.column or entry.rate or entry.assumed_rate:
                fisheries.append(_read(sources, entry))
            elif sources.spec.run and len(entries) == 1:
                fisheries.append(_by_difference(sources, entry, escapement, run))
            else:
                raise InputError(
                    f'{sources.origin}: harvest "{entry.name}" needs column, rate or assumed_rate. Add one.'
                )
    return tuple(fisheries)


def _read(sources: Sources, entry: Harvest) -> Fishery:
    role = f"harvest ({entry.name})"
    harvest = sources.series(role, entry) if entry.column else Series()
    rate = Series()
    if entry.rate:
        cv = entry.rate_cv if entry.rate_cv is not None or entry.column else entry.cv
        keys = Measured(column=entry.rate, cv=cv, omit=entry.omit, default_cv=entry.default_cv)
        rate = sources.series(f"harvest rate ({entry.name})", keys, entry, holds="rate")
    if entry.borrowed_from and not rate.positive and not sources.problems.found:
        raise InputError(f"{sources.origin}: the column {entry.rate} holds no rates to borrow. Fill it in.")
    effort = (
        sources.column(f"effort ({entry.name})", sources.reader(entry), entry.effort, "amount") if entry.effort else {}
    )
    if idle := [year for year in harvest.positive if effort.get(year) == 0]:
        reader = sources.reader(entry)
        skip = reader.table.cure("skip", reader.rows_of(idle), reader.table.column(entry.effort or ""))
        words = f"{role} has fish caught with no effort in {listed(idle)}. Mend one of them."
        raise InputError(at(sources.origin, words, {"If the effort is unknown": skip}))
    shares = _mainstem_shares(sources, entry.share, entry) if isinstance(entry.share, MainstemShare) else {}
    share = fmean(shares.values()) * entry.share.times if isinstance(entry.share, MainstemShare) else entry.share
    ages = read_ages(sources, f"ages of {entry.name}", entry.ages, entry) if entry.ages else None
    return Fishery(entry, harvest.times(dict.fromkeys(harvest.years, share)), rate, effort, ages, share, shares)


def _by_difference(sources: Sources, entry: Harvest, escapement: Series, run: Series) -> Fishery:
    values = {y: max(size - escapement.values[y], 0) for y, size in run.values.items() if y in escapement.values}
    years = {year for year, value in values.items() if value}
    cv: ByYear = {}
    if isinstance(entry.cv, str):
        cv = sources.column("harvest (run less escapement): CV", sources.reader(entry), entry.cv, "cv", years)
    elif entry.cv is not None:
        cv = dict.fromkeys(years, entry.cv)
    return Fishery(entry, Series(values, cv), by_difference=True)


def _mainstem_shares(sources: Sources, keys: MainstemShare, parent: Source) -> ByYear:
    """Fish that reached the stock's river, over the mainstem count less the catch between (Clark and Sandone 2001)."""
    reader = sources.reader(keys, parent)
    mainstem = sources.column("mainstem count", reader, keys.mainstem)
    reached = [sources.column("fish that reached the river", reader, name) for name in keys.reached]
    between = dict.fromkeys(mainstem, 0.0)
    if keys.caught_between:
        between = sources.column("catch above the mainstem count", reader, keys.caught_between)
    shares = {}
    for year in sorted(set(mainstem).intersection(between, *reached)):
        arrived, passed = sum(values[year] for values in reached), mainstem[year] - between[year]
        if arrived > passed or passed <= 0:
            skip = reader.cure("skip", year, reader.table.column(keys.mainstem))
            words = "fewer fish passed than were later caught or counted. Mend the row."
            raise InputError(at(reader.place(year, keys.mainstem), words, {"To leave it out": skip}))
        shares[year] = arrived / passed
    if not shares:
        raise InputError(f"{reader.table.label}: no year has every count that the share needs. Fill in at least one.")
    return shares


def check_against_run(sources: Sources, escapement: Series, run: Series, fisheries: tuple[Fishery, ...]) -> None:
    keys = sources.spec.run
    parts = [escapement.values, *(fishery.harvest.values for fishery in fisheries)]
    if keys and keys.column and run.values and not any(fishery.by_difference for fishery in fisheries):
        sums = {year: sum(part[year] for part in parts) for year in set(run.values).intersection(*parts)}
        for year in odd_totals(run.values, sums):
            fault = f"the run is {run.values[year]:,.0f}, but escapement and harvest add up to {sums[year]:,.0f}"
            _refuse_run(sources, keys, year, f"{fault}, though they agree in other years")
    for year, size in run.values.items():
        caught = sum(fishery.harvest.values.get(year, 0) for fishery in fisheries if not fishery.by_difference)
        caught_cv = max((fishery.harvest.cv.get(year, 0) for fishery in fisheries), default=0)
        for what, value, cv in (
            ("escapement", escapement.values.get(year, 0), escapement.cv.get(year, 0)),
            ("harvest", caught, caught_cv),
        ):
            # A run with a stated error is an estimate of its own, and can fall a little under one of its parts.
            allowance = _ERRORS_APART * math.hypot(run.cv[year], cv) if year in run.cv else 0
            if keys and keys.column and size * math.exp(allowance) < value - max(1, 1e-6 * value):
                _refuse_run(sources, keys, year, f"the run of {size:,.0f} is smaller than its {what} of {value:,.0f}")


def _refuse_run(sources: Sources, keys: Measured, year: int, fault: str) -> None:
    reader = sources.reader(keys)
    column = reader.table.column(keys.column or "")
    if not reader.table.is_accepted(reader.rows[year], column):
        skip, accept = (reader.cure(key, year, column) for key in ("skip", "accept"))
        choices = {"To leave this run out": skip, "To use it": accept}
        sources.problems.add(reader.table.place(reader.rows[year], column), f"{fault}. Correct one of them.", choices)
