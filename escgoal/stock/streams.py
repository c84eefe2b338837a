"""A sum of streams, with the surveys that were missed filled in as the department does. Days are filled alike."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, TypeVar

import numpy as np

from escgoal.stock.series import ByYear

ByStream = dict[str, ByYear]

Part = TypeVar("Part", bound=Hashable)

# A sum that lacks more than this share of a usual one is not filled in: it would be more guess than count.
MOSTLY = 0.5
# The CV of the filled fish alone: the least that is believed, and that taken where too few years can test the filling.
_LEAST_CV, _UNTESTED_CV = 0.25, 0.6
_FEWEST_TESTS = 4
_NEARLY_ALL = 0.8
_SETTLED = 1e-12
_MOST_ROUNDS = 10_000


@dataclass(frozen=True)
class Filling:
    """The fish filled in, by stream and year; their `share` of each year's sum; and the `cv` that they add to it.

    `unfilled` is the share that a year missed, where that left it incomplete.
    """

    fish: ByStream = field(default_factory=dict)
    share: ByYear = field(default_factory=dict)
    cv: ByYear = field(default_factory=dict)
    unfilled: ByYear = field(default_factory=dict)
    of: Literal["surveys", "days"] = "surveys"

    def __bool__(self) -> bool:
        return bool(self.share)

    def within(self, sums: ByYear, escapement: ByYear) -> "Filling":
        """As parts of an escapement that is those sums less a harvest, or with hatchery fish added."""

        def rescaled(parts: ByYear) -> ByYear:
            return {y: part * (sums[y] / escapement[y]) for y, part in parts.items() if escapement.get(y)}

        shares = {year: min(share, 1.0) for year, share in rescaled(self.share).items()}
        return self if sums == escapement else replace(self, share=shares, cv=rescaled(self.cv))


def filled_in(counts: ByStream, yearly_from: int | None = None) -> ByStream:
    """A value for each missed survey in a year with any survey.

    The years before `yearly_from` are filled together. Each later one is filled from itself and the filled past, and
    never revised. A stream with no count up to then cannot be filled.
    """
    years = _years_of(counts)
    first = [year for year in years if yearly_from is None or year < yearly_from]
    known = {name: dict(own) for name, own in counts.items()}
    for batch in filter(None, [first, *([year] for year in years[len(first) :])]):
        expected = expected_counts(known, [year for year in years if year <= batch[-1]])
        for name, own in expected.items():
            known[name] = {year: own[year] for year in batch if year in own} | known[name]
    return {
        name: {year: fish for year, fish in sorted(own.items()) if year not in counts[name]}
        for name, own in known.items()
    }


def expected_counts(counts: Mapping[Part, ByYear], years: Sequence[int]) -> dict[Part, ByYear]:
    """Each cell as its year's total times its stream's total over the grand total, once that has settled."""
    table = _table(counts, years)
    surveyed, (shares, sizes) = ~np.isnan(table), _shares_and_sizes(table)
    # A year says nothing of its size if only streams that never had a fish were surveyed.
    telling = np.flatnonzero(shares @ surveyed > 0).tolist()
    return {
        name: {years[t]: float(shares[s] * sizes[t]) for t in telling}
        for s, name in enumerate(counts)
        if surveyed[s].any()
    }


def usual_shares(counts: Mapping[Part, ByYear]) -> dict[Part, float]:
    shares, _ = _shares_and_sizes(_table(counts, _years_of(counts)))
    return dict(zip(counts, (shares / (shares.sum() or 1)).tolist(), strict=True))


def filling_errors(counts: Mapping[Part, ByYear], filled_shares: ByYear) -> ByYear:
    """The CV that filling adds to each year's sum, by hiding the same streams in the years that did count them."""
    years = _years_of(counts)
    table = _table(counts, years)
    surveyed, (shares, sizes) = ~np.isnan(table), _shares_and_sizes(table)
    whole = np.where(surveyed, table, np.outer(shares, sizes))
    errors = {}
    for year, share in filled_shares.items():
        hidden = np.array([year not in own for own in counts.values()])
        rest, usual_rest = whole[~hidden].sum(axis=0), shares[~hidden].sum()
        can_test = (shares[hidden] @ surveyed[hidden] > _NEARLY_ALL * shares[hidden].sum()) & (rest > 0)
        if (tests := int(can_test.sum())) < _FEWEST_TESTS:
            errors[year] = _UNTESTED_CV * share
            continue
        misses = np.log(whole.sum(axis=0)[can_test] / rest[can_test] * usual_rest / shares.sum())
        errors[year] = max(math.sqrt(math.expm1(np.sum(misses**2) / (tests - 1))), _LEAST_CV * share)
    return errors


def _years_of(counts: Mapping[Part, ByYear]) -> list[int]:
    return sorted({year for own in counts.values() for year in own})


def _table(counts: Mapping[Part, ByYear], years: Sequence[int]) -> np.ndarray:
    """As (stream, year), with NaN for a missed survey."""
    cells = [[own.get(year, np.nan) for year in years] for own in counts.values()]
    return np.array(cells, dtype=float).reshape(len(counts), len(years))


def _shares_and_sizes(table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A cell is its stream's share times its year's size.

    Fitting those two in turn reaches the same values as repeating the department's sums, in far fewer rounds.
    """
    surveyed, fish = ~np.isnan(table), np.nan_to_num(table)
    shares, sizes = np.ones(len(table)), np.zeros(table.shape[1])
    for _ in range(_MOST_ROUNDS):
        before, sizes = sizes, _ratio(fish.sum(axis=0), shares @ surveyed)
        shares = _ratio(fish.sum(axis=1), surveyed @ sizes)
        if np.allclose(sizes, before, rtol=_SETTLED, atol=0):
            break
    return shares, sizes


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.divide(above, below, out=np.zeros_like(above), where=below > 0)
