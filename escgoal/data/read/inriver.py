"""Reads the counts that are made between fisheries."""

import math
from statistics import median

from escgoal.data.read.sources import Sources
from escgoal.problems import at, suggestion
from escgoal.stock.goals import FEMALES, SPAWNERS
from escgoal.stock.series import Fishery, Inriver, Series

_ERRORS_APART = 3
# Two sound counts of the same fish do not differ by a quarter in most years, and always the same way.
_WELL_OVER, _FEWEST_YEARS = 1.25, 3


def read_inriver(sources: Sources, escapement: Series, fisheries: tuple[Fishery, ...]) -> tuple[Inriver, ...]:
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
        _warn_of_lost_fish(sources, count, fisheries[count.passed :], escapement)
        counts.append(count)
    return tuple(counts)


def _warn_of_lost_fish(sources: Sources, count: Inriver, above: tuple[Fishery, ...], escapement: Series) -> None:
    """Returns are built up from the escapement, so fish that vanish above the count are in none of them."""
    parts = [escapement.positive, *(fishery.harvest.values for fishery in above)]
    years = set(count.series.values).intersection(*parts)
    ratios = [count.series.values[year] / sum(part[year] for part in parts) for year in years]
    builds_returns = bool(sources.spec.ages) and not (sources.spec.run or sources.spec.recruits)
    if builds_returns and len(ratios) >= _FEWEST_YEARS and min(ratios) > 1 and median(ratios) > _WELL_OVER:
        table = sources.reader(count.spec).table
        column = table.column(count.spec.column)
        if not table.is_accepted(table.rows[0], column):
            accept = table.cures.on_table("accept", table.cell_names(table.rows, column))
            words = (
                f'"{count.spec.column}" is usually {median(ratios):.1f} times the escapement plus the harvest above '
                f"it. Check inriver.after, and that every fishery has a [[harvest]]; if nothing is wrong, {accept}."
            )
            sources.warnings.append(at(table.header_place(column), words))


def _refuse_too_few(sources: Sources, count: Inriver, above: tuple[Fishery, ...]) -> None:
    """A count with a stated error can fall a little under the harvest above it."""
    for year, fish in count.series.values.items():
        caught = sum(fishery.harvest.values.get(year, 0) for fishery in above)
        if fish * math.exp(_ERRORS_APART * count.series.cv.get(year, 0)) < caught:
            reader = sources.reader(count.spec)
            skip = reader.cure("skip", year, reader.table.column(count.spec.column))
            words = (
                f"{fish:,.0f} fish were counted, but {caught:,.0f} were caught above the count. List [[harvest]] from "
                f"the sea upstream, and name in after the last one below the count; or to leave this count out, {skip}."
            )
            sources.problems.found.append(at(reader.place(year, count.spec.column), words))
