"""The baseline: a mixture of Weibull repair processes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import gamma

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError


class Terms:
    """A mixture at log times. Processes lie along the last axis but one, and times along the last.

    H₀ = -ln Σ weight · exp(-u) is taken about the smallest u, which keeps its digits in both tails.
    """

    def __init__(self, weights: Array, shapes: Array, log_scales: Array, logs: Array) -> None:
        self.weights, self.shapes = weights, shapes
        self.powers = (shapes * (logs - log_scales)).clip(-300, 300)
        self.u = np.exp(self.powers)
        least = self.u.min(axis=-2, keepdims=True)
        drop = weights * np.expm1(least - self.u)
        lost = drop.sum(axis=-2, keepdims=True)
        self.cumulative = least - np.log1p(lost)
        self.waiting = (weights + drop) / (1 + lost)
        """Each process's share of the repairs not yet done."""
        self.slopes = self.waiting * shapes * self.u
        self.slope = self.slopes.sum(axis=-2, keepdims=True)
        """dH₀ / d ln t."""


@dataclass(frozen=True)
class WeibullMixture:
    """S₀(t) = Σ weight · exp(-((t - threshold) / scale)^shape). The weights add up to 1."""

    weights: Sequence[float]
    shapes: Sequence[float]
    scales: Sequence[float]
    threshold: float = 0.0

    def __post_init__(self) -> None:
        for name in ("weights", "shapes", "scales"):
            values = np.atleast_1d(np.asarray(getattr(self, name), float))
            if len(values) != np.size(self.weights) or not (len(values) and np.all((values > 0) & (values < np.inf))):
                raise RelcoreError(f"The {name} are {values.tolist()}. Give one number above 0 for each process.")
            object.__setattr__(self, name, tuple(values.tolist()))
        if not math.isclose(sum(self.weights), 1, abs_tol=1e-6):
            raise RelcoreError(f"The weights add up to {sum(self.weights):g}. Give shares that add up to 1.")
        if not 0 <= self.threshold < math.inf:
            raise RelcoreError(f"The threshold is {self.threshold!r}. Give a time from 0 up.")

    @property
    def means(self) -> tuple[float, ...]:
        """Each process's own mean, with no covariate and no frailty: the paper's MTTR column."""
        return tuple((self.threshold + np.array(self.scales) * gamma(1 + 1 / np.array(self.shapes))).tolist())

    @cached_property
    def _columns(self) -> tuple[Array, Array, Array]:
        weights, shapes, scales = np.array([self.weights, self.shapes, self.scales])[..., None]
        return weights / weights.sum(), shapes, np.log(scales)

    def _terms(self, times: Array) -> Terms:
        with np.errstate(divide="ignore"):
            return Terms(*self._columns, np.log(np.maximum(times - self.threshold, 0)))

    def _cumulative(self, times: Array) -> Array:
        return np.where(times > self.threshold, self._terms(times).cumulative[0], 0)

    def _rate(self, times: Array) -> Array:
        since = times - self.threshold
        return np.where(since > 0, self._terms(times).slope[0] / np.where(since > 0, since, 1), 0)

    def _landmarks(self, log_cumulative: Array) -> Array:
        """Log times past the threshold at which each process alone gets this far. The mixture lies among them."""
        _, shapes, log_scales = self._columns
        return log_scales + log_cumulative / shapes

    def _time_at(self, log_cumulative: Array) -> Array:
        landmarks = self._landmarks(log_cumulative)
        low, high = landmarks.min(axis=0), landmarks.max(axis=0)
        for _ in range(50):
            middle = (low + high) / 2
            past = np.log(Terms(*self._columns, middle).cumulative[0]) > log_cumulative
            low, high = np.where(past, low, middle), np.where(past, middle, high)
        return self.threshold + np.exp(high.clip(max=690))
