"""The lowest point of many cost curves at once."""

from collections.abc import Callable

import numpy as np

from relcore.core.arrays import Array

LEAST_SAVING = 1e-6
"""A smaller share than this is rounding, and no reason to replace."""

REFINED_DIPS = 2
"""Two dips of nearly one depth may change places once refined, so the deepest of the scan is not enough."""

DIP_MARGIN = 1.1
"""Refining gains little, so a dip of the scan that is this many times the best rate so far cannot win."""

ZOOMS = 3
"""After so many zooms the curve is a parabola between the points that are left."""

# For a single curve more points cost next to nothing. For many curves they are most of the work.
POINTS_FOR_ONE_CURVE = 17
POINTS_FOR_MANY_CURVES = 7

Curves = Callable[[Array], Array]
"""From finite ages to rates, with one row for each curve."""


def best_ages(curves: Curves, *, log_ages: Array, rates: Array, never: Array, limit: Array) -> tuple[Array, Array]:
    """Each curve's best age up to `limit`, and its rate. `rates` is a scan of the curves at `log_ages`.

    The candidates are the interior minima and the limit itself, which if infinite has the rate `never`.
    """
    log_ages = np.broadcast_to(log_ages, rates.shape)
    limit = np.broadcast_to(limit, len(rates))
    rate_at_limit = _rate_at_limit(curves, limit, never)
    age, rate = _deepest_dip(curves, log_ages=log_ages, rates=rates, limit=limit)
    pays = rate < rate_at_limit * (1 - LEAST_SAVING)
    return np.where(pays, age, limit), np.where(pays, rate, rate_at_limit)


def _rate_at_limit(curves: Curves, limit: Array, never: Array) -> Array:
    capped = np.isfinite(limit)
    if not capped.any():
        return never
    finite_ages = np.where(capped, limit, 1)
    return np.where(capped, _rate_at(curves, finite_ages), never)


def _deepest_dip(curves: Curves, *, log_ages: Array, rates: Array, limit: Array) -> tuple[Array, Array]:
    """The age and rate of each curve's lowest interior minimum up to `limit`. Without one, the rate is infinite."""
    # Column i of these describes three points in a row: i, i + 1 and i + 2 of the scan.
    left_ages = log_ages[:, :-2]
    right_ages = log_ages[:, 2:]
    middle_rates = rates[:, 1:-1]
    is_dip = (middle_rates < rates[:, :-2]) & (middle_rates <= rates[:, 2:])
    allowed = left_ages < np.log(limit)[:, None]
    depths = np.where(is_dip & allowed, middle_rates, np.inf)

    rows = np.arange(len(rates))
    best_age = limit
    best_rate = np.full(len(rates), np.inf)
    deepest_first = np.argsort(depths, axis=1)
    for dip in deepest_first[:, :REFINED_DIPS].T:
        could_win = depths[rows, dip] < DIP_MARGIN * best_rate
        if not could_win.any():
            continue
        age = _refined_age(curves, left_ages[rows, dip], right_ages[rows, dip])
        rate = _rate_at(curves, age)
        better = could_win & (rate < best_rate) & (age <= limit)
        best_age = np.where(better, age, best_age)
        best_rate = np.where(better, rate, best_rate)
    return best_age, best_rate


def _refined_age(curves: Curves, low: Array, high: Array) -> Array:
    """Zoom in on a minimum between two log ages, and finish with a parabola through the last three points."""
    rows = np.arange(len(low))
    points = POINTS_FOR_ONE_CURVE if len(low) == 1 else POINTS_FOR_MANY_CURVES
    for _ in range(ZOOMS):
        log_ages = np.linspace(low, high, points, axis=1)
        rates = curves(np.exp(log_ages))
        lowest = np.nan_to_num(rates, nan=np.inf).argmin(axis=1).clip(1, points - 2)
        low = log_ages[rows, lowest - 1]
        high = log_ages[rows, lowest + 1]

    left = rates[rows, lowest - 1]
    middle = rates[rows, lowest]
    right = rates[rows, lowest + 1]
    steps_to_vertex = np.nan_to_num((left - right) / (2 * (left - 2 * middle + right))).clip(-1, 1)
    step = (high - low) / 2
    return np.exp(log_ages[rows, lowest] + steps_to_vertex * step)


def _rate_at(curves: Curves, age: Array) -> Array:
    """Each curve's rate at its own age."""
    return curves(age[:, None])[:, 0]
