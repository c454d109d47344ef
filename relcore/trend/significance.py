"""Tests of a constant failure rate, and of the power law.

Each takes one `mode`, or all failures together. Repaired failures are compared with their own unit's observation
period, so units may differ in rate. Failures that replace the unit are compared with the total time on test.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import chdtr, chdtrc, ndtr, ndtri, stdtr

from relcore.core.arrays import Array, Seed, firsts
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.nhpp.forms import form_named
from relcore.nhpp.goodness import goodness_of_fit
from relcore.records.fleet import Fleet
from relcore.records.systems import Systems, conditional_systems

ALTERNATIVES = ("two-sided", "increasing", "decreasing")
MANY_UNITS = 10  # From so many failing units up, the spread between them is known well enough to test with.
FEWEST_GAPS = 3  # In degrees of freedom. Fewer say next to nothing about how gaps vary.
EQUAL_GAPS = 1e-12  # Gaps that vary less than this differ by rounding alone.
TREND_ALLOWANCE = 2  # Gaps that vary more than so many times as much as about their own trend owe the rest to it.
SMALLEST_TAIL = 1e-300  # A tail of 0 would make the normal score infinite.


@dataclass(frozen=True)
class TrendTest(NotebookDisplay):
    """The result of a test of trend, of fit or of a common shape.

    Attributes
    ----------
    statistic : float
        As the test defines it.
    pvalue : float
        The chance of so extreme a statistic if the null hypothesis holds.
    failures : int
        The number that the test could use.
    method : str
        The name of the test.
    degrees_of_freedom : int or None
        Those of a chi-square statistic.
    shape : float or None
        The power law's shape, where the test estimates one.
    """

    statistic: float
    pvalue: float
    failures: int
    method: str
    degrees_of_freedom: int | None = None
    shape: float | None = None


class _Scores(NamedTuple):
    """Each system's Σ(age - μ), and the variance of that under a constant rate."""

    sums: Array
    variances: Array


def laplace_test(fleet: Fleet, alternative: str = "two-sided", *, mode: str | None = None) -> TrendTest:
    """Test for a trend in the failure rate, by Laplace's test.

    U = Σ(age - μ) / √(Σ σ²), where μ and σ² are the mean and variance of an age that is uniform over all the windows
    of its unit. U is standard normal under a constant rate, and positive when failures speed up.

    Parameters
    ----------
    fleet : Fleet
        The records. A failure that ends its own observation period is left out.
    alternative : str
        "two-sided", or "increasing" or "decreasing" to look in one direction.
    mode : str, optional
        One failure mode. By default, all failures count.

    Returns
    -------
    TrendTest

    Examples
    --------
    >>> fleet = rc.FailureModel({"all": rc.PowerLaw(2, 3)}).simulate(12, 10, rng=0)
    >>> rc.laplace_test(fleet, "increasing").pvalue < 0.001
    True
    """
    parts = _testable_parts(fleet, mode, alternative)
    scores = [_standard_score(*_scores(part)) for part in parts]
    return _normal_test(parts, scores, alternative=alternative, method="Laplace")


def robust_trend_test(fleet: Fleet, alternative: str = "two-sided", *, mode: str | None = None) -> TrendTest:
    """Test for a trend in a way that holds when failures cluster or come regularly.

    Laplace's score is divided by a spread taken from the data. From ten failing units up, that is the spread between
    the units (Lawless and Nadeau 1995). With fewer it is Laplace's times the coefficient of variation of the gaps
    (Lewis and Robinson 1974), read as Student's t and given as the normal score with the same p-value. A steep trend
    itself makes the gaps unequal, so their variance counts for at most twice what it is about a fitted power law.

    Parameters
    ----------
    fleet : Fleet
        The records.
    alternative : str
        "two-sided", or "increasing" or "decreasing" to look in one direction.
    mode : str, optional
        One failure mode. By default, all failures count.

    Returns
    -------
    TrendTest
        Its `method` says which spread was used.

    Examples
    --------
    >>> fleet = rc.FailureModel({"all": rc.PowerLaw(2, 3)}).simulate(12, 10, rng=0)
    >>> test = rc.robust_trend_test(fleet)
    >>> test.method, test.pvalue < 0.05
    ('robust variance', True)
    """
    parts = _testable_parts(fleet, mode, alternative)
    scores = []
    methods = []
    for part in parts:
        if len(part.failures) >= MANY_UNITS:
            sums = _scores(part).sums
            scores.append(_standard_score(sums, sums**2))
            methods.append("robust variance")
        else:
            scores.append(_lewis_robinson_score(part))
            methods.append("Lewis-Robinson")
    return _normal_test(parts, scores, alternative=alternative, method=" and ".join(dict.fromkeys(methods)))


