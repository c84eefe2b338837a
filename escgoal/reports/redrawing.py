"""Draws a review copy again from its own attachments, and sets the result against its printed pages."""

from dataclasses import replace

from escgoal.analyses.review.review import Review
from escgoal.analyses.review.revisions import Revisions
from escgoal.data.settings import Settings
from escgoal.reports import publish
from escgoal.reports.review_copy.attachments import versions
from escgoal.reports.review_copy.figures import figures_of
from escgoal.reports.review_copy.passages import passages_in
from escgoal.reports.review_copy.proofreading import Basis, Proof, Proofreader
from escgoal.reports.review_copy.unpacking import ReviewCopy
from escgoal.reports.sections.view import Context
from escgoal.reports.typesetting import estimates
from escgoal.stock import Stock
from escgoal.version import __version__


def as_the_authors_had_them(copy: ReviewCopy, stocks: list[Stock]) -> list[Stock]:
    """In their order, and with the notes of their rows."""
    if not (making := copy.making):
        return stocks
    places = {name: place for place, name in enumerate(making.stocks)}
    return [
        replace(stock, table_name=row[0], annotations=row[1]) if (row := copy.about(making.rows, stock)) else stock
        for stock in sorted(stocks, key=lambda stock: copy.about(places, stock) or 0)
    ]


def proofread(copy: ReviewCopy, review: Review, settings: Settings) -> Proof:
    making, basis = copy.making, _basis(copy, review)
    context = Context(review, settings)
    if making:
        dated = replace(settings, keys=settings.keys.model_copy(update={"date": making.date}))
        revised = {stock.id: years for stock in context.stocks if (years := copy.about(making.revised, stock))}
        revisions = None if making.earlier_edition is None else Revisions(making.earlier_edition, revised, [])
        context = Context(review, dated, revisions=revisions)
    made_with, command = (making.versions, making.command) if making else (versions(), None)
    with estimates.marked() as marks:
        left_out = bool(making and making.left_out)
        edition = publish.review_copy(context, copy.attachments, made_with, command, left_out=left_out)
        html = edition.renderer.html("pdf", for_browser=True)
    return Proofreader(basis, review.assessments, copy.figures_for, marks).proof(
        passages_in(html, with_ticks=basis is Basis.EXACT), copy.lines
    )


def _basis(copy: ReviewCopy, review: Review) -> Basis:
    if not copy.making or copy.making.own_templates or copy.making.versions.get("escgoal") != __version__:
        return Basis.REWORDED
    is_repeated = all(
        copy.figures_for(a.stock) == {figure.name: figure.value for figure in figures_of(a)}
        for a in review.assessments
        if a.fit
    )
    return Basis.EXACT if is_repeated else Basis.SAMPLED
