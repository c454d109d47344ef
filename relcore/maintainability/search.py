"""The highest sound maximum of a likelihood that has many, and that grows without bound at its edges."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from relcore.core.arrays import Array
from relcore.core.newton import maximise
from relcore.maintainability.bfgs import climb, curvature
from relcore.maintainability.likelihood import Layout, Likelihood
from relcore.maintainability.sample import Sample

SHARPEST = 30.0  # Real processes reach a shape of 22. Beyond this, one has collapsed on a value.
FEWEST_MEMBERS = 3.0
LEAST_CURVATURE = 1e-3
RANDOM_STARTS = 6
FINALISTS = 4


@dataclass(frozen=True)
class Optimum:
    likelihood: Likelihood
    point: Array
    value: float
    information: Array
    rivals: Array
    """Where the other good starts ended."""

    @property
    def layout(self) -> Layout:
        return self.likelihood.layout

    @property
    def bic(self) -> float:
        return float(self.layout.size * np.log(self.likelihood.sample.events) - 2 * self.value)

    def held(self, columns: Sequence[int], values: Array | float, starts: Array) -> tuple[Array, float]:
        """The best point and its value, with these parameters held."""
        free = np.setdiff1d(np.arange(len(self.point)), columns)
        starts, inverse = starts.copy(), np.zeros_like(self.information)
        starts[:, columns] = values
        inverse[np.ix_(free, free)] = np.linalg.inv(self.information[np.ix_(free, free)] + np.eye(len(free)))
        points, reached = climb(self.likelihood, starts, inverse, lost=_lost(self.likelihood), gain=1e-4)
        sound = ~_lost(self.likelihood, 1)(points)
        best = np.where(sound | ~sound.any(), reached, -np.inf).argmax()
        return points[best], float(reached[best])


def best_of(likelihood: Likelihood, starts: Array) -> Optimum | None:
    """Climbs on a coarse copy of the data, then checks the best few on all of it by Newton's steps."""
    coarse = likelihood.sample.coarse()
    rough = likelihood if coarse is likelihood.sample else Likelihood(coarse, likelihood.layout)
    lost, guess = _lost(likelihood), np.eye(starts.shape[1]) / coarse.events
    points, values = climb(rough, starts, guess, lost=lost, gain=1e-5)
    values[_lost(likelihood, 1)(points)] = -np.inf
    order = np.argsort(-values, kind="stable")[: np.isfinite(values).sum()]
    order = order[np.diff(values[order], prepend=np.inf) < -2e-3]
    found: list[Optimum] = []
    best_rough = -np.inf
    for place, index in enumerate(order[: 2 * FINALISTS]):
        if found and (rough is likelihood or values[index] < best_rough - 3 or len(found) == FINALISTS):
            break
        if optimum := _verified(likelihood, rough, points[index], points[order[place : place + FINALISTS]]):
            found.append(optimum)
            best_rough = max(best_rough, values[index])
    return max(found, key=lambda optimum: optimum.value, default=None)


def single(sample: Sample, layout: Layout) -> Optimum | None:
    """One Weibull process."""
    logs = np.log(sample.middle[sample.finished])
    shape, scale = np.array([1.28 / max(logs.std(), 0.1)]), np.array([logs.mean()])
    angles = ([0.5], [1.3]) if layout.room else ([],)
    roots = ([0.3], [1.0], [2.0]) if layout.frailty else ([],)
    rests = [np.r_[np.zeros(layout.terms), angle, root] for angle in angles for root in roots]
    return best_of(Likelihood(sample, layout), np.array([layout.point(np.ones(1), shape, scale, r) for r in rests]))


def one_more(fewer: Optimum, simplest: Optimum, generator: np.random.Generator) -> Optimum | None:
    """A mixture of one more process than `fewer` has; None where every better one has collapsed."""
    sample, layout = fewer.likelihood.sample, replace(fewer.layout, components=fewer.layout.components + 1)
    starts = np.array(list(_starts(fewer, simplest, layout, generator)))
    if layout.frailty:  # A long tail can be a frailty or a process, so both are tried.
        starts = starts.repeat(2, axis=0)
        starts[:, -1] = np.resize([0.15, max(0.8, abs(fewer.point[-1]))], len(starts))
    optimum = best_of(Likelihood(sample, layout), starts)
    return optimum if optimum and optimum.value > fewer.value else None


