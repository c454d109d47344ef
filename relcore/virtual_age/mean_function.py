"""The expected repairs of a unit that started new, where each repair turns the age back.

The solvers work with a scale of 1. Each covers the first several failures on an even grid, beyond which the rate of
failures follows the virtual age so closely that it has a formula.
"""

from functools import cached_property

import numpy as np
from scipy.special import exprel, gammaincc, gammaln

from relcore.core.arrays import Array, blocks
from relcore.virtual_age.mode import Ageing

# The errors fall with the square of the steps: with wear, about 0.01% for one model and under 1% for a draw.
STEPS_FOR_ONE = {"kijima1": 256, "kijima2": 128}
STEPS_FOR_DRAWS = 40

FAILURES_SOLVED = 7
"""About how many failures the grid of Kijima I spans."""

STEADY_AGES_SOLVED = 5
"""The grid of Kijima II spans so many times the virtual age at which failures come in the end."""

MOST_KEPT = 0.9999
"""Kijima II has no steady state at 1. A draw above this is solved as this."""

_HEAD = np.array([-14.0, -7, -3.5, -1.8, -0.7])
"""Log ages before the first step, relative to it."""

_TAIL = 20 * np.linspace(0, 1, 41) ** 2
"""Log ages from the last step on, relative to it."""

_PRODUCT_TERMS = 64
_LARGEST_CUMULATIVE = 500
"""Past this cumulative hazard, the mean residual life is one over the hazard."""


class Cubics:
    """Smooth curves through values at the same rising `nodes`. Past the ends they go on at the slopes given."""

    def __init__(self, nodes: Array, values: Array, *, first_slope: Array | float, last_slope: Array | float) -> None:
        self._nodes = nodes
        self._values = values
        self._slopes = np.gradient(values, nodes, axis=1)
        self._slopes[:, :1] = first_slope
        self._slopes[:, -1:] = last_slope

    def __call__(self, x: Array) -> tuple[Array, Array]:
        """The value and the slope, with a row of `x` for each curve."""
        inside = x.clip(self._nodes[0], self._nodes[-1])
        left = (np.searchsorted(self._nodes, inside) - 1).clip(0, len(self._nodes) - 2)
        width = self._nodes[left + 1] - self._nodes[left]
        along = (inside - self._nodes[left]) / width
        left = left + len(self._nodes) * np.arange(len(self._values))[:, None]
        start = self._values.take(left)
        linear = self._slopes.take(left)
        chord = (self._values.take(left + 1) - start) / width
        cubic = linear + self._slopes.take(left + 1) - 2 * chord
        square = chord - linear - cubic
        slope = np.where(x >= self._nodes[-1], self._slopes[:, -1:], linear + along * (2 * square + 3 * along * cubic))
        value = start + width * along * (linear + along * (square + along * cubic))
        return value + slope * (x - inside), slope


