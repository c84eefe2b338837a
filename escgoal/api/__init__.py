"""The steps that the commands take, for scripts and notebooks too."""

from escgoal.api.building import build
from escgoal.api.documents import DEFAULT_FORMATS, concern, memo, report, slides, status
from escgoal.api.keeping import new
from escgoal.api.opening import open_review
from escgoal.api.previewing import preview
from escgoal.api.starting import copy_examples, init
from escgoal.api.steps import DEFAULT_OUT, Outcome
from escgoal.api.stocks import assess, fit, load
from escgoal.api.verifying import verify
from escgoal.problems import InputError
from escgoal.reports.charts.notebook import charts
from escgoal.reports.exports.results_json import results
from escgoal.reports.exports.stock_folder import tables

__all__ = [
    "DEFAULT_FORMATS", "DEFAULT_OUT", "InputError", "Outcome", "assess", "build", "charts", "concern", "copy_examples",
    "fit", "init", "load", "memo", "new", "open_review", "preview", "report", "results", "slides", "status",
    "tables", "verify",
]  # fmt: skip
