"""The facts behind the shared phrases of terms.html."""

import math
from dataclasses import dataclass
from typing import Literal

from escgoal.analyses.model.priors import Belief
from escgoal.analyses.model.productivity_shifts import regimes
from escgoal.reports.sections.template_functions import split_name
from escgoal.reports.typesetting.numbers import span
from escgoal.stock import Stock
from escgoal.stock.river import River

_VARIANTS = ("uncorrected", "corrected", "long_term")
_NAMED_IN_FULL = ("ln_alpha_long_term",)
_OF_AN_INDEX = ("detectability", "index_sigma", "S_msy_index")
_OF_SHARED_RATES = ("rate_sigma", "catch_steadiness")
# Any other default SD is scaled to the stock, and has more digits than anyone chose.
_CHOSEN_SDS = (0.3, 0.5, 2)


@dataclass(frozen=True)
class ParameterName:
    """A parameter's name in its parts. `subject` is the age, index, reach or fishery that it belongs to."""

    stem: str
    variant: str | None = None
    of: Literal["age", "part", "catchability", "exploitation"] | None = None
    subject: object = None
    before: int | None = None
    since: int | None = None
    is_bend: bool = False

    @property
    def key(self) -> str:
        """Of its name in words: a hockey stick's beta is no measure of crowding."""
        return "beta_bend" if self.is_bend else self.stem


def parameter_name(stock: Stock, name: str, river: River | None = None) -> ParameterName:
    stem, numbers = split_name(name)
    variant = next((each for each in _VARIANTS if stem.endswith(f"_{each}") and stem not in _NAMED_IN_FULL), None)
    stem = stem.removesuffix(f"_{variant}")
    if not numbers:
        return ParameterName(stem, variant, is_bend=stem == "beta" and stock.spec.model.curve == "hockey-stick")
    if stem in ("maturity", "maturity_first"):
        return ParameterName(stem, variant, "age", numbers[0])
    position = numbers[0] - 1
    if river:
        return ParameterName(stem, variant, "part", _part_of_river(river, stem, position))
    if stem == "ln_alpha_regime":
        return ParameterName(stem, variant, "part", f"broods of {span(regimes(stock)[position])}")
    if stem == "covariate":
        covariate = stock.covariates[position]
        return ParameterName(stem, variant, "part", f"ln {covariate.name}" if covariate.spec.log else covariate.name)
    if stem == "index_sigma" and (group := stock.indices[position].spec.error_group):
        return ParameterName(stem, variant, "part", group)
    if stem in _OF_AN_INDEX:
        index, period = stock.indices[position], numbers[1] if len(numbers) > 1 else None
        starts = sorted(index.spec.periods)
        before, since = starts[0] if period == 1 else None, starts[period - 2] if period and period > 1 else None
        return ParameterName(stem, variant, "part", index.name, before, since)
    fishery = stock.fisheries[position]
    if stem in _OF_SHARED_RATES and len(stock.fisheries) == 1:
        return ParameterName(stem, variant)
    if stem in ("mortality_ratio", *_OF_SHARED_RATES):
        return ParameterName(stem, variant, "part", fishery.name)
    if fishery.kind == "effort":
        return ParameterName(stem, variant, "catchability", fishery.name)
    return ParameterName(stem, variant, "exploitation", fishery.spec.borrowed_from)


def _part_of_river(river: River, stem: str, position: int) -> str:
    if stem in _OF_AN_INDEX:
        return river.indices[position]
    if stem == "count_sigma":
        return river.counts[position].spec.error_group or river.counts[position].spec.name
    return river.reaches[position].name


@dataclass(frozen=True)
class PriorLimits:
    """Whether a prior is cut off short of its family's own ends."""

    below: bool
    above: bool
    scaled_sd: bool
    scaled_upper: bool


def prior_limits(belief: Belief) -> PriorLimits:
    bounded = belief.family not in ("uniform", "concentration")
    least, most = -math.inf if belief.family == "normal" else 0, 1 if belief.family == "beta" else math.inf
    scaled = belief.family == "normal" and belief.default and belief.second not in _CHOSEN_SDS
    return PriorLimits(
        bounded and belief.lower > least,
        bounded and belief.upper < most,
        scaled,
        belief.default and not float(belief.upper).is_integer(),
    )


def leaves_out_broods(stock: Stock) -> bool:
    """Whether the authors kept from the model some broods whose returns are known."""
    if not stock.spec.model.years:
        return False
    known = [brood.year for brood in stock.brood_table.broods if not brood.reason] if stock.brood_table else stock.years
    return not all(map(stock.modelled, known))
