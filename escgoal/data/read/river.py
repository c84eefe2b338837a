"""Reads a river system for run reconstruction."""

from escgoal.data.read.sources import Sources
from escgoal.problems import InputError, suggestion
from escgoal.spec import stock as spec
from escgoal.stock.river import Count, Reach, River


def read_river(sources: Sources, keys: spec.Reconstruction) -> River:
    place = f"{sources.origin}, [reconstruction]"
    reaches: list[Reach] = []

    def position(name: str, key: str) -> int:
        names = [reach.name for reach in reaches]
        if name not in names:
            raise InputError(f'{place}: {key} = "{name}" names no reach listed before it. {suggestion(name, names)}')
        return names.index(name)

    for entry in keys.reach:
        if bool(entry.above) != bool(reaches) or entry.name in (reach.name for reach in reaches):
            raise InputError(
                f'{place}, reach "{entry.name}": list the reach at the mouth first, then give every other '
                'its own name and above = "the reach downstream of it".'
            )
        harvest = sources.series(f"harvest in {entry.name}", entry.harvest, keys) if entry.harvest else None
        reaches.append(Reach(entry.name, position(entry.above, "above") if entry.above else None, harvest))
    counts = [
        Count(
            entry,
            position(entry.reach, "reach"),
            sources.series(entry.name, entry, keys),
            sources.column(f"catch below {entry.name}", sources.reader(entry, keys), entry.less) if entry.less else {},
        )
        for entry in keys.count
    ]
    river = River(keys, tuple(reaches), tuple(counts), position(keys.feeds, "feeds"))
    if river.feeds not in river.substocks:
        raise InputError(f'{place}: feeds = "{keys.feeds}" has reaches above it. Name one where fish spawn.')
    if not sources.problems.found and not any(count.series.positive and not count.spec.index for count in counts):
        raise InputError(f"{place}: no count gives numbers of fish, so the run has no scale. Add one that is no index.")
    return river
