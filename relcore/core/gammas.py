"""Quantiles of mixtures of gamma distributions, many at once. The parts lie along the last axis."""

import numpy as np
from scipy.special import gammainc, gammaincinv, gammaln

from relcore.core.arrays import Array

SPIKE = 1e6  # A gamma with this shape is as good as a point.
SMALLEST = -690.0


def mixture_cdf(weights: Array, shapes: Array, means: Array, values: Array) -> Array:
    shapes = np.minimum(shapes, SPIKE)
    return (weights * gammainc(shapes, shapes * np.minimum(values[..., None] / means, 1e100))).sum(axis=-1)


def one_gamma(weights: Array, shapes: Array, means: Array) -> tuple[Array, Array]:
    """The shape and mean of the one gamma that has the mixture's mean and variance."""
    weights = weights / np.maximum(weights.sum(axis=-1, keepdims=True), 1e-300)
    mean = np.maximum((weights * means).sum(axis=-1), 1e-300)
    relative = (means / mean[..., None]).clip(max=1e100)
    return 1 / np.maximum((weights * (relative**2 / shapes + (relative - 1) ** 2)).sum(axis=-1), 1 / SPIKE), mean


def mixture_quantile(weights: Array, shapes: Array, means: Array, share: float, start: Array | None = None) -> Array:
    """One for each row, by Newton's steps in the logarithm, kept within what is known to bracket it."""
    shapes = np.minimum(shapes, SPIKE)
    if start is None:
        shape, mean = one_gamma(weights, shapes, means)
        start = gammaincinv(shape, share) * mean / shape
    logs, active = np.log(np.maximum(start, 1e-290)), np.arange(len(start))
    low, high = np.full(len(logs), SMALLEST), np.full(len(logs), -SMALLEST)
    for _ in range(80):
        shape, mean, log = shapes[active], means[active], logs[active]
        below = mixture_cdf(weights, shape, mean, np.exp(log))
        # Spikes are blurred in the slope, which only steers the step.
        blurred, off = np.minimum(shape, 3000), (log[:, None] - np.log(mean)).clip(max=200)
        slope = (weights * np.exp(blurred * (np.log(blurred) + off - np.exp(off)) - gammaln(blurred))).sum(axis=-1)
        low[active], high[active] = np.where(below < share, [log, high[active]], [low[active], log])
        tail, wanted, sign = (below, share, 1) if share < 0.5 else (1 - below, 1 - share, -1)
        step = sign * np.log(wanted / tail.clip(1e-300)) * tail.clip(1e-300) / slope.clip(1e-300)
        inside = (low[active] <= log + step) & (log + step <= high[active]) & (tail > 1e-12)
        logs[active] = np.where(inside, log + step, (low[active] + high[active]) / 2)
        settled = (inside & (np.abs(tail / wanted - 1) < 0.02)) | (high[active] - low[active] < 1e-5)
        if not len(active := active[~settled]):
            break
    return np.where(logs > SMALLEST + 1, np.exp(logs), 0)
