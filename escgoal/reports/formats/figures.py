"""A document's charts as files of their own."""

from typing import Any

import pandas as pd
from markupsafe import escape

from escgoal.reports.charts import images
from escgoal.reports.charts.building import data_of
from escgoal.reports.charts.panel import Chart
from escgoal.reports.exports.safe_csv import as_csv
from escgoal.reports.templating.document import Document, text_of

# A chart of the text's full width then has over 300 dots to the inch.
_SCALE = 3.5


def figure_files(document_name: str, survey: Document) -> dict[str, bytes]:
    """Named by stock and subject and not by number, so that a later run renews the same files."""
    contents = {}
    for identity, svg in survey.drawings.items():
        key, _, stock = identity.removeprefix("figure-").partition("--")
        name = "-".join(filter(None, [document_name, stock, key]))
        opening, _, rest = svg.partition(">")
        titled = f"{opening}><title>{escape(text_of(survey.entries[identity].caption))}</title>{rest}"
        contents[f"{name}.svg"] = titled.encode()
        contents[f"{name}.png"] = images.png(svg, _SCALE)
        if isinstance(svg, images.Drawing):
            contents[f"{name}.csv"] = _data(svg.chart)
    return contents


def _data(chart: Chart) -> bytes:
    frame = data_of(chart).dropna(axis="columns", how="all")
    return as_csv([list(frame), *([_cell(value) for value in row] for row in frame.itertuples(index=False))])


def _cell(value: Any) -> object:
    return None if pd.isna(value) else f"{value:.10g}" if isinstance(value, float) else value
