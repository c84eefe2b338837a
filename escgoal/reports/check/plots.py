"""A small plot of each series, in which a slip of the keyboard stands out."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from escgoal.reports.check.refused import Refused
from escgoal.reports.check.text import figure
from escgoal.stock import Stock
from escgoal.stock.series import Series

WIDTH, HEIGHT = 240, 64
_MOST_PLOTS = 24


@dataclass(frozen=True)
class Bar:
    x: float
    y: float
    width: float
    height: float
    label: str
    is_incomplete: bool


@dataclass(frozen=True)
class Plot:
    name: str
    first: int
    last: int
    first_value: str
    last_value: str
    smallest: str
    largest: str
    bars: list[Bar]
    size: tuple[int, int] = (WIDTH, HEIGHT)


def plots_of(stock: Stock) -> list[Plot]:
    return [plot_of(name, series) for name, series in _series(stock) if series][:_MOST_PLOTS]


def plots_of_refused(stock: Refused) -> list[Plot]:
    return list(islice((plot_of(name, Series(values)) for name, values in stock.columns() if values), _MOST_PLOTS))


def _series(stock: Stock) -> Iterator[tuple[str, Series]]:
    yield "Escapement", stock.escapement
    yield "Recruits", Series(stock.brood_table.recruits if stock.brood_table else {})
    yield "Run", stock.run
    yield from ((f"Index: {index.name}", index.series) for index in stock.indices)
    for fishery in stock.fisheries:
        own = "" if fishery.name == "harvest" else f": {fishery.name}"
        yield f"Harvest{own}", fishery.harvest
        yield f"Harvest rate{own}", fishery.rate
    yield from ((f"Inriver: {count.name}", count.series) for count in stock.inriver)
    yield from ((f"Stream: {name}", series) for name, series in stock.streams.items())
    yield from ((f"Count: {each.spec.name}", each.series) for each in (stock.river.counts if stock.river else ()))


def plot_of(name: str, series: Series) -> Plot:
    values, years = series.values | series.minimums, series.years
    slot, largest = WIDTH / (years[-1] - years[0] + 1), max(values.values())
    bars = []
    for year in years:
        # A count of zero keeps a sliver, which tells it from a year with no count.
        height = max(HEIGHT * values[year] / (largest or 1), 0.8)
        label = f"{year}: {figure(values[year])}" + (" or more" if year in series.minimums else "")
        x, y = round(slot * (year - years[0] + 0.1), 2), round(HEIGHT - height, 2)
        bars.append(Bar(x, y, round(slot * 0.8, 2), round(height, 2), label, year in series.minimums))
    figures = (values[years[0]], values[years[-1]], min(values.values()), largest)
    first, last, least, most = map(figure, figures)
    return Plot(name, years[0], years[-1], first, last, least, most, bars)