def mil_hdbk_test(fleet: Fleet, alternative: str = "two-sided", *, mode: str | None = None) -> TrendTest:
    """Test for a trend by MIL-HDBK-189, the most powerful test against a power law.

    The statistic is -2 Σ ln(share of the observation period before each failure). Under a constant rate it is
    chi-square with two degrees of freedom for each failure. It is small under wear-out.

    Parameters
    ----------
    fleet : Fleet
        The records.
    alternative : str
        "two-sided", or "increasing" or "decreasing" to look in one direction.
    mode : str, optional
        One failure mode. By default, all failures count.

    Returns
    -------
    TrendTest

    Examples
    --------
    >>> fleet = rc.FailureModel({"all": rc.PowerLaw(2, 3)}).simulate(12, 10, rng=0)
    >>> test = rc.mil_hdbk_test(fleet)
    >>> test.statistic < test.degrees_of_freedom, test.pvalue < 0.001
    (True, True)
    """
    parts = _testable_parts(fleet, mode, alternative)
    fractions = np.concatenate([part.exposure_fractions for part in parts])
    statistic = float(-2 * np.log(fractions).sum())
    freedom = 2 * len(fractions)
    return TrendTest(
        statistic=statistic,
        pvalue=_pvalue(alternative, increasing=chdtr(freedom, statistic), decreasing=chdtrc(freedom, statistic)),
        failures=len(fractions),
        method="MIL-HDBK-189",
        degrees_of_freedom=freedom,
    )


def cramer_von_mises_test(
    fleet: Fleet, rng: Seed = None, *, mode: str | None = None, form: str = "power_law", simulations: int = 9999
) -> TrendTest:
    """Test whether a form of curve fits the ages of the failures. A small p-value says that it does not.

    For a power law observed from new this is the statistic of Crow (1975): C = 1/(12M) + Σ(zᵢᵇ - (2i - 1)/(2M))², where
    z are the M sorted ratios of age to the end of observation, and b is the unbiased shape. Otherwise the ages are
    transformed by the fitted mean function, and each simulated sample is refitted.

    Parameters
    ----------
    fleet : Fleet
        The records.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random draws.
    mode : str, optional
        One failure mode. By default, all failures count.
    form : str
        The name of a form, as for `fit_nhpp`.
    simulations : int
        The number of simulated samples behind the p-value.

    Returns
    -------
    TrendTest
        With the `shape`, for a power law.

    Examples
    --------
    >>> fleet = rc.FailureModel({"all": rc.PowerLaw(2, 3)}).simulate(12, 10, rng=0)
    >>> test = rc.cramer_von_mises_test(fleet, rng=0, simulations=199)
    >>> round(test.shape), test.pvalue > 0.05
    (2, True)
    """
    result = goodness_of_fit(fleet, mode, form=form_named(form), simulations=simulations, rng=rng)
    return TrendTest(
        statistic=result.statistic,
        pvalue=result.pvalue,
        failures=result.failures,
        method="Cramér-von Mises",
        shape=None if np.isnan(result.shape) else result.shape,
    )


