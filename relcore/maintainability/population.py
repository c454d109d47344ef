"""The distribution of repair times over given rows of conditions: the numerics behind `RepairModel`."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.special import exprel

from relcore.core.arrays import Array
from relcore.maintainability.mixture import LARGEST_LOG_SCALE, WeibullMixture

# The values of ln H₀ at which the mean's integral is cut into panels. They are closest where most repairs end.
PANEL_EDGES = np.r_[np.arange(-30.0, -4, 2), np.arange(-4.0, 5, 0.5), np.arange(5.0, 61, 2)]
BRACKET_EDGES = PANEL_EDGES[::4]  # Fewer will do to bracket a quantile.
GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(8)
LARGEST_LOG_TIME = 700  # The largest float is about e^709.
QUANTILE_TOLERANCE = 1e-12  # The delta method takes small differences of quantiles.


@dataclass(frozen=True)
class Stratum:
    """The rows of conditions that share a baseline, and the factor exp(p·z) of each."""

    baseline: WeibullMixture
    rows: Array
    factors: Array


@dataclass(frozen=True)
class Population:
    """Repairs whose conditions are drawn evenly from the rows of all the strata."""

    strata: list[Stratum]
    frailty_variance: float

    def probability(self, times: Array) -> Array:
        return -np.expm1(self._log_survival(self.strata, times)).mean(axis=0)

    def survival(self, times: Array) -> Array:
        return np.exp(self._log_survival(self.strata, times)).mean(axis=0)

    def density(self, times: Array) -> Array:
        return self.process_densities(times).sum(axis=0)

    def repair_rate(self, times: Array) -> Array:
        return self.density(times) / self.survival(times)

    def process_densities(self, times: Array) -> Array:
        """Each process's part of the density, in a row of its own."""
        parts = []
        for stratum in self.strata:
            weight = stratum.factors @ np.exp((1 + self.frailty_variance) * self._log_survival([stratum], times))
            mixture = stratum.baseline._at(times)
            parts.append(weight * stratum.baseline._rate(times) * mixture.slopes / mixture.slope)
        return np.sum(parts, axis=0) / sum(len(stratum.rows) for stratum in self.strata)

    def quantile(self, share: float) -> float:
        def excess(log_time: float) -> float:
            return float(self.survival(np.exp([log_time]))[0] - (1 - share))

        grid = np.concatenate([each.baseline._process_log_times(BRACKET_EDGES).ravel() for each in self.strata])
        grid = np.unique(np.r_[-LARGEST_LOG_TIME, grid.clip(-LARGEST_LOG_TIME, LARGEST_LOG_TIME), LARGEST_LOG_TIME])
        first_past = int((self.survival(np.exp(grid)) > 1 - share).sum())
        if first_past == len(grid):
            return math.inf
        return math.exp(brentq(excess, grid[first_past - 1], grid[first_past], xtol=QUANTILE_TOLERANCE))

    def mean(self, within: float) -> float:
        means = [self._stratum_mean(stratum, within) for stratum in self.strata]
        return float(np.average(means, weights=[len(stratum.rows) for stratum in self.strata]))

    def _log_survival(self, strata: list[Stratum], times: Array) -> Array:
        """A row for each row of conditions."""
        hazard = np.vstack([stratum.factors[:, None] * stratum.baseline._cumulative(times) for stratum in strata])
        if not self.frailty_variance:
            return -hazard
        return -np.log1p(self.frailty_variance * hazard) / self.frailty_variance

    def _stratum_mean(self, stratum: Stratum, within: float) -> float:
        """The area under the survival curve up to `within`, by Gauss-Legendre panels in log time."""
        baseline = stratum.baseline
        if within <= baseline.threshold:
            return within
        log_end = math.log(within - baseline.threshold)
        edges = baseline._process_log_times(PANEL_EDGES - np.log(np.median(stratum.factors))).ravel()
        edges = np.unique(edges.clip(-LARGEST_LOG_SCALE, min(log_end, LARGEST_LOG_SCALE)))
        half_widths = np.diff(edges)[:, None] / 2
        nodes = (edges[:-1, None] + half_widths * (1 + GAUSS_NODES)).ravel()

        times = np.exp(np.r_[nodes, edges[-1]])
        integrand = times * np.exp(self._log_survival([stratum], baseline.threshold + times)).mean(axis=0)
        head = baseline.threshold + np.exp(edges[0])  # Up to here, next to no repair has ended.
        body = integrand[:-1] @ (half_widths * GAUSS_WEIGHTS).ravel()
        tail = self._tail_area(baseline, height=integrand[-1], log_length=log_end - edges[-1])
        return float(head + body + tail)

    def _tail_area(self, baseline: WeibullMixture, height: float, log_length: float) -> float:
        """The area beyond the last panel, where a frailty makes the survival fall as a power of time."""
        if not self.frailty_variance or not log_length:
            return 0.0
        decay = min(baseline.shapes) / self.frailty_variance - 1
        if decay == math.inf:
            return 0.0
        if log_length < math.inf:
            return height * log_length * exprel(-decay * log_length)
        return height / decay if decay > 0 else math.inf
