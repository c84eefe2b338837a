"""An earlier edition of the table of escapements: the file that staff kept then, or an update's own workbook."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from escgoal.data.cells.grid import Grid
from escgoal.data.plain import plain_sheet, plain_table
from escgoal.data.review.naming import Named
from escgoal.problems import InputError
from escgoal.spec.cures import Cures
from escgoal.spec.keys import Source
from escgoal.stock import Stock
from escgoal.stock.names import NameKey
from escgoal.stock.series import ByYear

# The sheet of status.xlsx that holds the counts, and the headers that tell it from a sheet of staff's own.
SHEET = "Escapements"
_ANY_LENGTH = 1e6
_HEADERS = ("Area", "Species", "Stock", "Year", "Escapement", "Incomplete")


@dataclass
class EarlierEdition:
    name: str
    counts: dict[str, dict[tuple[NameKey, str], ByYear]] = field(default_factory=dict)
    years: range = range(0)

    def add(self, key: NameKey, area: str | None, counts: ByYear) -> None:
        self.counts.setdefault(key.system, {}).setdefault((key, (area or "").casefold()), {}).update(counts)
        if known := [*counts, *self.years[:1], *self.years[-1:]]:
            self.years = range(min(known), max(known) + 1)

    def counts_of(self, stock: Stock) -> ByYear | None:
        """None unless exactly one of the edition's stocks is this one."""
        namesakes = self.counts.get(stock.key.system, {})
        found = {(key, area): counts for (key, area), counts in namesakes.items() if key.fits(stock.key)}
        if len(found) > 1:
            found = {name: counts for name, counts in found.items() if name[1] == (stock.spec.area or "").casefold()}
        return next(iter(found.values())) if len(found) == 1 else None


def edition_of(name: str, stocks: Sequence[Stock]) -> EarlierEdition:
    edition = EarlierEdition(name)
    for stock in stocks:
        counts = stock.counts(stock.goals.current.units if stock.goals.current else stock.units)
        edition.add(stock.key, stock.spec.area, counts.values | counts.minimums)
    return edition


def edition_in_workbook(name: str, sheets: Sequence[Grid]) -> EarlierEdition | None:
    """The edition in a status.xlsx, if that is what the file is."""
    grid = next((grid for grid in sheets if grid.sheet == SHEET), None)
    if grid is None:
        return None
    try:
        # It has a row for each year of each stock, so it may be as long as any sheet that could be opened.
        table = plain_table(plain_sheet(grid, Source(size_limit=_ANY_LENGTH), Cures()))
    except InputError:
        return None
    if table.headers[: len(_HEADERS)] != _HEADERS:
        return None
    edition = EarlierEdition(name)
    for row in table.rows:
        named, year, count = Named.by_row(table, row), row.cells[3].number, row.cells[4].number
        edition.add(named.key, named.area, {int(year): count} if year and count is not None else {})
    return edition
