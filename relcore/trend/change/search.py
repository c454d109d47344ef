"""The search for the moment at which the rate changed, and what luck alone would have found."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, chdtri, xlogy

from relcore.core.arrays import Array, Seed
from relcore.core.errors import RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.trend.change.history import History

CANDIDATES = 200
EDGE_SHARE = 0.05
"""So many moments are tried, evenly spread over the exposure, but none within this share of either end."""

SIMULATIONS = 999

MOMENT_MARGIN = 7.35
"""The moments whose statistic is within this of the best form a 95% set for the true one (Siegmund 1988)."""


@dataclass(frozen=True)
class Search:
    """The likelihood-ratio statistic of a step at each moment, and the largest in each sample with no step."""

    moments: Array
    statistics: Array
    largest_by_luck: Array

    @property
    def best(self) -> float:
        return float(self.moments[self.statistics.argmax()])

    @property
    def significance(self) -> float:
        """The level that a test of one known moment must reach for the search to be wrong only 5% of the time."""
        rank = int(SIGNIFICANCE * (SIMULATIONS + 1)) - 1
        return float(chdtrc(1, np.sort(self.largest_by_luck)[-rank]))

    def allowed_for(self, pvalue: float) -> float:
        """The p-value of the search, from that which the best moment would have if it had been known."""
        as_large = (self.largest_by_luck >= chdtri(1, pvalue)).sum()
        return float(max((as_large + 1) / (SIMULATIONS + 1), pvalue))

    def likely_moments(self, factor: float) -> tuple[float, float]:
        """`factor` is the scatter, as a multiple of Poisson's."""
        likely = self.moments[self.statistics >= self.statistics.max() - MOMENT_MARGIN * factor]
        return float(likely.min()), float(likely.max())


def search(history: History, rng: Seed) -> Search:
    moments = np.unique(history.moments_at(np.linspace(EDGE_SHARE, 1 - EDGE_SHARE, CANDIDATES) * history.exposure))
    shares = history.exposure_before(moments) / history.exposure
    moments = moments[shares > 0]
    shares = shares[shares > 0]
    if not len(moments):
        raise RelcoreError("The records are too short to look for a change in. Give its date.")
    total = len(history.time)
    samples = np.random.default_rng(rng).multinomial(total, np.diff(shares, prepend=0, append=1), SIMULATIONS)
    return Search(
        moments=moments,
        statistics=step_statistic(history.failures_before(moments), total, shares),
        largest_by_luck=step_statistic(samples.cumsum(axis=1)[:, :-1], total, shares).max(axis=1),
    )


def step_statistic(before: Array, total: int, share: Array) -> Array:
    """Twice the log-likelihood that two rates gain over one, with this share of the exposure before the step."""
    counts = np.arange(total + 1)
    at_best = xlogy(counts, counts / total)  # Worked out once for each count, as the simulations repeat them.
    at_best += at_best[::-1].copy()
    return 2 * (at_best[before] - before * np.log(share) - (total - before) * np.log1p(-share))
