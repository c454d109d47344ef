"""The highest sound maximum of a likelihood that has many, and that grows without bound at its edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from relcore.core.arrays import Array
from relcore.core.newton import maximise
from relcore.maintainability.bfgs import derivatives, maximise_bfgs
from relcore.maintainability.layout import FRAILTY_ROOT, Layout
from relcore.maintainability.likelihood import Likelihood

LARGEST_SHAPE = 30.0  # Real processes reach a shape of 22. Beyond this, one of a mixture has collapsed on a value.
LARGEST_SINGLE_SHAPE = 1000  # A single process collapses only if the durations hardly differ.
FEWEST_MEMBERS = 3.0  # A process with fewer repairs than this describes outliers.
SLACK_ON_THE_WAY = 1.5  # A search may pass those limits by this factor, and still come back.
LEAST_CURVATURE = 1e-3  # A flatter maximum is a ridge, on which the parameters are not identified.
ROOT_AT_BOUNDARY = 0.1  # Below this the frailty variance rests on its bound of 0, and needs no curvature.

FINALISTS = 4  # So many maxima of the coarse data are checked on all of it.
SAME_MAXIMUM = 2e-3  # Starts whose log-likelihoods end this close have found the same maximum.
HOPELESS_GAP = 3  # A maximum this far behind in log-likelihood on the coarse data will not win on all of it.

# Where each kind of search stops. Only the one that Newton's steps must verify needs many digits.
PROFILE_TOLERANCE = 1e-4
COARSE_TOLERANCE = 1e-5
POLISH_TOLERANCE = 1e-8
NEWTON_TOLERANCE = 1e-4
NEWTON_STEPS = 12


@dataclass(frozen=True)
class Profile:
    """The best point with some parameters held, and its log-likelihood."""

    point: Array
    value: float


@dataclass(frozen=True)
class Optimum:
    """A verified maximum. `value` is its log-likelihood, and `information` the negative Hessian there."""

    likelihood: Likelihood
    point: Array
    value: float
    information: Array
    runners_up: Array
    """Where the other good starts ended."""

    @property
    def layout(self) -> Layout:
        return self.likelihood.layout

    @property
    def bic(self) -> float:
        return float(self.layout.size * np.log(self.likelihood.sample.events) - 2 * self.value)

    @property
    def good_points(self) -> Array:
        """The maximum and its runners-up, as starts for a model close to this one."""
        return np.vstack([self.point, self.runners_up])

    def profile(self, indices: Sequence[int], value: float, starts: Array) -> Profile:
        """The best that the likelihood can do with the parameters at `indices` held at `value`."""
        starts = starts.copy()
        starts[:, indices] = value
        free = np.delete(np.arange(len(self.point)), indices)
        block = np.ix_(free, free)
        inverse = np.zeros_like(self.information)
        inverse[block] = np.linalg.inv(self.information[block] + np.eye(len(free)))
        points, values = _ascend(self.likelihood, starts, inverse, tolerance=PROFILE_TOLERANCE)
        sound = ~_collapsed(self.likelihood, points)
        if sound.any():
            values = np.where(sound, values, -np.inf)
        best = values.argmax()
        return Profile(points[best], float(values[best]))


def best_of(likelihood: Likelihood, starts: Array) -> Optimum | None:
    """Runs BFGS on a coarse copy of the data, then checks the best few on all of it by Newton's steps."""
    coarse_sample = likelihood.sample.coarse()
    is_whole = coarse_sample is likelihood.sample
    coarse = likelihood if is_whole else Likelihood(coarse_sample, likelihood.layout)
    inverse = np.eye(starts.shape[1]) / coarse_sample.events
    points, values = maximise_bfgs(
        coarse, starts, inverse, abandon=partial(_far_gone, likelihood), tolerance=COARSE_TOLERANCE
    )
    values[_collapsed(likelihood, points)] = -np.inf
    ranked = _distinct_best_first(values)

    found: list[Optimum] = []
    leading_value = -np.inf
    for rank, index in enumerate(ranked[: 2 * FINALISTS]):
        if found and (is_whole or values[index] < leading_value - HOPELESS_GAP or len(found) == FINALISTS):
            break
        point = points[index] if is_whole else _polished(likelihood, coarse, points[index])
        optimum = _verified(likelihood, point, runners_up=points[ranked[rank : rank + FINALISTS]])
        if optimum:
            found.append(optimum)
            leading_value = max(leading_value, values[index])
    return max(found, key=lambda optimum: optimum.value, default=None)


def _distinct_best_first(values: Array) -> Array:
    """The index of one start for each finite maximum."""
    order = np.argsort(-values, kind="stable")[: np.isfinite(values).sum()]
    return order[np.diff(values[order], prepend=np.inf) < -SAME_MAXIMUM]


def _collapsed(likelihood: Likelihood, points: Array, slack: float = 1) -> Array:
    """For each point, whether a process has shrunk to a single value or to a few repairs."""
    if not len(points):
        return np.zeros(0, bool)
    processes = likelihood.layout.processes(points)
    largest_shape = processes.shapes.max(axis=(1, 2))
    if likelihood.layout.components == 1:
        return largest_shape > LARGEST_SINGLE_SHAPE
    repairs = np.bincount(likelihood.sample.stratum, likelihood.sample.weight)[:, None]
    fewest_members = (processes.weights * repairs).min(axis=(1, 2))
    return (largest_shape > slack * LARGEST_SHAPE) | (fewest_members < FEWEST_MEMBERS / slack**3)


def _far_gone(likelihood: Likelihood, points: Array) -> Array:
    return _collapsed(likelihood, points, SLACK_ON_THE_WAY)


def _ascend(likelihood: Likelihood, starts: Array, inverse: Array, *, tolerance: float) -> tuple[Array, Array]:
    return maximise_bfgs(likelihood, starts, inverse, abandon=partial(_far_gone, likelihood), tolerance=tolerance)


def _polished(likelihood: Likelihood, coarse: Likelihood, point: Array) -> Array:
    """From a maximum of the coarse data to that of all the data, with the coarse curvature as a first guess."""
    hessian = derivatives(coarse, point[None]).hessians[0]
    curvatures, axes = np.linalg.eigh(-np.nan_to_num(hessian))
    coarse_inverse = (axes / np.maximum(np.abs(curvatures), 1)) @ axes.T
    inverse = coarse_inverse * coarse.sample.events / likelihood.sample.events
    points, _ = _ascend(likelihood, point[None], inverse, tolerance=POLISH_TOLERANCE)
    return points[0]


def _verified(likelihood: Likelihood, start: Array, runners_up: Array) -> Optimum | None:
    """The maximum near `start`, if Newton's steps confirm it and it has neither collapsed nor gone flat."""
    layout = likelihood.layout
    maxima = maximise(
        lambda points, _: derivatives(likelihood, points),
        layout.in_order(start)[None],
        tolerance=NEWTON_TOLERANCE,
        steps=NEWTON_STEPS,
    )
    if _collapsed(likelihood, maxima.points)[0] or not maxima.verified[0]:
        return None
    point = maxima.points[0]
    information = -maxima.hessians[0]
    interior = information
    if layout.frailty and abs(point[FRAILTY_ROOT]) < ROOT_AT_BOUNDARY:
        interior = information[:FRAILTY_ROOT, :FRAILTY_ROOT]
    if np.linalg.eigvalsh(interior).min() < LEAST_CURVATURE:
        return None
    return Optimum(
        likelihood=likelihood,
        point=point,
        value=float(maxima.values[0]),
        information=information,
        runners_up=runners_up,
    )