def _testable_parts(fleet: Fleet, mode: str | None, alternative: str) -> list[Systems]:
    """The repaired failures and the replacing ones, whichever there are."""
    require_one_of("alternative", alternative, ALTERNATIVES)
    parts = conditional_systems(fleet, mode)
    if not parts:
        raise RelcoreError(
            "A trend test needs a failure within an observation period, not counting one that ends it. "
            "Give the age or date up to which the units were observed."
        )
    return parts


def _scores(part: Systems) -> _Scores:
    # A uniform distribution has a variance of a twelfth of its squared length.
    if part.pooled:
        return _Scores(np.bincount(part.owner, part.exposure_fractions - 0.5), part.failures / 12)
    length = part.exit - part.entry
    middle = (part.entry + part.exit) / 2
    exposure = part.at_risk * length
    mean = part.totals(exposure * middle) / part.totals(exposure)
    squared_distance = length**2 / 12 + (middle - mean[part.system]) ** 2
    variance = part.totals(exposure * squared_distance) / part.totals(exposure)
    return _Scores(np.bincount(part.owner, part.age - mean[part.owner]), part.failures * variance)


def _standard_score(sums: Array, variances: Array) -> float:
    if not variances.any():
        return 0.0
    return float(sums.sum() / np.sqrt(variances.sum()))


def _lewis_robinson_score(part: Systems) -> float:
    scores = _scores(part)
    variation, degrees_of_freedom = _gap_variation(part)
    student = _standard_score(scores.sums, scores.variances * variation)
    tail = max(stdtr(degrees_of_freedom, -abs(student)), SMALLEST_TAIL)
    return float(np.copysign(ndtri(tail), student))


def _gap_variation(part: Systems) -> tuple[float, int]:
    """The squared coefficient of variation of the gaps in exposure, within systems, and its degrees of freedom."""
    fractions = part.exposure_fractions
    squares = _squared_deviations(part, fractions)
    squares_at_constant_rate = (part.failures * (part.failures - 1) / (part.failures + 1)).sum()
    degrees_of_freedom = len(fractions) - len(part.failures)
    if degrees_of_freedom < FEWEST_GAPS or squares / squares_at_constant_rate < EQUAL_GAPS:
        raise RelcoreError("The robust test needs ten failing units, or a few unequal gaps between failures.")
    shape = -1 / np.log(fractions).mean()
    # Taking the trend out may leave the gaps all but equal, which is no reason to go below Laplace's own spread.
    about_trend = max(_squared_deviations(part, fractions**shape), squares_at_constant_rate / TREND_ALLOWANCE)
    return float(min(squares, TREND_ALLOWANCE * about_trend) / squares_at_constant_rate), degrees_of_freedom


def _squared_deviations(part: Systems, fractions: Array) -> float:
    """Those of the gaps from their system's mean gap, as shares of it."""
    gaps = fractions - np.where(firsts(part.owner), 0, np.roll(fractions, 1))
    mean_gaps = np.bincount(part.owner, gaps) / part.failures
    return float(((gaps / mean_gaps[part.owner].clip(SMALLEST_TAIL) - 1) ** 2).sum())


def _normal_test(parts: list[Systems], scores: list[float], *, alternative: str, method: str) -> TrendTest:
    """The parts' standard scores are combined into one, each weighted by the root of its share of the failures."""
    failures = np.array([len(part.age) for part in parts])
    statistic = float(np.sqrt(failures / failures.sum()) @ scores)
    pvalue = _pvalue(alternative, increasing=ndtr(-statistic), decreasing=ndtr(statistic))
    return TrendTest(statistic=statistic, pvalue=pvalue, failures=int(failures.sum()), method=method)


def _pvalue(alternative: str, *, increasing: float, decreasing: float) -> float:
    if alternative == "increasing":
        return float(increasing)
    if alternative == "decreasing":
        return float(decreasing)
    return float(min(1, 2 * min(increasing, decreasing)))
