"""The results that prose can quote, written as the documents write them."""

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.review.review import Review
from escgoal.reports.typesetting import numbers

AREA_NAMES = ("year", "stocks", "goals", "changes", "stocks_below", "stocks_within", "stocks_above")


def quotable(a: Assessment) -> dict[str, str]:
    stock = a.stock
    names = {"name": stock.name, "first_year": str(stock.years[0]), "last_year": str(stock.years[-1])}
    if counts := stock.counts(stock.units).values:
        names |= {"last_count": numbers.count(counts[max(counts)]), "last_count_year": str(max(counts))}
    for name, value in a.parameters.items():
        for suffix, number in (("", value.median), ("_low", value.low), ("_high", value.high)):
            names[name + suffix] = numbers.parameter_text(name, number)
    for name in ("ln_alpha", "beta", "sigma", "S_msy", "S_eq", "U_msy", "MSY"):
        if a.regression and getattr(a.regression, name) is not None:
            names[f"regression_{name}"] = numbers.parameter_text(name, getattr(a.regression, name))
    if graded := a.support or a.percentile:
        names["contrast"] = numbers.fixed(graded.contrast, 1)
    for role, goal, tally in (
        ("goal", stock.goals.current, a.against_current),
        ("finding", a.recommended.goal, a.against_recommended),
    ):
        if goal and tally:
            names |= {
                f"{role}_{end}": numbers.count(bound)
                for end, bound in zip(("lower", "upper"), goal.bounds, strict=False)
            }
            names |= {
                f"{role}_years_{outcome}": str(len(getattr(tally, outcome))) for outcome in ("below", "within", "above")
            }
            for end, chances in zip(("lower", "upper"), a.at(goal), strict=False):
                names |= {
                    f"{role}_{end}_yield_{share}": numbers.chance(p) for share, p in chances.optimal_yield.items()
                }
                names |= {
                    f"{role}_{end}_overfishing_{share}": numbers.chance(p) for share, p in chances.overfishing.items()
                }
    return names


def quotable_of_area(review: Review) -> dict[str, str]:
    stocks, counts = [each.stock for each in review.update.stocks], review.update.counts()
    goals = sum(bool(stock.goals.current) for stock in stocks)
    tallies = (len(stocks), goals, review.number_of_changes, counts.below, counts.within, counts.above)
    return dict(zip(AREA_NAMES, (str(review.update.year), *map(numbers.count, tallies)), strict=True))
