"""The life of a new part, in years, as its cumulative hazard."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import log_ndtr

_LOG_AGES = np.linspace(-25, 12, 7401)


@dataclass(frozen=True)
class Life:
    cumulative: Callable[[np.ndarray], np.ndarray]

    def survival(self, age: np.ndarray) -> np.ndarray:
        return np.exp(-self.cumulative(age))

    def age_at(self, cumulative: ArrayLike) -> np.ndarray:
        return np.exp(np.interp(np.log(cumulative), self._log_cumulative, _LOG_AGES))

    def mean_until(self, age: float) -> float:
        """The mean time in service of a part that is taken out at this age."""
        ages = np.exp(_LOG_AGES)
        alive = self.survival(ages) * ages
        so_far = (np.cumsum(alive) - alive / 2) * (_LOG_AGES[1] - _LOG_AGES[0])
        return float(np.interp(age, ages, so_far))

    @cached_property
    def _log_cumulative(self) -> np.ndarray:
        return np.log(self.cumulative(np.exp(_LOG_AGES)).clip(1e-300))


def weibull(shape: float, scale: float) -> Life:
    return Life(lambda age: (age / scale) ** shape)


def lognormal(median: float, spread: float) -> Life:
    return Life(lambda age: -log_ndtr(-np.log(np.maximum(age, 1e-300) / median) / spread))


def competing(first: Life, second: Life) -> Life:
    return Life(lambda age: first.cumulative(age) + second.cumulative(age))


def mixture(weak_share: float, weak: Life, sound: Life) -> Life:
    def cumulative(age: np.ndarray) -> np.ndarray:
        weak_left = np.log(weak_share) - weak.cumulative(age)
        sound_left = np.log1p(-weak_share) - sound.cumulative(age)
        return np.maximum(-np.logaddexp(weak_left, sound_left), 0)

    return Life(cumulative)
