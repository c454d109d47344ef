"""A mixture of two Weibulls: each unit is of one kind or the other, such as a weak batch among sound ones."""

import numpy as np
from scipy.special import expit, log_expit, logit

from relcore.core.arrays import Array
from relcore.life.distributions.base import Curve
from relcore.life.distributions.two_parts import (
    QUANTILES,
    TwoParts,
    part_through,
    parts_of,
    plain_cumulative,
    start_shape,
)
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.sample import Sample

SPLITS = (0.15, 0.4, 0.65, 0.88)
"""Some starts give this share of the failures to the first part, and the later ones to the second."""

CLUSTERS = ((0, 0.25), (0.3, 0.7), (0.75, 1))
"""The others lay a narrow part over these shares of the failures, and leave the rest to the plain Weibull."""


class Mixture(TwoParts):
    """The last working parameter is the log odds of the first part."""

    name = "mixture"
    title = "mixture of two Weibulls"
    size = 5

    def cumulative(self, points: Array, log_age: Array) -> Curve:
        first, second = (WEIBULL.cumulative(part, log_age) for part in parts_of(points))
        odds = points[:, 4:]
        failed = -expit(odds) * np.expm1(-first.value) - expit(-odds) * np.expm1(-second.value)
        late = -np.logaddexp(log_expit(odds) - first.value, log_expit(-odds) - second.value)

        def gradient(weights: Array) -> Array:
            of_first = expit(odds - first.value + second.value)
            by_odds = (weights * (expit(odds) - of_first)).sum(axis=-1)
            of_second = expit(first.value - second.value - odds)
            return np.column_stack([first.gradient(weights * of_first), second.gradient(weights * of_second), by_odds])

        return Curve(np.where(failed < 0.5, -np.log1p(-failed), late), gradient)

    def log_hazard(self, points: Array, log_age: Array) -> Curve:
        first, second = (WEIBULL.log_hazard(part, log_age) for part in parts_of(points))
        first_total, second_total = (WEIBULL.cumulative(part, log_age) for part in parts_of(points))
        among_survivors = points[:, 4:] - first_total.value + second_total.value
        among_failures = among_survivors + first.value - second.value

        def gradient(weights: Array) -> Array:
            of_first = weights * expit(among_failures)
            # The difference is taken on the side where both shares are small, which keeps its digits.
            side = np.where(among_survivors > 0, -1, 1)
            by_odds = weights * side * (expit(side * among_failures) - expit(side * among_survivors))
            return np.column_stack(
                [
                    first.gradient(of_first) - first_total.gradient(by_odds),
                    second.gradient(weights - of_first) + second_total.gradient(by_odds),
                    by_odds.sum(axis=-1),
                ]
            )

        value = np.logaddexp(log_expit(among_survivors) + first.value, log_expit(-among_survivors) + second.value)
        return Curve(value, gradient)

    def share_of_first(self, points: Array, log_age: Array) -> Array:
        first, second = (
            WEIBULL.log_hazard(part, log_age).value - WEIBULL.cumulative(part, log_age).value
            for part in parts_of(points)
        )
        return expit(points[:, 4:] + first - second)

    def bracket(self, points: Array, cumulative: Array) -> tuple[Array, Array]:
        first, second = (WEIBULL.log_age_at(part, cumulative) for part in parts_of(points))
        return np.minimum(first, second), np.maximum(first, second)

    def log_mean(self, points: Array) -> Array:
        first, second = map(WEIBULL.log_mean, parts_of(points))
        return np.logaddexp(log_expit(points[:, 4:]) + first, log_expit(-points[:, 4:]) + second)

    def estimates(self, points: Array, reference: float) -> dict[str, Array]:
        weights = {"weight_1": expit(points[:, 4:]), "weight_2": expit(-points[:, 4:])}
        return weights | super().estimates(points, reference)

    def plain_estimates(self, shape: float, scale: float) -> dict[str, float]:
        return {"weight_1": 1.0, "weight_2": 0.0} | super().plain_estimates(shape, scale)

    def starts(self, sample: Sample, weibull: Array) -> Array:
        log_ages = sample.failure_log_ages(QUANTILES)
        failed = -np.expm1(-plain_cumulative(weibull, log_ages[-1]))
        starts = []
        for split in SPLITS:
            early, late = np.split(log_ages, [round(split * QUANTILES)])
            weight = split * failed
            failed_of_late = (failed - weight) / (1 - weight)
            second = part_through(start_shape(late), np.median(late), -np.log1p(-failed_of_late / 2))
            starts.append([*_part_over(early), *second, logit(weight)])
        for low, high in CLUSTERS:
            cluster = log_ages[round(low * QUANTILES) : round(high * QUANTILES)]
            starts.append([*_part_over(cluster), *weibull, logit(0.7 * (high - low) * failed)])
        return np.array(starts)


def _part_over(log_ages: Array) -> Array:
    return part_through(start_shape(log_ages), np.median(log_ages), np.log(2))
