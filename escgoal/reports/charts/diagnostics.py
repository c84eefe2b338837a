"""The figures that a reviewer checks a fit by."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from escgoal.analyses.followups.checks import Check
from escgoal.analyses.posterior import Posterior
from escgoal.analyses.priors import Belief
from escgoal.reports.charts import panel as p
from escgoal.reports.charts.panel import Axis, Chart, Panel, Words, figure, paired

_CHAINS = ("#000000", "#AB7E4C", "#666666", "#b3b3b3")
_TRACED = 200


def _scaled(values: np.ndarray, title: str) -> tuple[float, str]:
    """A power of ten that keeps a tiny parameter's labels short."""
    typical = abs(float(np.median(values)))
    factor = 10.0 ** -np.floor(np.log10(typical)) if 0 < typical < 0.005 else 1.0
    return factor, title if factor == 1 else f"{title} × {factor:,.0f}"


def priors(posterior: Posterior, w: Words, shown: Mapping[str, tuple[str, Belief]]) -> Chart:
    panels = []
    for name, (title, belief) in shown.items():
        draws = posterior[name]
        factor, title = _scaled(draws, title)
        low, high = np.quantile(draws, [0.001, 0.97 if belief.family == "concentration" else 0.998])
        counts, edges = np.histogram(draws, 30, (low, high if high > low else low + 1))
        density = counts / len(draws) / np.diff(edges)
        grid = np.linspace(edges[0], edges[-1], 60)
        prior = np.nan_to_num(belief.density(grid), posinf=0)
        top = density.max()
        panel = Panel(w, Axis(title, edges[0] * factor, edges[-1] * factor), Axis(w["density"], 0, 1.15), 155, 70)
        boxes = zip(edges[:-1] * factor, 0 * density, edges[1:] * factor, density / top, strict=True)
        panels.append(
            panel.boxes(boxes, p.INNER_BAND, w["posterior"]).line(grid * factor, prior / top, p.INK, w["prior"])
        )
    return figure(*paired(panels[:15], 3))


def traces(posterior: Posterior, w: Words, titles: Mapping[str, str]) -> Chart:
    panels = []
    for name, title in titles.items():
        chains = posterior.draws[name]
        factor, title = _scaled(chains, title)
        kept = np.unique(np.linspace(0, chains.shape[1] - 1, _TRACED).astype(int))
        y = Axis.around(title, np.quantile(chains, [0.001, 0.995]) * factor)
        panel = Panel(
            w, Axis(w["draw"], 0, chains.shape[1]), replace(y, kind="fish") if name.startswith("S_") else y, p.HALF, 85
        )
        for i, chain in enumerate(chains):
            panel.line(
                kept.tolist(), chain[kept] * factor, p.Style(_CHAINS[i % 4], 0.5, opacity=0.8), f"{w['chain']} {i + 1}"
            )
        panels.append(panel)
    return figure(*paired(panels))


def predictive(checks: Sequence[Check], w: Words, titles: Sequence[str]) -> Chart:
    panels = []
    for check, title in zip(checks, titles, strict=True):
        top = min(max(value.high for value in check.predicted.values()), 2.5 * max(check.observed.values()))
        y = Axis.fish(w["fish"], [top, *check.observed.values()])
        y = Axis(w["harvest_rate"], 0, y.high, "percent") if check.series == "rate" else y
        panel = Panel(
            w, Axis.years(w["year"], check.observed), y, p.HALF if len(checks) > 1 else p.FULL, 100, title[:45]
        )
        panel.segments(
            ((year, v.low, year, v.high) for year, v in check.predicted.items()),
            replace(p.FAINT, width=3),
            w["predicted"],
        )
        panels.append(panel.points(check.observed.items(), replace(p.FILLED, size=12), w["observed"]))
    return figure(*paired(panels[:8]))
