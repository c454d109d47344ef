"""Where many rising functions cross zero."""

from collections.abc import Callable

import numpy as np

from relcore.core.arrays import Array

MOST_STEPS = 80
"""Enough bisections among them to narrow any bracket to the precision that is asked for."""

SECANT_STEPS = 8
"""The secant method has usually converged by then. After that, every second step is a bisection."""


def crossing(
    function: Callable[[Array, Array], Array],
    *,
    low: Array,
    high: Array,
    at_low: Array,
    first: Array,
    tolerance: float,
) -> Array:
    """For each row a root between `low` and `high`, by secant steps from `first` that bisection keeps in bounds.

    `function` takes points and the rows that they belong to. Where it jumps over zero, or never gets there, the
    answer is the last point below zero. SciPy's solver needs a change of sign, and its overhead exceeds this work.
    """
    roots = np.array(low, float)
    rows = np.arange(len(roots))
    previous = low
    at_previous = at_low
    point = first
    for step in range(MOST_STEPS):
        value = function(point, rows)
        found = np.abs(value) <= tolerance
        low = np.where(value < 0, point, low)
        high = np.where(value < 0, high, point)
        roots[rows] = np.where(found, point, low)
        goes_on = ~found & (high - low > tolerance * np.abs(low) / 100)
        if not goes_on.any():
            break
        secant = point - value * (point - previous) / (value - at_previous)
        trusted = (low < secant) & (secant < high) & (step < SECANT_STEPS or step % 2 == 0)
        previous = point[goes_on]
        at_previous = value[goes_on]
        point = np.where(trusted, secant, (low + high) / 2)[goes_on]
        low = low[goes_on]
        high = high[goes_on]
        rows = rows[goes_on]
    return roots
