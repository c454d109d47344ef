"""Mixtures of gamma distributions, many at once. A row is a mixture, and its parts lie along the last axis."""

import numpy as np
from scipy.special import gammainc, gammaincinv, gammaln

from relcore.core.arrays import Array

SPIKE = 1e6  # A gamma with this shape is as good as a point.
BLURRED_SHAPE = 3000  # Sharper parts are blurred to this in the slope, which only steers Newton's step.

# These keep logarithms, squares and quotients within the range of a float.
TINY = 1e-300
SMALLEST_START = 1e-290
LARGEST_RATIO = 1e100
LARGEST_LOG_RATIO = 200
LARGEST_LOG = 690.0

MOST_STEPS = 80  # Bisection alone closes the widest bracket in under 30.
TAIL_TOLERANCE = 0.02  # Newton's step from so near the wanted tail leaves an error of about the square of this.
LOG_TOLERANCE = 1e-5  # A bracket this narrow fixes five digits of the quantile.
SMALLEST_TAIL = 1e-12  # A smaller tail is mostly rounding error, and gives no usable step.


def mixture_cdf(weights: Array, shapes: Array, means: Array, values: Array) -> Array:
    """For each mixture, the chance of lying below its own value."""
    shapes = np.minimum(shapes, SPIKE)
    ratios = np.minimum(values[..., None] / means, LARGEST_RATIO)
    return (weights * gammainc(shapes, shapes * ratios)).sum(axis=-1)


def one_gamma(weights: Array, shapes: Array, means: Array) -> tuple[Array, Array]:
    """The shape and mean of the one gamma that has the mixture's mean and variance."""
    weights = weights / np.maximum(weights.sum(axis=-1, keepdims=True), TINY)
    mean = np.maximum((weights * means).sum(axis=-1), TINY)
    ratios = (means / mean[..., None]).clip(max=LARGEST_RATIO)
    relative_variance = (weights * (ratios**2 / shapes + (ratios - 1) ** 2)).sum(axis=-1)
    return 1 / np.maximum(relative_variance, 1 / SPIKE), mean


def mixture_quantile(weights: Array, shapes: Array, means: Array, share: float, start: Array | None = None) -> Array:
    """For each mixture, the value that `share` of it lies below. One too small for a float is given as 0.

    Newton's method works on the logarithm of the value, and bisection takes over where a step leaves the bracket.
    """
    shapes = np.minimum(shapes, SPIKE)
    if start is None:
        shape, mean = one_gamma(weights, shapes, means)
        start = gammaincinv(shape, share) * mean / shape
    logs = np.log(np.maximum(start, SMALLEST_START))

    # `low` and `high` bracket the quantile of each row that is still active.
    active = np.arange(len(logs))
    low = np.full(len(logs), -LARGEST_LOG)
    high = np.full(len(logs), LARGEST_LOG)
    for _ in range(MOST_STEPS):
        log = logs[active]
        below = mixture_cdf(weights, shapes[active], means[active], values=np.exp(log))
        low = np.where(below < share, log, low)
        high = np.where(below < share, high, log)

        slope = _density_of_log(weights, shapes[active], means[active], log=log)
        step, tail = _newton_step(below, slope, share)
        usable = (low <= log + step) & (log + step <= high) & (tail > SMALLEST_TAIL)
        logs[active] = np.where(usable, log + step, (low + high) / 2)

        is_near = np.abs(tail / min(share, 1 - share) - 1) < TAIL_TOLERANCE
        settled = (usable & is_near) | (high - low < LOG_TOLERANCE)
        if settled.all():
            break
        active = active[~settled]
        low = low[~settled]
        high = high[~settled]
    return np.where(logs > 1 - LARGEST_LOG, np.exp(logs), 0)


def _density_of_log(weights: Array, shapes: Array, means: Array, log: Array) -> Array:
    shapes = np.minimum(shapes, BLURRED_SHAPE)
    log_ratios = (log[:, None] - np.log(means)).clip(max=LARGEST_LOG_RATIO)
    log_densities = shapes * (np.log(shapes) + log_ratios - np.exp(log_ratios)) - gammaln(shapes)
    return (weights * np.exp(log_densities)).sum(axis=-1)


def _newton_step(below: Array, slope: Array, share: float) -> tuple[Array, Array]:
    """The step, and the tail on the quantile's side. It aims at the tail's logarithm, which is nearly straight."""
    slope = slope.clip(TINY)
    if share < 0.5:
        tail = below.clip(TINY)
        return np.log(share / tail) * tail / slope, tail
    tail = (1 - below).clip(TINY)
    return -np.log((1 - share) / tail) * tail / slope, tail
