"""Likelihood bounds and draws, from the parameters that the data do not rule out.

The profile-likelihood bounds of any quantity are its least and its greatest value over the region in which the
log-likelihood lies within χ²/2 of its maximum. So one search along that region's edge serves every distribution and
every quantity, and works on a whole curve at once.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from relcore.core.arrays import Array
from relcore.life.likelihood import Likelihood
from relcore.life.roots import crossing

Quantity = Callable[[Array, Array], Array]
"""From points, and for each the index of one of several targets (such as ages), that target's value there."""

FARTHEST = 25
"""A region that reaches so far in a working parameter, a factor of e²⁵, is taken to have no end."""

MOST_STEPS = 40
LEAST_GAIN = 1e-7
"""In standard errors. A search ends once its next step promises less."""

MOST_SHARED = 128
"""So many of the extremes are tried for every target. That covers a plotted line, and bounds the work."""

LEAST_STRIDE = 1e-4
LONGEST_STEP = 3
SLOPE_STEP = 1e-5
LEAST_CURVATURE = 1e-6
"""In working parameters: where a search gives up, its longest step, its numerical derivative, and a flat direction."""

EDGE_PRECISION = 1e-9
DRAW_PRECISION = 2e-3
"""Both in standard errors."""


class _Steps(NamedTuple):
    step: Array
    gain: Array
    curvature: Array


