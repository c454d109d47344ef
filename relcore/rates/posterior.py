"""The posterior of α and β on an adaptive grid. The sources' own rates are integrated out in closed form."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import betaln, expit

from relcore.core.arrays import Array, blocks
from relcore.rates.priors import Prior

LOG_ALPHAS = (-30.0, 30.0)
NEGLIGIBLE = 20.0  # in log density
GOLDEN = (5**0.5 - 1) / 2
TOLERANCE = 3e-4


@dataclass(frozen=True)
class Grid:
    """Rows share an α. The weights add up to 1."""

    log_alpha: Array
    log_mean: Array
    weights: Array

    @cached_property
    def alpha(self) -> Array:
        return np.exp(self.log_alpha)

    @cached_property
    def beta(self) -> Array:
        return np.exp((self.log_alpha - self.log_mean).clip(-600, 600))

    def below(self, name: str) -> tuple[Array, Array]:
        """Rising logarithms of "alpha" or "beta", and the chance of lying below each."""
        from scipy.interpolate import CubicSpline

        logs, weights = (self.log_alpha - self.log_mean)[:, ::-1], self.weights[:, ::-1]
        if name == "alpha":
            logs, weights = self.log_alpha.T, self.weights.sum(axis=1)[None]
        steps = np.arange(weights.shape[1])
        fine = np.linspace(0, steps[-1], 8 * len(steps))
        within = CubicSpline(steps, weights, axis=1).antiderivative()(fine)
        logs = CubicSpline(steps, logs, axis=1)(fine)
        order = np.argsort(logs.ravel())
        reached = np.cumsum(np.diff(within, prepend=0).clip(0).ravel()[order])
        points = np.unique(
            logs.ravel()[order[np.searchsorted(reached, reached[-1] * expit(np.linspace(-12, 12, 800)))]]
        )
        return points, np.sum([np.interp(points, *row) for row in zip(logs, within, strict=True)], axis=0)

    def halved(self) -> "Grid":
        weights = self.weights[::2, ::2] + 1e-300
        return Grid(self.log_alpha[::2], self.log_mean[::2, ::2], weights / weights.sum())


class Posterior:
    """Sources with equal failures and exposure are worked out once; `place` leads back to each source."""

    def __init__(self, failures: Array, exposure: Array, prior: Prior) -> None:
        pairs, self.place, self.times = np.unique(failures + 1j * exposure, return_inverse=True, return_counts=True)
        self.failures, self.exposure, self.prior = pairs.real, pairs.imag, prior
        self._pooled = np.log((failures.sum() + 0.5) / exposure.sum())
        self._span = self._alpha_span()
        for rows, columns in ((41, 27), (81, 53), (161, 105)):
            self.grid = self.on_grid(rows, columns)
            self.means, rough = self._means(self.grid), self._means(self.grid.halved())
            self.error = float(np.abs(rough / self.means - 1).max())
            if self.error < TOLERANCE:
                break
        self.error = max(self.error, self.grid.weights[0].sum())

    def on_grid(self, rows: int, columns: int) -> Grid:
        """The trapezoid rule, on nodes that crowd about the peak of ln α and about each row's own peak."""
        low, peak, width, high = self._span
        steps = np.linspace(np.arcsinh((low - peak) / width), np.arcsinh((high - peak) / width), rows)[:, None]
        log_alpha = peak + width * np.sinh(steps)
        centre, spread = self._ridge(log_alpha)
        # Rows are staggered, so that where α is huge and a gamma is a spike, the spikes do not line up.
        reach = np.arcsinh(4 + 12 * np.minimum(spread, 1))
        across = reach * (np.linspace(-1, 1, columns) + 2 * (np.arange(rows)[:, None] * GOLDEN % 1 - 0.5) / columns)
        log_mean = centre + 1.5 * spread * np.sinh(across)
        logs = self._log_density(log_alpha, log_mean) + np.log(np.cosh(steps) * np.cosh(across) * reach * spread)
        weights = np.exp(logs - logs.max())
        return Grid(log_alpha, log_mean, weights / weights.sum())

    def _means(self, grid: Grid) -> Array:
        alpha, beta = (np.broadcast_to(each, grid.beta.shape).reshape(-1, 1) for each in (grid.alpha, grid.beta))
        parts = [
            grid.weights.ravel() @ ((alpha + self.failures[block]) / (beta + self.exposure[block]))
            for block in blocks(len(self.failures), beta.size)
        ]
        return np.concatenate(parts)

    def _log_density(self, log_alpha: Array, log_mean: Array) -> Array:
        """Each count is negative binomial."""
        alpha, log_beta, failures = np.exp(log_alpha), log_alpha - log_mean, self.failures
        counts, place = np.unique(failures, return_inverse=True)
        ways = np.where(counts > 0, -betaln(alpha, np.maximum(counts, 1)), 0) @ np.bincount(place, self.times)
        total = self.prior._terms(log_alpha, log_mean)[0] + ways[:, None] - (failures @ self.times) * log_beta
        per_exposure = np.exp(-log_beta.clip(-600, 600))[..., None]
        for block in blocks(len(failures), log_beta.size):
            logs, times = np.log1p(per_exposure * self.exposure[block]), self.times[block]
            total -= alpha * (logs @ times) + logs @ (times * failures[block])
        return total

    def _ridge(self, log_alpha: Array) -> tuple[Array, Array]:
        """For each α the likeliest log mean, by Newton's steps on a concave curve, and its spread."""
        log_mean, limit, last = np.full_like(log_alpha, self._pooled), np.full_like(log_alpha, 8.0), 0 * log_alpha
        shapes, logs = np.exp(log_alpha) + self.failures, np.log(self.exposure) - log_alpha
        for _ in range(80):
            _, slope, bend = self.prior._terms(log_alpha, log_mean)
            share = expit(log_mean + logs)
            slope = slope + ((self.failures - shapes * share) @ self.times)[:, None]
            bend = np.minimum(bend - ((shapes * share * (1 - share)) @ self.times)[:, None], -1e-3)
            limit = np.where(slope * last < 0, limit / 2, limit)
            log_mean = log_mean + (last := (-slope / bend).clip(-limit, limit))
            if (np.abs(last) * np.sqrt(-bend)).max() < 0.05:
                break
        return log_mean, 1 / np.sqrt(-bend)

    def _alpha_span(self) -> tuple[float, float, float, float]:
        """Where the density of ln α begins, peaks and ends, and how wide its peak is, by Laplace's approximation."""
        nodes, values, scan = np.zeros(0), np.zeros(0), np.linspace(*LOG_ALPHAS, 31)
        while True:
            centre, spread = self._ridge(scan[:, None])
            found = (self._log_density(scan[:, None], centre) + np.log(spread))[:, 0]
            nodes, first = np.unique(np.r_[nodes, scan], return_index=True)
            values = np.r_[values, found][first]
            core, whole = (np.flatnonzero(values > values.max() - drop) for drop in (2, NEGLIGIBLE))
            core_ends, ends = (nodes[np.clip([at[0] - 1, at[-1] + 1], 0, len(nodes) - 1)] for at in (core, whole))
            if len(core) >= 6 or len(nodes) > 200:
                peak = nodes[values.argmax()]
                width = max(np.abs(core_ends - peak).min(), np.ptp(core_ends) / 8)
                return ends[0], peak, width, ends[1]
            scan = np.linspace(core_ends[0], core_ends[1], 17)[1:-1]
