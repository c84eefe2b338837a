"""A review's inputs brought together: the stocks as loaded, with their files joined and their findings given."""

from collections.abc import Sequence

from escgoal.data.plain import PlainCell, plain_table
from escgoal.data.problems import Problems
from escgoal.data.review.findings import Statement, read_findings
from escgoal.data.review.goals import finding_of, with_keys
from escgoal.data.review.joining import joined
from escgoal.data.review.listings import read_listings
from escgoal.data.review.named_files import NamedFiles
from escgoal.data.review.notes import stray_notes, with_notes
from escgoal.data.review.statements import with_statement
from escgoal.data.spec.goals import Unchanged
from escgoal.data.spec.settings import Review
from escgoal.data.stock import Stock

_ROLE_OF_ENTRY = {"finding": "action", "label": "label", "listing": "listing"}


def under_review(stocks: Sequence[Stock], sources: NamedFiles, keys: Review, warnings: list[str]) -> list[Stock]:
    """Any fault here is raised, since a finding that went astray would leave its goal reported as unchanged."""
    problems = Problems()
    by_id = {stock.id: stock for stock in joined(stocks, problems, warnings)}
    named = list(by_id.values())
    for stock in named:
        entries = stock.annotations.entries
        cells = {_ROLE_OF_ENTRY[kind]: PlainCell(entry.text, entry.place) for kind, entry in entries.items()}
        if cells:
            with problems.gathered():
                by_id[stock.id] = with_statement(stock, Statement.of(str(stock.origin), cells), warnings)
    for located, also_goals in sources.findings.items():
        table = read_findings(plain_table(*located), also_goals=also_goals)
        warnings += table.warnings
        for name, statement in table.statements:
            with problems.gathered():
                identity = name.one_of(named).id
                by_id[identity] = with_statement(by_id[identity], statement, warnings)
    for name, listings in (entry for located in sources.listings for entry in read_listings(plain_table(*located))):
        with problems.gathered():
            stock = by_id[name.one_of(named).id]
            by_id[stock.id] = with_keys(stock, listing=list(dict.fromkeys([*stock.spec.listing, *listings])))
    problems.raise_any()
    warnings += stray_notes(named, keys)
    reviewed = [with_notes(stock, keys) for stock in by_id.values()]
    if sources.findings or any(map(finding_of, reviewed)):
        return [stock if finding_of(stock) else _unchanged(stock) for stock in reviewed]
    return reviewed


def _unchanged(stock: Stock) -> Stock:
    return with_keys(stock, finding=[Unchanged(unchanged=True)])
