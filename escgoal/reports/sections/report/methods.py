"""The Methods section: which parts it has, and the facts of the stocks that used each."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from escgoal.analyses.assessment import Assessment
from escgoal.analyses.model.adjustments import Adjustment, adjustments
from escgoal.analyses.model.observed_series import unscaled_indices
from escgoal.analyses.model.priors import Belief, beliefs, maturity_weights, river_beliefs
from escgoal.problems import spans
from escgoal.reports.sections import template_functions
from escgoal.stock import Stock
from escgoal.stock.river import River
from escgoal.stock.series import Fishery, Index, Series

Form = Literal["scaled beta", "bend", "scaled concentration"]

_MOST_NAMED = 5
_MOST_SPANS = 6


@dataclass(frozen=True)
class Part:
    """`named` is empty where every stock used the part, or too many did to name."""

    name: str
    users: list[Assessment]
    used_by_all: bool
    named: list[str]
    has_users_of_last: bool


def parts_used(assessments: Sequence[Assessment]) -> list[Part]:
    parts: list[Part] = []
    for name, users in template_functions.methods(assessments).items():
        by_all = len(users) == len(assessments)
        named = [] if by_all or len(users) > _MOST_NAMED else [a.stock.name for a in users]
        as_last = bool(parts) and [a.stock.id for a in parts[-1].users] == [a.stock.id for a in users]
        parts.append(Part(name, users, by_all, named, as_last))
    return parts


@dataclass(frozen=True)
class Method:
    """What holds for any of the stocks that used one part."""

    users: Sequence[Assessment]

    @property
    def stocks(self) -> list[Stock]:
        return [a.stock for a in self.users]

    @property
    def curves(self) -> set[str]:
        return {stock.spec.model.curve for stock in self.stocks}

    @property
    def corrected(self) -> list[str]:
        return [stock.name for stock in self.stocks if stock.spec.model.bias_correction]

    @property
    def all_corrected(self) -> bool:
        return len(self.corrected) == len(self.users)

    @property
    def built_brood_table(self) -> bool:
        return any(stock.brood_table and stock.brood_table.built for stock in self.stocks)

    @property
    def any_sampled_ages(self) -> bool:
        return any(stock.ages and not stock.ages.assumed for stock in self.stocks)

    @property
    def returns_by_age(self) -> bool:
        return any(stock.brood_table and len(stock.brood_table.maturity) > 1 for stock in self.stocks)

    @property
    def zero_broods(self) -> bool:
        reasons = {reason for stock in self.stocks if stock.brood_table for reason in stock.brood_table.left_out}
        return bool(reasons & {"zero spawners", "zero return"})

    @property
    def pairs_with_error(self) -> list[str]:
        """The stocks whose brood tables were fitted with their stated errors."""
        return [
            a.stock.name
            for a in self.users
            if a.stock.kind == "brood-table" and a.fit and "recruits" in a.fit.posterior
        ]

    @property
    def any_state_space(self) -> bool:
        return any(stock.kind == "state-space" for stock in self.stocks)

    @property
    def any_filled(self) -> bool:
        return any(stock.filling for stock in self.stocks)

    @property
    def any_unfilled(self) -> bool:
        return any(stock.filling.unfilled for stock in self.stocks)

    @property
    def any_hatchery_fish(self) -> bool:
        return any(stock.hatchery for stock in self.stocks)

    @property
    def young_broods(self) -> bool:
        """Whether a table of bare totals ended in broods that were left out as not yet back."""
        tables = (stock.brood_table for stock in self.stocks)
        return any(table and not table.maturity and "incomplete" in table.left_out for table in tables)

    def error_groups(self, *, of_river: bool) -> dict[str, list[str]]:
        """The names of the counts that share an error, by group."""
        groups: dict[str, list[str]] = {}
        for stock in self.stocks:
            for keys in [c.spec for c in stock.river.counts] if of_river and stock.river else stock.spec.index:
                if keys.error_group:
                    groups.setdefault(keys.error_group, []).append(keys.name)
        return {group: names for group, names in groups.items() if len(names) > 1}

    @property
    def any_shifts(self) -> bool:
        return any(stock.covariates or stock.spec.model.regimes for stock in self.stocks)

    @property
    def pink_lines(self) -> bool:
        return any(stock.line for stock in self.stocks)

    @property
    def shared_rates(self) -> bool:
        return any(name.startswith("rate_sigma") for a in self.users for name in a.parameters)

    @property
    def stated_rates(self) -> bool:
        return any(stock.spec.priors.harvest_rate for stock in self.stocks)

    @property
    def stated_reach_rates(self) -> bool:
        return any(stock.river and stock.river.spec.harvest_rate for stock in self.stocks)

    @property
    def shared_reach_rates(self) -> bool:
        return any(stock.river and not stock.river.spec.harvest_rate for stock in self.stocks)

    @property
    def run_follows_shares(self) -> bool:
        return any(stock.river and unscaled_indices(stock.river) for stock in self.stocks)

    @property
    def in_index_units(self) -> bool:
        return any("S_msy_index" in a.parameters and a.stock.kind == "state-space" for a in self.users)

    @property
    def correlated_counts(self) -> bool:
        return any(a.risk_analysis and a.risk_analysis.autoregressive for a in self.users)

    @property
    def watershed_borrows_sigma(self) -> bool:
        return any(a.fit and (keys := a.stock.spec.analysis.watershed) and keys.sigma is None for a in self.users)

    def fisheries(self, kind: str) -> list[Fishery]:
        return [fishery for stock in self.stocks for fishery in stock.fisheries if fishery.kind == kind]

    @property
    def changing_indices(self) -> list[tuple[Index, list[int]]]:
        """Each with the years in which its detectability may change."""
        return [(i, sorted(i.spec.periods)) for stock in self.stocks for i in stock.indices if i.spec.periods]


@dataclass(frozen=True)
class StockData:
    a: Assessment

    @property
    def stock(self) -> Stock:
        return self.a.stock

    def is_scattered(self, years: Collection[int]) -> bool:
        """Whether the years fall in too many spans to list."""
        return len(spans(years, self.stock.step)) > _MOST_SPANS

    @property
    def incomplete(self) -> list[Series]:
        every = (*self.stock.direct_counts, *(index.series for index in self.stock.indices))
        return [series for series in every if series.minimums]

    @property
    def omitted(self) -> set[int]:
        spec = self.stock.spec
        every = (spec.escapement, spec.run, spec.recruits, *spec.index, *spec.harvest, *spec.inriver, *spec.covariate)
        return {year for keys in every if keys for year in keys.omit}

    @property
    def adjustments(self) -> list[Adjustment]:
        return adjustments(self.stock) if self.a.fit else []


@dataclass(frozen=True)
class StatedPrior:
    """`form` names a default that its family's usual words would misdescribe. `river` is set for a reconstruction's."""

    name: str
    belief: Belief
    river: River | None = None
    form: Form | None = None


@dataclass(frozen=True)
class Priors:
    """`maturity` holds the Dirichlet weights of a model with several ages."""

    stated: list[StatedPrior]
    maturity: list[float]
    of_river: list[StatedPrior]


def priors(a: Assessment) -> Priors:
    assert a.fit
    stock, stated = a.fit.stock, []
    for name, belief in beliefs(stock).items():
        form: Form | None = None
        if name == "beta" and belief.default and stock.spec.model.curve == "hockey-stick":
            form = "bend"
        elif name == "beta" and belief.default and stock.kind == "state-space":
            form = "scaled beta"
        elif belief.family == "concentration" and belief.lower != 1:
            form = "scaled concentration"
        label = "ln_alpha_first" if name == "ln_alpha" and a.history.productivity else name
        stated.append(StatedPrior(label, belief, None, form))
    of_river = river_beliefs(a.stock) if a.fit.river else {}
    return Priors(
        stated,
        maturity_weights(stock) if "D" in a.parameters else [],
        [StatedPrior(name, belief, a.stock.river) for name, belief in of_river.items()],
    )
