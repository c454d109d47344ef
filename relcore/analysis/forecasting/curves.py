"""Any hazard as a table, so that one simulation serves all the competing models at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from scipy.special import exprel

from relcore.analysis.advice.fits import Fit
from relcore.core.arrays import Array

STEP = 0.05
LOG_AGES = STEP * np.arange(-190, 61)
"""Of the age over the oldest on record, from under a ten-thousandth to twenty times. Beyond, the lines run on."""

LARGEST_LOG = 200.0
LEAST_RISE = 1e-7
"""Wild draws are kept within what can be computed, and every curve rises, so that it can be inverted."""

_ROW_SPACING = 4 * LARGEST_LOG
_LEAST = 1e-300


@dataclass(frozen=True, eq=False)
class Curves:
    """Cumulative hazards, one to a row, in straight pieces on log scales. A power law is thus exact."""

    table: Array
    oldest_age: float

    @classmethod
    def of(cls, fit: Fit, points: Array, oldest_age: float) -> Self:
        """Beyond the ages that the fit has seen, no curve is let grow steeper than it is there."""
        likelihood = fit.likelihood
        values = likelihood.hazard.cumulative(likelihood.of_hazard(points), oldest_age * np.exp(LOG_AGES))
        logs = np.log(np.nan_to_num(values, nan=np.inf).clip(_LEAST)).clip(-LARGEST_LOG, LARGEST_LOG)
        rises = np.diff(logs)
        edge = _edge(fit, oldest_age)
        rises[:, edge:] = np.minimum(rises[:, edge:], rises[:, edge - 1, None])
        return cls(_accumulated(logs[:, :1], rises), oldest_age)

    @classmethod
    def stacked(cls, parts: Sequence[Self]) -> Self:
        return cls(np.vstack([part.table for part in parts]), parts[0].oldest_age)

    def levelling_off(self, fit: Fit, ceilings: Array) -> "Curves":
        """Beyond the ages that the fit has seen, each row's log rate rises ever more slowly, by its ceiling at most."""
        edge = _edge(fit, self.oldest_age)
        log_steps = self.table[:, 1:] + np.log(-np.expm1(-np.diff(self.table)))
        log_rates = log_steps - LOG_AGES[1:]
        rise = (log_rates[:, edge:] - log_rates[:, edge - 1, None]).clip(0)
        damped = rise * exprel(-rise / ceilings[:, None])
        log_steps[:, edge:] -= rise - damped
        logs = np.logaddexp.accumulate(np.hstack([self.table[:, :1], log_steps]), axis=1)
        return Curves(_accumulated(logs[:, :1], np.diff(logs)), self.oldest_age)

    def of_unknown_age(self) -> "Curves":
        """For a part met at a random moment in a long run of renewals: the hazard of the life that it has left."""
        hazard = np.exp(self.table)
        ages = np.exp(LOG_AGES)
        log_alive = np.log(np.diff(ages)) - hazard[:, :-1] + np.log(exprel(-np.diff(hazard)))
        # Beyond the table the hazard is taken as level.
        log_beyond = np.log(ages[-1] - ages[-2]) - hazard[:, -1:] - np.log(np.diff(hazard[:, -2:]))
        log_left = np.logaddexp.accumulate(np.hstack([log_alive, log_beyond])[:, ::-1], axis=1)[:, ::-1]
        log_mean = np.logaddexp(log_left[:, :1], LOG_AGES[0] - hazard[:, :1])
        logs = np.log(np.fmax(log_mean - log_left, _LEAST)).clip(-LARGEST_LOG, LARGEST_LOG)
        return Curves(_accumulated(logs[:, :1], np.diff(logs)), self.oldest_age)

    def cumulative(self, row: Array, age: Array) -> Array:
        place = (np.log(np.maximum(age / self.oldest_age, _LEAST)) - LOG_AGES[0]) / STEP
        left = place.astype(int).clip(0, len(LOG_AGES) - 2)
        cell = row * len(LOG_AGES) + left
        low = self.table.take(cell)
        return np.exp(np.minimum(low + (place - left) * (self.table.take(cell + 1) - low), 2 * LARGEST_LOG))

    def age_at(self, row: Array, cumulative: Array) -> Array:
        log_value = np.log(cumulative)
        found = np.searchsorted(self._in_order, log_value + _ROW_SPACING * row) - 1
        left = (found - row * len(LOG_AGES)).clip(0, len(LOG_AGES) - 2)
        cell = row * len(LOG_AGES) + left
        low = self.table.take(cell)
        place = left + (log_value - low) / (self.table.take(cell + 1) - low)
        return self.oldest_age * np.exp(LOG_AGES[0] + STEP * place)

    @cached_property
    def _in_order(self) -> Array:
        """All the rows end to end, each lifted above the last, so that one search serves them all."""
        return (self.table + _ROW_SPACING * np.arange(len(self.table))[:, None]).ravel()


def _edge(fit: Fit, oldest_age: float) -> int:
    """The place in `LOG_AGES` at which the ages that the fit has seen end."""
    last_seen = np.log(fit.virtual(fit.spells.end).max() / oldest_age)
    return int(np.clip(np.searchsorted(LOG_AGES, last_seen), 1, len(LOG_AGES) - 1))


def _accumulated(first: Array, rises: Array) -> Array:
    return np.cumsum(np.hstack([first, rises.clip(LEAST_RISE)]), axis=1)
