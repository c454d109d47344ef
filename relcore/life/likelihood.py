"""The log-likelihood of lives of every kind, for many points at once.

An exact life adds ln h(t) - H(t), and a survivor -H(t). A failure within (a, b] adds -H(a) + ln(1 - exp(H(a) - H(b))).
Late entry adds H(entry).
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from relcore.core.arrays import Array, blocks, keys
from relcore.core.newton import Derivatives
from relcore.life.distributions.base import Curve
from relcore.life.sample import Sample, merged

HESSIAN_STEP = 1e-6
"""The Hessian is a forward difference of the exact gradient. It steers the search, and does not move the maximum."""


class Hazards(Protocol):
    """The part of a `Distribution` that a likelihood needs."""

    def cumulative(self, points: Array, log_age: Array) -> Curve: ...

    def log_hazard(self, points: Array, log_age: Array) -> Curve: ...


class Likelihood:
    """Its points leave out a shape that is held. Call its methods with NumPy's floating-point warnings off."""

    def __init__(self, hazards: Hazards, sample: Sample, *, reference: float, shape: float | None = None) -> None:
        self.hazards = hazards
        self.shape = shape
        exact_ages, self._exact_counts = merged(sample.lower[sample.exact], sample.count[sample.exact])
        self._exact_log_ages = np.log(exact_ages / reference)
        self._constant = -self._exact_counts @ np.log(exact_ages)  # From hazards per log age to hazards per age.

        within = sample.failed & ~sample.exact
        spans, counts = merged(keys(sample.lower[within], sample.upper[within]), sample.count[within])
        from_new_last = np.argsort(spans.real == 0, kind="stable")
        spans = spans[from_new_last]
        self._span_counts = counts[from_new_last]
        starts = spans.real[spans.real > 0]

        reached = ~within & (sample.lower > 0)
        late = sample.entry > 0
        ages, survived = merged(
            np.concatenate([sample.lower[reached], sample.entry[late]]),
            np.concatenate([sample.count[reached], -sample.count[late]]),
        )
        # H is needed at the ends of the intervals, at their starts above 0, and at all other ages, in this order.
        self._log_ages = np.log(np.concatenate([spans.imag, starts, ages]) / reference)
        self._ends = slice(len(spans))
        self._with_start = slice(len(starts))
        self._starts = slice(len(spans), len(spans) + len(starts))
        self._survived = slice(len(spans), None)
        self._survivors = np.concatenate([self._span_counts[self._with_start], survived])

    def completed(self, points: Array) -> Array:
        """The points with any held shape put back."""
        if self.shape is None:
            return points
        return np.column_stack([np.full(len(points), np.log(self.shape)), points])

    def free(self, points: Array) -> Array:
        """The reverse."""
        return points if self.shape is None else points[..., 1:]

    def values(self, points: Array) -> Array:
        """It is minus infinity where it cannot be worked out."""
        values = np.concatenate([self._evaluate(points[rows])[0] for rows in self._blocks(points)])
        return np.where(values < np.inf, values, -np.inf)

    def derivatives(self, points: Array, _problems: Array | None = None) -> Derivatives:
        """The objective that `maximise` takes."""
        count, size = points.shape
        nearby = (points[:, None] + HESSIAN_STEP * np.eye(size + 1, size, -1)).reshape(-1, size)
        values = np.empty(len(nearby))
        gradients = np.empty(nearby.shape)
        for rows in self._blocks(nearby):
            values[rows], gradient = self._evaluate(nearby[rows])
            gradients[rows] = self.free(gradient())
        by_point = gradients.reshape(count, size + 1, size)
        hessians = (by_point[:, 1:] - by_point[:, :1]) / HESSIAN_STEP
        return values[:: size + 1], by_point[:, 0], (hessians + hessians.transpose(0, 2, 1)) / 2

    def _blocks(self, points: Array) -> list[slice]:
        arrays_in_use = 6
        return list(blocks(len(points), arrays_in_use * len(self._log_ages)))

    def _evaluate(self, points: Array) -> tuple[Array, Callable[[], Array]]:
        """The values, and their gradients on demand."""
        points = self.completed(points)
        cumulative = self.hazards.cumulative(points, self._log_ages)
        values = self._constant - cumulative.value[:, self._survived] @ self._survivors
        if len(self._span_counts):
            within = cumulative.value[:, self._ends].copy()
            within[:, self._with_start] -= cumulative.value[:, self._starts]
            chances = -np.expm1(-within)
            values += np.log(chances) @ self._span_counts
        if len(self._exact_counts):
            log_hazard = self.hazards.log_hazard(points, self._exact_log_ages)
            values += log_hazard.value @ self._exact_counts

        def gradient() -> Array:
            weights = np.empty(cumulative.value.shape)
            weights[:, self._survived] = -self._survivors
            if len(self._span_counts):
                weights[:, self._ends] = self._span_counts * (1 / chances - 1)
                weights[:, self._starts] -= weights[:, self._with_start]
            result = cumulative.gradient(weights)
            if len(self._exact_counts):
                result += log_hazard.gradient(self._exact_counts)
            return result

        return values, gradient
