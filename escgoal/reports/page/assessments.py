"""The assessments that can be had with no sampling. Each is kept until its stock changes."""

import pickle
from dataclasses import dataclass, replace

from escgoal.analyses.assessment import Assessment, assess
from escgoal.analyses.review.review import counts_alone
from escgoal.analyses.running.fitting import Fitter
from escgoal.data.review.goals import with_keys
from escgoal.problems import InputError
from escgoal.reports.page.state import is_fitted
from escgoal.stock import Stock
from escgoal.stock.prose import Prose

_MOST_KEPT = 2000


@dataclass(frozen=True)
class Assessed:
    """There is no assessment where the stock `is_unfitted`, or has `problems`."""

    a: Assessment | None
    is_unfitted: bool = False
    problems: tuple[str, ...] = ()


def without_finding(stock: Stock) -> Stock:
    """As a rule would have it."""
    return with_keys(stock, finding=[])


class Assessments:
    def __init__(self) -> None:
        self._kept: dict[bytes, Assessed] = {}

    def of(self, stock: Stock) -> Assessed:
        stock = replace(stock, prose=Prose(), warnings=())
        if (key := pickle.dumps(stock)) not in self._kept:
            if not is_fitted(stock):
                return Assessed(None, is_unfitted=True)
            if len(self._kept) > _MOST_KEPT:
                self._kept.clear()
            self._kept[key] = _assessed(stock)
        return self._kept[key]


def _assessed(stock: Stock) -> Assessed:
    try:
        return Assessed(assess(stock, Fitter()) if stock.has_counts else counts_alone(stock))
    except InputError as error:
        return Assessed(None, problems=error.problems)
    except (ArithmeticError, ValueError) as error:
        return Assessed(None, problems=(f"The analysis failed ({error}). Look at its series under Data.",))
