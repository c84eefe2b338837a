"""A stock's main figures as Altair charts, to show or restyle in a notebook."""

from typing import Any

from escgoal.analyses.assessment import Assessment
from escgoal.reports.templating import TEMPLATES

_LABELS = TEMPLATES / "chart-labels.html"
_HEIGHT = 200


def charts(a: Assessment) -> dict[str, Any]:
    """`escapements` if the stock has counts; `curves`, `recruitment` and `profiles` if it has a model."""
    import jinja2

    from escgoal.analyses.goals.status import judged_counts
    from escgoal.reports.charts import curves, goals
    from escgoal.reports.charts.building import altair_chart

    labels = jinja2.Template(_LABELS.read_text(encoding="utf-8")).make_module({"INTERVAL": "90% interval"})
    words, found = vars(labels)["CHART_WORDS"], {}
    if judged_counts(a.stock, a.stock.units):
        found["escapements"] = goals.escapements(a, words, a.stock.units, _HEIGHT)
    if a.fit:
        found["curves"] = goals.curves(a, words)
        found["recruitment"] = curves.recruitment(a, words)
        found["profiles"] = curves.profiles(a, words, _HEIGHT)
    return {name: altair_chart(chart) for name, chart in found.items()}
