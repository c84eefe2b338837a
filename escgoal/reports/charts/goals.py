"""The figures that a Board member reads. Each is labelled where its marks are, and has no legend.

A layer's label names it in the figure's data.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import cycle

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals import status
from escgoal.analyses.goals.bars import Bars
from escgoal.analyses.goals.profiles import Chances
from escgoal.analyses.goals.update import Counts
from escgoal.reports.charts import panel as p
from escgoal.reports.charts.panel import Axis, Chart, Panel, Style, Words, figure
from escgoal.reports.typesetting import numbers
from escgoal.reports.typesetting.spacing import text_width
from escgoal.stock.goals import FEMALES, SPAWNERS, Goal

_GREY, _BROWN = "#8c8c8c", "#AB7E4C"
_DARK_BROWN = "#74501f"  # The department's brown is too pale for small type.
_MET = Style(width=0.4, fill="#bfbfbf")
_MISSED = Style(width=0.4, fill="#000000")
_UNJUDGED = Style("#595959", 0.6, fill="#ffffff")
_HARVEST = Style("#7f9bb8", 0.4, fill="#dbe7f3")
_LOWER, _UPPER = Style(width=1.3, dash=(5, 3)), Style(width=1.3)
# In the order in which the caption names them.
_OVERLAID = (Style(width=1.3, dash=(6, 3)), Style(width=1.3, dash=(1, 2)), Style(width=1.3, dash=(7, 3, 1, 3)))
# A curve that reaches 100% stays clear of the labels above it.
_OVER_CERTAINTY = 1.06
_WIDTH, _HALF, _LABEL_SIZE, _LINE = 568, 258, 11, 13


@dataclass(frozen=True)
class Band:
    goal: Goal
    name: str
    bounds: str
    color: str
    ink: str

    @property
    def paint(self) -> Style:
        return Style(width=0, fill=self.color, opacity=0.3)


def _bands(a: Assessment, w: Words, units: str) -> list[Band]:
    """The goals that can be drawn on an axis in these units."""
    stock, goal = a.stock, a.recommended.goal
    current = stock.goals.current
    found = [(current, w["band_current"], _GREY, "#000000")]
    if goal and not stock.goals.is_new_measure(goal) and not (current and goal.same_range(current)):
        found.append(
            (goal, w["band_finding" if a.recommended.source == "staff" else "band_candidate"], _BROWN, _DARK_BROWN)
        )
    found.append((stock.goals.current_oeg, w["band_board"], "#b3b3b3", "#000000"))
    return [
        Band(each, name, _bounds(each, w), *colors) for each, name, *colors in found if each and each.units == units
    ]


def _bounds(goal: Goal, w: Words) -> str:
    if goal.upper is None:
        return w["or_more"].replace("#", numbers.count(goal.lower))
    return f"{numbers.count(goal.lower)}–{numbers.count(goal.upper)}"


def escapements(a: Assessment, w: Words, units: str, height: int, full_width: int = _WIDTH) -> Chart:
    """Counts against the goal then in force, and to their right the goals that stand or are put forward."""
    step, counts, bands = a.stock.step, status.judged_counts(a.stock, units), _bands(a, w, units)
    bars = Bars.of(a.stock, units, a.recommended.goal)
    values = bars.counts
    tally = a.in_force.in_units(units)
    if not tally.years and a.stock.goals.current and a.against_recommended:
        tally = a.against_recommended.in_units(units)  # Counts in new units have no other goal to stand against.
    years = list(range(min(values), max([*values, *tally.years]) + 1, step))
    in_force = {year: each.goal for year, each in tally.only(years).years.items()}
    widths = [_LABEL_SIZE * max(text_width(band.name), text_width(band.bounds)) + 12 for band in bands]
    first, last = years[0] - 0.7 * step, years[-1] + 0.7 * step
    per_pixel = (last - first) / (full_width - sum(widths))
    x = Axis("", first, last + per_pixel * sum(widths), "year", _year_ticks(years, full_width - sum(widths)))
    room_for_labels = height / (height - 2 * _LINE - 5)
    tops = [bars.ceiling, *(bound for goal in in_force.values() for bound in goal.bounds)]
    tops += [room_for_labels * band.goal.bounds[-1] for band in bands]
    is_a_count = units not in (SPAWNERS, FEMALES) or a.stock.inriver_count(units)
    title = w["fish"] if bars.runs else w["count"] if is_a_count else w["escapement"]
    panel = Panel(w, x, Axis.fish(title, tops), full_width, height)

    panel.goal_axis = "y" if units == a.stock.units else None
    panel.bars(bars.runs, _HARVEST, w["run"], step, floors=values)
    for chosen, style, label in ((tally.met, _MET, w["met"]), (tally.below, _MISSED, w["below"])):
        panel.bars({year: values[year] for year in chosen if year in values}, style, label, step)
    unjudged = {year: count for year, count in values.items() if year not in tally.judged}
    panel.bars(unjudged, _UNJUDGED, w["not_judged"], step)
    filled = status.filled_shares(a.stock, units)
    counted = {year: values[year] * (1 - share) for year, share in filled.items() if year in values}
    panel.bars({year: values[year] for year in counted}, _UNJUDGED, w["filled"], step, floors=counted)
    rise = panel.y.high / height
    panel.texts(((year, count + 5 * rise, "+") for year, count in counts.minimums.items()), size=_LABEL_SIZE)
    panel.texts(((year, panel.y.high - 6 * rise, "▲") for year in bars.cut), size=_LABEL_SIZE)
    for position, (style, label) in enumerate(((_LOWER, w["lower_bound"]), (_UPPER, w["upper_bound"]))):
        panel.lines(_steps(in_force, position, step), style, label)

    left = last
    for band, width in zip(bands, widths, strict=True):
        _standing_band(panel, band, left + 3 * per_pixel, left + (width - 3) * per_pixel)
        left += width * per_pixel
    return figure(panel.verticals([last] if bands else [], p.THIN), legend=False)


def _year_ticks(years: Sequence[int], pixels: float) -> tuple[int, ...]:
    most = pixels / 30
    if len(years) <= most:
        return tuple(years)
    span = range(years[0], years[-1] + 1)
    every = next((gap for gap in (2, 5, 10, 20) if len(span) / gap <= most), 50)
    return tuple(year for year in span if year % every == 0)


def _steps(goals: Mapping[int, Goal], position: int, step: int) -> list[list[tuple[float, float]]]:
    """One bound through the years, as a line for each run of years in which it held."""
    runs: list[list[tuple[float, float]]] = []
    for year, goal in goals.items():
        if position < len(goal.bounds):
            start, bound = year - step / 2, goal.bounds[position]
            if not runs or runs[-1][-1] != (start, bound):
                runs.append([(start, bound), (start, bound)])
            runs[-1][-1] = (year + step / 2, bound)
    return runs


def _standing_band(panel: Panel, band: Band, left: float, right: float) -> None:
    goal, rise, middle = band.goal, panel.y.high / panel.height, (left + right) / 2
    panel.boxes([(left, goal.lower, right, goal.upper or panel.y.high)], band.paint)
    for bound, style in zip(goal.bounds, (_LOWER, _UPPER), strict=False):
        panel.segments([(left, bound, right, bound)], replace(style, color=band.ink), band.name)
    base = goal.bounds[-1] + 8 * rise
    panel.texts([(middle, base + _LINE * rise, band.name), (middle, base, band.bounds)], band.ink, _LABEL_SIZE)


def curves(a: Assessment, w: Words, height: int = 130, width: int = _HALF) -> Chart:
    """The chance of high yield and the risk of overfishing, under a labelled band for each goal."""
    units, bands = a.stock.units, _bands(a, w, a.stock.units)
    title = w.get(units, units) if units in ("spawners", "females") else w["index"].replace("#", units)
    x = Axis(title, 0, a.profile[-1].escapement, "fish")
    overlays = list(zip((each for each in a.overlays if each.converged), cycle(_OVERLAID)))
    strip = (_LINE + 4) * len(bands) + _LINE * len(overlays) + 4
    y = Axis(w["chance"], 0, _OVER_CERTAINTY * (1 + strip / height), "percent")
    panels = []
    for name, share in (("optimal_yield", 90), ("overfishing", 80)):
        panel = Panel(w, x, y, width, height + strip, w[f"{name}_title"].replace("#", str(share)))
        panel.goal_axis, rise = "x", y.high / panel.height
        for row, (overlay, style) in enumerate(overlays):
            _named_line(panel, overlay.name, style, y.high - (row + 0.7) * _LINE * rise)
        for row, band in enumerate(bands):
            _lying_band(panel, band, y.high - (_LINE * len(overlays) + (row + 0.6) * (_LINE + 4)) * rise)
        at_bounds = [(band, at) for band in reversed(bands) for at in a.at(band.goal)]
        points = sorted([*a.profile, *(at for _, at in at_bounds)], key=lambda point: point.escapement)
        chances = (getattr(point, name)[share] for point in points)
        panel.line((point.escapement for point in points), chances, p.HEAVY, w["updated"])
        for overlay, style in overlays:
            chances = (getattr(at, name)[share] for at in overlay.profile)
            panel.line((at.escapement for at in overlay.profile), chances, style, overlay.name)
        # Overfishing is a matter of the lower bound.
        marked = [(band, at) for band, at in at_bounds if name == "optimal_yield" or at.escapement == band.goal.lower]
        panels.append(_with_chances(panel, marked, points, name, share))
    return figure(panels, legend=False)


def _named_line(panel: Panel, name: str, style: Style, level: float) -> None:
    """A length of an overlaid curve's line, and as much of its name as the panel has room for."""
    per_pixel, start = panel.x.high / panel.width, 38
    while _LABEL_SIZE * text_width(name) > panel.width - start - 8:
        name = name[:-2].rstrip() + "…"
    panel.segments([(6 * per_pixel, level, (start - 5) * per_pixel, level)], style)
    panel.texts([((start + _LABEL_SIZE * text_width(name) / 2) * per_pixel, level, name)], size=_LABEL_SIZE)


