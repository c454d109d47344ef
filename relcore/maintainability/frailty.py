"""The likelihood of repairs given their cumulative hazards, with the gamma frailty integrated out.

`before` is H up to a repair's lower bound. `across` is H between the bounds of the rounded repairs. Each
function gives the value, and its derivatives by those two and by the variance. Rows are points of the search.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from relcore.core.arrays import Array, firsts
from relcore.maintainability.sample import Sample

Part = tuple[Array, Array, Array, Array]
_STEPS = np.linspace(-3.6, 2.2, 30)


def summing(target: Array, size: int, values: Array | float = 1.0) -> sparse.csr_array:
    """The matrix that adds each column of `x @ matrix` into its target."""
    values = np.broadcast_to(values, len(target))
    return sparse.csr_array((values, (np.arange(len(target)), target)), shape=(len(target), size))


@dataclass(frozen=True)
class Individual:
    """One frailty for each repair. A variance near 0 is no frailty."""

    weight: Array
    exact: Array
    rounded: Array

    def __call__(self, before: Array, across: Array, variance: Array | None) -> Part:
        weight, own = self.weight, self.weight[self.rounded]
        if variance is None:
            value = np.log(-np.expm1(-across)) @ own - before @ weight
            return value, np.broadcast_to(-weight, before.shape), own / np.expm1(across), 0 * value
        low = 1 + variance * before
        passed = np.log1p(variance * before) / variance
        value = -(passed * (1 + variance * self.exact)) @ weight
        by_before = -(1 + variance * self.exact) / low
        by_variance = ((passed - before / low) / variance - self.exact * before / low) @ weight
        low = low[:, self.rounded]
        high, step = low + variance * across, np.log1p(variance * across / low) / variance
        odds = 1 / np.expm1(step)
        by_before[:, self.rounded] -= odds * variance * across / (low * high)
        by_variance += (odds * (across / (low * high) - step) / variance) @ own
        return value + np.log(-np.expm1(-step)) @ own, by_before * weight, odds / high * own, by_variance


class Shared:
    """One frailty z for all of an asset's repairs.

    Exact times integrate in closed form. A rounded one has the factor 1 - exp(-zD), which is zD·exp(-zκ) times a
    rest that is nearly flat in z for the right κ. The rests are averaged over the gamma posterior by quadrature.
    """

    def __init__(self, sample: Sample, rounded: Array) -> None:
        self.weight, self.rounded = sample.weight, rounded
        self.asset = np.unique(sample.asset, return_inverse=True)[1]
        assets = self.asset.max() + 1
        self.done = np.bincount(self.asset, self.weight * sample.finished)
        owner = np.repeat(np.arange(assets), self.done.astype(int))
        place = np.arange(len(owner))
        self.ranks = place - np.maximum.accumulate(place * firsts(owner))
        self.totals = summing(self.asset, assets, self.weight)
        self.rounded_totals = summing(self.asset[rounded], assets, self.weight[rounded])

    def __call__(self, before: Array, across: Array, variance: Array | None) -> Part:
        assert variance is not None
        done, mine, own = self.done, self.asset[self.rounded], self.weight[self.rounded]
        total = plain = before @ self.totals
        mean, shift = np.ones_like(total), across
        for _ in range(4 * bool(len(mine))):
            reach = mean[:, mine] * across
            shift = (1 - reach / np.expm1(reach)) / mean[:, mine]
            total = plain + shift @ self.rounded_totals
            mean = (1 + variance * done) / (1 + variance * total)
        mean, passed = (1 + variance * done) / (1 + variance * total), np.log1p(variance * total) / variance
        value = np.log1p(variance * self.ranks).sum(axis=1) - (passed * (1 + variance * done)).sum(axis=1)
        by_variance = (self.ranks / (1 + variance * self.ranks)).sum(axis=1)
        by_variance += ((passed - mean * total) / variance).sum(axis=1)
        if not len(mine):
            return value, -mean[:, self.asset] * self.weight, across, by_variance

        shape, steps = 1 / variance + done, _STEPS[:, None, None]
        logs = 2 * np.sinh(steps) / np.sqrt(shape)  # ln(z / mean), on the first axis
        prior = np.cosh(steps) * np.exp(shape * (logs - np.expm1(logs)))
        prior, z = prior / prior.sum(axis=0), mean * np.exp(logs)
        reach = z[..., mine] * across
        ends = -np.expm1(-reach)
        rests = np.log(ends / reach) + z[..., mine] * shift
        rests = (rests.reshape(-1, len(mine)) @ self.rounded_totals).reshape(z.shape) + np.log(prior)
        peak = rests.max(axis=0)
        posterior = np.exp(rests - peak)
        value += (peak + np.log(posterior.sum(axis=0))).sum(axis=1) + np.log(across) @ own
        posterior /= posterior.sum(axis=0)
        spread = logs - np.expm1(logs) - (mean - 1) * np.expm1(logs)
        by_variance -= ((posterior - prior) * spread).sum(axis=(0, 2)) / variance[:, 0] ** 2
        by_across = ((posterior * z)[..., mine] * (1 / ends - 1)).sum(axis=0) * own
        return value, -(posterior * z).sum(axis=0)[:, self.asset] * self.weight, by_across, by_variance
