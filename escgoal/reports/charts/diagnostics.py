"""The figures that a reviewer checks a fit by."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from escgoal.analyses.diagnostics.predictive_checks import Check
from escgoal.analyses.model.posterior import Posterior
from escgoal.analyses.model.priors import Belief
from escgoal.reports.charts import panel as p
from escgoal.reports.charts.panel import Axis, Chart, Panel, Words, figure, paired

_CHAINS = ("#000000", "#AB7E4C", "#666666", "#b3b3b3")
_TRACED = 200
_TOO_SMALL_FOR_TICKS = 0.005


def _shown(name: str, draws: np.ndarray, title: str) -> tuple[np.ndarray, str, float | None]:
    """Draws on a readable scale, with their factor: a power of ten for a tiny parameter, or None for logs."""
    if name == "D" or name.startswith("rate_concentration"):
        return np.log(draws), f"ln ({title})", None
    typical = abs(float(np.median(draws)))
    factor = 10.0 ** -np.floor(np.log10(typical)) if 0 < typical < _TOO_SMALL_FOR_TICKS else 1.0
    return draws * factor, title if factor == 1 else f"{title} × {factor:,.0f}", factor


def priors(posterior: Posterior, w: Words, shown: Mapping[str, tuple[str, Belief]]) -> Chart:
    panels = []
    for name, (label, belief) in shown.items():
        draws, title, factor = _shown(name, posterior[name], label)
        low, high = np.quantile(draws, [0.001, 0.998])
        counts, edges = np.histogram(draws, 30, (low, high if high > low else low + 1))
        density = counts / len(draws) / np.diff(edges)
        grid = np.linspace(edges[0], edges[-1], 60)
        prior = belief.density(grid / factor) / factor if factor else belief.density(np.exp(grid)) * np.exp(grid)
        top = density.max()
        panel = Panel(w, Axis(title, edges[0], edges[-1]), Axis(w["density"], 0, 1.15), 155, 70)
        panel.boxes(zip(edges[:-1], 0 * density, edges[1:], density / top, strict=True), p.INNER_BAND, w["posterior"])
        panels.append(panel.line(grid, prior / top, p.INK, w["prior"]))
    return figure(*paired(panels[:15], 3))


def traces(posterior: Posterior, w: Words, titles: Mapping[str, str]) -> Chart:
    panels = []
    for name, label in titles.items():
        chains, title, _ = _shown(name, posterior.draws[name], label)
        kept = np.unique(np.linspace(0, chains.shape[1] - 1, _TRACED).astype(int))
        y = Axis.around(title, np.quantile(chains, [0.001, 0.995]))
        panel = Panel(
            w, Axis(w["draw"], 0, chains.shape[1]), replace(y, kind="fish") if name.startswith("S_") else y, p.HALF, 85
        )
        for i, chain in enumerate(chains):
            panel.line(kept.tolist(), chain[kept], p.Style(_CHAINS[i % 4], 0.5, opacity=0.8), f"{w['chain']} {i + 1}")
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
