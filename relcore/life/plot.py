"""The numbers behind a probability plot, and behind survival and hazard as the lives themselves show them."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, ndtri

from relcore.core.arrays import Array
from relcore.core.display import NotebookDisplay
from relcore.core.errors import require_confidence_level
from relcore.core.thresholds import CONFIDENCE
from relcore.life.cautions import B10
from relcore.life.distributions.location_scale import LocationScale
from relcore.life.distributions.weibull import WEIBULL
from relcore.life.ranks import median_ranks
from relcore.life.result import LifeFit
from relcore.life.sample import Sample
from relcore.life.turnbull import Cells, turnbull

MOST_POINTS = 1000
LINE_POINTS = 40
LINE_SHARES = (0.01, 0.9)
"""The line covers at least these shares failed, and all the points."""

MOST_HAZARD_BANDS = 12
ALL_FAILED = 1 - 1e-6
"""A share above this is 1 but for rounding, and has no place on the paper."""


@dataclass(frozen=True)
class LifePlot(NotebookDisplay):
    """What the charts of a life fit show. `life_plot` makes it. Shares are of units failed, from 0 to 1.

    Attributes
    ----------
    points : pandas.DataFrame
        The `age` and the `share` of each plotted failure, thinned evenly to 1,000.
    positions : {"median ranks", "Turnbull"}
        How the points were placed: by Johnson and Benard, or from inspections.
    suspensions : pandas.DataFrame
        Each `age` at which survivors were last seen, with their `count`.
    line : pandas.DataFrame
        For each `share`, 10% among them, the fitted `age` with its `lower` and `upper` bounds. The age is infinite for
        a share that never fails. The table is empty where the lives fix no distribution.
    paper : {"weibull", "lognormal", "loglogistic"}
        The probability paper: the distribution's own, or else the Weibull's.
    survival : pandas.DataFrame
        The estimate of Kaplan and Meier, or of Turnbull: it falls to `survival` somewhere from `start` to `age`.
        Greenwood's `lower` and `upper` are NaN for inspections.
    hazard : pandas.DataFrame
        For bands of age from `start` to `end`: the `failures`, and their number per unit of time at risk, `hazard`,
        with Poisson bounds `lower` and `upper`, which are NaN for inspections.
    """

    points: pd.DataFrame
    positions: str
    suspensions: pd.DataFrame
    line: pd.DataFrame
    paper: str
    survival: pd.DataFrame
    hazard: pd.DataFrame
    _paper: LocationScale = field(repr=False)

    def height(self, share: ArrayLike) -> Array:
        """Where a share lies on the paper. Against the logarithm of age, the paper's distribution is a straight line.

        Parameters
        ----------
        share : float or array_like
            Between 0 and 1.

        Returns
        -------
        ndarray
        """
        return self._paper.standard_at(-np.log1p(-np.asarray(share, float)))

    def as_table(self) -> pd.DataFrame:
        """The table that a notebook shows, which is `points`."""
        return self.points


def life_plot(fit: LifeFit, confidence_level: float = CONFIDENCE) -> LifePlot:
    """The probability plot of a fit, and the survival and hazard that its lives show with no distribution assumed.

    Under late entry there may be ages at which no unit was observed. The fit supplies the failures of those ages, so
    that the points and the line can be compared.

    Parameters
    ----------
    fit : LifeFit
        It need not have an estimate.
    confidence_level : float
        The level of all the bounds.

    Returns
    -------
    LifePlot

    Examples
    --------
    >>> table = pd.DataFrame({"lower": [10, 20, 30, 40], "upper": [10, np.inf, 30, 40]})
    >>> plot = rc.life_plot(rc.fit_life(rc.Lifetimes(table, time_unit="days")))
    >>> plot.points["share"].round(3).tolist(), plot.survival["survival"].tolist()
    ([0.159, 0.462, 0.765], [0.75, 0.375, 0.0])
    """
    require_confidence_level(confidence_level)
    sample = fit._solution.sample
    cells = turnbull(sample)
    if sample.has_intervals:
        kept = np.linspace(0, len(cells.end) - 1, min(len(cells.end), MOST_POINTS)).round().astype(int)
        ages = cells.end[kept]
        shares = 1 - cells.survival[kept]
    else:
        ages, shares = median_ranks(sample, MOST_POINTS)
    shares = 1 - (1 - shares) * _survival_while_unseen(fit, ages)
    points = pd.DataFrame({"age": ages, "share": shares})[shares < ALL_FAILED]
    survivors = pd.DataFrame({"age": sample.lower, "count": sample.count.astype(int)})[~sample.failed]
    distribution = fit._solution.distribution
    paper = distribution if distribution.name in ("lognormal", "loglogistic") else WEIBULL
    assert isinstance(paper, LocationScale)
    return LifePlot(
        points=points,
        positions="Turnbull" if sample.has_intervals else "median ranks",
        suspensions=survivors.groupby("age", as_index=False).sum(),
        line=_line(fit, points["share"].to_numpy(), confidence_level),
        paper=paper.name,
        survival=_survival(fit, cells, confidence_level),
        hazard=_hazard(sample, cells, confidence_level),
        _paper=paper,
    )


def _survival_while_unseen(fit: LifeFit, ages: Array) -> Array:
    """Up to each age, the fitted chance of surviving those stretches in which no unit was under observation."""
    sample = fit._solution.sample
    if not fit.has_estimate or not sample.entry.any():
        return np.ones(len(ages))
    order = np.argsort(sample.entry)
    entries = sample.entry[order]
    seen_until = np.append(0, np.maximum.accumulate(np.where(sample.failed, sample.upper, sample.lower)[order])[:-1])
    is_gap = entries > seen_until
    through_gap = fit.reliability(entries[is_gap]) / fit.reliability(seen_until[is_gap])
    return np.append(1, np.cumprod(through_gap))[np.searchsorted(entries[is_gap], ages)]


def _line(fit: LifeFit, plotted: Array, confidence_level: float) -> pd.DataFrame:
    if np.isnan(fit.log_likelihood):
        return pd.DataFrame(columns=["share", "age", "lower", "upper"], dtype=float)
    low, high = LINE_SHARES
    ends = -np.log1p(-np.array([plotted.min(initial=2 * low) / 2, (1 + plotted.max(initial=2 * high - 1)) / 2]))
    shares = np.union1d(-np.expm1(-np.geomspace(ends[0], ends[1], LINE_POINTS)), [B10])
    lower, upper = fit.quantile_interval(shares, confidence_level)
    return pd.DataFrame({"share": shares, "age": fit.quantile(shares), "lower": lower, "upper": upper})


@np.errstate(all="ignore")
def _survival(fit: LifeFit, cells: Cells, confidence_level: float) -> pd.DataFrame:
    """Greenwood's variance is taken on the scale of ln(-ln S), which keeps the bounds between 0 and 1."""
    variance = np.cumsum(cells.hazard / (cells.at_risk * (1 - cells.hazard)))
    power = np.exp(ndtri((1 + confidence_level) / 2) * np.sqrt(variance) / -np.log(cells.survival))
    if fit._solution.sample.has_intervals:
        power = np.full(len(power), np.nan)
    unseen = _survival_while_unseen(fit, cells.end)
    return pd.DataFrame(
        {
            "start": cells.start,
            "age": cells.end,
            "survival": unseen * cells.survival,
            "lower": unseen * cells.survival**power,
            "upper": unseen * cells.survival ** (1 / power),
        }
    )


def _hazard(sample: Sample, cells: Cells, confidence_level: float) -> pd.DataFrame:
    """A failure is at risk up to the middle of its cell."""
    bands = int(np.clip(np.sqrt(sample.failures), 1, MOST_HAZARD_BANDS))
    edges = np.concatenate([[sample.entry.min()], cells.cuts(bands), [sample.oldest_age]])
    middles = (cells.start + cells.end) / 2
    ends = np.concatenate([middles, sample.lower[~sample.failed], sample.entry])
    counts = np.concatenate([cells.failures, sample.count[~sample.failed], -sample.count])
    exposure = np.diff(np.minimum(edges[:, None], ends) @ counts)
    exposure = np.where(exposure > 0, exposure, np.nan)
    failures, _ = np.histogram(middles, edges, weights=cells.failures)
    tail = np.nan if sample.has_intervals else (1 - confidence_level) / 2
    return pd.DataFrame(
        {
            "start": edges[:-1],
            "end": edges[1:],
            "failures": failures,
            "hazard": failures / exposure,
            "lower": np.where(failures > 0, gammaincinv(failures, tail), 0) / exposure,
            "upper": gammaincinv(failures + 1, 1 - tail) / exposure,
        }
    )