class Region:
    """Around one maximum. Call its methods with NumPy's floating-point warnings off."""

    def __init__(self, likelihood: Likelihood, centre: Array, value: float, hessian: Array) -> None:
        self._likelihood = likelihood
        self._centre = centre
        self._value = value
        curvatures, axes = np.linalg.eigh(-hessian)
        self._axes = (axes / np.sqrt(np.abs(curvatures).clip(LEAST_CURVATURE))) @ axes.T
        self._edges: dict[float, Array] = {}

    def draws(self, count: int, generator: np.random.Generator) -> Array:
        """Normal draws, each moved along its ray until the likelihood has dropped as far as a normal one would."""
        normal = generator.standard_normal((count, len(self._centre)))
        return self._along(normal @ self._axes, np.linalg.norm(normal, axis=1), DRAW_PRECISION)

    def extremes(self, quantity: Quantity, targets: int, confidence_level: float) -> tuple[Array, Array]:
        """The lower and the upper bound of each target."""
        radius = float(ndtri((1 + confidence_level) / 2))
        target = np.tile(np.arange(targets), 2)
        sign = np.repeat([-1, 1], targets)

        def heights_at(points: Array) -> Array:
            """A row for each bound, which is sought as a height, and a column for each point."""
            values = quantity(np.tile(points, (targets, 1)), np.arange(targets).repeat(len(points)))
            return np.fmax(sign[:, None] * values.reshape(targets, -1)[target], -np.inf)

        points = self._edge(radius)
        if len(self._centre) > 1:
            heights = heights_at(points)
            points = self._climb(
                lambda points, rows: sign[rows] * quantity(points, target[rows]),
                points[heights.argmax(axis=1)],
                heights.max(axis=1),
                radius,
            )
        # One target's extreme may beat another's own, if that search stopped on a lower hill.
        spread = np.unique(np.linspace(0, len(points) - 1, MOST_SHARED).round().astype(int))
        best = heights_at(np.vstack([self._centre, points[spread]])).max(axis=1)
        if len(self._centre) > 1:
            best = np.fmax(best, sign * quantity(points, target))
        return -best[:targets], best[targets:]

    def _edge(self, radius: float) -> Array:
        """Points on the edge, along each axis and between each pair of them."""
        if radius not in self._edges:
            axes = np.eye(len(self._centre))
            between = [(first + side * second) / 2**0.5 for first, second in combinations(axes, 2) for side in (-1, 1)]
            directions = np.array([*axes, *between]) @ self._axes
            self._edges[radius] = self._along(radius * np.vstack([directions, -directions]), radius, EDGE_PRECISION)
        return self._edges[radius]

    def _along(self, offsets: Array, radius: Array | float, precision: float) -> Array:
        """On the ray through each offset from the centre, the point where √(2 · drop in log-likelihood) is `radius`."""
        radii = np.broadcast_to(radius, len(offsets))

        def beyond(length: Array, rows: Array) -> Array:
            drop = self._value - self._likelihood.values(self._centre + length[:, None] * offsets[rows])
            return np.sqrt(2 * drop.clip(0)) - radii[rows]

        farthest = FARTHEST / np.abs(offsets).max(axis=1)
        length = crossing(
            beyond,
            low=np.zeros(len(offsets)),
            high=farthest,
            at_low=-radii,
            first=np.minimum(1, farthest),
            tolerance=precision,
        )
        return self._centre + length[:, None] * offsets

    def _climb(self, height_at: Quantity, points: Array, heights: Array, radius: float) -> Array:
        """The highest points on the edge. Each step is brought back to the edge, and kept only if it gains."""
        rows = np.flatnonzero(np.isfinite(heights))
        stride = np.ones(len(points))
        last_move = np.zeros_like(points)
        last_step = np.zeros_like(points)
        for _ in range(MOST_STEPS):
            if not len(rows):
                break
            step, gain, curvature = self._steps(height_at, points[rows], rows, radius)
            # The secant rule: the stride that would have made the last step land where this one points.
            pull = np.einsum("bi,bij->bj", last_move[rows], curvature)
            secant = (pull * last_move[rows]).sum(axis=1) / (pull * (last_step[rows] - step)).sum(axis=1)
            adapted = np.where(secant > 0, np.minimum(secant, 4 * stride[rows]), 2 * stride[rows])
            stride[rows] = np.where(np.isnan(secant), stride[rows], adapted)
            last_step[rows] = step

            promising = (gain > LEAST_GAIN) & (stride[rows] > LEAST_STRIDE)
            rows = rows[promising]
            if not len(rows):
                break
            stride[rows] = np.minimum(stride[rows], LONGEST_STEP / np.abs(last_step[rows]).max(axis=1))
            move = stride[rows, None] * last_step[rows]
            trial = self._along(points[rows] + move - self._centre, radius, EDGE_PRECISION)
            reached = height_at(trial, rows)
            better = reached > heights[rows]
            points[rows[better]] = trial[better]
            heights[rows[better]] = reached[better]
            last_move[rows] = np.where(better[:, None], move, 0)
            stride[rows[~better]] /= 4
        return points

    def _steps(self, height_at: Quantity, points: Array, rows: Array, radius: float) -> _Steps:
        """The step to the top, were the height a plane and the log-likelihood a parabola."""
        size = points.shape[1]
        shifts = SLOPE_STEP * np.vstack([np.eye(size), -np.eye(size)])
        nearby = height_at((points[:, None] + shifts).reshape(-1, size), rows.repeat(2 * size)).reshape(-1, 2, size)
        slope = (nearby[:, 0] - nearby[:, 1]) / (2 * SLOPE_STEP)

        values, gradients, hessians = self._likelihood.derivatives(points)
        curvatures, axes = np.linalg.eigh(-np.where(np.isfinite(hessians), hessians, 0))
        curvatures = np.abs(curvatures).clip(LEAST_CURVATURE)[:, None]
        covariance = (axes / curvatures) @ axes.transpose(0, 2, 1)
        to_peak = np.einsum("bij,bj->bi", covariance, gradients)
        uphill = np.einsum("bij,bj->bi", covariance, slope)
        room = 2 * (values - self._value) + radius**2 + (gradients * to_peak).sum(axis=1)
        error = np.sqrt((slope * uphill).sum(axis=1))
        step = to_peak + uphill * (np.sqrt(room) / error)[:, None]
        return _Steps(step, (slope * step).sum(axis=1) / error, (axes * curvatures) @ axes.transpose(0, 2, 1))
