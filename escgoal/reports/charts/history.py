"""The stock through time."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from escgoal.analyses.arrays import Estimate
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.model.posterior import detectability_name
from escgoal.reports.charts import curves
from escgoal.reports.charts import panel as p
from escgoal.reports.charts.panel import Axis, Chart, Panel, Words, figure, paired
from escgoal.stock.goals import SPAWNERS, Goal
from escgoal.stock.series import Index

_GREYS = ("#f2f2f2", "#404040", "#bfbfbf", "#737373", "#e0e0e0", "#1a1a1a", "#999999", "#ffffff")


def _top(*series: Mapping[int, Estimate]) -> list[float]:
    """Intervals may run off the plot, so that one wide year does not flatten the rest."""
    values = [value for each in series for value in each.values()]
    return [min(max(v.high for v in values), 1.7 * max(v.median for v in values))]


def _escapement(a: Assessment, w: Words, width: int, height: int) -> Panel:
    values, stock = a.history.escapement, a.stock
    modelled = stock.kind == "state-space"
    direct = {year: value for year, value in stock.escapement.values.items() if modelled and year in values}
    y = Axis.fish(
        w["escapement" if modelled or stock.calendar.spawners else "count"], [*_top(values), *direct.values()]
    )
    panel = Panel(w, Axis.years(w["year"], values), y, width, height)
    return panel.series(values, p.INK, w["median"] if modelled else None, stock.step).points(
        direct.items(), p.FILLED, w["direct"]
    )


def _run(a: Assessment, w: Words, width: int, height: int) -> Panel:
    run, harvest = a.history.run, a.history.harvest
    panel = Panel(w, Axis.years(w["year"], run), Axis.fish(w["fish"], _top(run)), width, height)
    panel.series(run, replace(p.INK, color="#4d4d4d", width=2.4), w["run"], a.stock.step)
    return panel.series(harvest, replace(p.DASHED, width=1.2, dash=(3, 2)), w["harvest"], a.stock.step)


def _rate(a: Assessment, w: Words, width: int, height: int) -> Panel:
    rate = a.history.harvest_rate
    y = Axis(w["harvest_rate"], 0, max(min(1.1 * _top(rate)[0], 1.0), 0.05), "percent")
    return Panel(w, Axis.years(w["year"], rate), y, width, height).series(rate, step=a.stock.step)


def _returns(a: Assessment, w: Words, width: int, height: int) -> Panel:
    values = a.history.recruits
    panel = Panel(w, Axis.years(w["brood_year"], values), Axis.fish(w["recruits"], _top(values)), width, height)
    return panel.series(values, step=a.stock.step)


def _residuals(a: Assessment, w: Words, width: int, height: int) -> Panel:
    values = a.history.residuals
    reach = max(abs(value.median) for value in values.values())
    y = Axis.around(
        w["residual"], [0, *(np.clip(end, -reach - 1, reach + 1) for v in values.values() for end in (v.low, v.high))]
    )
    return (
        Panel(w, Axis.years(w["brood_year"], values), y, width, height)
        .series(values, step=a.stock.step)
        .horizontals([0], p.DOTTED)
    )


def overview(a: Assessment, w: Words) -> Chart:
    """The memo's one figure of stock status."""
    if not (a.fit or a.history.harvest_rate):
        return escapement(a, w)
    makers = [_escapement, *([_run, _rate] if a.history.harvest_rate else [_returns, _residuals])]
    panels = [make(a, w, p.HALF, 108) for make in makers]
    return figure(*paired([*panels, curves.recruitment_panel(a, w, p.HALF, 108)] if a.fit else panels))


def escapement(a: Assessment, w: Words) -> Chart:
    return figure(_escapement(a, w, p.FULL, 150))


def harvest(a: Assessment, w: Words) -> Chart:
    return figure([_run(a, w, p.HALF, 150), _rate(a, w, p.HALF, 150)])


def returns(a: Assessment, w: Words) -> Chart:
    return figure([_returns(a, w, p.HALF, 150), _residuals(a, w, p.HALF, 150)])


def productivity(a: Assessment, w: Words) -> Chart:
    values = a.history.productivity
    y = Axis.around(w["ln_alpha"], [end for value in values.values() for end in (value.low, value.high)])
    panel = Panel(w, Axis.years(w["brood_year"], values), y).series(values, p.HEAVY, w["median"], a.stock.step)
    return figure(panel.horizontals([a.parameters["ln_alpha_long_term"].median], p.DASHED, w["long_term"]))


