"""The log-likelihood of the mixture frailty model and its gradient, at many points at once."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from relcore.core.arrays import Array, blocks, keys, lasts
from relcore.maintainability.frailty import (
    QUADRATURE_NODES,
    Contribution,
    IndividualFrailty,
    NoFrailty,
    SharedFrailty,
    summing,
)
from relcore.maintainability.layout import FRAILTY_ROOT, Layout
from relcore.maintainability.mixture import MixtureAtTimes, Processes
from relcore.maintainability.sample import Sample

LEAST_VARIANCE = 1e-9  # The frailty's formulas divide by the variance.


@dataclass(frozen=True)
class _Pieces:
    """The stretches, each cut into a piece before its repair's lower bound and a piece between the bounds."""

    stretch: Array
    start: Array
    stop: Array
    target: Array
    """The sum that a piece adds to: first come `before` for each repair, and then `across` for each rounded one."""


def _pieces(sample: Sample) -> _Pieces:
    owner = sample.owner
    lower = sample.lower[owner]
    stop = sample.stop
    early = np.flatnonzero(sample.start < lower)
    late = np.flatnonzero(sample.rounded[owner] & (stop > lower))
    rank_among_rounded = np.cumsum(sample.rounded) - 1
    return _Pieces(
        stretch=np.r_[early, late],
        start=np.r_[sample.start[early], np.maximum(sample.start, lower)[late]],
        stop=np.r_[np.minimum(stop, lower)[early], stop[late]],
        target=np.r_[owner[early], len(sample.lower) + rank_among_rounded[owner[late]]],
    )


def _distinct_times(strata: Array, times: Array) -> tuple[Array, Array, Array]:
    """The strata and times of the distinct pairs, in order, and the index of each given pair among them.

    Time 0, where the hazard is 0 in every stratum, gets the index one past the end.
    """
    pairs = keys(strata, times)
    positive = times > 0
    distinct, positions = np.unique(pairs[positive], return_inverse=True)
    index = np.full(len(pairs), len(distinct))
    index[positive] = positions
    return distinct.real, distinct.imag, index


def _frailty_model(sample: Sample, frailty: str | None) -> Callable[[Array, Array, Array], Contribution]:
    rounded = np.flatnonzero(sample.rounded)
    if frailty == "shared":
        return SharedFrailty(sample, rounded)
    if frailty == "individual":
        return IndividualFrailty(sample.weight, rounded, sample.exact)
    return NoFrailty(sample.weight, rounded)


