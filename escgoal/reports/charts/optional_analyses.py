"""The figures of the optional analyses."""

from dataclasses import replace

from escgoal.analyses.assessment import Assessment
from escgoal.reports.charts import panel as p
from escgoal.reports.charts.curves import goal_marks
from escgoal.reports.charts.panel import Axis, Chart, Panel, Words, figure
from escgoal.reports.typesetting.numbers import significant


def classical(a: Assessment, w: Words) -> Chart:
    assert a.regression and a.classical and a.fit
    residuals, limit = a.regression.residuals, a.classical.significant_beyond
    by_size = [(brood.spawners or 0, residuals[brood.year]) for brood in a.fit.stock.pairs]
    y = Axis.around(w["residual"], [0, *residuals.values()])
    top = [
        Panel(w, Axis.years(w["brood_year"], residuals), y, p.HALF, 100).points(residuals.items()),
        Panel(w, Axis.fish(w[a.stock.model_units], [size for size, _ in by_size]), y, p.HALF, 100).points(by_size),
    ]
    bottom = [
        Panel(w, Axis.years(w["lag"], range(1, len(values) + 1)), Axis(w[name], -1, 1), p.HALF, 100)
        .bars(dict(enumerate(values, 1)), p.DARK_BAR, step=0.6)
        .horizontals([-limit, limit], p.DASHED, w["significance"])
        for name, values in (("acf", a.classical.acf), ("pacf", a.classical.pacf))
    ]
    return figure(*([panel.horizontals([0], p.DOTTED) for panel in row] for row in (top, bottom)))


def yield_risk(a: Assessment, w: Words) -> Chart:
    assert a.yield_risk
    policies, units = a.yield_risk.constant, a.stock.model_units
    sizes = [policy.spawners for policy in policies]
    x = Axis.fish(w[units], sizes)
    mean = Panel(w, x, Axis.fish(w["mean_yield"], [max(policy.mean_yield, 0) for policy in policies]), p.HALF, 130)
    risk = Panel(w, x, Axis.chance(w["low_yield"]), p.HALF, 130).horizontals(
        [a.yield_risk.accepted_risk], p.DOTTED, w["accepted"]
    )
    panels = [
        mean.line(sizes, (policy.mean_yield for policy in policies)),
        risk.line(sizes, (policy.risk for policy in policies)),
    ]
    for panel in panels:
        for bounds, style, label in goal_marks(a, w, units):
            panel.verticals(bounds, style, label)
    return figure(panels)


def yield_surface(a: Assessment, w: Words, unit: float) -> Chart:
    """Shaded in steps with the numbers written in, since a gradient does not survive the PDF."""
    assert a.yield_risk
    policies = a.yield_risk.alternating
    half, top = policies[0].spawners / 2, max(policy.spawners for policy in policies)
    x, y = (Axis(w[name], half, top + half, "fish") for name in ("one_year", "other_year"))
    panel = Panel(w, x, y, p.FULL, 250)
    low, high = min(policy.mean_yield for policy in policies), a.yield_risk.best_alternating.mean_yield
    for shade, fill in enumerate(("#ffffff", "#e6e6e6", "#c4c4c4", "#666666", "#262626")):
        own = [policy for policy in policies if min(int(5 * (policy.mean_yield - low) / (high - low or 1)), 4) == shade]
        panel.boxes(
            ((c.spawners - half, c.other - half, c.spawners + half, c.other + half) for c in own),
            replace(p.LIGHT_BAR, fill=fill),
        )
        labels = ((c.spawners, c.other, significant(round(c.mean_yield / unit, 2))) for c in own)
        panel.texts(labels, "#ffffff" if shade > 2 else "#000000")
    return figure(panel)


def risk(a: Assessment, w: Words) -> Chart:
    found = a.risk_analysis
    assert found
    grid = [point.threshold for point in found.curve]
    panel = Panel(w, Axis(w["threshold"], 0, grid[-1], "fish"), Axis.chance(w["risk"]))
    panel.line(grid, (point.unneeded_action for point in found.curve), p.HEAVY, w["unneeded"])
    for i, drop in enumerate(found.drops):
        style = replace(p.THIN, width=1.1, dash=((8, 3), (2, 2), (8, 2, 2, 2), ())[i])
        panel.line(
            grid,
            (point.mistaken_inaction[i] for point in found.curve),
            style,
            w["inaction"].replace("#", f"{drop:.0%}"),
        )
    for bounds, style, label in goal_marks(a, w, a.stock.units):
        panel.verticals(bounds[:1], style, label)
    return figure(panel)


def retrospective(a: Assessment, w: Words) -> Chart:
    assert a.retrospective
    peels = a.retrospective.peels
    top = [min(peel.S_msy.high, 3 * peel.S_msy.median) for peel in peels] + [
        peel.candidate.upper or 0 for peel in peels
    ]
    panel = Panel(
        w,
        Axis.years(
            w["last_brood" if a.stock.kind == "brood-table" else "last_year"], [peel.last_year for peel in peels]
        ),
        Axis.fish(w["fish"], top),
        p.FULL,
        125,
    )
    goals = [(peel.last_year, peel.candidate.lower, peel.candidate.upper) for peel in peels]
    panel.boxes(
        ((year - 0.2, low, year + 0.2, high or low) for year, low, high in goals if low), p.LIGHT_BAR, w["candidate"]
    )
    panel.segments(
        ((peel.last_year, peel.S_msy.low, peel.last_year, peel.S_msy.high) for peel in peels), p.THIN, w["interval"]
    )
    return figure(panel.points(((peel.last_year, peel.S_msy.median) for peel in peels), p.FILLED, w["S_msy"]))
