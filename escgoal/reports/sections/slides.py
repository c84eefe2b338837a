"""The oral report: which slides a review has, and what each one's title should say."""

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.review.changes import steps
from escgoal.reports.sections.stock.yields import AtGoal, Yields
from escgoal.reports.sections.view import AreaView, StockView

# In pixels. A chart no larger than this has type of at least 20 points once it fills a slide.
_BARS = (158, 446)
_CURVES_WIDTH, _CURVES_HEIGHT, _LABEL_ROW = 190, 140, 17


class Deck(AreaView):
    bars = _BARS

    @property
    def shown(self) -> list[Assessment]:
        """The changes first, as the Board will ask about those."""
        return sorted(self.review.reviewed, key=lambda a: not steps(a.stock))


class StockSlides(StockView):
    @property
    def curves(self) -> tuple[int, int]:
        """Their height is what the labels over them leave."""
        yields = Yields(self.context, self.a)
        return _CURVES_HEIGHT - _LABEL_ROW * (len(yields.goals) + len(yields.overlaid)), _CURVES_WIDTH

    @property
    def headline(self) -> AtGoal | None:
        """The goal whose chances the curves' title gives."""
        return next(iter(Yields(self.context, self.a).discussed), None) if self.trusted_yields else None