class Likelihood:
    """The baseline is worked out once for each distinct time. The gradient runs the same steps backwards."""

    def __init__(self, sample: Sample, layout: Layout) -> None:
        self.sample = sample
        self.layout = layout
        self.frailty_model = _frailty_model(sample, layout.frailty)
        pieces = _pieces(sample)
        piece_stratum = sample.stratum[sample.owner[pieces.stretch]]
        strata, self.times, index = _distinct_times(
            strata=np.r_[piece_stratum, piece_stratum, sample.stratum[sample.exact]],
            times=np.r_[pieces.start, pieces.stop, sample.lower[sample.exact]],
        )
        edges = np.searchsorted(strata, np.arange(layout.strata + 1))
        self.times_of_stratum = [slice(first, last) for first, last in pairwise(edges)]

        piece_count = len(pieces.start)
        time_count = len(self.times) + 1
        rounded_count = int(sample.rounded.sum())
        self.start, self.stop, exact_time = np.split(index, [piece_count, 2 * piece_count])
        self.target = pieces.target
        self.to_sums = summing(pieces.target, len(sample.lower) + rounded_count)
        self.to_times = sparse.csr_array(summing(self.stop, time_count) - summing(self.start, time_count))
        self.piece_design = sample.design[pieces.stretch]

        exact_weight = sample.weight[sample.exact]
        last_stretch = np.flatnonzero(lasts(sample.owner))
        self.endings = np.bincount(exact_time, exact_weight, time_count)[:-1]
        """How many repairs ended exactly at each time."""
        self.exact_design = exact_weight @ sample.design[last_stretch[sample.exact]]

        self.cells_per_point = piece_count + layout.components * time_count
        if layout.frailty == "shared":
            self.cells_per_point += len(QUADRATURE_NODES) * rounded_count

    def __call__(self, points: Array) -> tuple[Array, Array]:
        """The value at each point, which is -∞ where it cannot be worked out, and the gradient."""
        with np.errstate(all="ignore"):
            results = [self._evaluate(points[block]) for block in blocks(len(points), self.cells_per_point // 2)]
        values = np.concatenate([value for value, _ in results])
        gradients = np.concatenate([gradient for _, gradient in results])
        return np.where(np.isfinite(values + gradients.sum(axis=1)), values, -np.inf), gradients

    def _evaluate(self, points: Array) -> tuple[Array, Array]:
        layout = self.layout
        since_threshold = self.times - layout.threshold(points)
        log_times = np.log(since_threshold)
        baselines = self._baselines(points, log_times)
        at_time_zero = np.zeros((len(points), 1))
        cumulative = np.concatenate([*(baseline.cumulative[:, 0] for baseline in baselines), at_time_zero], axis=1)

        effects = points[:, layout.effects]
        factor = np.exp(effects @ self.piece_design.T) if layout.terms else 1.0
        hazard = factor * (cumulative[:, self.stop] - cumulative[:, self.start])
        sums = hazard @ self.to_sums
        repairs = len(self.sample.lower)
        root = points[:, [FRAILTY_ROOT]]  # A model without frailty ignores it.
        outcome = self.frailty_model(sums[:, :repairs], sums[:, repairs:], root**2 + LEAST_VARIANCE)

        # Each exact ending adds the logarithm of its repair rate, which is factor · slope / time.
        value = outcome.value + effects @ self.exact_design - log_times @ self.endings
        for baseline, times in zip(baselines, self.times_of_stratum, strict=True):
            value += np.log(baseline.slope[:, 0]) @ self.endings[times]

        by_hazard = np.concatenate([outcome.by_before, outcome.by_across], axis=1)[:, self.target]
        by_cumulative = (by_hazard * factor) @ self.to_times
        gradient, by_threshold = self._baseline_gradient(baselines, by_cumulative, since_threshold)
        gradient.append((by_hazard * hazard) @ self.piece_design + self.exact_design)
        if layout.threshold_limit:
            gradient.append(by_threshold * layout.threshold_limit * np.sin(2 * points[:, [layout.threshold_angle]]))
        if layout.frailty:
            gradient.append(2 * root * outcome.by_variance[:, None])
        return value, np.concatenate(gradient, axis=1)

    def _baselines(self, points: Array, log_times: Array) -> list[MixtureAtTimes]:
        """Each stratum's mixture, at the times of that stratum."""
        processes = self.layout.processes(points)
        baselines = []
        for stratum, times in enumerate(self.times_of_stratum):
            columns = Processes(*(values[:, stratum, :, None] for values in processes))
            baselines.append(MixtureAtTimes(columns, log_times[:, None, times]))
        return baselines

    def _baseline_gradient(
        self, baselines: list[MixtureAtTimes], by_cumulative: Array, since_threshold: Array
    ) -> tuple[list[Array], Array]:
        """The gradient's columns for the baselines, in the layout's order, and the derivative by the threshold."""
        columns = []
        by_threshold = np.zeros((len(by_cumulative), 1))
        for baseline, times in zip(baselines, self.times_of_stratum, strict=True):
            endings = self.endings[times]
            by_h0 = (by_cumulative[:, times] + endings)[:, None]  # An ending counts too, as ln h₀ = ln f₀ + H₀.
            process_endings = endings * baseline.slopes / baseline.slope
            by_log_u = by_h0 * baseline.share_of_open * baseline.u + process_endings * (1 - baseline.u)
            by_log_shape = by_log_u * baseline.log_u + process_endings
            by_logit = (
                by_h0 * (baseline.weights - baseline.share_of_open) + process_endings - endings * baseline.weights
            )
            columns.append(-baseline.shapes[..., 0] * by_log_u.sum(axis=2))
            columns.append(by_log_shape.sum(axis=2))
            columns.append(by_logit.sum(axis=2)[:, 1:])
            if self.layout.threshold_limit:
                by_log_time = (by_log_u * baseline.shapes).sum(axis=1) - endings
                by_threshold -= (by_log_time / since_threshold[:, times]).sum(axis=1, keepdims=True)
        return columns, by_threshold
