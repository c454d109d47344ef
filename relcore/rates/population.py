"""What a hierarchical fit says of the population of sources, and how much of that comes from the prior."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.rates.hierarchical import HierarchicalRate, hierarchical_rate
from relcore.rates.posterior import scattered_shares
from relcore.rates.priors import HandbookPrior, Prior, paper_prior

NOTABLE_VARIATION = 0.2  # The posterior never rules out some scatter, so sources differ only if it surely exceeds this.
RECENTRING = 10  # Handbooks often disagree by such a factor.
DRAWN_SHARES = (0.002, 0.99)  # The upper tails of α and β are so long that they would squeeze a picture.
DENSITY_BINS = 40

Finding = Literal["one_source", "differ", "differ_by_prior", "may_be_alike"]


@dataclass(frozen=True)
class SourceVariation(NotebookDisplay):
    """How much the true rates of the sources differ. `source_variation` makes it.

    Attributes
    ----------
    finding : str
        "differ"; "differ_by_prior" if they differ under the given prior but not under the default;
        "may_be_alike"; or "one_source", where the figures are those of the prior.
    lower, median, upper : float
        The posterior of their coefficient of variation: the standard deviation of the rates over their mean.
    """

    finding: Finding
    lower: float
    median: float
    upper: float


def source_variation(hbm: HierarchicalRate) -> SourceVariation:
    """Judge whether the sources differ, which they do if the lower limit of their variation is above 20%.

    Parameters
    ----------
    hbm : HierarchicalRate
        The result of `hierarchical_rate`.

    Returns
    -------
    SourceVariation

    Examples
    --------
    >>> table = pd.DataFrame({"source": list("abcd"), "failures": [2, 40, 9, 110], "exposure": 10})
    >>> rc.source_variation(rc.hierarchical_rate(rc.Counts(table, time_unit="years"))).finding
    'differ'
    """
    variation = hbm.population.loc["variation"]
    return SourceVariation(
        finding=_finding(hbm), lower=variation["lower"], median=variation["median"], upper=variation["upper"]
    )


def _finding(hbm: HierarchicalRate) -> Finding:
    if len(hbm._counts.table) == 1:
        return "one_source"
    if not _varies_notably(hbm):
        return "may_be_alike"
    if not _varies_notably(hierarchical_rate(hbm._counts)):
        return "differ_by_prior"
    return "differ"


def _varies_notably(hbm: HierarchicalRate) -> bool:
    return hbm.population.loc["variation", "lower"] > NOTABLE_VARIATION


def rates_by_prior(hbm: HierarchicalRate, given: Prior | None) -> pd.DataFrame:
    """The `rate`, `lower`, `upper` and relative `shift` under other priors. One that is refused has no row.

    `given` is the prior that `hbm` was asked for with. The rows are described under `RateAdvice.priors`.
    """
    priors: dict[str, Prior | None] = {"default": None, "paper": paper_prior(hbm.time_unit)}
    if given not in priors.values():
        priors["given"] = given
    if isinstance(hbm.prior, HandbookPrior):
        priors["higher"] = replace(hbm.prior, rate=hbm.prior.rate * RECENTRING)
        priors["lower"] = replace(hbm.prior, rate=hbm.prior.rate / RECENTRING)

    rows = {}
    for name, prior in priors.items():
        try:
            fit = hbm if prior == given else hierarchical_rate(hbm._counts, prior)
        except RelcoreError:
            continue
        rows[name] = {"rate": fit.rate, "lower": fit.lower, "upper": fit.upper, "shift": abs(fit.rate / hbm.rate - 1)}
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("prior")


def posterior_density(hbm: HierarchicalRate, parameter: str) -> tuple[Array, Array]:
    """Values of "alpha" or "beta", and the posterior chance per tenfold at each."""
    marginal = hbm._fine_grid.marginal(parameter)
    exponents = marginal.logs / np.log(10)
    low, high = np.interp(DRAWN_SHARES, marginal.below, exponents)
    edges = np.linspace(low, high, DENSITY_BINS + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    chances = np.diff(np.interp(edges, exponents, marginal.below))
    return 10**middles, chances / np.diff(edges)


def posterior_points(hbm: HierarchicalRate, size: int) -> tuple[Array, Array]:
    """The α and the β of so many equally likely points, spread evenly over the posterior with no random draw."""
    grid = hbm._fine_grid
    rows = np.searchsorted(np.cumsum(grid.weights.sum(axis=1)), np.linspace(*DRAWN_SHARES, size))
    below_in_row = np.cumsum(grid.weights[rows], axis=1)
    row_totals = below_in_row[:, -1:]
    shares = scattered_shares(size + 1)[1:, None]  # The first is 0, the very edge of a row.
    columns = (below_in_row < row_totals * shares).sum(axis=1)
    return grid.alpha.ravel()[rows], grid.beta[rows, columns]
