"""Confidence intervals for a fit's parameters, and for whatever is worked out from them."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.errors import require_confidence_level
from relcore.core.thresholds import CONFIDENCE
from relcore.maintainability.estimates import named_parameters
from relcore.maintainability.model import At, RepairModel
from relcore.maintainability.optimum import Optimum
from relcore.maintainability.problem import Problem
from relcore.maintainability.uncertainty import critical_value, independent_steps, threshold_interval, variance_interval

Quantity = Callable[[RepairModel], Any]

# Within these, ln(-ln(1 - chance)) is finite.
LEAST_CHANCE = 1e-100
GREATEST_CHANCE = 1 - 1e-15

# How far from a quantile its limits are sought, in log time. One beyond the last is reported as 0 or infinite.
LOG_OFFSETS = np.geomspace(1e-3, 12, 60)


class Intervals:
    """Keeps what the intervals of one fit share, since the profiles are slow."""

    def __init__(self, problem: Problem, optimum: Optimum) -> None:
        self.problem = problem
        self.optimum = optimum
        self.model = problem.model(optimum.layout, optimum.point)
        self._variance_intervals: dict[float, tuple[float, float]] = {}

    def of_positive(self, quantity: Quantity, confidence_level: float) -> tuple[Any, Any]:
        def linked(model: RepairModel) -> Array:
            return np.log(np.asarray(quantity(model), float))

        with np.errstate(all="ignore"):
            lower, upper = np.exp(self._delta_limits(linked, confidence_level))
        return lower, upper

    def of_chance(self, quantity: Quantity, confidence_level: float) -> tuple[Any, Any]:
        def cumulative_hazard(model: RepairModel) -> Array:
            chance = np.asarray(quantity(model), float)
            return -np.log1p(-chance.clip(LEAST_CHANCE, GREATEST_CHANCE))

        lower, upper = self.of_positive(cumulative_hazard, confidence_level)
        return -np.expm1(-lower), -np.expm1(-upper)

    def of_quantile(self, share: float, at: At, confidence_level: float) -> tuple[float, float]:
        """Where the band around the curve reaches `share`, on either side of the estimate."""
        log_times = np.log(self.model.quantile(share, at)) + np.r_[-np.flip(LOG_OFFSETS), 0, LOG_OFFSETS]
        band_low, band_high = self.of_chance(lambda model: model.probability(np.exp(log_times), at), confidence_level)
        earlier = slice(None, len(LOG_OFFSETS) + 1)
        later = slice(len(LOG_OFFSETS), None)
        # An edge of the band may turn back far from the estimate. Made monotone, it gives the nearest crossing.
        high_edge = np.flip(np.minimum.accumulate(np.flip(band_high[earlier])))
        low_edge = np.maximum.accumulate(band_low[later])
        log_lower = np.interp(share, high_edge, log_times[earlier], left=-np.inf)
        log_upper = np.interp(share, low_edge, log_times[later], right=np.inf)
        return float(np.exp(log_lower)), float(np.exp(log_upper))

    def of_parameters(self, confidence_level: float) -> pd.DataFrame:
        def linked(model: RepairModel) -> Array:
            return np.array([parameter.linked() for parameter in named_parameters(model, self.problem).values()])

        parameters = named_parameters(self.model, self.problem)
        with np.errstate(all="ignore"):
            limits = self._delta_limits(linked, confidence_level).T
            rows = [parameter.unlinked(pair) for parameter, pair in zip(parameters.values(), limits, strict=True)]
        table = pd.DataFrame(rows, index=list(parameters), columns=["lower", "upper"])
        if self.problem.threshold_limit:
            table.loc["threshold"] = threshold_interval(self.optimum, confidence_level)
        if self.problem.frailty:
            table.loc["frailty_variance"] = self.of_variance(confidence_level)
        return table

    def of_variance(self, confidence_level: float) -> tuple[float, float]:
        if confidence_level not in self._variance_intervals:
            self._variance_intervals[confidence_level] = variance_interval(self.optimum, confidence_level)
        return self._variance_intervals[confidence_level]

    @cached_property
    def _nearby_models(self) -> list[tuple[RepairModel, float]]:
        """Models a little way off in independent directions, each with that distance in standard errors."""

        def upper_variance() -> float:
            _, upper = self.of_variance(CONFIDENCE)
            return upper

        return [
            (self.problem.model(self.optimum.layout, self.optimum.point + step.offset), step.length)
            for step in independent_steps(self.optimum, upper_variance)
        ]

    def _delta_limits(self, quantity: Quantity, confidence_level: float) -> Array:
        """The lower and upper limits along the first axis, for a quantity that is about normal."""
        require_confidence_level(confidence_level)
        centre = quantity(self.model)
        error = np.sqrt(sum(((quantity(model) - centre) / distance) ** 2 for model, distance in self._nearby_models))
        width = np.nan_to_num(critical_value(self.optimum, confidence_level) * error, nan=np.inf)
        return np.array([np.where(np.isfinite(centre), centre - width, -np.inf), centre + width])
