"""The oral report: which slides a review has, and what each one's title should say."""

import math

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.goals import status
from escgoal.analyses.goals.bars import Bars
from escgoal.analyses.review.changes import steps
from escgoal.reports.sections.area.accounts import Accounts, Event, first_sentence
from escgoal.reports.sections.area.tables import reason_of
from escgoal.reports.sections.stock.yields import AtGoal, Yields
from escgoal.reports.sections.view import AreaView, StockView
from escgoal.reports.templating.document import text_of

# In pixels. A chart no larger than this has type of at least 20 points once it fills a slide.
_BARS = (158, 446)
_LONGEST_REASON, _LETTERS_IN_A_LINE, _PIXELS_IN_A_LINE, _LOWEST = 240, 90, 13, 90
_CURVES_WIDTH, _CURVES_HEIGHT, _LABEL_ROW = 190, 140, 17


class Deck(AreaView):
    bars = _BARS

    @property
    def shown(self) -> list[Assessment]:
        """The changes first, as the Board will ask about those."""
        return sorted(self.review.reviewed, key=lambda a: not steps(a.stock))

    @property
    def events(self) -> list[Event]:
        events = [event for account in Accounts(self.context).every for event in account.events]
        return sorted(events, key=lambda event: not event.change.steps)


class StockSlides(StockView):
    @property
    def units(self) -> str | None:
        """Of its chart: the new goal's, where that has counts of its own. None if there is nothing to draw."""
        goal, current = self.goal, self.current
        wanted = [*([goal.units] if goal and self.stated else []), current.units if current else self.stock.units]
        return next((units for units in wanted if status.judged_counts(self.stock, units).years), None)

    @property
    def bars(self) -> Bars:
        return Bars.of(self.stock, self.units or self.stock.units, self.goal)

    @property
    def in_new_units(self) -> bool:
        return self.current is not None and self.units != self.current.units

    @property
    def reason(self) -> str | None:
        """As many of its sentences as the slide has room for. The notes have them all."""
        whole = reason_of(self.context.review, self.stock)
        return whole if len(whole or "") <= _LONGEST_REASON else first_sentence(whole)

    @staticmethod
    def size(words: str) -> tuple[int, int]:
        """Of a chart that leaves room for these words beneath it."""
        lines = math.ceil(len(text_of(words)) / _LETTERS_IN_A_LINE)
        return max(_BARS[0] - _PIXELS_IN_A_LINE * max(lines - 1, 0), _LOWEST), _BARS[1]

    @property
    def curves(self) -> tuple[int, int]:
        """Their height is what the labels over them leave."""
        yields = Yields(self.context, self.a)
        return _CURVES_HEIGHT - _LABEL_ROW * (len(yields.goals) + len(yields.overlaid)), _CURVES_WIDTH

    @property
    def headline(self) -> AtGoal | None:
        """The goal whose chances the curves' title gives."""
        return next(iter(Yields(self.context, self.a).discussed), None) if self.trusted_yields else None
