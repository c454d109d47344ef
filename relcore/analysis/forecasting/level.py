"""The level of the failure rate, which may drift, and may scatter from one stretch of time to the next.

A gamma-Poisson filter (after Harvey and Fernandes, 1989) forecasts each stretch from those before it. How much the
level drifts and scatters is weighed by how well that forecasts the past.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.special import gammaln, logsumexp, softmax, xlogy

from relcore.core.arrays import Array

STRETCHES = 24
"""The records are cut into so many of equal length."""

DRIFTS = {0.0: 0.5, 0.2: 0.2, 0.4: 0.14, 0.8: 0.1, 1.6: 0.05, 3.2: 0.01}
"""The spread of the log level's random walk over the whole length of the records, and the prior chance of each."""

SCATTERS = {0.0: 0.6, 0.1: 0.15, 0.2: 0.12, 0.4: 0.09, 0.8: 0.04}
"""The same for the spread of one stretch about the level."""

WARM_UP = 6
ODD_START = 2.0
"""A log often starts thinly. So its first stretches have no say in how much the present level drifts, and none in the
level itself if their share of the failures is off by so many standard errors."""

JEFFREYS = 0.5
"""The shape of the level's gamma before any records."""

LARGEST_SWING = 3.0
"""A future's log level stays within this of the present one, which is a factor of 20."""

_LEAST_EXPECTED = 1e-9
_DRIFT = np.repeat(list(DRIFTS), len(SCATTERS)) ** 2 / STRETCHES
_SCATTER = np.tile(list(SCATTERS), len(DRIFTS)) ** 2
_LOG_PRIOR = np.log(np.outer(list(DRIFTS.values()), list(SCATTERS.values())).ravel())


@dataclass(frozen=True, eq=False)
class Level:
    """The present level is gamma, with this `mean` and `shape`. Each array has an element for each draw."""

    mean: Array
    shape: Array
    drift: Array
    scatter: Array
    """Both are variances of the log level, for one stretch."""

    @classmethod
    def of(cls, seen: Array, expected: Array, *, kind: Array, rng: np.random.Generator) -> Self:
        """`expected` is by draw and stretch. Draws of one `kind` share a model, and so the weights of the drifts."""
        choice = np.zeros(len(expected), int)
        if len(seen) > 1:
            kinds = np.unique(kind)
            typical = np.array([expected[kind == each].mean(axis=0) for each in kinds])
            scores = _scores(seen[WARM_UP:], typical[:, WARM_UP:])
            for each, weights in zip(kinds, softmax(scores + _LOG_PRIOR, axis=1), strict=True):
                choice[kind == each] = in_proportion(weights, int(np.sum(kind == each)), rng)
            if _starts_oddly(seen, expected.mean(axis=0)):
                seen = seen[WARM_UP:]
                expected = expected[:, WARM_UP:]
        mean, shape, _ = _follow(seen, expected, drift=_DRIFT[choice], scatter=_SCATTER[choice])
        return cls(mean=mean, shape=shape, drift=_DRIFT[choice], scatter=_SCATTER[choice])

    def paths(self, draw: Array, shocks: Array, rng: np.random.Generator) -> Array:
        """By future and coming stretch. `shocks` are two such arrays of normals, for the drift and the scatter."""
        present = self.mean[draw] * rng.gamma(self.shape[draw]) / self.shape[draw]
        # The past says nothing of a drift that goes on for longer than it did.
        walk = np.cumsum(shocks[0] * (np.arange(shocks.shape[2]) < STRETCHES), axis=1)
        swing = np.sqrt(self.drift[draw, None]) * walk
        swing += np.sqrt(self.scatter[draw, None]) * shocks[1] - self.scatter[draw, None] / 2
        return present[:, None] * np.exp(swing.clip(-LARGEST_SWING, LARGEST_SWING))


def gain_from_level(seen: Array, expected: Array) -> Array:
    """For each row of `expected`, how much better it forecasts the past if the level may move, in log-likelihood."""
    if len(seen) == 1:
        return np.zeros(len(expected))
    scores = _scores(seen, expected)
    return logsumexp(scores + _LOG_PRIOR, axis=1) - scores[:, 0]


def in_proportion(weights: Array, count: int, rng: np.random.Generator) -> Array:
    """So many picks in a random order, with each place picked as nearly in proportion to its weight as can be."""
    points = (rng.permutation(count) + rng.random()) / count
    return np.searchsorted(np.cumsum(weights) / np.sum(weights), points).clip(max=len(weights) - 1)


def _starts_oddly(seen: Array, expected: Array) -> bool:
    share = expected[:WARM_UP].sum() / expected.sum()
    excess = seen[:WARM_UP].sum() - share * seen.sum()
    return bool(excess**2 > ODD_START**2 * seen.sum() * share * (1 - share))


def _scores(seen: Array, expected: Array) -> Array:
    """By row of `expected` and by pair of drift and scatter."""
    return _follow(seen, expected[:, None], drift=_DRIFT, scatter=_SCATTER)[2]


def _follow(seen: Array, expected: Array, *, drift: Array, scatter: Array) -> tuple[Array, Array, Array]:
    """The level's last mean and shape, and the log chance of all the counts, less terms in the counts alone."""
    mean = np.ones(np.broadcast_shapes(expected.shape[:-1], drift.shape))
    shape = JEFFREYS * mean
    score = np.zeros_like(mean)
    for failures, at_level_1 in zip(seen, np.moveaxis(expected.clip(_LEAST_EXPECTED), -1, 0), strict=True):
        shape = 1 / (1 / shape + drift)
        forecast = mean * at_level_1
        spread = 1 / (1 / shape + scatter)
        score += gammaln(spread + failures) - gammaln(spread) - spread * np.log1p(forecast / spread)
        score += xlogy(failures, forecast / (spread + forecast))
        # A stretch that scatters tells less of the level.
        weight = 1 / (1 + scatter * forecast)
        mean = (shape + weight * failures) / (shape / mean + weight * at_level_1)
        shape = shape + weight * failures
    return mean, shape, score
