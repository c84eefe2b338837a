"""The report's front matter, abstract and introduction."""

from escgoal.analyses.assessment import Assessment
from escgoal.reports.sections.names import full_name
from escgoal.reports.sections.view import AreaView
from escgoal.stock.names import SPECIES

# More stocks than this are not named among the key words, nor given a paragraph each in the abstract.
_MOST_KEY_STOCKS = 5


def is_analysed(a: Assessment) -> bool:
    return bool(a.fit or a.candidates)


class Report(AreaView):
    @property
    def reviewed(self) -> list[Assessment]:
        return self.review.reviewed

    @property
    def several(self) -> bool:
        return len(self.review.assessments) > 1

    @property
    def depth(self) -> int:
        """The level of a section's heading, which is under its stock's where there are several."""
        return 3 if self.several else 2

    @property
    def fitted(self) -> list[Assessment]:
        return [a for a in self.reviewed if a.fit]

    @property
    def all_fitted(self) -> bool:
        return len(self.fitted) == len(self.review.assessments)

    @property
    def with_counts(self) -> list[Assessment]:
        return [a for a in self.reviewed if a.history.escapement]

    @property
    def discussed(self) -> list[Assessment]:
        return [a for a in self.with_counts if is_analysed(a) or "discussion" in a.stock.prose.passages]

    @property
    def abstracted(self) -> list[Assessment]:
        """In an area's report, the stocks that rest on staff's words alone are left to its opening paragraph."""
        return [a for a in self.reviewed if not self.review.is_area or is_analysed(a)]

    @property
    def changed_unanalysed(self) -> list[Assessment]:
        return [a for a in self.review.changed if not is_analysed(a)]

    @property
    def uses(self) -> set[str]:
        used = {
            "fit": self.fitted,
            "comparison": any(a.comparison for a in self.reviewed),
            "state-space": any(a.stock.kind == "state-space" for a in self.fitted),
            "percentile": any(a.percentile for a in self.review.assessments),
        }
        return {name for name, is_used in used.items() if is_used}

    @property
    def key_stocks(self) -> list[str]:
        stocks = self.context.stocks
        return [full_name(stock) for stock in stocks] if len(stocks) <= _MOST_KEY_STOCKS else []

    @property
    def species(self) -> list[str]:
        return list(dict.fromkeys(stock.species for stock in self.context.stocks if stock.species in SPECIES))

    @property
    def with_study_area(self) -> list[Assessment]:
        return [a for a in self.reviewed if "study_area" in a.stock.prose.passages]

    @property
    def with_history(self) -> list[Assessment]:
        return [a for a in self.reviewed if "management_history" in a.stock.prose.passages or a.stock.goals.goals]

    @staticmethod
    def years_of_data(a: Assessment) -> list[int]:
        return a.fit.posterior.years if a.fit and a.stock.kind == "state-space" else a.stock.years
