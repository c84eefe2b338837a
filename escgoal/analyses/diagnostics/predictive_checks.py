"""Posterior predictive checks: would the fitted model produce data like those it was given?"""

from dataclasses import dataclass

import numpy as np

from escgoal.analyses.arrays import Estimate, Floats, estimates, log_sd
from escgoal.analyses.model import productivity
from escgoal.analyses.model.observed_series import aged_shares, as_fitted, index_sigma_name, pair_series
from escgoal.analyses.model.posterior import detectability_name, hatchery_shares
from escgoal.analyses.running.fitting import Fit
from escgoal.stock.series import Series


@dataclass(frozen=True)
class Check:
    """`p` is the chance that replicated data lie further from the model than the real data do."""

    series: str
    name: str | None
    observed: dict[int, float]
    predicted: dict[int, Estimate]
    p: float

    @property
    def inside(self) -> int:
        return sum(
            self.predicted[year].low <= value <= self.predicted[year].high for year, value in self.observed.items()
        )


def predictive_checks(fit: Fit) -> list[Check]:
    stock, posterior = as_fitted(fit.stock), fit.posterior
    rng = np.random.default_rng(stock.spec.sampler.seed)

    def check(kind: str, name: str | None, values: dict[int, float], centre: Floats, sd: Floats) -> Check:
        noise = rng.standard_normal(centre.shape)
        distance = ((np.log(list(values.values())) - centre) / sd) ** 2
        predicted = dict(zip(values, estimates(np.exp(centre + sd * noise)), strict=True))
        return Check(kind, name, values, predicted, float(np.mean((noise**2).sum(axis=1) > distance.sum(axis=1))))

    def observed(kind: str, name: str | None, series: Series, true: Floats, sd: Floats | None = None) -> list[Check]:
        values = {year: value for year, value in series.positive.items() if year in posterior.years}
        if not values:
            return []
        centre = np.log(np.maximum(true[:, [posterior.years.index(year) for year in values]], 1e-30))
        return [
            check(
                kind,
                name,
                values,
                centre,
                log_sd([series.cv_in(year) for year in values]) if sd is None else sd[:, None],
            )
        ]

    if stock.kind == "brood-table" and "recruits" in posterior:
        true = {"escapement": posterior["spawners"], "recruits": posterior["recruits"]}
        measured = {kind: series for kind, series in pair_series(stock).items() if series.cv}
        return [each for kind, series in measured.items() for each in observed(kind, None, series, true[kind])]
    if stock.kind == "brood-table":
        recruits = {brood.year: brood.recruits or 0 for brood in stock.fitted_pairs}
        residuals, phi = productivity.residuals(stock, posterior), posterior["phi"][:, None]
        carried = np.pad(phi ** (np.diff(posterior.brood_years) // stock.step), ((0, 0), (1, 0)))
        centre = np.log(list(recruits.values())) - residuals + carried * np.roll(residuals, 1, axis=1)
        return [
            check(
                "recruits",
                None,
                recruits,
                centre,
                posterior["sigma"][:, None] * np.sqrt((1 - carried**2) / (1 - phi**2)),
            )
        ]

    reaching, spawners = posterior["run"], posterior["spawners"]
    strays = spawners * hatchery_shares(stock, posterior.years)
    checks = observed("escapement", None, stock.escapement, spawners) + observed("run", None, stock.run, reaching)
    for each in (each for each in stock.inriver if not each.passed):
        checks += observed("inriver", each.name, each.series, reaching)
    for index in stock.indices:
        names = [detectability_name(stock, index.name, index.period(year)) for year in posterior.years]
        shares = np.column_stack([posterior[name] if name in posterior else posterior["beta"] for name in names])
        sd = posterior.get(index_sigma_name(stock, index) or "")
        checks += observed("index", index.name, index.series, spawners * shares, sd)
    for k, fishery in enumerate(stock.fisheries, 1):
        caught = posterior[f"harvest_{k}"]
        checks += observed("harvest", fishery.name, fishery.harvest, caught)
        if fishery.kind == "yearly":
            checks += observed("rate", fishery.name, fishery.rate, caught / (reaching - strays))
        reaching = reaching - caught
        for each in (each for each in stock.inriver if each.passed == k):
            checks += observed("inriver", each.name, each.series, reaching)
    return checks


def age_check(fit: Fit) -> tuple[int, float] | None:
    """The years aged, and the same p for their ages, by the Freeman-Tukey distance."""
    ages, posterior = fit.stock.ages, fit.posterior
    if not ages or "D" not in posterior:
        return None
    years = [year for year in posterior.years if ages.sizes.get(year, 0) >= 1]
    if not years:
        return None
    sizes = np.array([round(ages.sizes[year]) for year in years])
    shares = posterior["composition"][:, :, [posterior.years.index(year) for year in years]].transpose(0, 2, 1)
    shares = shares / shares.sum(axis=-1, keepdims=True)
    replicated = np.random.default_rng(fit.stock.spec.sampler.seed).multinomial(sizes, shares)
    seen, again = (
        ((np.sqrt(counts) - np.sqrt(shares * sizes[:, None])) ** 2).sum(axis=(1, 2))
        for counts in (np.array([aged_shares(fit.stock, year) for year in years]) * sizes[:, None], replicated)
    )
    return len(years), float(np.mean(again > seen))
