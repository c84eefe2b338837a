"""Reads the escapement: one column, a count less the harvest above it, or a sum of streams."""

from dataclasses import replace

from escgoal.data.read.hatchery import with_hatchery_fish
from escgoal.data.read.sources import Sources
from escgoal.data.read.streams import Summed, read_streams
from escgoal.problems import InputError
from escgoal.spec.stock import Escapement
from escgoal.stock.series import Hatchery, Series


def read_escapement(sources: Sources) -> tuple[Summed, Hatchery | None]:
    """The escapement with any streams that it is the sum of, and the hatchery's share of it."""
    keys, found, hatchery = sources.spec.escapement, Summed(Series()), None
    if not keys:
        return found, hatchery
    with sources.problems.gathered():
        if keys.stocks or keys.sum_by:
            key = "stocks takes a file at the top, and no column" if keys.stocks else "sum_by takes a file at the top"
            raise InputError(f"{sources.origin}: escapement.{key}. Remove it.")
        found = read_streams(sources, keys) if keys.streams else _one_column(sources, keys)
        counted = _less(sources, keys, keys.less, found.escapement) if keys.less else found.escapement
        total, hatchery = with_hatchery_fish(sources, keys, counted)
        found = replace(found, escapement=total, filling=found.filling.within(found.escapement.values, total.values))
    return found, hatchery


def _one_column(sources: Sources, keys: Escapement) -> Summed:
    if not keys.column:
        raise InputError(f'{sources.origin}: escapement names no column. Add column = "...".')
    reader = sources.reader(keys)
    column = sources.checked("escapement", keys, reader, reader.table.column(keys.column))
    return Summed(sources.measured("escapement", keys, reader, column), filling=column.filling)


def _less(sources: Sources, keys: Escapement, name: str, counted: Series) -> Series:
    """A year with no such harvest on record has no escapement. The count's standard error is kept."""
    reader = sources.reader(keys)
    caught = sources.column("harvest above the count", reader, name)
    for year in (year for year, count in counted.values.items() if caught.get(year, 0) > count):
        skip = reader.cure("skip", year, reader.table.column(name))
        words = "more fish were caught than counted. Correct it."
        sources.problems.add(reader.place(year, name), words, {"To leave it out": skip})
    left, minimums = (
        {year: max(count - caught[year], 0) for year, count in counts.items() if year in caught}
        for counts in (counted.values, counted.minimums)
    )
    cv = {year: cv * counted.values[year] / left[year] for year, cv in counted.cv.items() if left.get(year)}
    return Series(left, cv, minimums)
