"""The counts that have been revised since an earlier edition of the table."""

from collections.abc import Sequence
from dataclasses import dataclass

from escgoal.analyses.goals.update import StockUpdate
from escgoal.data.review.edition import EarlierEdition

# The tables print whole fish, so a smaller difference would put an unchanged number in bold.
_ROUNDING = 0.5


@dataclass(frozen=True)
class Revision:
    """Either value is None where that edition had no count. A year that the earlier one did not reach is new."""

    year: int
    old: float | None
    new: float | None


@dataclass(frozen=True)
class Revisions:
    """`by_stock` is keyed by id. `unmatched` are the stocks that the earlier edition does not have."""

    edition: str
    by_stock: dict[str, dict[int, Revision]]
    unmatched: list[StockUpdate]


def revisions(stocks: Sequence[StockUpdate], years: Sequence[int], earlier: EarlierEdition) -> Revisions:
    found, unmatched = {}, []
    for each in stocks:
        if (counts := earlier.counts_of(each.stock)) is None:
            unmatched.append(each)
            continue
        compared = (Revision(year, counts.get(year), each.count(year)) for year in years if year in earlier.years)
        if revised := {revision.year: revision for revision in compared if _differs(revision)}:
            found[each.stock.id] = revised
    return Revisions(earlier.name, found, unmatched)


def _differs(revision: Revision) -> bool:
    if revision.old is None or revision.new is None:
        return revision.old != revision.new
    return abs(revision.old - revision.new) >= _ROUNDING
