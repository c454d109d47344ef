"""The life distributions and the NHPP forms under one interface. `points` has a row for each set of parameters."""

from dataclasses import dataclass

import numpy as np

from relcore.core.arrays import Array
from relcore.life.distributions import DISTRIBUTIONS
from relcore.life.distributions.base import Extension, Simple, log_scale_of, shape_of
from relcore.life.sample import Sample
from relcore.life.search import solve
from relcore.life.solution import Outcome
from relcore.nhpp.forms import FORMS, AgeScale, Form
from relcore.nhpp.forms.base import form_at

SAME_HAZARD = {"power_law": "weibull", "exponential": "constant"}
"""These names differ only in what they take a repair to do."""


@dataclass(frozen=True)
class LifeHazard:
    name: str
    typical_age: float

    def cumulative(self, points: Array, age: Array) -> Array:
        return DISTRIBUTIONS[self.name].cumulative(points, np.log(age / self.typical_age)).value

    def log_rate(self, points: Array, age: Array) -> Array:
        return DISTRIBUTIONS[self.name].log_hazard(points, np.log(age / self.typical_age)).value - np.log(age)

    def starts(self, lives: Sample) -> Array:
        """There are none for an extension of the Weibull that has no proper maximum."""
        distribution = DISTRIBUTIONS[self.name]
        if isinstance(distribution, Simple):
            return distribution.start(lives, None)
        assert isinstance(distribution, Extension)
        solution = solve(distribution, lives)
        if solution.outcome is not Outcome.VERIFIED:
            return np.empty((0, distribution.size))
        return solution.point[None]

    def shape_and_scale(self, points: Array) -> tuple[Array, Array]:
        """Those of a Weibull, as columns."""
        return shape_of(points), self.typical_age * np.exp(log_scale_of(points))


@dataclass(frozen=True)
class FormHazard:
    name: str
    ages: AgeScale

    def form(self, points: Array) -> Form:
        return form_at(FORMS[self.name], points, self.ages)

    def cumulative(self, points: Array, age: Array) -> Array:
        return self.form(points).cumulative(age)

    def log_rate(self, points: Array, age: Array) -> Array:
        return self.form(points).log_intensity(age) + np.zeros_like(age)

    def starts(self, lives: Sample) -> Array:
        """Each with the intercept at which the failures seen are expected."""
        points = np.array([(0, *shapes) for shapes in FORMS[self.name].starts], float)
        expected = (self.cumulative(points, lives.rough_ages) - self.cumulative(points, lives.entry)) @ lives.count
        points[:, 0] = np.log(max(lives.failures, 1) / expected)
        return points

    def shape_and_scale(self, points: Array) -> tuple[Array, Array]:
        """Those of a constant rate, as a Weibull."""
        return np.ones((len(points), 1)), 1 / self.cumulative(points, np.ones(1))


Hazard = LifeHazard | FormHazard


def hazard_for(name: str, lives: Sample, time_unit: str) -> Hazard:
    if name in FORMS:
        return FormHazard(name, AgeScale(lives.reference, lives.oldest_age, time_unit))
    return LifeHazard(name, lives.reference)
