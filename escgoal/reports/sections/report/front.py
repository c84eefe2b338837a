"""The report's front matter, abstract and introduction."""

from dataclasses import dataclass
from itertools import groupby

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.review.changes import steps
from escgoal.reports.sections.area.accounts import Accounts
from escgoal.reports.sections.area.lines import marks_of
from escgoal.reports.sections.area.tables import TenYears, summary_tables
from escgoal.reports.sections.names import full_name, species_name
from escgoal.reports.sections.view import AreaView
from escgoal.stock import Stock
from escgoal.stock.names import SPECIES

# More stocks than this are not named among the key words, nor given a paragraph each in the abstract.
_MOST_KEY_STOCKS = 5


def is_analysed(a: Assessment) -> bool:
    return bool(a.fit or a.candidates)


@dataclass(frozen=True)
class SpeciesAppendix:
    """A sheet for each stock that has no account, and the data of each that was analysed."""

    name: str | None
    sheets: list[Assessment]
    analysed: list[Assessment]

    @property
    def notes(self) -> list[str]:
        """Those on the species, which are said once."""
        return [mark.text for mark in marks_of(note for a in self.sheets for note in a.stock.annotations.on_species)]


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
    def analysed(self) -> list[Assessment]:
        """Those whose data, methods and results are given in full."""
        return Accounts(self.context).analysed if self.several else self.with_counts

    @property
    def kept_after_analysis(self) -> list[Stock]:
        kept = [a.stock for a in self.analysed if a.stock.goals.current and not steps(a.stock)]
        return kept if self.review.has_findings else []

    @property
    def tables_last(self) -> bool:
        """A landscape table in the body would leave the page before it partly empty."""
        return any(table.is_long for table in summary_tables(self.context))

    @property
    def has_ten_years(self) -> bool:
        return self.review.is_area and TenYears(self.context).add_to_summary

    @property
    def acknowledges(self) -> bool:
        """Whether there is more to say than thanks for the data."""
        own = any("acknowledgments" in a.stock.prose.passages for a in self.reviewed)
        edits = any("thank" in edit.keys.holding.casefold() for edit in self.context.settings.prose.edits)
        has_sources = any(stock.spec.source for stock in self.context.stocks)
        return own or edits or has_sources or "acknowledgments" in self.context.settings.prose.passages

    @property
    def appendices(self) -> list[SpeciesAppendix]:
        others, analysed = ({a.stock.id for a in some} for some in (self.review.others, self.analysed))
        found = []
        for species, group in groupby(self.review.assessments, key=lambda a: a.stock.species):
            own = list(group)
            sheets, data = ([a for a in own if a.stock.id in ids] for ids in (others, analysed))
            found += [SpeciesAppendix(species and species_name(species), sheets, data)] if sheets or data else []
        return found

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
