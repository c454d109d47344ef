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
"""No parameter moves further in one step, since far from a maximum Newton's step overshoots."""

FLAT = 1e-9
"""A curvature below this is zero but for rounding."""

# A problem whose steps have been cut to this share of Newton's, and still gain nothing, is given up.
_LEAST_DAMPING = 1e-8
# The damping falls faster after a bad step than it recovers after a good one, so that it cannot cycle.
_DAMPING_CUT = 4
_DAMPING_RECOVERY = 2
# Near a maximum a good step may seem to lose this share of the value, by rounding alone.
_ROUNDING = 1e-11


@dataclass(frozen=True)
class Maxima:
    """Where the search ended, with a row for each problem."""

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
    with np.errstate(all="ignore"):
        search = _Search(objective, start)
        for _ in range(steps):
            step = search.finish_converged(tolerance)
            if not len(search.active):
                break
            search.try_step(step)
    return Maxima(points=search.points, values=search.values, hessians=search.hessians, verified=search.verified)


class _Search:
    """The best point of each problem so far. `active` lists the problems that are still being worked on."""

    def __init__(self, objective: Objective, start: Array) -> None:
        self.objective = objective
        self.points = np.array(start, float)
        problems = np.arange(len(self.points))
        self.values, self.gradients, self.hessians = objective(self.points, problems)
        self.verified = np.zeros(len(problems), bool)
        self.damping = np.ones(len(problems))
        self.active = problems[_finite(self.values, self.gradients, self.hessians)]

    def finish_converged(self, tolerance: float) -> Array:
        """Retire the problems that have converged or are stuck, and return Newton's step for each of the rest."""
        active = self.active
        step, concave = _ascent(self.gradients[active], self.hessians[active])
        converged = _length(step) < tolerance
        self.points[active[converged]] += step[converged]
        self.verified[active[converged & concave]] = True
        moving = ~converged & (self.damping[active] > _LEAST_DAMPING)
        self.active = active[moving]
        return step[moving]

    def try_step(self, step: Array) -> None:
        """Take a share of each step where that gains. Where it does not, stay, and damp the next step more."""
        active = self.active
        damping = self.damping[active]
        share = damping * np.minimum(1, LONGEST_STEP / _length(step))
        trial = self.points[active] + step * share[:, None]
        values, gradients, hessians = self.objective(trial, active)

        rounding = _ROUNDING * (1 + np.abs(self.values[active]))
        better = _finite(values, gradients, hessians) & (values >= self.values[active] - rounding)
        moved = active[better]
        self.points[moved] = trial[better]
        self.values[moved] = values[better]
        self.gradients[moved] = gradients[better]
        self.hessians[moved] = hessians[better]
        self.damping[active] = np.where(better, np.minimum(1, _DAMPING_RECOVERY * damping), damping / _DAMPING_CUT)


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
        up = function(points + shifts[i])
        down = function(points - shifts[i])
        first[:, i] = (up - down) / (2 * step)
        second[:, i, i] = (up - 2 * value + down) / step**2
    # The curvature along the diagonal of two axes is the sum of theirs, plus twice the mixed derivative.
    for i, j in combinations(range(size), 2):
        both = shifts[i] + shifts[j]
        along = (function(points + both) - 2 * value + function(points - both)) / step**2
        mixed = (along - second[:, i, i] - second[:, j, j]) / 2
        second[:, i, j] = mixed
        second[:, j, i] = mixed
    return value, first, second


def _length(steps: Array) -> Array:
    """The largest change of any parameter."""
    return np.abs(steps).max(axis=1, initial=0)


def _finite(values: Array, gradients: Array, hessians: Array) -> Array:
    return np.isfinite(values + gradients.sum(axis=1) + hessians.sum(axis=(1, 2)))


def _ascent(gradients: Array, hessians: Array) -> tuple[Array, Array]:
    """Newton's step, turned uphill where the surface is not concave; and where it is concave."""
    concave = _positive_definite(-hessians)
    step = np.empty_like(gradients)
    step[concave] = np.linalg.solve(-hessians[concave], gradients[concave, :, None])[..., 0]
    if not concave.all():
        # Along each principal axis, the size of the curvature takes its place, so the step follows the slope.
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
