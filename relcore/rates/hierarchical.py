"""The hierarchical Bayesian model: failures are Poisson, and the sources' rates are Gamma(α, rate β)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.optimize import brentq
from scipy.special import gammainc

from relcore.core.arrays import Array, blocks
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.core.gammas import mixture_quantile, one_gamma
from relcore.core.words import percent
from relcore.rates.estimate import RateEstimate, one_component
from relcore.rates.posterior import Grid, Posterior
from relcore.rates.priors import GammaHyperprior, Prior, default_prior
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet

SLIGHT = 1e-7  # A node with less weight than this moves no quantile.


@dataclass(frozen=True)
class HierarchicalRate(RateEstimate):
    """`rate` is the average of the sources' posterior means, and its interval is that of their average rate."""

    prior: Prior
    _counts: Counts = field(repr=False)
    _posterior: Posterior = field(repr=False)

    @property
    def accuracy(self) -> float:
        """A bound on the quadrature's relative error in the means: their change on a grid half as fine."""
        return self._posterior.error

    @cached_property
    def sources(self) -> pd.DataFrame:
        """Each source's failures and exposure, and its posterior `mean`, `lower` and `upper`."""
        posterior, table = self._posterior, self._counts.table.set_index("source")[["failures", "exposure"]]
        lower, upper = (self._source_quantiles(share)[posterior.place] for share in self._shares[::2])
        return table.assign(mean=posterior.means[posterior.place], lower=lower, upper=upper)

    @cached_property
    def new_source(self) -> pd.Series:
        """The `lower`, `median` and `upper` rate of a source that has not been seen yet."""
        weights, alpha, beta = nodes(self._posterior.grid)
        values = [mixture_quantile(weights, alpha[None], (alpha / beta)[None], share)[0] for share in self._shares]
        return pd.Series(values, ["lower", "median", "upper"])

    @cached_property
    def population(self) -> pd.DataFrame:
        """The posterior of "alpha", "beta" and the sources' coefficient of "variation", which is α^(-1/2).

        Only under a GammaHyperprior do α and β have a `mean`.
        """
        grid, rows = self._fine, {}
        for name, values in (("alpha", grid.alpha), ("beta", grid.beta)):
            mean = (grid.weights * values).sum() if isinstance(self.prior, GammaHyperprior) else np.nan
            rows[name] = [mean, *np.exp(np.interp(self._shares, *grid.below(name)[::-1]))]
        rows["variation"] = [np.nan, *np.array(rows["alpha"][:0:-1]) ** -0.5]
        return pd.DataFrame.from_dict(rows, orient="index", columns=["mean", "lower", "median", "upper"])

    @property
    def _shares(self) -> list[float]:
        return [(1 - self.confidence_level) / 2, 0.5, (1 + self.confidence_level) / 2]

    @cached_property
    def _fine(self) -> Grid:
        return self._posterior.on_grid(161, 61)

    def _source_quantiles(self, share: float) -> Array:
        """First with each row of the grid as one gamma, which leaves the full mixture about one step to take."""
        posterior, grid, parts = self._posterior, self._posterior.grid, []
        weights, alpha, beta = nodes(grid)
        for block in blocks(len(posterior.failures), grid.weights.size):
            failures, exposure = posterior.failures[block, None], posterior.exposure[block, None]
            shapes = grid.alpha + failures[..., None]
            rows = one_gamma(grid.weights, shapes, shapes / (grid.beta + exposure[..., None]))
            start = mixture_quantile(grid.weights.sum(axis=1), *rows, share)
            parts.append(
                mixture_quantile(weights, alpha + failures, (alpha + failures) / (beta + exposure), share, start)
            )
        return np.concatenate(parts)


def hierarchical_rate(
    data: Counts | Fleet,
    prior: Prior | None = None,
    *,
    by: str = "asset",
    component: str | None = None,
    confidence_level: float = 0.95,
) -> HierarchicalRate:
    """Pool the sources, each in proportion to how little it shows alone. By quadrature, with no sampling.

    A fleet's sources are its assets, or the values of `by`. `component` picks one of several in the counts, or
    one mode of a fleet. The default prior is free of units; see also HandbookPrior and GammaHyperprior.
    """
    require_confidence_level(confidence_level)
    counts = one_component(data, by, component)
    failures, exposure = counts.table["failures"].to_numpy(), counts.table["exposure"].to_numpy()
    prior = prior or default_prior(failures.sum(), exposure.sum())
    if isinstance(prior, GammaHyperprior) and not failures.any() and prior.alpha[0] < 0.5:
        raise RelcoreError("With no failures, so vague a prior on α decides the answer alone. Use the default prior.")
    posterior, cautions = Posterior(failures, exposure, prior), list(counts.cautions)
    if posterior.error > 0.005:
        cautions.append(f"The quadrature may be off by {percent(posterior.error)}. Use a less vague prior.")
    if not failures.any():
        cautions.append("Nothing failed, so the hierarchical rate comes from the prior. Rely on its upper limit.")
    below, rate = average_rate(posterior), float(posterior.means @ posterior.times / len(failures))

    def limit(share: float) -> float:
        if below(rate * 1e-100) > share:
            return 0.0
        return float(
            rate * np.exp(brentq(lambda log: below(rate * np.exp(log)) - share, np.log(1e-100), 20, xtol=1e-7))
        )

    lower, upper = limit((1 - confidence_level) / 2) * bool(failures.any()), limit((1 + confidence_level) / 2)
    common = confidence_level, counts.time_unit
    return HierarchicalRate(rate, lower, upper, *common, tuple(cautions), prior, counts, posterior)


def average_rate(posterior: Posterior) -> Callable[[float], float]:
    """The chance that the sources' average rate lies below a value.

    At each node their sum is taken as the shifted gamma that has its mean, variance and skewness.
    """
    weights, alpha, beta = nodes(posterior.grid)
    cumulants, unit = np.zeros((3, len(weights))), posterior.means @ posterior.times
    for block in blocks(len(posterior.failures), len(weights)):
        scales = 1 / (beta[:, None] + posterior.exposure[block]) / unit
        means = (alpha[:, None] + posterior.failures[block]) * scales
        cumulants += np.array([means, means * scales, means * scales * scales]) @ posterior.times[block]
    total, variance, third = cumulants.clip(1e-150)
    mean = np.minimum(variance**2 / third, total)
    shape, unit = mean**2 / variance, unit / posterior.times.sum()
    return lambda rate: float(weights @ gammainc(shape, shape * (rate / unit - total + mean).clip(0) / mean))


def nodes(grid: Grid) -> tuple[Array, Array, Array]:
    kept = grid.weights > SLIGHT
    return grid.weights[kept] / grid.weights[kept].sum(), np.broadcast_to(grid.alpha, kept.shape)[kept], grid.beta[kept]
