"""The baseline: a mixture of Weibull repair processes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError

LARGEST_LOG_FACTOR = 300  # Two factors of e^300 can be multiplied without overflow.
LARGEST_LOG_SCALE = 600  # This leaves room below the largest float, which is about e^709.
LARGEST_LOG_DRAW = 690  # A simulated duration must stay finite.
BISECTIONS = 50  # Enough to narrow a bracket to the precision of a float.
WEIGHT_TOLERANCE = 1e-6  # Weights that are typed in may be rounded.


class Processes(NamedTuple):
    """The parameters of Weibull processes, as arrays of one shape."""

    weights: Array
    shapes: Array
    log_scales: Array


class MixtureAtTimes:
    """A mixture evaluated at log times. Processes lie along the last axis but one, and times along the last.

    With u = (t / scale)^shape, H₀ = -ln Σ weight · exp(-u). It is taken about the smallest u, which keeps its digits
    in both tails.
    """

    def __init__(self, processes: Processes, log_times: Array) -> None:
        self.weights = processes.weights
        self.shapes = processes.shapes
        self.log_u = (self.shapes * (log_times - processes.log_scales)).clip(-LARGEST_LOG_FACTOR, LARGEST_LOG_FACTOR)
        self.u = np.exp(self.log_u)
        least = self.u.min(axis=-2, keepdims=True)
        drops = self.weights * np.expm1(least - self.u)
        total_drop = drops.sum(axis=-2, keepdims=True)
        self.cumulative = least - np.log1p(total_drop)
        """H₀."""
        self.share_of_open = (self.weights + drops) / (1 + total_drop)
        """Each process's share of the repairs not yet done."""
        self.slopes = self.share_of_open * self.shapes * self.u
        """Each process's part of `slope`."""
        self.slope = self.slopes.sum(axis=-2, keepdims=True)
        """dH₀ / d ln t."""


@dataclass(frozen=True)
class WeibullMixture:
    """Repair times that come from several Weibull processes, such as quick fixes and long jobs.

    The share of repairs not done by t is S₀(t) = Σ weight · exp(-((t - threshold) / scale)^shape).

    Attributes
    ----------
    weights : sequence of float
        Each process's share of the repairs. They add up to 1.
    shapes : sequence of float
        Each process's Weibull shape.
    scales : sequence of float
        Each process's Weibull scale, in the unit of the repair times.
    threshold : float
        The shortest possible repair, in the same unit.

    Examples
    --------
    >>> mixture = rc.WeibullMixture([0.43, 0.57], [4.189, 0.982], [6.249, 21.166])
    >>> [round(mean, 2) for mean in mixture.means]
    [5.68, 21.33]
    """

    weights: Sequence[float]
    shapes: Sequence[float]
    scales: Sequence[float]
    threshold: float = 0.0

    def __post_init__(self) -> None:
        for name in ("weights", "shapes", "scales"):
            values = np.atleast_1d(np.asarray(getattr(self, name), float))
            one_for_each = 0 < len(values) == np.size(self.weights)
            if not (one_for_each and np.all((values > 0) & (values < np.inf))):
                raise RelcoreError(f"The {name} are {values.tolist()}. Give one number above 0 for each process.")
            object.__setattr__(self, name, tuple(values.tolist()))
        if not math.isclose(sum(self.weights), 1, abs_tol=WEIGHT_TOLERANCE):
            raise RelcoreError(f"The weights add up to {sum(self.weights):g}. Give shares that add up to 1.")
        if not 0 <= self.threshold < math.inf:
            raise RelcoreError(f"The threshold is {self.threshold!r}. Give a time from 0 up.")

    @property
    def means(self) -> tuple[float, ...]:
        """Each process's own mean, with no covariate and no frailty: the MTTR column of Zaki and others."""
        means = self.threshold + np.array(self.scales) * gamma(1 + 1 / np.array(self.shapes))
        return tuple(means.tolist())

    @cached_property
    def _processes(self) -> Processes:
        """As columns, which broadcast against a row of times."""
        weights, shapes, scales = np.array([self.weights, self.shapes, self.scales])[..., None]
        return Processes(weights / weights.sum(), shapes, np.log(scales))

    def _at(self, times: Array) -> MixtureAtTimes:
        with np.errstate(divide="ignore"):
            return MixtureAtTimes(self._processes, np.log(np.maximum(times - self.threshold, 0)))

    def _cumulative(self, times: Array) -> Array:
        return np.where(times > self.threshold, self._at(times).cumulative[0], 0)

    def _rate(self, times: Array) -> Array:
        since = times - self.threshold
        return np.where(since > 0, self._at(times).slope[0] / np.where(since > 0, since, 1), 0)

    def _process_log_times(self, log_cumulative: Array) -> Array:
        """The log time past the threshold at which each process alone reaches ln H₀. The mixture's lies among them."""
        return self._processes.log_scales + log_cumulative / self._processes.shapes

    def _time_at(self, log_cumulative: Array) -> Array:
        """The time at which the mixture reaches each ln H₀, by bisection."""
        bounds = self._process_log_times(log_cumulative)
        low = bounds.min(axis=0)
        high = bounds.max(axis=0)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            past = np.log(MixtureAtTimes(self._processes, middle).cumulative[0]) > log_cumulative
            low = np.where(past, low, middle)
            high = np.where(past, middle, high)
        return self.threshold + np.exp(high.clip(max=LARGEST_LOG_DRAW))
