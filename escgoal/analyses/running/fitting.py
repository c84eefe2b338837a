"""Gets a stock its posterior, from the cache if it can. JAX is imported only when it cannot."""

import uuid
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from escgoal.analyses.arrays import Floats
from escgoal.analyses.model import reconstructed_runs
from escgoal.analyses.model.observed_series import pair_series
from escgoal.analyses.model.posterior import Posterior
from escgoal.analyses.model.priors import river_beliefs
from escgoal.analyses.model.productivity import counted_before
from escgoal.analyses.running import cache
from escgoal.problems import InputError, remedy_for_library
from escgoal.spec.stock import Harvest
from escgoal.stock import Stock, broods
from escgoal.stock.calendar import build_calendar
from escgoal.stock.series import Fishery, Series

Progress = Callable[[str], None]

_FIT_CODE = (
    "analyses/bayes/*.py", "analyses/model/*.py", "analyses/arrays.py", "analyses/curves.py",
    "analyses/diagnostics/health.py", "analyses/diagnostics/mixing.py", "analyses/running/fitting.py",
    "stock/calendar.py", "stock/series.py", "stock/runs.py", "stock/river.py",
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
        if not (stock.river and stock.kind == "state-space"):
            return Fit(stock, self._posterior(_fit_key(stock), "fit", stock))
        river = self._posterior(_river_key(stock), "reconstruct", stock)
        fed = _fed(stock, river.years, *_substock_draws(stock, river))
        observed = reconstructed_runs.evidence(stock.river, river)
        return Fit(fed, self._posterior(_fit_key(stock), "fit", fed, reconstructed=observed), river)

    def is_ready(self, stock: Stock) -> bool:
        return self.reuse and cache.has_fit(_fit_key(stock))

    def _posterior(self, key: str, method: Literal["fit", "reconstruct"], stock: Stock, **given: Any) -> Posterior:
        if posterior := cache.load_fit(key, None if self.reuse else self.run):
            return posterior
        try:
            from escgoal.analyses.bayes import fit
        except (ImportError, RuntimeError, OSError) as error:
            raise InputError(
                f'{stock.origin}: "{stock.name}" cannot be fitted here, because JAX cannot be loaded ({error}). '
                f"{remedy_for_library(str(error))} Status updates, and reviews with no model, work without it."
            ) from None

        sample = fit.fit if method == "fit" else fit.reconstruct
        posterior = sample(stock, self.threads, self.progress or (lambda _: None), **given)
        cache.save_fit(key, posterior, self.run)
        return posterior


def _key(stock: Stock, *data: object) -> str:
    return cache.digest(cache.code_version(*_FIT_CODE), stock.spec.sampler, stock.step, *data)


def _fit_key(stock: Stock) -> str:
    if stock.kind == "brood-table":
        data: object = (pair_series(stock), stock.female_share, counted_before(stock).tolist())
    elif stock.river:
        data = (_river_key(stock), stock.river.feeds, stock.ages)
    else:
        data = (stock.escapement, stock.indices, stock.run, stock.fisheries, stock.ages, stock.model_years)
        data = (data, stock.inriver, stock.hatchery, stock.filling.cv)
    model = stock.spec.model.model_dump(exclude={"kind", "years"})
    return _key(stock, stock.kind, model, stock.spec.priors, stock.covariates, data)


def _river_key(stock: Stock) -> str:
    river = stock.river
    assert river
    return _key(stock, river.reaches, river.counts, river_beliefs(stock), stock.model_years)


def _substock_draws(stock: Stock, river: Posterior) -> tuple[Floats, Floats]:
    assert stock.river
    return river[f"run_{stock.river.feeds + 1}"], river[f"rate_{stock.river.feeds + 1}"]


def _fed(stock: Stock, years: list[int], runs: Floats, rates: Floats) -> Stock:
    """The stock with the reconstruction's medians and CVs, for tables and checks. The fit takes the draws."""

    def series(draws: Floats) -> Series:
        cv = np.sqrt(np.expm1(np.log(np.maximum(draws, 1e-300)).var(axis=0)))
        return Series(*(dict(zip(years, values.tolist(), strict=True)) for values in (np.median(draws, axis=0), cv)))

    run, fisheries = series(runs), (Fishery(Harvest(name="river", rate="reconstructed"), rate=series(rates)),)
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
