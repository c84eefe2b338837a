"""One finding and one reason for each stock, from however many places give them."""

from collections.abc import Iterable
from dataclasses import dataclass

from escgoal.data.review.goals import finding_of, outcome_of, with_keys
from escgoal.problems import Cure, InputError, Problems, at
from escgoal.spec import goals as keys
from escgoal.stock import Stock


@dataclass(frozen=True)
class Source:
    """Where something was said, and the cure that takes it back."""

    place: str
    left_out: Cure | None


class Findings:
    """A contradiction is a question, whose choices each take back one of the two."""

    def __init__(self, stocks: Iterable[Stock]) -> None:
        self._sources: dict[str, Source] = {}
        self._reasons: dict[str, tuple[str, Source]] = {}
        for stock in stocks:
            if finding := finding_of(stock):
                self._sources[stock.id] = Source(str(stock.origin), stock.cures.set("finding", ""))
                self.add_reason(stock, finding.reason, Source(str(stock.origin), stock.cures.set("finding.reason", "")))

    def given(self, stock: Stock, finding: keys.Finding, source: Source) -> Stock:
        found, earlier = with_keys(stock, finding=[finding]), self._sources.setdefault(stock.id, source)
        if earlier is source:
            return found
        if outcome_of(found) != outcome_of(stock):
            words = f'this finding for "{stock.name}" ({outcome_of(found)}) differs from the one already given'
            raise _contradiction(f"{words} ({outcome_of(stock)})", source, earlier)
        return stock

    def add_reason(self, stock: Stock, reason: str | None, source: Source) -> None:
        if reason:
            text, earlier = self._reasons.setdefault(stock.id, (reason, source))
            if text.casefold().rstrip(".") != reason.casefold().rstrip("."):
                raise _contradiction(f'"{stock.name}" has another reason, "{text}"', source, earlier)

    def closed(self, stock: Stock, problems: Problems, *, has_findings: bool) -> Stock:
        """With its reason. Once any finding is stated, a goal with none is unchanged."""
        reason, source = self._reasons.get(stock.id, (None, None))
        if has_findings:
            finding = finding_of(stock) or keys.Unchanged(unchanged=True)
            return with_keys(stock, finding=[finding.model_copy(update={"reason": reason})])
        if source:
            words = "this is a reason, but no finding is stated for any stock. Add the finding that it explains."
            problems.add(source.place, words, {"To leave it out": source.left_out})
        return stock


def _contradiction(words: str, source: Source, earlier: Source) -> InputError:
    choices = {"To go by that one": source.left_out, "To go by this one": earlier.left_out}
    return InputError(at(source.place, f"{words}, in {earlier.place}.", choices))