def ages(a: Assessment, w: Words) -> Chart:
    """Shares of the run by age: the model's where it has them, else the samples'."""
    shares, sampled = a.history.composition, a.stock.ages
    if not shares and sampled:
        shares = {age: {year: row[i] for year, row in sampled.shares.items()} for i, age in enumerate(sampled.ages)}
    years = list(next(iter(shares.values())))
    panel = Panel(w, Axis.years(w["year"], years), Axis(w["share"], 0, 1.09, "percent"))
    below = dict.fromkeys(years, 0.0)
    for i, (age, values) in enumerate(shares.items()):
        boxes = [(year - 0.42, below[year], year + 0.42, below[year] + values[year]) for year in years]
        panel.boxes(boxes, replace(p.LIGHT_BAR, fill=_GREYS[i % len(_GREYS)]), f"{w['age']} {age}")
        below = {year: below[year] + values[year] for year in years}
    if a.history.composition and sampled:
        panel.points(
            ((year, 1.045) for year in years if sampled.sizes.get(year)), replace(p.FILLED, size=14), w["aged"]
        )
    return figure(panel)


def index_fit(a: Assessment, w: Words, index: Index) -> Chart:
    direct, counts = a.stock.escapement, index.series.values
    years = [year for year in direct.positive if year in counts]
    errors = [(direct.values[y], 1.645 * direct.values[y] * direct.cv.get(y, 0), counts[y]) for y in years]
    x = Axis.fish(w["direct"], [value + error for value, error, _ in errors])
    periods = sorted({index.period(year) for year in years})
    shares = {period: a.parameters.get(detectability_name(a.stock, index.name, period)) for period in periods}
    top = [1.15 * counts[year] for year in years] + [share.median * x.high for share in shares.values() if share]
    panel = Panel(w, x, Axis.fish(w["count"], top), p.FULL, 165)
    for period, share in shares.items():
        if share:
            panel.band([0, x.high], [0, share.low * x.high], [0, share.high * x.high], p.BAND, w["interval"])
            panel.line([0, x.high], [0, share.median * x.high], p.INK, w["detectability"])
        elif expansion := index.expansions.get(period):
            panel.line([0, x.high], [0, x.high / expansion.factor], p.INK, w["expansion"])
    panel.segments((value - error, count, value + error, count) for value, error, count in errors)
    return figure(panel.points(((value, count) for value, _, count in errors), p.FILLED, w["paired"]))


def goal_years(a: Assessment, w: Words, goal: Goal) -> Chart:
    """Counts in one goal's units. Bars are dark in years below that goal."""
    stock, recommended = a.stock, a.recommended.goal
    tally = a.against_recommended if goal is recommended else a.against_current
    assert tally
    counts = {year: status.count for year, status in tally.years.items() if status.count is not None}
    goals = [each for each in (stock.goals.current, recommended) if each and each.units == goal.units]
    y = Axis.fish(
        w["escapement" if goal.units == SPAWNERS else "count"],
        [*counts.values(), *(b for each in goals for b in each.bounds)],
    )
    panel = Panel(w, Axis.years(w["year"], counts, stock.step), y, p.FULL, 125)
    for years, style, label in (
        (tally.below, p.DARK_BAR, w["below"]),
        ([year for year in tally.met if not tally.years[year].incomplete], p.LIGHT_BAR, w["met"]),
        ([year for year in counts if tally.years[year].incomplete], replace(p.HOLLOW, dash=(2, 1)), w["incomplete"]),
    ):
        panel.bars({year: counts[year] for year in years}, style, label, stock.step)
    for bounds, style, label in curves.goal_marks(a, w, goal.units):
        panel.horizontals(bounds, style, label)
    return figure(panel)


def reconstruction(a: Assessment, w: Words) -> Chart:
    assert a.reconstruction
    runs = {w["whole_river"]: a.reconstruction.total_run} | {each.name: each.run for each in a.reconstruction.substocks}
    x = Axis.years(w["year"], a.reconstruction.total_run)
    panels = [
        Panel(w, x, Axis.fish(w["run"], _top(run)), p.HALF, 90, name[:40]).series(run, p.INK, w["median"], a.stock.step)
        for name, run in runs.items()
    ]
    return figure(*paired(panels[:10]))