class RepairCurve:
    """The `MeanFunction` of a mode whose repairs restore something."""

    def __init__(self, mode: Ageing) -> None:
        self.typical_age = mode.scale
        self._mode = mode

    def cumulative(self, age: Array) -> Array:
        log_mean, _ = self._logs(age)
        return np.exp(log_mean)

    def log_intensity(self, age: Array) -> Array:
        log_mean, slope = self._logs(age)
        return log_mean + np.log(slope.clip(np.finfo(float).tiny)) - np.log(age)

    def _logs(self, age: Array) -> tuple[Array, Array]:
        span, curves = self._solution
        return curves(np.log(age / span))

    @cached_property
    def _solution(self) -> tuple[Array, Cubics]:
        """The age at the end of the grid, and the log of the mean function against the log of the age over that."""
        mode = self._mode
        shape = mode.shape
        keeps = mode.repair_keeps
        rows = len(shape)
        kind = "kijima2" if mode.whole_age else "kijima1"
        steps = STEPS_FOR_ONE[kind] if rows == 1 else STEPS_FOR_DRAWS
        if mode.whole_age:
            keeps = np.minimum(keeps, MOST_KEPT)
            span = STEADY_AGES_SOLVED * _steady_age(shape, keeps)
            grid = (np.arange(steps) + 0.5) / (steps - 0.5)
            solve = _kijima2
            log_rate = np.log(_steady_rate(shape, keeps)) + np.zeros_like(_TAIL)
            last_slope = np.ones_like(shape)
            unsettled = np.zeros_like(shape)
        else:
            span = np.fmin(FAILURES_SOLVED * _mean_life(shape), (FAILURES_SOLVED * keeps) ** (1 / shape) / keeps)
            grid = np.arange(1, steps + 1) / steps
            solve = _kijima1
            log_rate = _log_rate_after_repair(shape, keeps * span * np.exp(_TAIL))
            last_slope = np.where(keeps > 0, shape, 1)
            unsettled = ((keeps * span) ** shape).clip(max=1)

        solved = np.concatenate([solve(shape[r], keeps[r], span[r] * grid) for r in blocks(rows, steps**2)])
        head = _head(shape, span * grid[0], solved[:, :1])
        # With wear, a rate that has settled still ripples about its formula, and a ripple must not be carried on.
        tail = _tail(solved, span * grid, log_rate, carried=np.where(shape > 1, unsettled, 1))
        nodes = np.concatenate([np.log(grid[0]) + _HEAD, np.log(grid), _TAIL[1:]])
        logs = np.hstack([head, np.log(solved), tail])
        return span * mode.scale, Cubics(nodes, logs, first_slope=shape, last_slope=last_slope)


def final_rate(mode: Ageing) -> Array:
    """The rate of failures in the very long run, without planned work. It may be 0 or infinite."""
    unbounded = np.select([mode.shape > 1, mode.shape < 1], [np.inf, 0.0], default=1.0)
    settles = mode.repair_keeps < 1 if mode.whole_age else mode.repair_keeps == 0
    if not settles.any():
        return unbounded / mode.scale
    steady = _steady_rate(mode.shape, np.minimum(mode.repair_keeps, MOST_KEPT))
    return np.where(settles, steady, unbounded) / mode.scale


def _mean_life(shape: Array) -> Array:
    return np.exp(gammaln(1 + 1 / shape))


def _steady_age(shape: Array, keeps: Array) -> Array:
    """The mean virtual age at a failure under Kijima II, in the long run.

    The cumulative hazard at a failure is Σ c^k E_k, with c = keeps^shape and exponential E_k. Its moment of order a is
    Γ(1 + a) Π (1 - c^(k + a)) / (1 - c^k) over k from 1 (Bertoin, Biane and Yor, 2004).
    """
    order = 1 / shape
    k = np.arange(1, _PRODUCT_TERMS + 1)

    def log_term(power: Array) -> Array:
        return np.log1p(-(keeps ** (shape * power)))

    head = (log_term(k + order) - log_term(k)).sum(axis=1, keepdims=True)
    rest = -order * log_term(_PRODUCT_TERMS + (1 + order) / 2)  # As an integral, the rest of the sum telescopes.
    return _mean_life(shape) * np.exp(head + rest)


def _steady_rate(shape: Array, keeps: Array) -> Array:
    """In the long run, a gap adds as much age as a repair takes away."""
    return 1 / ((1 - keeps) * _steady_age(shape, keeps))


def _log_rate_after_repair(shape: Array, age: Array) -> Array:
    """One over the mean residual life at these virtual ages, as a logarithm."""
    cumulative = age**shape
    log_life = gammaln(1 + 1 / shape) + cumulative + np.log(gammaincc(1 / shape, cumulative))
    return np.where(cumulative < _LARGEST_CUMULATIVE, -log_life, np.log(shape) + (shape - 1) * np.log(age))


