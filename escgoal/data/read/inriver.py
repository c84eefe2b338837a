"""Reads the counts that are made between fisheries."""

import math

from escgoal.data.read.sources import Sources
from escgoal.problems import suggestion
from escgoal.stock.goals import FEMALES, SPAWNERS
from escgoal.stock.series import Fishery, Inriver

_ERRORS_APART = 3


def read_inriver(sources: Sources, fisheries: tuple[Fishery, ...]) -> tuple[Inriver, ...]:
    names, counts = [fishery.name.casefold() for fishery in fisheries], []
    columns = [(fishery.spec.column or "").casefold() for fishery in fisheries]
    taken = [SPAWNERS, FEMALES, *(index.name.casefold() for index in sources.spec.index)]
    for entry in sources.spec.inriver:
        place = f'{sources.origin}, inriver "{entry.name}"'
        if entry.name.casefold() in taken:
            sources.problems.add(place, "this name is already in use. Give each count its own name.")
        taken.append(entry.name.casefold())
        series = sources.series(f"inriver ({entry.name})", entry)
        after = (entry.after or "").casefold()
        named = names if after in names else columns
        if after and after not in named:
            known = suggestion(after, [fishery.name for fishery in fisheries])
            sources.problems.add(place, f'after = "{entry.after}" names no [[harvest]]. {known}')
            continue
        count = Inriver(entry, series, named.index(after) + 1 if after else 0)
        if not entry.after and fisheries:
            sources.notes.append(f'"{entry.name}" names no fishery in after, so it is read as below them all.')
        _refuse_too_few(sources, count, fisheries[count.passed :])
        counts.append(count)
    return tuple(counts)


def _refuse_too_few(sources: Sources, count: Inriver, above: tuple[Fishery, ...]) -> None:
    """A count with a stated error can fall a little under the harvest above it."""
    for year, fish in count.series.values.items():
        caught = sum(fishery.harvest.values.get(year, 0) for fishery in above)
        if fish * math.exp(_ERRORS_APART * count.series.cv.get(year, 0)) < caught:
            reader = sources.reader(count.spec)
            skip = reader.cure("skip", year, reader.table.column(count.spec.column))
            words = (
                f"{fish:,.0f} fish were counted, but {caught:,.0f} were caught above the count. List [[harvest]] from "
                "the sea upstream, and name in after the last one below the count."
            )
            sources.problems.add(reader.place(year, count.spec.column), words, {"To leave this count out": skip})
