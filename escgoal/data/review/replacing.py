"""One goal that ends in favour of another."""

from collections.abc import Sequence

from escgoal.data.review.naming import without_water
from escgoal.stock import Stock
from escgoal.stock.names import name_key


def replaced_goals(stocks: Sequence[Stock]) -> dict[str, Stock]:
    """The stock whose goal ends in favour of another's first, by the id of that other.

    Unless staff say, they are next to one another in the table, and one's name begins with the other's.
    """
    found: dict[str, Stock] = {}
    for i, stock in ((i, stock) for i, stock in enumerate(stocks) if stock.finding and not stock.goals.current):
        if name := stock.spec.replaces:
            ending = [each for each in stocks if each.remove_goal and name_key(name, stock.species).fits(each.key)]
        else:
            ending = [each for each in stocks[max(i - 1, 0) : i + 2] if each.remove_goal and _are_akin(each, stock)]
        if len(ending) == 1 and all(other is not ending[0] for other in found.values()):
            found[stock.id] = ending[0]
    return found


def _are_akin(one: Stock, other: Stock) -> bool:
    shorter, longer = sorted((without_water(stock.key.system) for stock in (one, other)), key=len)
    return (one.species, one.line) == (other.species, other.line) and longer[: len(shorter)] == shorter