def _lying_band(panel: Panel, band: Band, level: float) -> None:
    """A band behind the curve, and over it, in a row of its own, a bar of the same width under the goal's name."""
    left, right = band.goal.lower, band.goal.upper or panel.x.high
    per_pixel, rise = panel.x.high / panel.width, panel.y.high / panel.height
    label = f"{band.name} {band.bounds}"
    half = (_LABEL_SIZE * text_width(label) / 2 + 3) * per_pixel
    panel.boxes([(left, 0, right, _OVER_CERTAINTY)], band.paint)
    panel.segments([(left, level - 7 * rise, right, level - 7 * rise)], Style(band.color, 3))
    middle = min(max((left + right) / 2, half), panel.x.high - half)
    panel.texts([(middle, level + rise, label)], band.ink, _LABEL_SIZE)


def _with_chances(
    panel: Panel, marked: Sequence[tuple[Band, Chances]], curve: Sequence[Chances], name: str, share: int
) -> Panel:
    """A dot at each bound, with its probability on the outer side of the curve wherever there is room for it."""
    per_pixel, rise = panel.x.high / panel.width, panel.y.high / panel.height
    peak = max(curve, key=lambda point: getattr(point, name)[share]).escapement
    taken: list[tuple[float, float]] = []
    for band, at in marked:
        chance = getattr(at, name)[share]
        panel.points([(at.escapement, chance)], Style(band.ink, 1, fill="#ffffff", size=30), band.name)
        side = -1 if at.escapement < peak else 1
        x = min(max(at.escapement + side * 16 * per_pixel, 14 * per_pixel), panel.x.high - 14 * per_pixel)
        y = min(chance + 8 * rise, 0.99)
        if all(abs(x - other_x) > 26 * per_pixel or abs(y - other_y) > 11 * rise for other_x, other_y in taken):
            taken.append((x, y))
            panel.texts([(x, y, numbers.chance(chance))], size=_LABEL_SIZE)
    return panel


