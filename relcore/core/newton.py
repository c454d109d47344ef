"""Damped Newton steps on many small maximisation problems at once."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from relcore.core.arrays import Array

Derivatives = tuple[Array, Array, Array]
"""Value (problems,), gradient (problems, p) and Hessian (problems, p, p)."""

Objective = Callable[[Array, Array], Derivatives]
"""Takes points (problems, p) and the indices of the problems that they belong to."""

LONGEST_STEP = 2.0
FLAT = 1e-9


@dataclass(frozen=True)
class Maxima:
    points: Array
    values: Array
    hessians: Array
    verified: Array
    """True where the step has vanished and the surface curves down in every direction."""


def maximise(objective: Objective, start: Array, *, tolerance: float = 1e-7, steps: int = 80) -> Maxima:
    """Maximise each row's problem. Parameters should be scaled to about 1.

    Convergence is judged by the length of the step, not by the gain: on a likelihood that creeps up
    for ever the gain vanishes but the step does not, so a missing maximum is never reported as found.
    """
    points = np.array(start, float)
    with np.errstate(all="ignore"):
        active = np.arange(len(points))
        values, gradients, hessians = objective(points, active)
        verified, damping = np.zeros(len(points), bool), np.ones(len(points))
        active = active[_finite(values, gradients, hessians)]
        for _ in range(steps):
            step, concave = _ascent(gradients[active], hessians[active])
            length = np.abs(step).max(axis=1, initial=0)
            done = length < tolerance
            points[active[done]] += step[done]
            verified[active[done & concave]] = True
            moving = ~done & (damping[active] > 1e-8)
            active, step, length = active[moving], step[moving], length[moving]
            if not len(active):
                break
            trial = points[active] + step * (damping[active] * np.minimum(1, LONGEST_STEP / length))[:, None]
            value, gradient, hessian = objective(trial, active)
            rounding = 1e-11 * (1 + np.abs(values[active]))
            better = _finite(value, gradient, hessian) & (value >= values[active] - rounding)
            moved = active[better]
            points[moved], values[moved] = trial[better], value[better]
            gradients[moved], hessians[moved] = gradient[better], hessian[better]
            damping[active] = np.where(better, np.minimum(1, 2 * damping[active]), damping[active] / 4)
    return Maxima(points, values, hessians, verified)


def differences(function: Callable[[Array], Array], points: Array, step: float = 2e-4) -> Derivatives:
    """Central differences of `function`, whose result has one leading row for each point.

    The derivatives' axes come second (and third), before any further axes of the result.
    """
    size = points.shape[1]
    shifts = step * np.eye(size)
    value = function(points)
    first = np.empty((len(points), size, *value.shape[1:]))
    second = np.empty((len(points), size, size, *value.shape[1:]))
    for i in range(size):
        up, down = function(points + shifts[i]), function(points - shifts[i])
        first[:, i] = (up - down) / (2 * step)
        second[:, i, i] = (up - 2 * value + down) / step**2
    for i, j in combinations(range(size), 2):
        both = shifts[i] + shifts[j]
        along = (function(points + both) - 2 * value + function(points - both)) / step**2
        second[:, i, j] = second[:, j, i] = (along - second[:, i, i] - second[:, j, j]) / 2
    return value, first, second


def _finite(values: Array, gradients: Array, hessians: Array) -> Array:
    return np.isfinite(values + gradients.sum(axis=1) + hessians.sum(axis=(1, 2)))


def _ascent(gradients: Array, hessians: Array) -> tuple[Array, Array]:
    """Newton's step, turned uphill where the surface is not concave; and where it is concave."""
    concave = _positive_definite(-hessians)
    step = np.empty_like(gradients)
    step[concave] = np.linalg.solve(-hessians[concave], gradients[concave, :, None])[..., 0]
    if not concave.all():
        curvature, axes = np.linalg.eigh(-hessians[~concave])
        along = np.einsum("bij,bi->bj", axes, gradients[~concave]) / np.maximum(np.abs(curvature), FLAT)
        step[~concave] = np.einsum("bij,bj->bi", axes, along)
    return step, concave


def _positive_definite(matrices: Array) -> Array:
    """By elimination, since NumPy's Cholesky gives up on the whole batch if one matrix fails."""
    result = np.ones(len(matrices), bool)
    while matrices.shape[1]:
        pivot = matrices[:, :1, :1]
        result &= pivot[:, 0, 0] > FLAT
        matrices = matrices[:, 1:, 1:] - matrices[:, 1:, :1] * matrices[:, :1, 1:] / pivot
    return result
