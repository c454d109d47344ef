"""The log-likelihood of the mixture frailty model and its gradient, at many points at once."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from relcore.core.arrays import Array, blocks, keys, lasts
from relcore.maintainability.frailty import Individual, Shared, summing
from relcore.maintainability.mixture import Terms, WeibullMixture
from relcore.maintainability.sample import Sample

LEAST_VARIANCE = 1e-9


@dataclass(frozen=True)
class Layout:
    """The working parameters, all of order 1 and all free.

    For each stratum: the log scales, the log shapes, and the logits of all weights but the first. Then the
    effects, the angle of a threshold (which is `room` · sin²), and the square root of the frailty variance.
    """

    components: int
    strata: int
    terms: int
    frailty: str | None = None
    room: float = 0.0

    @cached_property
    def effects(self) -> slice:
        first = self.strata * (3 * self.components - 1)
        return slice(first, first + self.terms)

    @property
    def size(self) -> int:
        return self.effects.stop + bool(self.room) + bool(self.frailty)

    def baselines(self, points: Array) -> tuple[Array, Array, Array]:
        """Weights, shapes and log scales, by point, stratum and process."""
        k = self.components
        own = points[:, : self.effects.start].reshape(len(points), self.strata, -1)
        weights = np.exp(np.concatenate([0 * own[..., :1], own[..., 2 * k :].clip(-30, 30)], axis=-1))
        return weights / weights.sum(axis=-1, keepdims=True), np.exp(own[..., k : 2 * k].clip(-8, 8)), own[..., :k]

    def point(self, weights: Array, shapes: Array, log_scales: Array, rest: Array) -> Array:
        """The way back, for one point. One baseline serves every stratum."""
        own = np.concatenate([log_scales, np.log(shapes), np.log(weights[..., 1:] / weights[..., :1])], axis=-1)
        return np.r_[np.broadcast_to(own, (self.strata, own.shape[-1])).ravel(), rest]

    def in_order(self, point: Array) -> Array:
        """The same model with its processes by rising scale, and the root of its variance positive."""
        weights, shapes, log_scales = (part[0] for part in self.baselines(point[None]))
        order = np.argsort(log_scales, axis=1)
        weights, shapes, log_scales = (np.take_along_axis(part, order, 1) for part in (weights, shapes, log_scales))
        rest = point[self.effects.start :]
        return self.point(weights, shapes, log_scales, np.r_[rest[:-1], abs(rest[-1])] if self.frailty else rest)

    def threshold(self, points: Array) -> Array:
        return self.room * np.sin(points[:, [self.effects.stop]]) ** 2 if self.room else np.zeros((1, 1))

    def mixtures(self, point: Array) -> list[WeibullMixture]:
        weights, shapes, logs = (part[0] for part in self.baselines(point[None]))
        threshold = self.threshold(point[None]).item()
        return [
            WeibullMixture(*own, threshold) for own in zip(weights, shapes, np.exp(logs.clip(-600, 600)), strict=True)
        ]


class Likelihood:
    """The baseline is worked out once for each distinct time. The gradient runs the same steps backwards."""

    def __init__(self, sample: Sample, layout: Layout) -> None:
        self.sample, self.layout, self.design = sample, layout, sample.design
        owner, exact = sample.owner, sample.lower == sample.upper
        rounded, last = sample.finished & ~exact, lasts(owner)
        # Each stretch falls into a part before its repair's lower bound, and one between the bounds.
        lower, upper = sample.lower[owner], sample.upper[owner]
        stop = np.where(last, upper, np.roll(sample.start, -1))
        early = np.flatnonzero(sample.start < lower)
        late = np.flatnonzero(rounded[owner] & (stop > lower))
        self.part_of = np.r_[early, late]
        self.exact_stretch, self.exact_weight = np.flatnonzero(last)[exact], sample.weight[exact]
        starts = np.r_[sample.start[early], np.maximum(sample.start, lower)[late]]
        stops = np.r_[np.minimum(stop, lower)[early], stop[late]]
        stratum = sample.stratum[owner[self.part_of]]
        moments = keys(np.r_[stratum, stratum, sample.stratum[exact]], np.r_[starts, stops, sample.lower[exact]])
        points, place = np.unique(moments[moments.imag > 0], return_inverse=True)
        index = np.full(len(moments), len(points))  # One past the end stands for time 0.
        index[moments.imag > 0] = place
        self.times, size, parts = points.imag, len(points) + 1, len(starts)
        self.edges = np.searchsorted(points.real, np.arange(layout.strata + 1))
        self.start, self.stop = index[:parts], index[parts : 2 * parts]
        self.endings = np.bincount(index[2 * parts :], self.exact_weight, size)[:-1]
        self.rounded, self.repairs = np.flatnonzero(rounded), len(exact)
        self.target = np.r_[owner[early], self.repairs + (np.cumsum(rounded) - 1)[owner[late]]]
        self.to_repairs = summing(self.target, self.repairs + len(self.rounded))
        self.to_times = sparse.csr_array(summing(self.stop, size) - summing(self.start, size))
        self.part_design = self.design[self.part_of]
        self.exact_design = self.exact_weight @ self.design[self.exact_stretch]
        shared = layout.frailty == "shared"
        self.outcome = Shared(sample, self.rounded) if shared else Individual(sample.weight, exact, self.rounded)
        self.row_size = parts + layout.components * size + 30 * len(self.rounded) * shared

    def __call__(self, points: Array) -> tuple[Array, Array]:
        with np.errstate(all="ignore"):
            parts = [self._block(points[block]) for block in blocks(len(points), self.row_size // 2)]
        value, gradient = (np.concatenate(each) for each in zip(*parts, strict=True))
        return np.where(np.isfinite(value + gradient.sum(axis=1)), value, -np.inf), gradient

    def _block(self, points: Array) -> tuple[Array, Array]:
        layout = self.layout
        since = self.times - layout.threshold(points)
        logs, (weights, shapes, scales) = np.log(since), (part[..., None] for part in layout.baselines(points))
        strata = [slice(*self.edges[s : s + 2]) for s in range(layout.strata)]
        terms = [Terms(weights[:, s], shapes[:, s], scales[:, s], logs[:, None, own]) for s, own in enumerate(strata)]
        cumulative = np.concatenate([*(t.cumulative[:, 0] for t in terms), np.zeros((len(points), 1))], axis=1)
        effects = points[:, layout.effects]
        factor = np.exp(effects @ self.part_design.T) if layout.terms else 1.0
        hazard = factor * (cumulative[:, self.stop] - cumulative[:, self.start])
        sums = hazard @ self.to_repairs
        variance = points[:, -1:] ** 2 + LEAST_VARIANCE if layout.frailty else None
        value, *by_sums, by_variance = self.outcome(sums[:, : self.repairs], sums[:, self.repairs :], variance)
        value = value + effects @ self.exact_design - logs @ self.endings

        by_hazard = np.concatenate(by_sums, axis=1)[:, self.target]
        by_cumulative = (by_hazard * factor) @ self.to_times
        gradient, by_threshold = [], 0.0
        for t, own in zip(terms, strata, strict=True):
            ends = self.endings[own]
            through = (by_cumulative[:, own] + ends)[:, None]  # ln h₀ = ln f₀ + H₀
            ending = ends * t.slopes / t.slope
            value += np.log(t.slope[:, 0]) @ ends
            pull = through * t.waiting * t.u + ending * (1 - t.u)
            by_weight = through * (t.weights - t.waiting) + ending - ends * t.weights
            by_shape = pull * t.powers + ending
            gradient += [-t.shapes[..., 0] * pull.sum(axis=2), by_shape.sum(axis=2), by_weight.sum(axis=2)[:, 1:]]
            if layout.room:
                by_threshold += ((ends - (pull * t.shapes).sum(axis=1)) / since[:, own]).sum(axis=1, keepdims=True)
        gradient.append((by_hazard * hazard) @ self.part_design + self.exact_design)
        if layout.room:
            gradient.append(by_threshold * layout.room * np.sin(2 * points[:, [layout.effects.stop]]))
        if layout.frailty:
            gradient.append(2 * points[:, -1:] * by_variance[:, None])
        return value, np.concatenate(gradient, axis=1)
