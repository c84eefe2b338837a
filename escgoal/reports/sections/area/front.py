"""What opens and closes a document: its subject, its heading, its warnings, its terms and its sources."""

from collections.abc import Sequence
from dataclasses import dataclass

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.review.review import FEW_STOCKS
from escgoal.reports.sections.area.findings import Names
from escgoal.reports.sections.names import full_name
from escgoal.reports.sections.view import AreaView
from escgoal.spec.settings import DEPARTMENT

# A longer warning would take over the first page.
_MOST_WARNED_OF = 4


class Subject(AreaView):
    @property
    def names(self) -> list[str]:
        """Empty where the stocks are too many to name."""
        stocks = self.context.stocks
        return [full_name(stock) for stock in stocks] if len(stocks) <= FEW_STOCKS else []

    @property
    def area(self) -> str | None:
        areas = {stock.spec.area for stock in self.context.stocks}
        return self.context.settings.keys.review.area or (areas.pop() if len(areas) == 1 else None)

    @property
    def sources(self) -> dict[str, Names]:
        found: dict[str, list[str]] = {}
        for stock in self.context.stocks:
            if stock.spec.source:
                found.setdefault(stock.spec.source, []).append(full_name(stock))
        return {source: Names(names) for source, names in found.items()}

    @property
    def one_source_for_all(self) -> bool:
        return [len(names) for names in self.sources.values()] == [len(self.context.stocks)]

    @property
    def demonstration(self) -> bool:
        return any(stock.spec.demonstration for stock in self.context.stocks)


class Memo(AreaView):
    @property
    def is_the_department(self) -> bool:
        return self.context.settings.keys.agency.name == DEPARTMENT

    @property
    def addressed(self) -> bool:
        """Whether the settings say whom the memo is to."""
        return "recipients" in self.context.settings.keys.memo.model_fields_set

    @property
    def sections(self) -> list[Assessment]:
        """The stocks that have one. In full, a screening memo has one for every stock."""
        if self.review.is_screening and not self.context.brief:
            return self.review.assessments
        return self.review.reviewed

    @property
    def acknowledged(self) -> list[Assessment]:
        return [a for a in self.sections if "acknowledgments" in a.stock.prose.passages]

    @property
    def terms(self) -> set[str]:
        """The terms of art that those sections use."""
        fitted = [a for a in self.sections if a.fit]
        in_full = not self.context.brief
        used: dict[str, object] = {
            "interval": fitted,
            "brood": fitted,
            "ricker": in_full and any(a.forecasts for a in fitted),
            "beverton-holt": in_full and any(a.forecasts for a in fitted),
            **{a.stock.spec.model.curve: True for a in fitted},
            **{each.stock.spec.model.curve: True for a in fitted for each in a.stock.scenarios if each.overlay},
            "regime": any(a.regimes for a in fitted),
            "symbols": in_full and any(a.scenarios or a.classical or a.forecasts or a.since_review for a in fitted),
            "contrast": fitted or (in_full and any(a.percentile for a in self.sections)),
            "escapement": in_full,
            "serial": in_full and fitted,
            "scores": in_full and any(a.comparison or a.forecasts for a in fitted),
            "errors": in_full and any(a.future or a.forecasts for a in fitted),
            "brood-table": in_full and any(a.stock.kind == "brood-table" for a in fitted),
            "state-space": any(a.stock.kind == "state-space" for a in fitted),
        }
        return {term for term, is_used in used.items() if is_used}


@dataclass(frozen=True)
class Notices(AreaView):
    assessments: Sequence[Assessment]

    @property
    def unconverged(self) -> list[Assessment]:
        return [a for a in self.assessments if not a.converged]

    @property
    def too_many_to_name(self) -> bool:
        return len(self.unconverged) > _MOST_WARNED_OF

    @property
    def failed(self) -> Names:
        """The stocks that are listed, though their analysis failed."""
        return Names.of(a.stock for a in self.review.assessments if a.stock.id in self.review.failed)
