"""A typed view for each section of a document. A view decides the facts; its template words them.

A template opens with `{% set v = views.name() %}`, or `views.name(a)` for one stock's assessment.
"""

from collections.abc import Callable
from functools import cache, partial
from types import SimpleNamespace

from escgoal.data.review.goals import restated_in
from escgoal.data.review.notes import is_noted_as_not_comparable
from escgoal.reports.sections import phrases, slides, update
from escgoal.reports.sections.area import accounts, concern, findings, first_page, front, performance, screening, tables
from escgoal.reports.sections.report import appendix, discussion, estimates
from escgoal.reports.sections.report import diagnostics as diagnostics
from escgoal.reports.sections.report import front as report_front
from escgoal.reports.sections.report import methods as methods
from escgoal.reports.sections.stock import (
    brief,
    model_parts,
    optional_analyses,
    recommendation,
    scenarios,
    status,
    years,
    yields,
)
from escgoal.reports.sections.view import Context

_OF_THE_AREA: dict[str, Callable[[Context], object]] = {
    "subject": front.Subject,
    "memo": front.Memo,
    "report": report_front.Report,
    "findings": findings.Findings,
    "accounts": accounts.Accounts,
    "memo_accounts": accounts.MemoAccounts,
    "unchanged": findings.Unchanged,
    "changes_table": tables.ChangesTable,
    "summary_table": tables.SummaryTable,
    "summary_tables": tables.summary_tables,
    "ten_years": tables.TenYears,
    "screening": screening.ScreeningTable,
    "performance": performance.Performance,
    "watch": performance.Watch,
    "concern": concern.ConcernMemo,
    "deck": slides.Deck,
    "tallies": update.Tallies,
    "changes": update.Changes,
}
_WITH_ARGUMENTS: dict[str, Callable[..., object]] = {
    "notices": front.Notices,
    "first_page": first_page.first_page,
    "in_brief": brief.InBrief,
    "stock_status": status.StockStatus,
    "model_parts": model_parts.ModelParts,
    "yields": yields.Yields,
    "years": years.Years,
    "recommendation": recommendation.Recommendation,
    "optional_analyses": optional_analyses.OptionalAnalyses,
    "forms": optional_analyses.Forms,
    "other_methods": optional_analyses.OtherMethods,
    "outlook": optional_analyses.Outlook,
    "percentiles": optional_analyses.Percentiles,
    "prediction": optional_analyses.Prediction,
    "retrospective": optional_analyses.Retrospective,
    "risk": optional_analyses.Risk,
    "since_review": optional_analyses.SinceReview,
    "yield_risk": optional_analyses.YieldRisk,
    "observations": estimates.Observations,
    "reconstruction": estimates.Reconstruction,
    "recruitment": estimates.Recruitment,
    "discussion": discussion.Discussion,
    "data_appendix": appendix.DataAppendix,
    "stock_slides": slides.StockSlides,
    "sheet": appendix.Sheet,
    "replaced_by": tables.replaced_by,
}
_OF_ANYTHING: dict[str, Callable[..., object]] = {
    "restated_in": restated_in,
    "is_noted_as_not_comparable": is_noted_as_not_comparable,
    "names_of": accounts.names_of,
    "is_an_index": tables.is_an_index,
    "leaves_out_broods": phrases.leaves_out_broods,
    "methods": methods.parts_used,
    "method": methods.Method,
    "stock_data": methods.StockData,
    "priors": methods.priors,
    "scenarios": scenarios.Scenarios,
    "diagnostics": diagnostics.Diagnostics,
    "seeds": diagnostics.seeds,
    "parameter_name": phrases.parameter_name,
    "prior_limits": phrases.prior_limits,
    "sparkline": update.sparkline,
}


def views_of(context: Context) -> SimpleNamespace:
    """A view of the whole area is made once, however many templates and media ask for it."""
    return SimpleNamespace(
        **{name: cache(partial(view, context)) for name, view in _OF_THE_AREA.items()},
        **{name: partial(view, context) for name, view in _WITH_ARGUMENTS.items()},
        **_OF_ANYTHING,
    )