def _kijima1(shape: Array, keeps: Array, times: Array) -> Array:
    """Solves F(t) = ∫ S(t - s | age keeps · s) dM(s), which says that a unit that has failed has a last failure s."""
    step = times[:, :1]
    last_failure = (times - step / 2)[:, None, :]
    age_left = keeps[..., None] * last_failure
    since = (times[:, :, None] - last_failure).clip(0)
    power = shape[..., None]
    survival = np.tril(np.exp((age_left**power - (age_left + since) ** power).clip(min=-_LARGEST_CUMULATIVE)))
    failed = -np.expm1(-(times**shape))
    repairs = np.zeros_like(times)
    # Substituting forwards keeps the smallest values exact, where a general solver would swap rows.
    for i in range(times.shape[1]):
        repairs[:, i] = (failed[:, i] - np.einsum("ij,ij->i", survival[:, i], repairs)) / survival[:, i, i]
    return repairs.cumsum(axis=1)


def _kijima2(shape: Array, keeps: Array, times: Array) -> Array:
    """Follows the distribution of the virtual age. In turn it fails at fixed ages for a step, and grows one older."""
    rows, steps = times.shape
    step = 2 * times[:, :1]
    hazard = np.diff(times**shape, prepend=0)
    hazard[:, 0] *= 2  # The first node stands for half a step of age.
    # Hardly a unit gets older than this, and a cap on the hazard there saves work.
    oldest = (2 / (1 - keeps**shape) + 20) ** (1 / shape)
    hazard = np.where(shape > 1, np.minimum(hazard, step * shape * oldest ** (shape - 1)), hazard)

    # A repair shares the unit between the two nodes around its new age. One more state counts the failures.
    node = np.arange(steps)
    lands = (1 - np.abs(keeps[..., None] * node[:, None] - node)).clip(0)
    generator = np.zeros((rows, steps + 1, steps + 1))
    generator[:, :-1, :-1] = hazard[..., None] * (lands - np.eye(steps))
    generator[:, :-1, -1] = hazard
    half_step = _exponential(generator / 2)
    whole_step = half_step @ half_step

    state = half_step[:, :1].copy()
    expected = np.empty_like(times)
    for i in range(steps):
        expected[:, i] = state[:, 0, -1]
        state[..., 1:-1] = state[..., :-2]
        state[..., 0] = 0
        state = state @ whole_step
    return expected


def _exponential(generators: Array) -> Array:
    """By squaring a short series. SciPy's takes one matrix at a time."""
    fastest = -np.diagonal(generators, axis1=1, axis2=2).min()
    squarings = int(np.log2(1 + fastest)) + 3
    small = generators / 2**squarings
    result = np.eye(small.shape[1]) + small + small @ small / 2
    for _ in range(squarings):
        result = result @ result
    return result


def _head(shape: Array, first_age: Array, first_mean: Array) -> Array:
    """Early on, the mean function is the cumulative hazard, and departs from it in proportion to that."""
    log_hazard = shape * np.log(first_age)
    return log_hazard + shape * _HEAD + (np.log(first_mean) - log_hazard) * np.exp(shape * _HEAD)


def _tail(solved: Array, times: Array, log_rate: Array, *, carried: Array) -> Array:
    """The log of the mean function at the later ages, from a formula for its rate.

    The share `carried` of the formula's error at the end of the solution fades away, and the rest ends there.
    """
    last_rate = (solved[:, -1:] - solved[:, -2:-1]) / (times[:, -1:] - times[:, -2:-1])
    # That slope belongs half a step before the end.
    half_step = np.log(times[:, -1:] / times[:, -2:-1]) / 2
    formula = log_rate[:, :1] - half_step * (log_rate[:, 1:2] - log_rate[:, :1]) / _TAIL[1]
    mismatch = carried * np.expm1(np.log(last_rate.clip(np.finfo(float).tiny)) - formula).clip(-0.5, 1)
    log_growth = log_rate + np.log1p(mismatch * np.exp(-2 * _TAIL)) + np.log(times[:, -1:]) + _TAIL
    rise = np.diff(log_growth)
    # Between two ages the rate is taken to be a power of age.
    log_parts = log_growth[:, :-1] + np.log(np.diff(_TAIL) * exprel(rise))
    return np.logaddexp.accumulate(np.hstack([np.log(solved[:, -1:]), log_parts]), axis=1)[:, 1:]
