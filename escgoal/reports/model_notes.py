"""What a stock's model will make of its data, in plain text."""

from collections.abc import Iterator

from escgoal.analyses.evidence import assumed_errors
from escgoal.analyses.obstacles import obstacles
from escgoal.analyses.priors import unused_priors
from escgoal.data.problems import listed
from escgoal.data.stock import Stock


def model_notes(stock: Stock) -> Iterator[str]:
    if stock.kind == "state-space":
        yield from _state_space(stock)
    if faults := obstacles(stock):
        yield from (f"Cannot be fitted: {fault}" for fault in faults)
    else:
        yield from (f"Note: priors.{name} has no effect on this model." for name in unused_priors(stock))


def _state_space(stock: Stock) -> Iterator[str]:
    if stock.ages and stock.ages.modelled != (stock.ages.ages[0], stock.ages.ages[-1]):
        yield (
            f"Rare ages are pooled into ages {stock.ages.modelled[0]}-{stock.ages.modelled[1]}. Set ages.range "
            "to change that."
        )
    for name, series in {
        "escapement": stock.escapement,
        "run": stock.run,
        **{i.name: i.series for i in stock.indices},
    }.items():
        if zeros := [year for year, value in series.values.items() if not value]:
            yield f"Zeros in {name} have no logarithm and are left out of the fit: {listed(zeros)}"
    if stock.river:
        return
    for each in assumed_errors(stock):
        yield (
            f"No error is given for {each.name or each.series} in {listed(each.years)}, so a CV of "
            f"{each.cv:.2f} is assumed."
        )
