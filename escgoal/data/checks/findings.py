"""Findings, listings and notes that do not reach the documents, or that may not say what was meant."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from escgoal.data.cells.addresses import cell_names
from escgoal.data.cells.ledger import Fate
from escgoal.data.cells.values import text_of
from escgoal.data.checks.registry import IF_RIGHT, check
from escgoal.data.review.accounts import WordsRead
from escgoal.data.review.goals import finding_of, in_words, is_a_change
from escgoal.data.review.inputs import NotReviewed, Stated, Unread
from escgoal.data.review.joining import is_row, place_of
from escgoal.data.review.naming import described
from escgoal.data.review.notes import is_about, is_noted_as_not_comparable
from escgoal.data.review.regions import OtherRegions
from escgoal.data.review.replacing import replaced_goals
from escgoal.problems import Message, as_message, at, quoted, suggestion
from escgoal.spec.cures import Cures
from escgoal.spec.file_names import SETTINGS
from escgoal.spec.settings import Review
from escgoal.stock import Stock

# No review moves a bound so far. Thousands taken for fish, or a number cut at its comma, do.
_FAR_OFF = 20


class Reviewed(NamedTuple):
    stocks: Sequence[Stock]
    keys: Review
    wants_reasons: bool


@check(WordsRead)
def column_not_used(read: WordsRead) -> Iterator[Message]:
    table, source = read.table, read.table.source
    used = {*read.used, *table.naming, *source.ignored_columns}
    for column in (i for i in range(len(table.headers)) if i not in used and read.holds_findings and table.texts(i)):
        could_be_why = not source.holds_numbers(column) and "reason" not in read.used.values()
        choices = {"To print it with each finding": source.renamed(column, "Reason") if could_be_why else None}
        words = f"the column {source.listed([column])} is not used."
        yield at(source.header_place(column), words, choices | {IF_RIGHT: source.ignoring(column)})


@check(WordsRead)
def row_not_read(read: WordsRead) -> Iterator[Message]:
    """A row with no name, or with one like a note's or a total's, is not among the stocks."""
    source, sheet = read.table.source, read.table.source.sheet
    for row in sorted(set(sheet.filled_rows(source.first_row)) - {row.index for row in source.rows}):
        fates = {entry.fate for address in sheet.filled(row) if (entry := sheet.ledger.entry(address))}
        stating = [
            i for i in read.used if i not in read.table.naming and read.is_a_statement(text_of(sheet.cell(row, i)))
        ]
        if stating and fates.isdisjoint((Fate.HEADER, Fate.UNEXPLAINED)):
            words = f'"{text_of(sheet.cell(row, stating[0]))}" is not read, since its row names no stock.'
            yield at(sheet.place(row, stating[0]), words, {IF_RIGHT: sheet.cures.on_table("skip", str(row + 1))})


@check(WordsRead)
def words_cut_off(read: WordsRead) -> Iterator[Message]:
    sheet = read.table.source.sheet
    for row in read.table.sound_rows:
        if beyond := [address for address in sheet.filled(row.index) if address[1] >= len(read.table.headers)]:
            choices = {"If a comma cut them from the cell before": sheet.rejoined(beyond)}
            choices[IF_RIGHT] = sheet.cures.on_table("skip", cell_names(beyond))
            yield at(sheet.place(*beyond[0]), "the words beyond the last header are not read.", choices)


@check(Unread)
def not_understood(unread: Unread) -> Iterator[Message]:
    return map(as_message, unread.problems)


@check(Stated)
def changes_nothing(stated: Stated) -> Iterator[Message]:
    (stock, statement), goal = stated, stated.stock.finding
    current = stock.goals.current and replace(stock.goals.current, since=None, until=None)
    is_new = goal is not stock.goals.current and "action" in statement.cells
    if goal and current and is_new and replace(goal, measure=goal.measure or current.measure) == current:
        words = f'the goal of "{stock.name}" is already {in_words(goal)}, so it is reported as unchanged. '
        words += "If it is to change, give the old goal in the table and the new one here."
        yield at(statement.cells["action"].place, words, {IF_RIGHT: statement.instead("No change")})


@check(Stated)
def far_from_current(stated: Stated) -> Iterator[Message]:
    goal, current = stated.stock.finding, stated.stock.goals.current
    if goal and current and goal.units == current.units and not goal.measure:
        pairs = ((goal.lower, current.lower), (goal.upper, current.upper))
        if any(new and old and not 1 / _FAR_OFF < new / old < _FAR_OFF for new, old in pairs):
            words = f'the new goal of "{stated.stock.name}", {in_words(goal)}, is far from {in_words(current)}. '
            yield at(stated.statement.place, f"{words}Check that it is in single fish, and not cut at its comma.")


@check(NotReviewed)
def listing_with_no_row(listing: NotReviewed) -> Iterator[Message]:
    words = f'no stock of this review is "{listing.name}", so its listing is not shown.'
    yield at(listing.name.place, words, {**listing.choices, IF_RIGHT: listing.name.skip})


@check(OtherRegions)
def other_regions(others: OtherRegions) -> Iterator[Message]:
    ours = f"the review is of {quoted(others.ours)}" if others.ours else "no region of it has the review's stocks"
    rows = f"{len(others.rows):,} {'listings' if others.rows[1:] else 'listing'} of {quoted(others.regions)}"
    yield at(others.table.source.sheet.place(), f"{ours}, so we pass over the {rows}.")


@check(Reviewed)
def note_on_no_stock(given: Reviewed) -> Iterator[Message]:
    groups = sorted({name for stock in given.stocks for name in (stock.species, stock.spec.area) if name})
    for note in (note for note in given.keys.note if not any(is_about(note, stock) for stock in given.stocks)):
        words = f'the note "{note.text}" is not shown, since no stock is of that species and area.'
        yield at("The settings", f"{words} {suggestion(note.area or note.species or '', groups)}")


@check(Reviewed)
def no_reason(given: Reviewed) -> Iterator[Message]:
    """A lone stock's analysis is its reason. An area's first page gives each change only a line."""
    is_an_area = any(map(is_row, given.stocks))
    replaced = replaced_goals(given.stocks)
    ended = {stock.id for stock in replaced.values()}
    bare = [
        described(stock)
        for stock in given.stocks
        if is_a_change(stock)
        and stock.id not in ended
        and not (_has_reason(stock) or _has_reason(replaced.get(stock.id, stock)))
        and (is_an_area or stock.is_only_counts)
    ]
    if bare and given.wants_reasons:
        words = f"no reason is given for the change to {quoted(bare, len(bare))}, so the Board is told of none. "
        yield at("The findings", f"{words}Add a column headed Reason, or a [[finding]] with a reason.")


def _has_reason(stock: Stock) -> bool:
    finding = finding_of(stock)
    return bool(finding and finding.reason) or "rationale" in stock.prose.passages


@check(Reviewed)
def not_comparable(given: Reviewed) -> Iterator[Message]:
    for stock in filter(is_noted_as_not_comparable, given.stocks):
        words = f'a note says that the counts of "{described(stock)}" are not comparable, but each year is judged.'
        cure = Cures(SETTINGS).set("review.not_comparable", [*given.keys.not_comparable, described(stock)])
        yield at(place_of(stock), words, {"To judge none of them": cure})
