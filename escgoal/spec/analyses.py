"""The stock file's keys for goal rules, optional analyses and the previous review."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, field_validator, model_validator

from escgoal.spec.keys import (
    AnyCase,
    Headers,
    Keys,
    NotNegative,
    Positive,
    Share,
    SheetKeys,
    Text,
    TotalAge,
    Year,
    Years,
    in_order,
)

RuleName = Literal[
    "overfishing-risk",
    "profile-range",
    "90-percent-msy",
    "eggers",
    "threshold",
    "yield-risk",
    "percentile",
    "older-percentile",
    "risk-analysis",
]
Percent = Annotated[int, Field(ge=0, le=100)]
Form = Literal["ricker", "main-effects", "full-interaction", "interaction"]


class Rule(Keys):
    name: Annotated[RuleName, AnyCase] | None = None
    round_to: Positive | None = None
    msy_share: Share = 0.8
    risk: Share = 0.1
    upper_chance: Share = 0.5
    profile_share: Share = 0.9
    profile_chance: Share = 0.6
    threshold_risk: Share | None = None


class Classical(Keys):
    resamples: Annotated[int, Field(ge=100, le=1_000_000)] = 20_000


class Comparison(Keys):
    spawners_before: NotNegative | None = None


class Markov(Keys):
    width: Positive | None = None


class Simulation(Keys):
    yield_floor: NotNegative
    risk: Share = 0.06
    form: Form = "interaction"
    step: Positive | None = None


class Equilibrium(Keys):
    ln_alpha: list[Positive] = Field(min_length=1)
    years: Years | None = None
    escapement: Positive | None = None
    harvest: NotNegative | None = None


class Watershed(Keys):
    area_km2: Positive
    small_fish_share: Annotated[float, Field(ge=0, lt=1)] = 0.0
    sigma: NotNegative | None = None


class Percentile(Keys):
    measurement_error: Annotated[Literal["high", "low"], AnyCase] | None = None
    harvest_rate: Annotated[float, Field(ge=0, lt=1)] | None = None
    exploited: bool | None = None
    percentiles: Annotated[tuple[Percent, Percent], AfterValidator(in_order)] | None = None


class Risk(Keys):
    years_in_a_row: Annotated[int, Field(ge=1, le=10)] = 3
    drops: list[Share] = Field(default=[0.25, 0.5, 0.75], min_length=1, max_length=4)
    unneeded_action: Share = 0.1
    errors: Annotated[Literal["auto", "independent", "ar1"], AnyCase] = "auto"


class Retrospective(Keys):
    years: Annotated[int, Field(ge=1, le=20)] = 5


class Prediction(Keys):
    broods: Annotated[int, Field(ge=3, le=100)] = 12


class OtherGoal(Keys):
    name: Text
    lower: NotNegative
    upper: Positive | None = None

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.upper is not None and self.lower > self.upper:
            raise ValueError("the lower bound is over the upper. Swap or mend them")
        return self


class Outlook(Keys):
    years: Annotated[int, Field(ge=5, le=100)] = 30
    forecast_cv: Annotated[float, Field(ge=0, lt=2)] = 0.2
    base_rate: Annotated[float, Field(ge=0, lt=1)] = 0.05
    base_harvest: NotNegative = 0
    max_rate: Annotated[float, Field(gt=0, le=1)] = 0.85
    maturity: dict[TotalAge, Positive] | None = None
    goal: list[OtherGoal] = Field(default_factory=list)


class Analyses(Keys):
    """Each is off unless its table is present, or its key is true."""

    classical: Classical | None = None
    comparison: Comparison | None = None
    markov: Markov | None = None
    simulation: Simulation | None = None
    equilibrium: Equilibrium | None = None
    watershed: Watershed | None = None
    percentile: Percentile | None = None
    risk: Risk | None = None
    retrospective: Retrospective | None = None
    prediction: Prediction | None = None
    outlook: Outlook | None = None

    @field_validator("*", mode="before")
    @classmethod
    def _switch(cls, value: Any) -> Any:
        if isinstance(value, bool):
            return {} if value else None
        return value


class Previous(SheetKeys):
    """The analysis behind the last review, given in one of four ways. The keys of a sheet are for its `draws`."""

    name: Text | None = None
    results: str | None = None
    draws: str | None = None
    headers: Headers | None = None
    ln_alpha: float | None = None
    beta: Positive | None = None
    sigma: NotNegative | None = None
    phi: Annotated[float, Field(gt=-1, lt=1)] = 0.0
    S_msy: Positive | None = None
    refit_through: Year | None = None
    last_year: Year | None = None
    bias_correction: bool | None = None
    multiplier: Positive = 1.0

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        estimates = self.ln_alpha is not None or self.beta is not None or self.S_msy is not None
        if sum(map(bool, (self.results, self.draws, self.refit_through, estimates))) != 1:
            raise ValueError("give one of results, draws, refit_through, or the published ln_alpha and beta")
        if estimates and (self.ln_alpha is None or self.beta is None):
            raise ValueError("published estimates need both ln_alpha and beta")
        return self
