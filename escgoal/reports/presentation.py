"""Assessments as documents print them: under the stock's full name, and with the interval that the settings choose.

Every sentence, table and chart takes an interval from an Estimate's `low` and `high`, so changing those here is enough.
"""

import copy
import dataclasses
from typing import Any, TypeVar

from escgoal.analyses.arrays import Estimate
from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.recommendation import Recommendation
from escgoal.analyses.review.review import Review
from escgoal.analyses.running.fitting import Fit
from escgoal.reports.sections.names import full_name
from escgoal.stock import Stock

T = TypeVar("T")


class Estimate95(Estimate):
    @property
    def low(self) -> float:
        return self.quantiles.get("2.5", self.median)

    @property
    def high(self) -> float:
        return self.quantiles.get("97.5", self.median)


def presented(review: Review, interval: int) -> Review:
    return dataclasses.replace(review, assessments=[_presented(a, interval) for a in review.assessments])


def without_candidates(review: Review) -> Review:
    """For a document that does not discuss them. Beside a stock of concern, one would pass for a lower goal."""
    shown = [copy.copy(a) for a in review.assessments]
    for a in (a for a in shown if a.recommended.source == "rule"):
        a.recommended, a.against_recommended = Recommendation(None, "none", None, None), None
    return dataclasses.replace(review, assessments=shown)


def _presented(a: Assessment, interval: int) -> Assessment:
    shown = copy.copy(_at_95(a) if interval == 95 and a.stock.has_counts else a)
    shown.stock = dataclasses.replace(a.stock, name=full_name(a.stock))
    return shown


def _at_95(value: T) -> T:
    """A copy with every Estimate in it widened. What holds none is shared, not copied."""
    widened: Any = value
    if isinstance(value, Estimate):
        widened = Estimate95(value.median, value.quantiles)
    elif isinstance(value, dict):
        widened = {key: _at_95(item) for key, item in value.items()}
    elif isinstance(value, list):
        widened = list(map(_at_95, value))
    elif dataclasses.is_dataclass(value) and not isinstance(value, Stock | Fit):
        parts = {name: _at_95(part) for name, part in vars(value).items()}
        if any(part is not vars(value)[name] for name, part in parts.items()):
            widened = copy.copy(value)
            vars(widened).update(parts)
    return widened
