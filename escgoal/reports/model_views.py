"""The views of the models' own sections."""

from collections.abc import Callable

from escgoal.reports.sections.report import diagnostics, methods

VIEWS: dict[str, Callable[..., object]] = {
    "methods": methods.parts_used,
    "method": methods.Method,
    "stock_data": methods.StockData,
    "priors": methods.priors,
    "scenarios": diagnostics.Scenarios,
    "diagnostics": diagnostics.Diagnostics,
    "seeds": diagnostics.seeds,
}
HELPERS: dict[str, object] = {}
