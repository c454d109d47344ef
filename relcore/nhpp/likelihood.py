"""One mode's weighted log-likelihood, with its derivatives, for a block of parameter vectors at once."""

import numpy as np
from scipy import sparse

from relcore.core.arrays import Array, firsts
from relcore.core.newton import Derivatives
from relcore.nhpp.forms import Clock, Form
from relcore.records.fleet import FleetArrays


class Likelihood:
    """Σ ln λ at the failures, less the expected failures within the windows.

    A point is (level, effects..., bends...), followed under frailty by the square root of its variance,
    which makes the boundary at 0 an ordinary point. Weights belong to clusters: units, or assets.
    """

    def __init__(
        self, data: FleetArrays, chosen: Array, form: type[Form], clock: Clock, design: Array, frailty: str | None
    ) -> None:
        cluster = data.asset if frailty == "asset" else data.unit
        self.clusters = int(cluster.max()) + 1
        self.frail = frailty is not None
        self.linear = slice(0, 1 + design.shape[1])
        self.bends = slice(self.linear.stop, self.linear.stop + len(form.starts[0]))
        rows = np.flatnonzero(chosen)
        window, ages = data.window[rows], data.age[rows]
        owner, features = cluster[window], np.column_stack([np.ones(len(cluster)), design])

        self.failures = np.bincount(owner, minlength=self.clusters)
        self._failure_terms = form._failure_terms(ages, owner, clock)
        per_window = np.bincount(window, minlength=len(cluster))
        self._failure_features = np.column_stack(
            [np.bincount(cluster, per_window * x) for x in (*features.T, np.log(data.size))]
        )

        # A window expects Λ(exit) - Λ(entry) failures: two signed edges, or one where it starts from new.
        late = data.entry > 0
        survived = np.zeros(len(late), bool)
        if self.frail and data.replaces[chosen].any():
            # Reaching a late entry without a replacing failure is evidence of a low frailty. So those years
            # count for the cluster, and a second group that holds them alone conditions on their survival.
            survived = late & firsts(data.unit)
        entered, conditioned = np.flatnonzero(late & ~survived), np.unique(cluster[survived])
        source = np.r_[np.arange(len(late)), entered, np.flatnonzero(survived)]
        extra = self.clusters + np.searchsorted(conditioned, cluster[survived])
        group = np.r_[cluster, cluster[entered], extra]
        edges = np.r_[data.exit, data.entry[entered], data.entry[survived]]
        sign = np.repeat([1, -1, 1], [len(late), len(entered), survived.sum()])

        order = np.argsort(group, kind="stable")
        self._group, self._starts = group[order], np.flatnonzero(firsts(group[order]))
        self._signed_size = (sign * data.size[source])[order]
        self._features = np.ascontiguousarray(features[source[order]].T)
        self._cumulative_terms = form._cumulative_terms(edges[order], clock)
        self._conditioned = conditioned
        self.row_size = max(len(edges) * len(self._features), len(ages) // 8)
        if self.frail:
            rank = np.arange(len(ages)) - np.repeat(np.cumsum(self.failures) - self.failures, self.failures)
            self._ranks = sparse.csr_array(
                (np.ones(len(ages)), (rank, np.sort(owner))), (rank.max() + 1, self.clusters)
            )

    def expected(self, points: Array) -> Array:
        """Each cluster's expected failures at a frailty of 1."""
        value = self._cumulative_terms(points[:, self.bends])[0]
        return np.add.reduceat(self._rates(points) * value, self._starts, axis=1)[:, : self.clusters]

    def __call__(self, points: Array, weights: Array) -> Derivatives:
        size, linear, bends = points.shape[1], self.linear, self.bends
        gradient, hessian = np.zeros((len(points), size)), np.zeros((len(points), size, size))
        value, gradient[:, bends], hessian[:, bends, bends] = self._failure_terms(points[:, bends], weights)
        sums = weights @ self._failure_features
        value = value + (sums[:, :-1] * points[:, linear]).sum(axis=1) + sums[:, -1]
        gradient[:, linear] = sums[:, :-1]

        rates = self._rates(points)
        mean, slope, curvature = self._cumulative_terms(points[:, bends])
        if self.frail:
            parts = np.concatenate([mean[:, None] * self._features, slope], axis=1) * rates[:, None]
            by_group = np.add.reduceat(parts, self._starts, axis=2)
            gain, weights = self._add_frailty(points[:, -1], by_group, weights, gradient, hessian)
            value += gain
        rates *= weights[:, self._group]
        moments = self._moments((rates * mean)[:, None] * self._features)
        cross = self._moments(rates[:, None] * slope)
        gradient[:, linear] -= moments[:, 0]
        gradient[:, bends] -= cross[:, :, 0]
        hessian[:, linear, linear] -= moments
        hessian[:, bends, linear] -= cross
        hessian[:, linear, bends] -= cross.transpose(0, 2, 1)
        hessian[:, bends, bends] -= np.einsum("bj,bklj->bkl", rates, curvature)
        return (value if self.frail else value - moments[:, 0, 0]), gradient, hessian

    def _rates(self, points: Array) -> Array:
        return self._signed_size * np.exp(points[:, self.linear] @ self._features)

    def _moments(self, terms: Array) -> Array:
        flat = terms.reshape(-1, terms.shape[2]) @ self._features.T
        return flat.reshape(*terms.shape[:2], len(self._features))

    def _add_frailty(
        self, root: Array, by_group: Array, weights: Array, gradient: Array, hessian: Array
    ) -> tuple[Array, Array]:
        """With n failures where H were expected, a group adds Σ_{j<n} ln(1 + jv) - (n + 1/v) ln(1 + vH).

        Adds the derivatives that are peculiar to frailty. Returns that sum, and the groups' weights times
        their posterior mean frailty, with which the remaining derivatives are those of the plain model.
        """
        v, total = root[:, None] ** 2, by_group[:, 0]
        n = np.r_[self.failures, np.zeros(len(self._conditioned))]
        at_rank, j = (self._ranks @ weights.T).T, np.arange(self._ranks.shape[0])
        weights = np.column_stack([weights, -weights[:, self._conditioned]])
        grown, ranked = 1 + v * total, j / (1 + j * v)
        phi, phi_slope, phi_curvature = _log1p_ratio(v * total)
        posterior = (1 + n * v) / grown

        value = (at_rank * np.log1p(j * v)).sum(1) - (weights * (n * np.log(grown) + total * phi)).sum(1)
        slope = (at_rank * ranked).sum(1) - (weights * total * (n / grown + total * phi_slope)).sum(1)
        curvature = (weights * total**2 * (n / grown**2 - total * phi_curvature)).sum(1)
        curvature -= (at_rank * ranked**2).sum(1)
        cross = 2 * root[:, None] * np.einsum("bpg,bg->bp", by_group, weights * (total - n) / grown**2)
        gradient[:, -1] = 2 * root * slope
        hessian[:, -1, -1] = 2 * slope + 4 * root**2 * curvature
        hessian[:, -1, :-1] = hessian[:, :-1, -1] = cross
        spread = by_group * (weights * posterior * v / grown)[:, None]
        hessian[:, :-1, :-1] += spread @ by_group.transpose(0, 2, 1)
        return value, weights * posterior


def _log1p_ratio(z: Array) -> tuple[Array, Array, Array]:
    """ln(1 + z) / z and its first two derivatives, by their series where the quotients would cancel."""
    small = np.abs(z) < 1e-3
    safe = np.where(small, 1, z)
    value = np.log1p(safe) / safe
    slope = (1 / (1 + safe) - value) / safe
    curvature = -(1 / (1 + safe) ** 2 + 2 * slope) / safe
    return (
        np.where(small, 1 - z * (1 / 2 - z * (1 / 3 - z / 4)), value),
        np.where(small, -1 / 2 + z * (2 / 3 - z * (3 / 4 - z * 4 / 5)), slope),
        np.where(small, 2 / 3 - z * (3 / 2 - z * 12 / 5), curvature),
    )
