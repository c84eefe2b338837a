"""A sum of streams, with the surveys that were missed filled in as the department does."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from escgoal.data.stock.series import ByYear

ByStream = dict[str, ByYear]

_SETTLED = 1e-12
_MOST_ROUNDS = 10_000


@dataclass(frozen=True)
class Filling:
    """The fish filled in, by stream and year; and their share of each year's sum, where it is above none."""

    fish: ByStream = field(default_factory=dict)
    share: ByYear = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.share)


def filled_in(counts: ByStream, yearly_from: int | None = None) -> ByStream:
    """A value for each missed survey in a year with any survey.

    The years before `yearly_from` are filled together. Each later one is filled from itself and the filled past, and
    never revised. A stream with no count up to then cannot be filled.
    """
    years = sorted({year for own in counts.values() for year in own})
    first = [year for year in years if yearly_from is None or year < yearly_from]
    known = {name: dict(own) for name, own in counts.items()}
    for batch in filter(None, [first, *([year] for year in years[len(first) :])]):
        expected = _expected(known, [year for year in years if year <= batch[-1]])
        for name, own in expected.items():
            known[name] = {year: own[year] for year in batch if year in own} | known[name]
    return {
        name: {year: fish for year, fish in sorted(own.items()) if year not in counts[name]}
        for name, own in known.items()
    }


def _expected(counts: Mapping[str, ByYear], years: Sequence[int]) -> ByStream:
    """Each cell as its year's total times its stream's total over the grand total, once that has settled.

    That is a year's size times a stream's share. Fitting those two in turn reaches the same values as repeating the
    sums, in far fewer rounds.
    """
    table = np.array([[own.get(year, np.nan) for year in years] for own in counts.values()])
    surveyed, fish = ~np.isnan(table), np.nan_to_num(table)
    shares, sizes = np.ones(len(table)), np.zeros(len(years))
    for _ in range(_MOST_ROUNDS):
        before, sizes = sizes, _ratio(fish.sum(axis=0), shares @ surveyed)
        shares = _ratio(fish.sum(axis=1), surveyed @ sizes)
        if np.allclose(sizes, before, rtol=_SETTLED, atol=0):
            break
    # A year says nothing of its size if only streams that never had a fish were surveyed.
    telling = np.flatnonzero(shares @ surveyed > 0).tolist()
    return {
        name: {years[t]: float(shares[s] * sizes[t]) for t in telling}
        for s, name in enumerate(counts)
        if surveyed[s].any()
    }


def _ratio(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.divide(above, below, out=np.zeros_like(above), where=below > 0)
