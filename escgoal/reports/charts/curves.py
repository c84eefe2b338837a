"""Spawner-recruit curves, and the profiles that follow from them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.curves import CURVES, Ricker
from escgoal.analyses.goals.profiles import Chances
from escgoal.analyses.model.posterior import curve_of, spawner_share
from escgoal.reports.charts import panel as p
from escgoal.reports.charts.panel import Axis, Chart, Panel, Style, Words, figure, paired
from escgoal.reports.typesetting import numbers

_PLAUSIBLE = 40
_PROFILE_STYLES = {90: p.HEAVY, 80: replace(p.THIN, width=1.1), 70: p.DOTTED}


def goal_marks(a: Assessment, w: Words, units: str) -> Iterator[tuple[tuple[float, ...], Style, str]]:
    """The current goal is drawn last, so that its dashes show where the two share a bound."""
    goal, current = a.recommended.goal, a.stock.goals.current
    same, role = (
        goal and current and goal.same_range(current),
        "finding" if a.recommended.source == "staff" else "candidate",
    )
    if goal and goal.units == units:
        yield goal.bounds, p.FINDING, w[f"current_{role}" if same else role]
    if current and current.units == units and not same:
        yield current.bounds, p.CURRENT, w["current"]


def _frame(a: Assessment, w: Words, width: int, height: int, *, intervals: bool = False) -> tuple[Panel, np.ndarray]:
    spawners, recruits = a.history.spawners.values(), a.history.recruits.values()
    reach = [
        min(max(v.high if intervals else v.median for v in values), 1.5 * max(v.median for v in values))
        for values in (spawners, recruits)
    ]
    x, y = Axis.fish(w[a.stock.model_units], [1.15 * reach[0]]), Axis.fish(w["recruits"], [1.1 * reach[1]])
    return Panel(w, x, y, width, height), np.linspace(0, x.high, 41)


def _median_curve(a: Assessment, grid: np.ndarray) -> np.ndarray:
    ln_alpha, beta = (a.parameters[name].median for name in ("ln_alpha", "beta"))
    return CURVES[a.stock.spec.model.curve].single(ln_alpha, beta).recruits(grid)


def _broods(a: Assessment, w: Words, panel: Panel, size: float = 24) -> Panel:
    new = set(a.since_review.new_years) if a.since_review else set()
    points = {year: (a.history.spawners[year].median, value.median) for year, value in a.history.recruits.items()}
    panel.line([0, panel.x.high], [0, panel.x.high / spawner_share(a.stock)], p.DOTTED, w["replacement"])
    panel.tell(
        (spawners, recruits, f"{year}: {numbers.fish(spawners)} → {numbers.fish(recruits)}")
        for year, (spawners, recruits) in points.items()
    )
    earlier = [point for year, point in points.items() if year not in new]
    panel.points(earlier, replace(p.HOLLOW, size=size), w["earlier_broods" if len(earlier) < len(points) else "broods"])
    return panel.points(
        (point for year, point in points.items() if year in new), replace(p.FILLED, size=size), w["new_broods"]
    )


def recruitment_panel(a: Assessment, w: Words, width: int, height: int) -> Panel:
    assert a.fit
    panel, grid = _frame(a, w, width, height)
    every = curve_of(a.fit.stock, a.fit.posterior, correct=False)
    pick = np.linspace(0, len(every.beta) - 1, _PLAUSIBLE).astype(int)
    sample = replace(every, ln_alpha=every.ln_alpha[pick], beta=every.beta[pick]).recruits(grid[:, None])
    panel.lines((zip(grid, line, strict=True) for line in sample.T), p.FAINT, w["plausible"])
    return _broods(a, w, panel.line(grid, _median_curve(a, grid), p.INK, w["median"]), 24 if width == p.FULL else 12)


def plausible(a: Assessment, w: Words) -> Chart:
    return figure(recruitment_panel(a, w, p.FULL, 185))


def recruitment(a: Assessment, w: Words) -> Chart:
    panel, grid = _frame(a, w, p.FULL, 200, intervals=True)
    pairs = [(a.history.spawners[year], value) for year, value in a.history.recruits.items() if value.quantiles]
    bars = [bar for s, r in pairs for bar in ((s.low, r.median, s.high, r.median), (s.median, r.low, s.median, r.high))]
    panel.segments(bars, replace(p.FAINT, width=0.8, opacity=0.8), w["error_bar"]).line(
        grid, _median_curve(a, grid), p.HEAVY, w["bayesian"]
    )
    if a.classical and a.regression:
        least_squares = Ricker.single(a.regression.ln_alpha, a.regression.beta)
        panel.line(grid, least_squares.recruits(grid), p.DASHED, w["least_squares"])
    return figure(_broods(a, w, panel))


def _with_goals(a: Assessment, w: Words, panel: Panel, units: str) -> Panel:
    for bounds, style, label in goal_marks(a, w, units):
        panel.verticals(bounds, style, label)
    return panel


def _units_axis(w: Words, units: str, profile: list[Chances]) -> Axis:
    return Axis(
        w.get(units, units) if units in ("spawners", "females") else w["index"].replace("#", units),
        0,
        profile[-1].escapement,
        "fish",
    )


def profiles(a: Assessment, w: Words, height: int = 108) -> Chart:
    units, grid = a.stock.units, [point.escapement for point in a.profile]
    x, panels = _units_axis(w, units, a.profile), []
    for name in ("optimal_yield", "overfishing", "optimal_recruitment"):
        if getattr(a.profile[0], name):
            panel = Panel(w, x, Axis.chance(w["chance"]), p.HALF, height, w[name])
            for share, style in _PROFILE_STYLES.items():
                panel.line(
                    grid,
                    (getattr(point, name)[share] for point in a.profile),
                    style,
                    w["of_maximum"].replace("#", str(share)),
                )
            panels.append(panel)
    yields = [point.expected_yield for point in a.profile]
    top = min(max(value.high for value in yields), 6 * max(value.median for value in yields))
    panel = Panel(w, x, Axis.fish(w["yield"], [top]), p.HALF, height, w["expected_yield"])
    panel.band(grid, (v.low for v in yields), (v.high for v in yields), p.BAND, w["interval"])
    panel.band(
        grid,
        (v.quantiles["25"] for v in yields),
        (v.quantiles["75"] for v in yields),
        p.INNER_BAND,
        w["inner_interval"],
    )
    panels.append(panel.line(grid, (value.median for value in yields), p.INK))
    return figure(*paired([_with_goals(a, w, panel, units) for panel in panels]))


def since_review(a: Assessment, w: Words) -> Chart:
    review = a.since_review
    assert review
    panel, grid = _frame(a, w, p.HALF, 150)
    old = CURVES[review.curve].single(review.shifts["ln_alpha"].old.median, review.shifts["beta"].old.median)
    panel.line(grid, old.recruits(grid), p.DASHED, w["previous"]).line(
        grid, _median_curve(a, grid), p.INK, w["updated"]
    )
    profile = Panel(
        w, _units_axis(w, a.stock.model_units, review.new_profile), Axis.chance(w["chance_90"]), p.HALF, 150
    )
    for points, style in ((review.old_profile, p.DASHED), (review.new_profile, p.INK)):
        profile.line((point.escapement for point in points), (point.optimal_yield[90] for point in points), style)
    if not review.old_profile:
        profile.points(
            [(review.shifts["S_msy"].old.median, 0.03)],
            replace(p.FILLED, shape="triangle-up", size=50),
            w["previous_optimum"],
        )
    return figure([_broods(a, w, panel, 16), _with_goals(a, w, profile, a.stock.model_units)])
