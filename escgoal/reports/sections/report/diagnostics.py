"""How far a fit can be trusted: the review copy's checks."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from textwrap import shorten

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.diagnostics.health import Health, Mixing
from escgoal.analyses.diagnostics.predictive_checks import Check, age_check, predictive_checks
from escgoal.analyses.model.priors import Belief, beliefs
from escgoal.analyses.running.fitting import Fit
from escgoal.reports.sections.template_functions import tabled
from escgoal.reports.templating.document import text_of
from escgoal.reports.typesetting.numbers import capital
from escgoal.stock import Stock

_LONGEST_TITLE = 32


@dataclass(frozen=True)
class Diagnostics:
    a: Assessment

    @property
    def fit(self) -> Fit:
        assert self.a.fit
        return self.a.fit

    @property
    def health(self) -> Health:
        return self.fit.posterior.health

    @property
    def mixing(self) -> dict[str, Mixing]:
        return {name: self.health.mixing[name] for name in tabled(self.a) if name in self.health.mixing}

    @property
    def worst_yearly(self) -> Mixing | None:
        """The worst of each figure, which may be of different years."""
        yearly = [each for fit in (self.fit.posterior, self.fit.river) if fit for each in fit.health.yearly.values()]
        if not yearly:
            return None
        return Mixing(max(m.rhat for m in yearly), min(m.ess for m in yearly), min(m.tail_ess for m in yearly))

    def traced(self, titles: Mapping[str, str]) -> dict[str, str]:
        """Those that the model has, and that can vary."""
        return {name: title for name, title in titles.items() if name in self.health.mixing}

    def with_priors(
        self, titles: Mapping[str, str], label: Callable[[Stock, str], str]
    ) -> dict[str, tuple[str, Belief]]:
        """Each parameter that has a prior of its own, with a title short enough for a small panel."""
        stated, shown = beliefs(self.fit.stock), {}
        if self.a.history.productivity:
            stated["ln_alpha_first"] = stated.pop("ln_alpha")
        for name in tabled(self.a):
            of_all_periods = name.rpartition("_")[0] if name.startswith("detectability") else name
            if belief := stated.get(name) or stated.get(of_all_periods):
                title = text_of(label(self.fit.stock, name)).replace(" exploitation", " rate")
                shown[name] = (titles.get(name) or shorten(title, _LONGEST_TITLE, placeholder="…"), belief)
        return shown

    @cached_property
    def checks(self) -> list[Check]:
        return predictive_checks(self.fit)

    def check_titles(self, label: Callable[[str, str | None], str]) -> list[str]:
        return [capital(text_of(label(check.series, check.name))) for check in self.checks]

    @property
    def observations(self) -> int:
        return sum(len(check.observed) for check in self.checks)

    @property
    def inside(self) -> int:
        return sum(check.inside for check in self.checks)

    @cached_property
    def ages(self) -> tuple[int, float] | None:
        return age_check(self.fit)


def seeds(stocks: Sequence[Stock]) -> list[int]:
    return list(dict.fromkeys(stock.spec.sampler.seed for stock in stocks))
