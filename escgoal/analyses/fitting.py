"""Gets a stock its posterior, from the cache if it can. JAX is imported only when it cannot."""

import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from escgoal.analyses import cache
from escgoal.analyses.posterior import Posterior
from escgoal.data.spec.stock import Harvest
from escgoal.data.stock import Stock, broods
from escgoal.data.stock.calendar import build_calendar
from escgoal.data.stock.series import Fishery, Series

Progress = Callable[[str], None]

_FIT_CODE = (
    "bayes/*.py", "arrays.py", "curves.py", "evidence.py", "health.py", "posterior.py", "priors.py", "productivity.py",
    "../data/stock/calendar.py", "../data/stock/series.py",
)  # fmt: skip


@dataclass(frozen=True)
class Fit:
    """`stock` is the stock as the model saw it: after a run reconstruction, with its runs and harvest rates."""

    stock: Stock
    posterior: Posterior
    river: Posterior | None = None

    @property
    def converged(self) -> bool:
        return all(posterior.health.converged for posterior in (self.posterior, self.river) if posterior)


@dataclass(frozen=True)
class Fitter:
    reuse: bool = True
    threads: int = 2
    progress: Progress | None = None
    run: str = field(default_factory=lambda: uuid.uuid4().hex)

    def fit(self, stock: Stock) -> Fit:
        river = None
        if stock.river and stock.kind == "state-space":
            river = self._posterior(stock, _river_key(stock), reconstruct=True)
            stock = _fed(stock, river)
        return Fit(stock, self._posterior(stock, _fit_key(stock), reconstruct=False), river)

    def is_ready(self, stock: Stock) -> bool:
        if self.reuse and stock.river and (river := cache.load_fit(_river_key(stock))):
            stock = _fed(stock, river)
        return self.reuse and cache.has_fit(_fit_key(stock))

    def _posterior(self, stock: Stock, key: str, *, reconstruct: bool) -> Posterior:
        if posterior := cache.load_fit(key, None if self.reuse else self.run):
            return posterior
        from escgoal.analyses.bayes import fit

        method = fit.reconstruct if reconstruct else fit.fit
        posterior = method(stock, self.threads, self.progress or (lambda _: None))
        cache.save_fit(key, posterior, self.run)
        return posterior


def _key(stock: Stock, *data: object) -> str:
    return cache.digest(cache.code_version(*_FIT_CODE), stock.spec.sampler, stock.step, *data)


def _fit_key(stock: Stock) -> str:
    if stock.kind == "brood-table":
        data: object = ([(b.year, b.spawners, b.recruits) for b in stock.pairs], stock.female_share)
    else:
        data = (stock.escapement, stock.indices, stock.run, stock.fisheries, stock.ages, stock.model_years)
    model = stock.spec.model.model_dump(exclude={"kind", "years"})
    return _key(stock, stock.kind, model, stock.spec.priors, data)


def _river_key(stock: Stock) -> str:
    river = stock.river
    assert river
    return _key(stock, river.reaches, river.counts, river.spec.run_sigma, river.spec.fork_sigma, stock.model_years)


def _fed(stock: Stock, river: Posterior) -> Stock:
    """Run and harvest rate are passed on, rather than escapement and harvest, because they are nearly uncorrelated."""
    assert stock.river
    number = stock.river.feeds + 1

    def series(name: str) -> Series:
        draws = river[f"{name}_{number}"]
        cv = np.sqrt(np.expm1(np.log(np.maximum(draws, 1e-300)).var(axis=0)))
        return Series(
            *(dict(zip(river.years, values.tolist(), strict=True)) for values in (np.median(draws, axis=0), cv))
        )

    run, fisheries = series("run"), (Fishery(Harvest(name="river", rate="reconstructed"), rate=series("rate")),)
    calendar = build_calendar(Series(), (), run, fisheries, stock.ages)
    table = broods.from_runs(calendar.spawners.values, calendar.run_at_age) if calendar.run_at_age else None
    return replace(
        stock,
        river=None,
        escapement=Series(),
        indices=(),
        run=run,
        fisheries=fisheries,
        calendar=calendar,
        brood_table=table,
    )
