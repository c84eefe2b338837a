"""One stock in a few sentences: what changes, how it has done, and what the change would risk."""

from dataclasses import dataclass

from escgoal.analyses.goals.profiles import Chances
from escgoal.analyses.goals.risk import Risks
from escgoal.analyses.review.changes import Step, steps
from escgoal.reports.sections.area.accounts import first_sentence
from escgoal.reports.sections.area.tables import reason_of
from escgoal.reports.sections.records import Record
from escgoal.reports.sections.view import StockView


@dataclass(frozen=True)
class BoundMoved:
    """The chances at one bound, before and after."""

    old: Chances
    new: Chances


class InBrief(StockView):
    @property
    def steps(self) -> list[Step]:
        return steps(self.stock)

    @property
    def reason(self) -> str | None:
        """In a line."""
        return first_sentence(reason_of(self.context.review, self.stock)) if self.steps else None

    @property
    def one_bound(self) -> Step | None:
        """The step, where the change is to move one bound and nothing else."""
        simple = ("raise lower", "lower lower", "raise upper", "lower upper")
        return self.steps[0] if len(self.steps) == 1 and self.steps[0] in simple else None

    @property
    def type_alone(self) -> bool:
        return self.steps == ["change type"] and self.goal is not None and self.goal.upper is not None

    @property
    def recent(self) -> Record:
        return Record.in_years(self.stock, self.context.recent_years(self.stock))

    @property
    def rule_not_advised(self) -> bool:
        by_percentiles = self.a.recommended.source == "rule" and self.a.recommended.rule == "percentile"
        return by_percentiles and self.a.percentile is not None and not self.a.percentile.advised

    def _moved(self, position: int) -> BoundMoved | None:
        old, new = self.a.at(self.current), self.a.at(self.goal)
        if not (self.current and self.goal) or min(len(old), len(new)) <= position:
            return None
        same = (old[position].escapement, self.current.units) == (new[position].escapement, self.goal.units)
        return None if same else BoundMoved(old[position], new[position])

    @property
    def lower_moved(self) -> BoundMoved | None:
        return self._moved(0)

    @property
    def upper_moved(self) -> BoundMoved | None:
        return self._moved(1)

    @property
    def at_lower_bound(self) -> Chances | None:
        """Of the goal put forward, or else of the current one."""
        return next(iter(self.a.at(self.goal) or self.a.at(self.current)), None)

    @property
    def of_proposal(self) -> bool:
        return bool(self.a.at(self.goal)) and not self.same_range

    @property
    def other_form_optimum(self) -> float | None:
        """The best fitting form's, where it lies among the escapements seen and the model's does not."""
        best = self.a.comparison.ranked[0].S_msy if self.a.comparison else None
        return best if best and self.a.support and best < self.a.support.largest else None

    @property
    def under_all_seen(self) -> bool:
        goal, support = self.goal, self.a.support
        comparable = goal and support and goal.units == self.stock.model_units and self.a.at(goal)
        return bool(comparable and goal and support and goal.lower < support.smallest)

    @property
    def few_broods(self) -> bool:
        return any(caution.kind == "few broods" for caution in self.a.cautions)

    @property
    def risks(self) -> Risks | None:
        """Of the two mistakes, at the lower bound put forward, where staff asked for them or a rule rests on them."""
        found, goal = self.a.risk_analysis, self.goal
        wanted = self.stock.spec.analysis.risk or self.a.recommended.rule == "risk-analysis"
        if not (found and goal and wanted) or self.stock.goals.is_new_measure(goal):
            return None
        return next((risks for risks in found.at_bounds if risks.threshold == goal.lower), None)
