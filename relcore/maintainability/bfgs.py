"""Quasi-Newton steps from many starts at once, and the curvature where they end."""

from collections.abc import Callable

import numpy as np

from relcore.core.arrays import Array

Slopes = Callable[[Array], tuple[Array, Array]]
"""From points (starts, p) to their values and gradients."""

LONGEST_STEP = 1.0


def climb(
    slopes: Slopes,
    starts: Array,
    inverse: Array,
    *,
    lost: Callable[[Array], Array],
    gain: float = 1e-6,
    steps: int = 250,
) -> tuple[Array, Array]:
    """BFGS with backtracking, until less than `gain` is left to win or a point is `lost`.

    `inverse` is a first guess at the inverse curvature. A parameter whose row in it is 0 stays where it is.
    """
    points = np.array(starts, float)
    values, gradients = slopes(points)
    inverses, share = np.tile(inverse, (len(points), 1, 1)), np.ones(len(points))
    active = np.flatnonzero(np.isfinite(values))
    for _ in range(steps):
        step = (inverses[active] @ gradients[active, :, None])[..., 0]
        promise = (step * gradients[active]).sum(axis=1)
        going = (promise > gain) & (share[active] > 1e-6) & ~lost(points[active])
        active, step, promise = active[going], step[going], promise[going]
        if not len(active):
            break
        length = share[active] * np.minimum(1, LONGEST_STEP / np.abs(step).max(axis=1))
        step *= length[:, None]
        value, gradient = slopes(points[active] + step)
        better = value >= values[active] + 1e-4 * length * promise
        share[active] = np.where(better, 1, share[active] / 4)
        moved, step, change = active[better], step[better], gradients[active[better]] - gradient[better]
        points[moved], values[moved], gradients[moved] = points[moved] + step, value[better], gradient[better]
        inverses[moved] = _updated(inverses[moved], step, change)
    return points, values


def curvature(slopes: Slopes, points: Array, step: float = 1e-5) -> tuple[Array, Array, Array]:
    """Values, gradients, and Hessians by central differences of the gradient."""
    size = points.shape[1]
    shifts = np.vstack([np.zeros(size), step * np.eye(size), -step * np.eye(size)])
    values, gradients = slopes((points[:, None] + shifts).reshape(-1, size))
    gradients = gradients.reshape(len(points), -1, size)
    hessians = (gradients[:, 1 : size + 1] - gradients[:, size + 1 :]) / (2 * step)
    return values[:: len(shifts)], gradients[:, 0], (hessians + hessians.mT) / 2


def _updated(inverse: Array, step: Array, change: Array) -> Array:
    """Where the surface did not curve down along the step, the next one is just longer."""
    along = (step * change).sum(axis=1)[:, None, None]
    curved = along > 1e-12
    along = np.where(curved, along, 1)
    mapped, step = inverse @ change[..., None], step[..., None]
    stretch = (1 + change[:, None] @ mapped / along) / along
    update = stretch * (step @ step.mT) - (mapped @ step.mT + step @ mapped.mT) / along
    return np.where(curved, inverse + update, 1.5 * inverse)
