"""Numbers that the authors typed, where they are not those of the finding or the counts."""

import re
from collections.abc import Iterator

from escgoal.data.checks.registry import check
from escgoal.data.review.goals import finding_of, in_words
from escgoal.problems import Message, at
from escgoal.stock import Stock

_NUMBER = r"(\d{1,3}(?:,\d{3})+|\d+)"
_NEW_GOAL = re.compile(
    r"\b(?:recommend\w*|new|proposed|revised)\b[^.\d]{0,40}?\b(?:goal|range|[BS]EG)\b"
    rf"[^.\d]{{0,25}}{_NUMBER} ?(?:[-–]|to) ?{_NUMBER}",
    re.IGNORECASE,
)
_A_COUNT = re.compile(rf"\b(\d{{4}}) (?:escapement|count) (?:was|of) {_NUMBER}\b(?!\.\d| ?%| million)", re.IGNORECASE)
# A count that is typed may be rounded.
_ROUNDING = 0.03


def _texts(stock: Stock) -> Iterator[tuple[str, str]]:
    """Each with its place."""
    yield from ((str(passage.path), passage.markdown) for passage in stock.prose.passages.values())
    if (finding := finding_of(stock)) and finding.reason:
        yield f'The reason for "{stock.name}"', finding.reason


def _number(text: str) -> float:
    return float(text.replace(",", ""))


@check(Stock)
def other_goal(stock: Stock) -> Iterator[Message]:
    if not stock.finding:
        return
    known = [goal.bounds for goal in (stock.finding, *stock.goals.goals)]
    for place, found in ((place, found) for place, text in _texts(stock) for found in _NEW_GOAL.finditer(text)):
        bounds = (_number(found[1]), _number(found[2]))
        if bounds not in known and not all(re.fullmatch(r"(19|20)\d\d", each) for each in found.groups()):
            cure = "In prose, write {{finding_lower}}–{{finding_upper}}, which follows the finding."
            yield at(place, f"this says {found[1]}-{found[2]}, but the finding is {in_words(stock.finding)}. {cure}")


@check(Stock)
def other_count(stock: Stock) -> Iterator[Message]:
    for place, found in ((place, found) for place, text in _texts(stock) for found in _A_COUNT.finditer(text)):
        year, typed = int(found[1]), _number(found[2])
        counts = [series[year] for series in stock.series.values() if year in series]
        if counts and all(abs(count - typed) > _ROUNDING * count for count in counts):
            cure = "For the latest, prose may write {{last_count}}."
            yield at(place, f"this gives {found[2]} for {year}, but the count is {counts[0]:,.0f}. {cure}")
