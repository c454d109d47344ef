"""The lowest point of many cost curves at once."""

from collections.abc import Callable

import numpy as np

from relcore.core.arrays import Array

LEAST_SAVING = 1e-6  # Anything less is rounding, and no reason to replace.

Curves = Callable[[Array], Array]
"""From finite ages to rates, with one row for each curve."""


def best_ages(curves: Curves, logs: Array, rates: Array, never: Array, limit: Array) -> tuple[Array, Array]:
    """Each curve's best age up to `limit`, and its rate. `rates` is a scan at the log ages `logs`.

    The candidates are the interior minima and the limit itself, which if infinite has the rate `never`.
    """
    logs, limit = np.broadcast_to(logs, rates.shape), np.broadcast_to(limit, len(rates))
    row, capped = np.arange(len(rates)), np.isfinite(limit)
    at_limit = np.where(capped, curves(np.where(capped, limit, 1)[:, None])[:, 0], never) if capped.any() else never
    inner = rates[:, 1:-1]
    allowed = logs[:, :-2] < np.log(limit)[:, None]
    dips = np.where((inner < rates[:, :-2]) & (inner <= rates[:, 2:]) & allowed, inner, np.inf)
    best_age, best_rate = limit, np.full(len(rates), np.inf)
    # Two dips of nearly one depth may change places once refined.
    for index in np.argsort(dips, axis=1)[:, :2].T:
        rival = dips[row, index] < 1.1 * best_rate
        if rival.any():
            age, rate = _refined(curves, logs[row, index], logs[row, index + 2])
            better = rival & (rate < best_rate) & (age <= limit)
            best_age, best_rate = np.where(better, age, best_age), np.where(better, rate, best_rate)
    pays = best_rate < at_limit * (1 - LEAST_SAVING)
    return np.where(pays, best_age, limit), np.where(pays, best_rate, at_limit)


def _refined(curves: Curves, low: Array, high: Array) -> tuple[Array, Array]:
    """Zoom in on a bracketed minimum, and finish with a parabola."""
    row, points = np.arange(len(low)), 17 if len(low) == 1 else 7
    for _ in range(3):
        logs = np.linspace(low, high, points, axis=1)
        rates = curves(np.exp(logs))
        best = np.nan_to_num(rates, nan=np.inf).argmin(axis=1).clip(1, points - 2)
        low, high = logs[row, best - 1], logs[row, best + 1]
    left, middle, right = (rates[row, best + shift] for shift in (-1, 0, 1))
    shift = np.nan_to_num((left - right) / (2 * (left - 2 * middle + right))).clip(-1, 1)
    age = np.exp(logs[row, best] + shift * (high - low) / 2)
    return age, curves(age[:, None])[:, 0]