def _starts(fewer: Optimum, simplest: Optimum, layout: Layout, generator: np.random.Generator) -> Iterator[Array]:
    """A new process at each of many places; each old one split; and the sorted durations cut at random."""
    sample, rest = fewer.likelihood.sample, fewer.point[fewer.layout.effects.start :]
    speed = sample.design @ simplest.point[simplest.layout.effects] / np.exp(simplest.point[1])
    logs = (
        np.log(sample.middle[sample.finished]) + speed[np.searchsorted(sample.owner, np.flatnonzero(sample.finished))]
    )
    levels = (np.arange(400) + 0.5) / 400
    logs = np.quantile(logs, levels, weights=sample.weight[sample.finished], method="inverted_cdf")
    sharpness = 1.28 / max(logs.std(), 0.1)
    weights, shapes, scales = (part[0] for part in fewer.layout.baselines(fewer.point[None]))

    def added(weights: Array, shapes: Array, scales: Array, *new: Array | float) -> Array:
        parts = [
            np.c_[old, np.zeros(len(old)) + value] for old, value in zip((weights, shapes, scales), new, strict=True)
        ]
        return layout.point(parts[0], parts[1], parts[2], rest)

    for share, narrowing, places in ((0.1, 8, 16), (0.25, 3, 6), (0.15, 1, 5)):
        for log in logs[np.linspace(8, 391, places).astype(int)]:
            yield added(weights * (1 - share), shapes, scales, share, min(narrowing * sharpness, 20), log)
    for log in logs[[1, 200, -2]]:
        yield added(weights * 0.95, shapes * 1.2, scales, 0.05, sharpness / 2, log)
    for k, own in enumerate(np.eye(fewer.layout.components)):
        half, apart = weights[:, k] / 2, 0.6 / shapes[:, k]
        parted = weights * (1 - own / 2), shapes * (1 + own / 2), scales - own * apart[:, None]
        yield added(*parted, half, 1.5 * shapes[:, k], scales[:, k] + apart)
    for _ in range(RANDOM_STARTS * (layout.components - 1)):
        groups = np.split(logs, 8 * np.sort(generator.choice(np.arange(1, 50), layout.components - 1, replace=False)))
        size, middle, spread = np.array([(len(group), group.mean(), group.std()) for group in groups]).T
        yield layout.point(size, (generator.uniform(0.5, 1.3) / spread.clip(0.07)), middle + 0.45 * spread, rest)


def _lost(likelihood: Likelihood, slack: float = 1.5) -> Callable[[Array], Array]:
    """Which points have collapsed. On their way to a maximum, they get some slack."""
    sample, layout = likelihood.sample, likelihood.layout
    repairs = np.bincount(sample.stratum, sample.weight)[:, None]

    def lost(points: Array) -> Array:
        if not len(points):
            return np.zeros(0, bool)
        weights, shapes, _ = layout.baselines(points)
        if layout.components == 1:
            return shapes.max(axis=(1, 2)) > 1000
        return (shapes.max(axis=(1, 2)) > slack * SHARPEST) | (
            (weights * repairs).min(axis=(1, 2)) < FEWEST_MEMBERS / slack**3
        )

    return lost


def _verified(likelihood: Likelihood, rough: Likelihood, point: Array, rivals: Array) -> Optimum | None:
    layout, sample = likelihood.layout, likelihood.sample
    if rough is not likelihood:
        bends, axes = np.linalg.eigh(-np.nan_to_num(curvature(rough, point[None])[2][0]))
        inverse = (axes / np.maximum(np.abs(bends), 1)) @ axes.T * rough.sample.events / sample.events
        point = climb(likelihood, point[None], inverse, lost=_lost(likelihood), gain=1e-8)[0][0]
    maxima = maximise(
        lambda points, _: curvature(likelihood, points), layout.in_order(point)[None], tolerance=1e-4, steps=12
    )
    point, information = maxima.points[0], -maxima.hessians[0]
    if _lost(likelihood, 1)(point[None])[0] or not maxima.verified[0]:
        return None
    inner = len(point) - (bool(layout.frailty) and abs(point[-1]) < 0.1)  # A boundary holds a variance of 0.
    if np.linalg.eigvalsh(information[:inner, :inner])[0] < LEAST_CURVATURE:
        return None
    return Optimum(likelihood, point, float(maxima.values[0]), information, rivals)
