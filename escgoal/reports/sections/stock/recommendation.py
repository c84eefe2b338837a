"""The finding, the reasons for it, and what it would change."""

from dataclasses import dataclass
from typing import Literal

from escgoal.analyses.goals.rules import Candidate
from escgoal.analyses.goals.status import Tally
from escgoal.analyses.review.changes import steps
from escgoal.reports.sections.area.tables import reason_of
from escgoal.reports.sections.stock.years import Years
from escgoal.reports.sections.stock.yields import Yields
from escgoal.reports.sections.view import StockView


@dataclass(frozen=True)
class YieldEffect:
    """Expected yield under the current goal and the one put forward, taken at the same place in each."""

    where: Literal["range", "lower bound"]
    old: float | None
    new: float


@dataclass(frozen=True)
class YearsEffect:
    """`same_counts` is whether both goals judge the very same counts, and `all_estimated` whether none is direct."""

    old: Tally | None
    new: Tally
    same_counts: bool
    all_estimated: bool


@dataclass(frozen=True)
class Offered:
    candidate: Candidate
    overfishing: float | None


class Recommendation(StockView):
    @property
    def reason(self) -> str | None:
        return reason_of(self.context.review, self.stock)

    @property
    def changes_range(self) -> bool:
        return self.goal is not None and not self.same_range

    @property
    def candidates(self) -> list[Offered]:
        """Empty unless some rule gives a goal. A goal that ends gets none."""
        if (
            self.context.brief
            or self.stock.remove_goal
            or not self.analysed
            or not any(each.lower for each in self.a.candidates)
        ):
            return []
        chances = self.a.chances.get(self.stock.units, {})
        return [
            Offered(each, chances[each.lower].overfishing[80] if each.lower in chances else None)
            for each in self.a.candidates
        ]

    @property
    def stands_in_for_yield(self) -> bool:
        """Whether past escapements gave the candidate because the curve had to be extrapolated."""
        return self.a.recommended.source == "rule" and not self.stock.spec.rule.name and self.extrapolated

    @property
    def weighs_type(self) -> bool:
        """Whether to say which type of goal the data support. Beside staff's finding, counts alone add nothing."""
        if self.stock.remove_goal:
            return False
        return self.a.support is not None or (self.analysed and not (self.context.brief and self.stated))

    @property
    def against_beg(self) -> list[Literal["contrast", "replaced", "placed"]]:
        support = self.a.support
        assert support
        failed: dict[Literal["contrast", "replaced", "placed"], bool] = {
            "contrast": support.grade == "poor",
            "replaced": not support.failed_to_replace,
            "placed": support.position != "within",
        }
        return [test for test, is_failed in failed.items() if is_failed]

    @property
    def type_against_tests(self) -> bool:
        """Whether staff's type of goal is not the one that the tests point to."""
        if not (self.stated and self.goal and self.goal.series == "department" and self.weighs_type):
            return False
        supported = self.a.support is not None and self.a.support.supports_beg
        return not self.unconverged and (self.goal.type == "BEG") != supported

    @property
    def shows_percentiles(self) -> bool:
        """In brief, only where they are asked for, give the candidate, or suit a change that rests on nothing else."""
        found, spec = self.a.percentile, self.stock.spec
        if not (found and self.analysed) or self.stock.remove_goal:
            return False
        is_the_rule = self.a.recommended.rule in ("percentile", "older-percentile")
        asked = spec.analysis.percentile and (found.advised or not self.a.fit)
        alone = not self.a.fit and not self.a.risk_analysis and bool(steps(self.stock)) and found.advised
        return bool(not self.context.brief or is_the_rule or asked or alone)

    @property
    def shows_risks(self) -> bool:
        return self.a.risk_analysis is not None and self.analysed and not self.context.brief

    @property
    def yield_effect(self) -> YieldEffect | None:
        yields = Yields(self.context, self.a)
        old, new = yields.now, yields.proposed
        if not (new and self.trusted_yields):
            return None
        if new.mean_yield is not None and (old is None or old.mean_yield is not None):
            return YieldEffect("range", old.mean_yield if old else None, new.mean_yield)
        return YieldEffect(
            "lower bound", old.lower.expected_yield.median if old else None, new.lower.expected_yield.median
        )

    @property
    def years_effect(self) -> YearsEffect | None:
        old, new = self.a.against_current, self.a.against_recommended
        if not (self.changes_range and new and new.judged):
            return None
        all_estimated = set(new.judged) <= set(Years(self.context, self.a).derived)
        if not (old and old.judged and self.current and self.goal):
            return YearsEffect(None, new, False, all_estimated)
        return YearsEffect(old, new, old.judged == new.judged and self.current.units == self.goal.units, all_estimated)

    @property
    def in_new_measure(self) -> bool:
        return self.goal is not None and self.stock.goals.is_new_measure(self.goal)
