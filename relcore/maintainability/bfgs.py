"""Quasi-Newton (BFGS) maximisation from many starts at once, and the curvature where it ends."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relcore.core.arrays import Array

Objective = Callable[[Array], tuple[Array, Array]]
"""From points (starts, parameters) to their values and gradients."""

LONGEST_STEP = 1.0  # The working parameters are of order 1, so a longer step overshoots.
MOST_STEPS = 250  # A start that needs more is drifting towards an edge.
SUFFICIENT_RISE = 1e-4  # Armijo's condition: a step must deliver this share of the rise that it predicts.
BACKTRACKING = 4  # A rejected step is tried again, this many times shorter.
SHORTEST_FRACTION = 1e-6  # A start that has backtracked this far is stuck.
LEAST_CURVATURE_ALONG = 1e-12  # Below this, the BFGS update would divide by rounding noise.
LENGTHENING = 1.5  # Where the surface does not curve down, the next step is this many times longer.
DIFFERENCE_STEP = 1e-5  # Near the cube root of the machine's precision, which suits central differences.


class Derivatives(NamedTuple):
    values: Array
    gradients: Array
    hessians: Array


def maximise_bfgs(
    objective: Objective,
    starts: Array,
    inverse_curvature: Array,
    *,
    abandon: Callable[[Array], Array],
    tolerance: float,
) -> tuple[Array, Array]:
    """The point that each start reaches, and its value.

    A start stops when its predicted rise is below `tolerance`, or when `abandon` is true of its point.
    `inverse_curvature` is a first guess. A parameter whose row in it is 0 stays where it is.
    """
    points = np.array(starts, float)
    values, gradients = objective(points)
    inverses = np.tile(inverse_curvature, (len(points), 1, 1))
    fraction = np.ones(len(points))
    active = np.flatnonzero(np.isfinite(values))
    for _ in range(MOST_STEPS):
        step = (inverses[active] @ gradients[active, :, None])[..., 0]
        predicted_rise = (step * gradients[active]).sum(axis=1)
        going = (predicted_rise > tolerance) & (fraction[active] > SHORTEST_FRACTION) & ~abandon(points[active])
        active = active[going]
        if not len(active):
            break
        length = fraction[active] * np.minimum(1, LONGEST_STEP / np.abs(step[going]).max(axis=1))
        step = step[going] * length[:, None]
        new_values, new_gradients = objective(points[active] + step)
        accepted = new_values >= values[active] + SUFFICIENT_RISE * length * predicted_rise[going]
        fraction[active] = np.where(accepted, 1, fraction[active] / BACKTRACKING)

        moved = active[accepted]
        gradient_drop = gradients[moved] - new_gradients[accepted]
        inverses[moved] = _updated_inverse(inverses[moved], step[accepted], gradient_drop)
        points[moved] += step[accepted]
        values[moved] = new_values[accepted]
        gradients[moved] = new_gradients[accepted]
    return points, values


def derivatives(objective: Objective, points: Array) -> Derivatives:
    """The Hessians are by central differences of the gradient."""
    size = points.shape[1]
    forward = DIFFERENCE_STEP * np.eye(size)
    shifts = np.vstack([np.zeros(size), forward, -forward])
    values, gradients = objective((points[:, None] + shifts).reshape(-1, size))
    gradients = gradients.reshape(len(points), -1, size)
    ahead = gradients[:, 1 : size + 1]
    behind = gradients[:, size + 1 :]
    hessians = (ahead - behind) / (2 * DIFFERENCE_STEP)
    return Derivatives(values[:: len(shifts)], gradients[:, 0], (hessians + hessians.mT) / 2)


def _updated_inverse(inverse: Array, step: Array, gradient_drop: Array) -> Array:
    """The BFGS update of each inverse curvature."""
    along = (step * gradient_drop).sum(axis=1)[:, None, None]
    curves_down = along > LEAST_CURVATURE_ALONG
    along = np.where(curves_down, along, 1)
    mapped = inverse @ gradient_drop[..., None]
    column = step[..., None]
    stretch = (1 + gradient_drop[:, None] @ mapped / along) / along
    update = stretch * (column @ column.mT) - (mapped @ column.mT + column @ mapped.mT) / along
    return np.where(curves_down, inverse + update, LENGTHENING * inverse)
