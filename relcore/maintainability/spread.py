"""How far the truth may lie from an optimum."""

from collections.abc import Callable

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtri, stdtrit

from relcore.core.arrays import Array
from relcore.maintainability.search import Optimum

LARGEST_VARIANCE = 100.0
NUDGE = 1e-3  # in standard errors


def inflation(optimum: Optimum) -> float:
    """How much the likelihood overstates what few repairs can tell, as a regression's does: n / (n - p)."""
    events = optimum.likelihood.sample.events
    return events / max(events - optimum.layout.size, 1)


def reach(optimum: Optimum, confidence_level: float) -> float:
    """Standard errors to each limit, by Student's t."""
    sample = optimum.likelihood.sample
    free = sample.events - 1
    if optimum.layout.frailty == "shared":
        free = min(free, len(np.unique(sample.asset)) - 1)
    return float(stdtrit(max(free, 1), (1 + confidence_level) / 2) * np.sqrt(inflation(optimum)))


def steps(optimum: Optimum, upper_variance: Callable[[], float]) -> list[tuple[Array, float]]:
    """Steps in independent directions, each with its length in standard errors."""
    information, point = optimum.information, optimum.point
    if not optimum.layout.frailty or information[-1, -1] * point[-1] ** 2 > 1:
        return [(NUDGE * step, NUDGE) for step in np.linalg.cholesky(np.linalg.inv(information)).T]
    # Near 0 the root of the variance has no slope to carry its doubt, so that step follows the profile.
    halfway = (point[-1] ** 2 + min(upper_variance(), LARGEST_VARIANCE)) / 2
    far, _ = optimum.held([len(point) - 1], np.sqrt(halfway), point[None])
    inner = np.linalg.cholesky(np.linalg.inv(information[:-1, :-1])).T
    return [*((np.r_[NUDGE * step, 0], NUDGE) for step in inner), (far - point, 1.0)]


def variance_interval(optimum: Optimum, confidence_level: float) -> tuple[float, float]:
    """The frailty variances that a likelihood-ratio test does not reject."""
    known, floor = [*optimum.rivals, optimum.point], _floor(optimum, confidence_level)

    def excess(root: float) -> float:
        nearest = sorted(known, key=lambda point: abs(abs(point[-1]) - root))[:2]
        point, value = optimum.held([len(optimum.point) - 1], root, np.array(nearest))
        known.append(point)
        return value - floor

    def crossing(inside: float, outside: float) -> float:
        ends = {inside: abs(excess(inside)) + 1e-9, outside: -abs(excess(outside)) - 1e-9}
        return float(brentq(lambda root: ends.get(root) or excess(root), inside, outside, xtol=1e-3, rtol=1e-3) ** 2)

    root = near = abs(optimum.point[-1])
    while (far := 1.4 * near + 0.2) ** 2 < LARGEST_VARIANCE and excess(far) > 0:
        near = far
    upper = crossing(near, far) if far**2 < LARGEST_VARIANCE else np.inf
    return 0.0 if excess(0) >= 0 else crossing(root, 0), upper


def threshold_interval(optimum: Optimum, confidence_level: float) -> tuple[float, float]:
    """The same for the threshold, on a grid. None can lie above the shortest repair."""
    layout, angles = optimum.layout, np.linspace(0, np.pi / 2, 41)
    values = np.array([optimum.held([layout.effects.stop], angle, optimum.point[None])[1] for angle in angles])
    inside = np.flatnonzero(values >= min(values.max(), _floor(optimum, confidence_level)))
    grid = np.r_[0, layout.room * np.sin(angles) ** 2, optimum.likelihood.sample.upper.min()]
    return grid[inside[0]], grid[inside[-1] + 2]


def _floor(optimum: Optimum, confidence_level: float) -> float:
    return float(optimum.value - inflation(optimum) * ndtri((1 + confidence_level) / 2) ** 2 / 2)
