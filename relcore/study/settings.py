"""Every setting of every analysis."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Terms(_Frozen):
    """What a replacement decision is judged by. A cost that is left out has not been entered yet."""

    preventive_cost: float | None = None
    failure_costs: dict[str, float] = {}
    downtime_per_hour: float = 0.0
    preventive_hours: float = 0.0
    failure_hours: dict[str, float] = {}
    aim: Literal["cost", "availability"] = "cost"
    max_failure_chance: float | None = None
    formula: Literal["exact", "published"] = "exact"


class TypedMode(_Frozen):
    """A power law given by hand. On critical duty its rate is `critical_ratio` times as high."""

    name: str
    shape: float
    scale: float
    replaces: bool
    critical_ratio: float = 1.0


class TypedModel(_Frozen):
    modes: tuple[TypedMode, ...] = (TypedMode(name="wear", shape=2.5, scale=10, replaces=True),)
    time_unit: str = "years"
    units: int = 1
    critical_units: int = 0


class Settings(_Frozen):
    """None leaves a setting to the data. A name that the data does not hold is passed over, and kept."""

    drawn_assets: tuple[str, ...] = ()

    trend_by: str = "mode"
    alternative: Literal["two-sided", "increasing", "decreasing"] = "two-sided"

    forms: dict[str, str] = {}
    method: Literal["mle", "lse"] = "mle"
    late_entry: Literal["exact", "published"] = "exact"
    interval: Literal["normal", "percentile"] = "normal"
    group_by: str | None = None
    between: tuple[float, ...] = ()

    covariates: tuple[str, ...] | None = None
    reference: dict[str, str] = {}
    frailty: Literal["unit", "asset"] | None = None
    levels_of: str | None = None
    conditions: dict[str, float | str] = {}
    prediction_age: float | None = None

    typed_model: TypedModel | None = None
    terms: Terms = Terms()
    scenarios: dict[str, Terms] = {}
    currency: str = ""
    usage_per_year: float | None = None
    current_interval: float | None = None
    comparison_horizon: float | None = None
    sensitivity_level: str | None = None
