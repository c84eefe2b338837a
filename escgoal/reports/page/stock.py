"""One stock's view: its model, its charts, and the finding."""

import json
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import get_args

from markupsafe import Markup

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals.recommendation import Recommendation, recommend
from escgoal.analyses.review.review import counts_alone, review_of
from escgoal.analyses.running import cache
from escgoal.data.review.concerns import standing_listing
from escgoal.data.settings import Settings
from escgoal.reports.page import fields
from escgoal.reports.page.assessments import Assessments, without_finding
from escgoal.reports.page.goals import Finding
from escgoal.reports.page.state import State
from escgoal.reports.publish import Edition
from escgoal.reports.sections.names import full_name
from escgoal.reports.sections.view import Context
from escgoal.spec.analyses import RuleName
from escgoal.spec.review_file import KEYS_OF_A_FINDING
from escgoal.spec.settings import SettingsFile
from escgoal.stock import Stock
from escgoal.stock.prose import Prose

_OF_COUNTS = ("percentile", "older-percentile", "risk-analysis")


class StockView:
    def __init__(self, state: State, stock: Stock, assessments: Assessments) -> None:
        self.state, self.stock, self.name = state, stock, full_name(stock)
        self.fields, self.finding, self.sheet = fields.of_stock(state, stock), Finding.of(stock), state.sheet_of(stock)
        self.listing = standing_listing(stock)
        self.assessed = assessments.of(stock if self.finding.is_a_change else without_finding(stock))

    @cached_property
    def stated(self) -> str:
        """What escgoal.toml says of the finding, as `version_of_finding` gives it."""
        return version_of_finding(self.state, self.stock)

    @property
    def can_withdraw(self) -> bool:
        return self.stated != "{}"

    @property
    def others_of_its_table(self) -> int:
        """They share its keys."""
        return sum(each.cures == self.stock.cures for each in self.state.loaded.stocks) - 1

    @property
    def has_own_keys(self) -> bool:
        """A row of an area's table has none but those of every other row."""
        return self.stock.kind != "none" or not self.others_of_its_table

    def named_rules(self, names: dict[str, str], usual: str) -> dict[str, str]:
        """Those that need nothing more than the page can give."""
        every = [rule for rule in get_args(RuleName) if rule != "yield-risk" or self.stock.spec.analysis.simulation]
        return {"": usual} | {rule: names[rule] for rule in every if rule in _OF_COUNTS or self.stock.kind != "none"}

    def concerns(self, to_list: Sequence[str], once_listed: Sequence[str]) -> dict[str, str]:
        """Those of the recommendations that could be made of this stock."""
        listing = self.listing
        possible = [each for each in once_listed if listing.level not in each] if listing else to_list
        return {"": ""} | {each: each for each in possible}

    @property
    def type(self) -> str:
        """The one to offer first."""
        a, stock = self.assessed.a, self.stock
        goal = stock.finding or stock.goals.current or (a.recommended.goal if a else None)
        return "BEG" if goal and goal.type == "BEG" else "SEG"

    @property
    def neighbours(self) -> tuple[Stock | None, Stock | None]:
        """Before it and after it, in the order of staff's table."""
        stocks = [None, *(each.stock for each in self.state.update.stocks), None] if self.state.update else []
        position = next(i for i, each in enumerate(stocks) if each is self.stock)
        return stocks[position - 1], stocks[position + 1]

    @cached_property
    def analysis(self) -> Markup:
        """Drawn with the documents' own charts and sentences, and without the user's templates or prose."""
        a = self.assessed.a or counts_alone(replace(self.stock, prose=Prose()))
        settings = Settings(SettingsFile(review=self.state.settings.review))
        context = Context(review_of([a.stock], [a], self.state.settings.status), settings)
        variables = {"by_rule": _by_rule(a), "is_unfitted": self.assessed.is_unfitted}
        shown = Edition("analysis", "page/analysis", context, left_out=False, **variables)
        return Markup(shown.renderer.html("html"))

    @property
    def version(self) -> str:
        """While it stays the same, the browser leaves the charts and their handles as they are."""
        return cache.digest(str(self.analysis))


def version_of_finding(state: State, stock: Stock) -> str:
    _, stated = fields.stated_for(state.raw, stock)
    return json.dumps({key: stated[key] for key in KEYS_OF_A_FINDING if key in stated})


def _by_rule(a: Assessment) -> Recommendation:
    return recommend(without_finding(a.stock), a.candidates, a.support, a.percentile)
