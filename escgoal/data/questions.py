"""Tries each choice of a question before it is offered, and keeps those that read and pass the checks."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace

from escgoal.data.checks.registry import rules_out
from escgoal.problems import Choice, Cure, Message, Values, as_message
from escgoal.spec.file_names import SETTINGS
from escgoal.stock import Stock

# A choice may lead to another question, whose choices are tried in turn.
_DEEPEST = 4
# Trials beyond a question's own choices, and questions after the first, stop once this many cells have been read.
_MOST_CELLS, _LEAST_COST = 1_500_000, 5_000
_OF_CELLS = ("skip", "accept", "read_as", "missing", "ignore")


@dataclass(frozen=True)
class Outcome:
    """What one reading gives. `cells` is how many it went through. Its last problems are `of_review`."""

    stocks: Sequence[Stock]
    problems: Sequence[str]
    warnings: Sequence[str]
    cells: int
    of_review: int
    reviewed: Sequence[Stock]

    @property
    def of_stocks(self) -> Sequence[str]:
        return self.problems[: len(self.problems) - self.of_review]


class Trials:
    """`read` reads the files again, with a cure added to the user's keys."""

    def __init__(self, first: Outcome, read: Callable[[Cure], Outcome]) -> None:
        self._first, self._read, self._cells = first, read, 0
        self._known = {as_message(each).statement for each in (*first.problems, *first.warnings)}
        self._series = {_identity(stock): stock.series for stock in first.stocks}

    def questions(self) -> list[str]:
        """The problems, each with the choices that stand."""
        return [self._question(as_message(problem)) for problem in self._first.problems]

    def _question(self, problem: Message) -> Message:
        if self._cells < _MOST_CELLS:
            tried = [self._tried(problem, choice) for choice in problem.choices]
        else:
            tried = [
                choice if _mends_cells(choice) or problem not in self._first.of_stocks else None
                for choice in problem.choices
            ]
        return Message.of(problem.statement, problem.place, filter(None, tried))

    def _tried(self, question: Message, choice: Choice) -> Choice | None:
        """None if it does not answer the question, or if every reading that it leads to is ruled out."""
        outcome = self._outcome(question, choice.cure)
        if outcome is None:
            return None
        if question not in self._first.of_stocks:
            before = {_identity(stock): stock.series for stock in self._first.reviewed}
            return replace(choice, values=_values(s for s in outcome.reviewed if s.series != before.get(_identity(s))))
        if final := self._followed(outcome, choice.cure, _DEEPEST):
            warnings = (each for each in final.warnings if as_message(each).statement not in self._known)
            asks_more = final is not outcome or any(as_message(e).statement not in self._known for e in final.problems)
            return replace(choice, values=_values(self._fresh(final)), warnings=tuple(warnings), asks_more=asks_more)
        return replace(choice, asks_more=True) if _mends_cells(choice) or self._cells >= _MOST_CELLS else None

    def _outcome(self, question: Message, cure: Cure) -> Outcome | None:
        outcome = self._read(cure)
        self._cells += max(outcome.cells, _LEAST_COST)
        is_asked_again = question.statement in (as_message(each).statement for each in outcome.problems)
        # One odd stock among many does not make the choice wrong.
        against = [any(rules_out(as_message(each).name) for each in stock.warnings) for stock in self._fresh(outcome)]
        return None if is_asked_again or 2 * sum(against) >= max(len(against), 1) else outcome

    def _followed(self, outcome: Outcome, cure: Cure, depth: int) -> Outcome | None:
        """The first sound reading that the further questions lead to. New ones are answered first."""
        if not outcome.of_stocks or _values(self._fresh(outcome)):
            return outcome
        question = min(map(as_message, outcome.of_stocks), key=lambda each: each.statement in self._known)
        for choice in question.choices if depth else ():
            if self._cells >= _MOST_CELLS:
                break
            later = self._outcome(question, cure + choice.cure)
            if later and (final := self._followed(later, cure + choice.cure, depth - 1)):
                return final
        return None

    def _fresh(self, outcome: Outcome) -> list[Stock]:
        """The stocks that a choice brings in, or changes."""
        return [stock for stock in outcome.stocks if stock.series != self._series.get(_identity(stock))]


def _identity(stock: Stock) -> Hashable:
    return stock.name, stock.spec.area, stock.origin, stock.sheet_found


def _values(stocks: Iterable[Stock]) -> tuple[Values, ...]:
    return tuple(Values(stock.name, name, by_year) for stock in stocks for name, by_year in stock.series.items())


def _mends_cells(choice: Choice) -> bool:
    """Such a choice does not say what any numbers are, so it stands even while other faults remain."""
    keys = (assignment.partition("=")[0].rpartition(":")[2].split(".") for assignment in choice.cure.assignments)
    is_of_the_file = all(assignment.startswith(f"{SETTINGS}:") for assignment in choice.cure.assignments)
    return is_of_the_file or all(set(parts).intersection(_OF_CELLS) for parts in keys)
