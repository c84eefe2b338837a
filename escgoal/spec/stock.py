"""The keys of the stock file. docs/stock-file.md describes each."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from escgoal.spec.analyses import Analyses, Previous, Rule
from escgoal.spec.goals import ReviewKeys
from escgoal.spec.keys import (
    AgeRange,
    AnyCase,
    Cells,
    Keys,
    Measured,
    NotNegative,
    Positive,
    Prior,
    Share,
    Source,
    Text,
    TotalAge,
    Year,
    Years,
)
from escgoal.spec.prose import StockProse

FORMAT = 1
# Shares that were rounded, or that lack a rare age, miss their whole by less than this.
SHARES_OFF = 0.1
Kind = Literal["state-space", "brood-table", "none"]
Errors = Literal["ar1", "independent", "random-walk"]
CurveName = Literal["ricker", "beverton-holt", "hockey-stick", "brood-interaction"]


class Females(Source):
    column: str


class Escapement(Measured):
    method: Text | None = None
    incomplete: list[Year] | str | None = None
    female_share: Females | None = None
    less: str | None = None
    streams: Literal["all"] | Annotated[list[str], Field(min_length=1)] | None = None
    stocks: Literal["all"] | Annotated[list[str], Field(min_length=1)] | None = None
    stream_names: str | None = None
    sum_by: str | None = None
    stream_life: Positive | dict[str, Positive] | str | None = None
    stream_years: dict[str, Years] | None = None
    drop_streams: list[str] | None = None
    impute: Annotated[Literal["together", "yearly", "none"], AnyCase] | None = None
    impute_from: Year | None = None
    fill_days: bool = False
    hatchery: str | None = None
    hatchery_included: bool | None = None

    @model_validator(mode="after")
    def _of_streams(self) -> Self:
        needing = ("stream_names", "sum_by", "stream_life", "stream_years", "drop_streams", "impute", "impute_from")
        if not self.streams and (given := [key for key in needing if getattr(self, key)]):
            raise ValueError(f'{given[0]} is for a sum of streams. Add streams = "all", or a list of them')
        if self.impute == "yearly" and not self.impute_from:
            raise ValueError('impute = "yearly" needs impute_from, the first year to be filled from the past alone')
        if self.impute_from and self.impute != "yearly":
            raise ValueError('impute_from goes with impute = "yearly". Set that, or remove it')
        if self.fill_days and self.streams:
            raise ValueError("fill_days is for the days of one count, and not for a sum of streams. Remove it")
        if self.hatchery_included is not None and not self.hatchery:
            raise ValueError("hatchery_included needs hatchery, the column of hatchery-origin spawners")
        return self

    @field_validator("streams", "stocks", mode="before")
    @classmethod
    def _all_or_names(cls, value: Any) -> Any:
        if isinstance(value, str):
            return "all" if value.casefold() == "all" else [name.strip() for name in value.split(",")]
        return value


class Index(Measured):
    name: Text
    column: str
    incomplete: list[Year] | str | None = None
    periods: list[Year] = Field(default_factory=list)
    expansion: Positive | None = None
    expansion_years: list[Year] | None = None
    expand: bool = True
    detectability: Prior | None = None
    sigma: Prior | None = None
    error_group: Text | None = None


class Inriver(Measured):
    """With no `after`, the count is below every fishery."""

    name: Text = "inriver count"
    column: str
    after: Text | None = None
    incomplete: list[Year] | str | None = None


class Covariate(Source):
    name: Text
    column: str
    lag: Annotated[int, Field(ge=-12, le=12)] = 0
    log: bool = False
    reference: Annotated[Literal["mean"], AnyCase] | float | None = None
    omit: list[Year] = Field(default_factory=list)
    prior: Prior | None = None

    @model_validator(mode="before")
    @classmethod
    def _named_for_its_column(cls, keys: Any) -> Any:
        return {"name": keys["column"]} | keys if isinstance(keys, dict) and "column" in keys else keys

    @model_validator(mode="after")
    def _has_a_logarithm(self) -> Self:
        if self.log and isinstance(self.reference, float) and self.reference <= 0:
            raise ValueError("with log, give the reference in the column's own units, above zero")
        return self


class Recruits(Measured):
    columns: list[str] | dict[str, TotalAge] | None = None


class Ages(Source):
    """Here `range` is two total ages. Given as text it is the table's cells, as elsewhere, and is kept in `cells`."""

    columns: list[str] | dict[str, TotalAge] | None = None
    range: AgeRange | None = None  # type: ignore[assignment]
    cells: Cells | None = None
    sample_weight: Positive | None = None
    sample_size: NotNegative | str | None = None
    se: list[str] | None = None
    fill: Annotated[Literal["average", "none"], AnyCase] = "average"
    average_years: Years | None = None
    fixed: TotalAge | None = None
    assumed: Annotated[dict[TotalAge, Positive], Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _sampled_or_not(self) -> Self:
        given = [key for key in ("fixed", "assumed", "columns", "range", "se") if getattr(self, key)]
        if (self.fixed or self.assumed) and len(given) > 1:
            raise ValueError(f"{given[0]} takes the place of age samples. Remove it, or remove {given[1]}")
        total = sum((self.assumed or {}).values())
        if total and not any(abs(total / whole - 1) <= SHARES_OFF for whole in (1, 100)):
            raise ValueError(f"the assumed shares add up to {total:g}. Give every age, so that they make 1 or 100")
        return self

    @field_validator("assumed", mode="before")
    @classmethod
    def _by_total_age(cls, shares: Any) -> Any:
        if isinstance(shares, dict) and any(
            isinstance(share, dict) or "." in str(age) for age, share in shares.items()
        ):
            raise ValueError("these are by total age. For ages 1.1 and 2.1, write { 3 = 0.3, 4 = 0.7 }")
        return shares

    @model_validator(mode="before")
    @classmethod
    def _range_of_cells(cls, keys: Any) -> Any:
        if isinstance(keys, dict) and isinstance(keys.get("range"), str) and keys["range"][:1].isalpha():
            return {"cells" if name == "range" else name: value for name, value in keys.items()}
        return keys

    def table_key(self, name: str) -> Any:
        return super().table_key("cells" if name == "range" else name)


class AssumedRate(Keys):
    mean: Share
    sd: Share
    since: Year | None = None

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.sd**2 >= self.mean * (1 - self.mean):
            raise ValueError(f"no rate with a mean of {self.mean:g} can have an sd of {self.sd:g}. Lower the sd")
        return self


class MainstemShare(Source):
    """A stock's share of a mixed fishery, from the share of a mainstem count that reached its river."""

    mainstem: str
    reached: list[str] = Field(min_length=1)
    caught_between: str | None = None
    times: Positive = 1.0


class Harvest(Measured):
    name: Text = "harvest"
    rate: str | None = None
    rate_cv: Annotated[float, Field(ge=0, lt=2)] | str | None = None
    share: Annotated[float, Field(ge=0, le=1)] | MainstemShare = 1.0
    effort: str | None = None
    assumed_rate: list[AssumedRate] | None = None
    borrowed_from: Text | None = None
    mortality_ratio: Prior | None = None
    average_years: Years | None = None
    ages: Ages | None = None

    @field_validator("assumed_rate", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict) else value

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.assumed_rate and (self.column or self.rate or self.effort or self.borrowed_from):
            raise ValueError("assumed_rate is for a fishery with no data. Remove it, or remove the columns")
        if self.borrowed_from and (not self.rate or self.column or self.effort):
            raise ValueError("borrowed_from takes rate, the column of that stock's brood-year rates, and no other")
        if self.effort and (not self.column or self.rate):
            raise ValueError("effort takes column, the harvest that the effort caught, and no rate")
        if self.mortality_ratio and not self.borrowed_from:
            raise ValueError("mortality_ratio applies only with borrowed_from")
        return self


class Model(Keys):
    kind: Annotated[Kind, AnyCase] | None = None
    errors: Annotated[Errors, AnyCase] = "ar1"
    curve: Annotated[CurveName, AnyCase] = "ricker"
    bias_correction: bool = True
    years: Years | None = None
    spawners: Annotated[Literal["total", "females"], AnyCase] = "total"
    regimes: list[Year] = Field(default_factory=list)
    maturity: Annotated[Literal["constant", "trend"], AnyCase] = "constant"

    @field_validator("regimes", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return [value] if isinstance(value, int) else value


def _whole_beta(prior: Prior) -> Prior:
    if prior.family != "beta" or prior.upper or prior.lower:
        raise ValueError("harvest_rate takes a and b alone")
    return prior


RatePrior = Annotated[Prior, AfterValidator(_whole_beta)]


class Priors(Keys):
    ln_alpha: Prior | None = None
    beta: Prior | None = None
    sigma: Prior | None = None
    phi: Prior | None = None
    walk_sigma: Prior | None = None
    D: Prior | None = None
    maturity: list[Positive] | None = None
    early_sigma: Prior | None = None
    harvest_rate: RatePrior | None = None
    rate_sigma: Prior | None = None
    catch_steadiness: Prior | None = None
    rate_mean: Prior | None = None
    rate_concentration: Prior | None = None

    @model_validator(mode="after")
    def _families(self) -> Self:
        if self.early_sigma and (
            self.early_sigma.family != "precision" or self.early_sigma.upper or self.early_sigma.lower
        ):
            raise ValueError("early_sigma takes shape and rate alone")
        return self


class Sampler(Keys):
    seed: Annotated[int, Field(ge=0, lt=2**32)] = 1
    chains: Annotated[int, Field(ge=2, le=16)] = 4
    draws: Annotated[int, Field(ge=10, le=100_000)] = 1000
    max_draws: Annotated[int, Field(ge=10, le=100_000)] = 10_000
    ess: Annotated[int, Field(ge=0)] = 2000
    attempts: Annotated[int, Field(ge=1, le=3)] = 3


class Reach(Keys):
    name: Text
    above: Text | None = None
    harvest: Measured | None = None


class Count(Measured):
    name: Text
    reach: Text
    column: str
    at: Literal["spawning grounds", "entrance"] = "spawning grounds"
    less: str | None = None
    index: Text | None = None
    detectability: Prior | None = None
    sigma: Prior | None = None
    error_group: Text | None = None


def _one_prior_a_group(counts: list[Index] | list[Count]) -> list[Index] | list[Count]:
    stated: dict[str, Prior] = {}
    for count in counts:
        if count.error_group and count.sigma and stated.setdefault(count.error_group, count.sigma) != count.sigma:
            raise ValueError(f'the error_group "{count.error_group}" has two priors for its one sigma. Keep one')
    return counts


class Reconstruction(Source):
    feeds: Text
    reach: list[Reach] = Field(min_length=1)
    count: Annotated[list[Count], AfterValidator(_one_prior_a_group)] = Field(min_length=1)
    run_sigma: Prior | None = None
    fork_sigma: Prior | None = None
    harvest_rate: RatePrior | None = None


class StockFile(ReviewKeys, Source):
    format: int = FORMAT
    name: Text | None = None
    species: Text | None = None
    area: Text | None = None
    line: Annotated[Literal["odd", "even", "both"], AnyCase] | None = None
    source: Text | None = None
    demonstration: bool = False
    same_as: dict[str, Text] = Field(default_factory=dict)
    escapement: Escapement | None = None
    index: Annotated[list[Index], AfterValidator(_one_prior_a_group)] = Field(default_factory=list)
    recruits: Recruits | None = None
    run: Measured | None = None
    harvest: list[Harvest] = Field(default_factory=list)
    inriver: list[Inriver] = Field(default_factory=list)
    covariate: list[Covariate] = Field(default_factory=list)
    ages: Ages | None = None
    reconstruction: Reconstruction | None = None
    model: Model = Field(default_factory=Model)
    priors: Priors = Field(default_factory=Priors)
    sampler: Sampler = Field(default_factory=Sampler)
    rule: Rule = Field(default_factory=Rule)
    analysis: Analyses = Field(default_factory=Analyses)
    previous: Previous | None = None
    scenario: list[dict[str, Any]] = Field(default_factory=list)
    prose: StockProse = Field(default_factory=StockProse)

    @field_validator("index", "harvest", "inriver", "covariate", "scenario", mode="before")
    @classmethod
    def _one_or_many(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict) else value

    @field_validator("format")
    @classmethod
    def _known_format(cls, value: int) -> int:
        if value != FORMAT:
            raise ValueError(f"this version of escgoal reads format {FORMAT}, not {value}. Upgrade escgoal")
        return value
