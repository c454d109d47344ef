"""What the distributions of two Weibulls share. Each part has two working parameters, and any weight comes last."""

from abc import abstractmethod

import numpy as np

from relcore.core.arrays import Array
from relcore.life.distributions.base import WEIBULL_SPREAD, Extension, log_scale_of, point_of, shape_of
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.roots import crossing
from relcore.life.sample import Sample

FEWEST_FAILURES = 2.5
"""A part that explains fewer failures than this sits on one or two lives that happen to lie together."""

STEEPEST = 200
"""A part with a higher shape is a spike on tied lives, where the likelihood has no bound."""

STEEPEST_START = 40
QUANTILES = 40
"""The starts are made from slices of so many quantiles of the ages at failure."""

PRECISION = 1e-12
"""Of a quantile's cumulative hazard. It has to bear a numerical derivative."""


class TwoParts(Extension):
    can_hold_shape = False

    @abstractmethod
    def share_of_first(self, points: Array, log_age: Array) -> Array:
        """The chance that a failure at this age came from the first part."""

    @abstractmethod
    def bracket(self, points: Array, cumulative: Array) -> tuple[Array, Array]:
        """Log ages on either side of that at which the cumulative hazard has this value."""

    def log_age_at(self, points: Array, cumulative: Array) -> Array:
        low, high = self.bracket(points, cumulative)
        row = np.arange(len(points)).repeat(low.shape[1])
        wanted = np.log(np.broadcast_to(cumulative, low.shape)).ravel()

        def excess(log_age: Array, which: Array) -> Array:
            return np.log(self.cumulative(points[row[which]], log_age[:, None]).value[:, 0]) - wanted[which]

        at_low = excess(low.ravel(), np.arange(low.size))
        found = crossing(
            excess, low=low.ravel(), high=high.ravel(), at_low=at_low, first=high.ravel(), tolerance=PRECISION
        )
        return found.reshape(low.shape)

    def landmarks(self, points: Array) -> Array:
        return np.hstack([WEIBULL.landmarks(part) for part in parts_of(points)])

    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        return {
            f"{name}_{number}": value
            for number, part in enumerate(parts_of(points), start=1)
            for name, value in WEIBULL.estimates(part, reference).items()
        }

    def plain_estimates(self, shape: float, scale: float) -> dict[str, float]:
        return {"shape_1": shape, "scale_1": scale, "shape_2": np.nan, "scale_2": np.inf}

    def is_proper(self, points: Array, sample: Sample) -> Array:
        log_ages = sample.log_ages(sample.rough_ages[sample.failed])
        of_first = self.share_of_first(points, log_ages) @ sample.count[sample.failed]
        steepest = np.maximum(*map(shape_of, parts_of(points)))[:, 0]
        return (np.minimum(of_first, sample.failures - of_first) >= FEWEST_FAILURES) & (steepest < STEEPEST)

    def tidied(self, point: Array) -> Array:
        """By rising scale."""
        first, second = parts_of(point)
        if log_scale_of(first) <= log_scale_of(second):
            return point
        return np.concatenate([second, first, -point[4:]])


def parts_of(points: Array) -> tuple[Array, Array]:
    return points[..., :2], points[..., 2:4]


def start_shape(log_ages: Array) -> float:
    return float(WEIBULL_SPREAD / max(log_ages.std(), WEIBULL_SPREAD / STEEPEST_START))


def part_through(shape: float, log_age: float, cumulative: float) -> Array:
    """The Weibull of this shape that has this cumulative hazard at this age."""
    return point_of(shape, log_age - np.log(cumulative) / shape)


def plain_cumulative(weibull: Array, log_age: float) -> float:
    return WEIBULL.cumulative(weibull[None], np.array([log_age])).value.item()
