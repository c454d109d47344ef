"""A distribution with values, in the user's unit of age, and the futures of units that follow it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from relcore.core.arrays import Array
from relcore.core.generations import Generation
from relcore.life.distributions.base import Distribution

Model = TypeVar("Model")

NEW = 1e-300
"""Stands for the age 0, whose logarithm would leave the hazard undefined."""


@dataclass(frozen=True, eq=False)
class LifeCurve:
    """One mode's `MeanFunction`. `points` has a row for each draw, and so has every answer."""

    distribution: Distribution
    points: Array
    typical_age: float
    """The reference age of the fit."""
    share: float = 1.0
    """Modes that were fitted as one divide its hazard among them."""

    def cumulative(self, age: Array) -> Array:
        return self.share * self.distribution.cumulative(self.points, np.log(age / self.typical_age)).value

    def log_intensity(self, age: Array) -> Array:
        age = np.maximum(age, NEW * self.typical_age)
        return self.distribution.log_hazard(self.points, np.log(age / self.typical_age)).value + np.log(
            self.share / age
        )

    def age_at(self, cumulative: Array) -> Array:
        return self.typical_age * np.exp(self.distribution.log_age_at(self.points, cumulative / self.share))

    def landmarks(self) -> Array:
        return self.distribution.landmarks(self.points) + np.log(self.typical_age)

    def take(self, rows: Array | slice) -> "LifeCurve":
        return replace(self, points=self.points[rows])


@dataclass(frozen=True)
class LifeUnits(Generic[Model]):
    """A life model's case of `UnitStates`, which policy/process.py describes. A unit's state is its age alone."""

    model: Model
    curves: Sequence[LifeCurve]
    age: Array
    size: Array

    def sampler(self, *, draw: Array, unit: Array, size: Array, generator: np.random.Generator) -> "_Sampler":
        return _Sampler(self.curves, draw, generator)

    def risk(self, period: float) -> tuple[Array, Array]:
        ahead = np.sum([each.cumulative(self.age + period) - each.cumulative(self.age) for each in self.curves], axis=0)
        return -np.expm1(-self.size * ahead), -self.size * np.expm1(-ahead)

    def conditions_as_draws(self) -> tuple[Model, Array]:
        return self.model, np.zeros(len(self.age), int)


@dataclass(frozen=True)
class _Sampler:
    curves: Sequence[LifeCurve]
    draw: Array
    generator: np.random.Generator

    def draw_lives(self, position: Array, age: Array) -> dict[int, Array]:
        failure_ages = {}
        for index, curve in enumerate(self.curves):
            own = curve.take(self.draw[position])
            still_to_come = self.generator.standard_exponential((len(age), 1))
            reached = own.cumulative(age[:, None])
            # A unit that the draw holds to be impossibly old fails at once.
            failure_ages[index] = np.fmax(own.age_at(np.where(reached < np.inf, reached, 0) + still_to_come)[:, 0], age)
        return failure_ages

    def repairs(self, generation: Generation, ages: Array) -> dict[int, Array]:
        return {}

    def draw_counts(self, totals: Array) -> Array:
        return totals
