"""A stock's main figures as Altair charts, to show or restyle in a notebook."""

import json
from typing import Any

from escgoal.analyses.assessment import Assessment
from escgoal.reports.templating import TEMPLATES

_LABELS = TEMPLATES / "chart-labels.html"
_HEIGHT = 200


def charts(a: Assessment) -> dict[str, Any]:
    """`escapements` if the stock has counts; `curves`, `recruitment` and `profiles` if it has a model."""
    import altair as alt
    import jinja2

    from escgoal.analyses.goals.status import judged_counts
    from escgoal.reports.charts import curves, goals

    labels = jinja2.Template(_LABELS.read_text(encoding="utf-8")).make_module({"INTERVAL": "90% interval"})
    words, specs = vars(labels)["CHART_WORDS"], {}
    if judged_counts(a.stock, a.stock.units):
        specs["escapements"] = goals.escapements(a, words, a.stock.units, _HEIGHT)
    if a.fit:
        specs["curves"] = goals.curves(a, words)
        specs["recruitment"] = curves.recruitment(a, words)
        specs["profiles"] = curves.profiles(a, words, _HEIGHT)
    return {name: alt.VConcatChart.from_dict(json.loads(json.dumps(spec))) for name, spec in specs.items()}
