"""Page one: what changes, and what stays."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Literal

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.review.changes import Step, steps
from escgoal.reports.sections.names import full_name, species_name, system_name, timing_of
from escgoal.reports.sections.records import Record
from escgoal.reports.sections.view import AreaView
from escgoal.stock import Stock

# More bullets than this would push the table of changes off the first page.
MOST_BULLETS = 6
# A longer list of names is no longer read; the table has them.
MOST_NAMES = 6

Kind = Literal["lower lower", "raise lower", "upper", "change units", "change type", "establish", "eliminate"]
# Each change is counted once, under the first of these that it makes. The lower bound matters most to a fishery.
_KINDS: dict[Kind, set[Step]] = {
    "establish": {"establish"},
    "eliminate": {"eliminate"},
    "change units": {"change units"},
    "lower lower": {"lower lower", "lower both"},
    "raise lower": {"raise lower", "raise both"},
    "upper": {"add upper", "drop upper", "raise upper", "lower upper"},
    "change type": {"change type"},
}


@dataclass(frozen=True)
class Names:
    """Some stocks, to be named in a sentence if they are few."""

    names: list[str]
    most: int = MOST_NAMES

    @classmethod
    def of(cls, stocks: Iterable[Stock], most: int = MOST_NAMES) -> "Names":
        return cls([full_name(stock) for stock in stocks], most)

    def __len__(self) -> int:
        return len(self.names)

    @property
    def few(self) -> bool:
        return len(self.names) <= self.most


class Findings(AreaView):
    @property
    def goals(self) -> list[Stock]:
        return [stock for stock in self.context.stocks if stock.goals.current]

    @property
    def without_goal(self) -> list[Stock]:
        """Those that have no goal and are to get none."""
        return [stock for stock in self.context.stocks if not stock.goals.current and not steps(stock)]

    @property
    def boards_goals(self) -> int:
        """OEGs and inriver goals that stand beside another goal."""
        return sum(len(stock.goals.standing()) - 1 for stock in self.goals)

    @property
    def with_two_goals(self) -> list[Stock]:
        return [stock for stock in self.goals if len(stock.goals.standing()) > 1]

    @property
    def set_by_board(self) -> int:
        return sum(goal.series != "department" for stock in self.goals for goal in stock.goals.standing())

    @property
    def goals_after(self) -> int:
        return len(self.goals) + len(self.established) - len(self.eliminated)

    @property
    def events(self) -> dict[str, list[Stock]]:
        """As `verdicts`, but a goal that ends in favour of another is neither eliminated nor established."""
        replaced = self.review.replaced
        found = {
            "change": self.revised,
            "replace": [stock for stock in self.established if stock.id in replaced],
            "eliminate": [stock for stock in self.eliminated if stock.id not in self.review.ended],
            "establish": [stock for stock in self.established if stock.id not in replaced],
        }
        return {verdict: stocks for verdict, stocks in found.items() if stocks}

    @cached_property
    def _by_kind(self) -> dict[Kind, list[Stock]]:
        found: dict[Kind, list[Stock]] = {kind: [] for kind in _KINDS}
        for a in self.review.changed:
            found[next(kind for kind, own in _KINDS.items() if own & set(steps(a.stock)))].append(a.stock)
        return found

    @property
    def by_kind(self) -> dict[Kind, Names]:
        return {kind: Names.of(stocks) for kind, stocks in self._by_kind.items() if stocks}

    @property
    def established(self) -> list[Stock]:
        return self._by_kind["establish"]

    @property
    def eliminated(self) -> list[Stock]:
        return self._by_kind["eliminate"]

    @property
    def revised(self) -> list[Stock]:
        return [stock for stock in self.goals if steps(stock) and not stock.remove_goal]

    @property
    def kept(self) -> list[Stock]:
        return [stock for stock in self.goals if not steps(stock)]

    @property
    def verdicts(self) -> dict[str, list[Stock]]:
        found = {"change": self.revised, "eliminate": self.eliminated, "establish": self.established}
        return {verdict: stocks for verdict, stocks in found.items() if stocks}

    @property
    def one_stock(self) -> bool:
        return len(self.review.assessments) == 1

    @cached_property
    def bullets(self) -> list[Assessment]:
        """The stocks that each have a bullet: the changes first, then those reanalysed and kept, as room allows."""
        changed = self.review.changed
        every = [*changed, *(a for a in self.review.reviewed if not steps(a.stock))]
        return next((listed for listed in (every, changed) if len(listed) <= MOST_BULLETS), [])

    @property
    def bullets_by_kind(self) -> bool:
        return len(self.review.changed) > MOST_BULLETS

    @property
    def in_lines(self) -> bool:
        """Whether each change has one line, and not a few sentences."""
        return self.bullets_by_kind or bool(self.review.replaced)


@dataclass(frozen=True)
class Named:
    name: str
    record: Record

    @property
    def only_years(self) -> list[int]:
        """The years that can be judged, if those are not all of its runs."""
        stock, judged = self.record.stock, self.record.tally.judged
        runs = [year for year in self.record.years if (year - stock.years[0]) % stock.step == 0]
        return judged if judged != runs else []


@dataclass(frozen=True)
class SpeciesKept:
    """One species' unchanged goals, by how they did in the summary table's years."""

    name: str | None
    goals: list[Named]

    @property
    def met(self) -> list[str]:
        return [each.name for each in self.goals if each.record.tally.judged and not each.record.tally.below]

    @property
    def reached(self) -> list[Named]:
        return [each for each in self.goals if each.record.tally.judged and not each.record.tally.below]

    @property
    def missed_last(self) -> list[Named]:
        return [each for each in self.goals if each.record.years[-1] in each.record.tally.below]

    @property
    def missed(self) -> list[Named]:
        return [each for each in self.goals if each.record.tally.below]

    @property
    def unjudged(self) -> list[str]:
        return [each.name for each in self.goals if not each.record.tally.judged]

    @property
    def few_met(self) -> bool:
        return len(self.met) <= MOST_NAMES

    @property
    def few_missed(self) -> bool:
        return len(self.missed) <= MOST_NAMES

    @property
    def few_unjudged(self) -> bool:
        return len(self.unjudged) <= MOST_NAMES


def _short_name(stock: Stock) -> str:
    return f"{system_name(stock)} {timing_of(stock) or ''}".strip()


class Unchanged(AreaView):
    """The goals that stay."""

    @cached_property
    def stocks(self) -> list[Stock]:
        return Findings(self.context).kept if self.review.has_findings else []

    @property
    def years(self) -> list[int] | None:
        """Those of every stock's record, if they are the same for all."""
        years = self.context.table_years
        return years if all(self.context.recent_years(stock) == years for stock in self.stocks) else None

    @property
    def species(self) -> list[SpeciesKept]:
        return [
            SpeciesKept(
                species and species_name(species),
                [Named(_short_name(s), Record.in_years(s, self.context.recent_years(s))) for s in stocks],
            )
            for species, stocks in groupby(self.stocks, key=lambda stock: stock.species)
        ]

    @property
    def reasons(self) -> dict[str, Names]:
        """Staff's reasons, each with the stocks that it was given for."""
        found: dict[str, list[Stock]] = {}
        for a in self.review.others:
            for finding in a.stock.spec.finding:
                if finding.reason and finding.line in (None, a.stock.line):
                    found.setdefault(finding.reason, []).append(a.stock)
        return {reason: Names.of(stocks) for reason, stocks in found.items()}
