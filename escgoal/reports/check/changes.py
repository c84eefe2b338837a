"""Says what changed in a review's data since its last build, with the likeliest slips first."""

from collections import defaultdict
from collections.abc import Iterator

from escgoal.analyses.goals.update import StockUpdate, Update
from escgoal.data.folder.editions import COUNTS, AsBuilt, StockAsBuilt
from escgoal.data.review.goals import finding_of, outcome_of
from escgoal.data.review.joining import dated
from escgoal.problems import listed
from escgoal.reports.check.text import figure
from escgoal.reports.sections.names import full_name
from escgoal.spec.goals import Unchanged

_MOST_NAMED = 3
Pair = tuple[StockAsBuilt, StockAsBuilt]


def as_built(update: Update) -> AsBuilt:
    return AsBuilt(year=update.year, stocks=list(map(_stock_as_built, update.stocks)))


def _stock_as_built(update: StockUpdate) -> StockAsBuilt:
    """A run or a return that is only worked out from other series would repeat each of their changes."""
    stock, finding = update.stock, finding_of(update.stock)
    worked_out = [name for name in ("run", "recruits") if not getattr(stock.spec, name)]
    series = {name: values for name, values in stock.series.items() if name not in worked_out}
    return StockAsBuilt(
        name=full_name(stock),
        key=stock.key,
        area=stock.spec.area,
        goals=[dated(goal) + (f" until {goal.until}" if goal.until else "") for goal in stock.goals.goals],
        finding=None if finding is None or isinstance(finding, Unchanged) else outcome_of(stock),
        series=series | {COUNTS: update.counts.values | update.counts.minimums},
    )


def changes(old: AsBuilt, new: AsBuilt) -> list[str]:
    before, after = ({(stock.key, stock.area): stock for stock in each.stocks} for each in (old, new))
    pairs = [(before[key], stock) for key, stock in after.items() if key in before]
    return [
        *(line for pair in pairs for line in _revised(*pair)),
        *(line for pair in pairs for line in _edited(*pair)),
        *_of_stocks("No longer in the review", [stock for key, stock in before.items() if key not in after]),
        *_of_stocks("New to the review", [stock for key, stock in after.items() if key not in before]),
        *_only_in("Gone", [(after, before) for before, after in pairs]),
        *_only_in("Added", pairs),
    ]


def _revised(old: StockAsBuilt, new: StockAsBuilt) -> Iterator[str]:
    for name, now in new.series.items():
        was = old.series.get(name, {})
        if years := [year for year in now if year in was and figure(was[year]) != figure(now[year])]:
            most = max(years, key=lambda year: abs(now[year] - was[year]))
            others = f" It also changed in {listed(set(years) - {most})}." if years[1:] else ""
            yield f"{new.name}: the {name} of {most} was {figure(was[most])}, and is now {figure(now[most])}.{others}"


def _edited(old: StockAsBuilt, new: StockAsBuilt) -> Iterator[str]:
    if old.goals != new.goals:
        was, now = (" and ".join(each.goals) or "none" for each in (old, new))
        yield f"{new.name}: the goal was {was}, and is now {now}."
    if old.finding != new.finding:
        yield f'{new.name}: the finding was "{old.finding or "no change"}", and is now "{new.finding or "no change"}".'


def _of_stocks(heading: str, stocks: list[StockAsBuilt]) -> Iterator[str]:
    more = f" and {len(stocks) - _MOST_NAMED:,} more" if len(stocks) > _MOST_NAMED else ""
    yield from [f"{heading}: {', '.join(stock.name for stock in stocks[:_MOST_NAMED])}{more}."] if stocks else []


def _only_in(heading: str, pairs: list[Pair]) -> Iterator[str]:
    """The values that the second of each pair has and the first lacks. Stocks with the same years share a line."""
    found: dict[tuple[str, str], list[str]] = defaultdict(list)
    for lacking, stock in pairs:
        for name, values in stock.series.items():
            if years := sorted(values.keys() - lacking.series.get(name, {}).keys()):
                found[name, listed(years)].append(stock.name + ("" if years[1:] else f" ({figure(values[years[0]])})"))
    for (name, years_in_words), stocks in found.items():
        whose = ", ".join(stocks) if len(stocks) <= _MOST_NAMED else f"{len(stocks):,} stocks"
        yield f"{heading}: the {name} of {years_in_words}, for {whose}."