def shares(by_year: Mapping[int, Counts], w: Words, height: int = 170, width: int = _WIDTH) -> Chart:
    """A bar for each year, parted into the goals below, met and exceeded, with the number of goals in each part."""
    label_pixels, years = 64, sorted(by_year)
    first, last = years[0] - 0.6, years[-1] + 0.5
    per_pixel = (last - first) / (width - label_pixels)
    x = Axis(
        "",
        first,
        last + label_pixels * per_pixel,
        "year",
        _year_ticks(range(years[0], years[-1] + 1), width - label_pixels),
    )
    panel = Panel(w, x, Axis(w["share_of_goals"], 0, 1.03, "percent"), width, height)
    half, floors, smallest = min(0.38, 45 * per_pixel), dict.fromkeys(years, 0.0), _LINE / height
    label_level = -smallest / 2
    parts = (("below", _MISSED, "#ffffff"), ("within", _MET, "#000000"), ("above", _UNJUDGED, "#000000"))
    for position, (outcome, style, ink) in enumerate(parts):
        name = w[f"share_{outcome}"]
        sizes = {year: getattr(by_year[year], outcome) / by_year[year].judged for year in years}
        middles = {year: floors[year] + sizes[year] / 2 for year in years}
        panel.boxes(((t - half, floors[t], t + half, floors[t] + sizes[t]) for t in years if sizes[t]), style, name)
        panel.texts(
            ((t, middles[t], str(getattr(by_year[t], outcome))) for t in years if sizes[t] >= 0.8 * smallest),
            ink,
            _LABEL_SIZE,
        )
        label_level = min(max(middles[years[-1]], label_level + smallest), 1 - (len(parts) - position - 0.7) * smallest)
        panel.texts([(years[-1] + half + (6 + 6 * text_width(name)) * per_pixel, label_level, name)], size=12)
        floors = {year: floors[year] + sizes[year] for year in years}
    return figure(panel, legend=False)
