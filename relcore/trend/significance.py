"""Tests of a constant failure rate, and of the power law.

Each takes one `mode`, or all failures together. Repaired failures are compared with their own unit's watch,
so units may differ in rate. Failures that replace the unit are compared with the total time on test.
"""

from dataclasses import dataclass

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
MANY_UNITS = 10
FEWEST_GAPS = 3


@dataclass(frozen=True)
class TrendTest(NotebookDisplay):
    """`failures` is the number that the test could use."""

    statistic: float
    pvalue: float
    failures: int
    method: str
    degrees_of_freedom: int | None = None
    shape: float | None = None


def laplace_test(fleet: Fleet, alternative: str = "two-sided", *, mode: str | None = None) -> TrendTest:
    """U = Σ(age - μ) / √(Σ σ²), μ and σ² being those of an age uniform over all the windows of its unit.

    U is positive when failures speed up.
    """
    parts = _parts(fleet, mode, alternative)
    statistic = _combined(parts, [_standard_score(*_scores(part)) for part in parts])
    return _normal_test(statistic, parts, alternative, "Laplace")


def robust_trend_test(fleet: Fleet, alternative: str = "two-sided", *, mode: str | None = None) -> TrendTest:
    """Laplace's score over a spread taken from the data, which holds when failures cluster or come regularly.

    From ten failing units up, the spread is that between the units (Lawless and Nadeau). With fewer it is
    Laplace's times the coefficient of variation of the gaps (Lewis and Robinson), read as Student's t and given as
    the normal score with the same p-value.
    """
    parts, scores, methods = _parts(fleet, mode, alternative), [], []
    for part in parts:
        score, variance = _scores(part)
        if len(score) >= MANY_UNITS:
            scores.append(_standard_score(score, score**2))
            methods.append("robust variance")
        else:
            variation, df = _gap_variation(part)
            student = _standard_score(score, variance * variation)
            scores.append(float(np.copysign(ndtri(max(stdtr(df, -abs(student)), 1e-300)), student)))
            methods.append("Lewis-Robinson")
    return _normal_test(_combined(parts, scores), parts, alternative, " and ".join(dict.fromkeys(methods)))


def mil_hdbk_test(fleet: Fleet, alternative: str = "two-sided", *, mode: str | None = None) -> TrendTest:
    """MIL-HDBK-189: -2 Σ ln(share of the watch before each failure) is chi-square, and small under wear-out."""
    fractions = np.concatenate([part.exposure_fractions for part in _parts(fleet, mode, alternative)])
    statistic, df = float(-2 * np.log(fractions).sum()), 2 * len(fractions)
    pvalue = _sided(chdtr(df, statistic), chdtrc(df, statistic), alternative)
    return TrendTest(statistic, pvalue, len(fractions), "MIL-HDBK-189", degrees_of_freedom=df)


def cramer_von_mises_test(
    fleet: Fleet, rng: Seed = None, *, mode: str | None = None, form: str = "power_law", simulations: int = 9999
) -> TrendTest:
    """Whether `form` fits the ages of the failures. A small p-value says that it does not.

    For a power law watched from new this is Crow's statistic, with the unbiased shape. Otherwise the ages are
    transformed by the fitted mean function, and each simulated sample is refitted.
    """
    result = goodness_of_fit(fleet, mode, form_named(form), simulations, rng)
    shape = None if np.isnan(result.shape) else result.shape
    return TrendTest(result.statistic, result.pvalue, result.failures, "Cramér-von Mises", shape=shape)


def _parts(fleet: Fleet, mode: str | None, alternative: str) -> list[Systems]:
    require_one_of("alternative", alternative, ALTERNATIVES)
    if parts := conditional_systems(fleet, mode):
        return parts
    raise RelcoreError(
        "A trend test needs a failure within a watch, not counting one that ends it. "
        "Give the age or date up to which the units were watched."
    )


def _scores(part: Systems) -> tuple[Array, Array]:
    """Each system's Σ(age - μ), and its variance under a constant rate."""
    if part.pooled:
        return np.bincount(part.owner, part.exposure_fractions - 0.5), part.failures / 12
    length, middle = part.exit - part.entry, (part.entry + part.exit) / 2
    mass = part.at_risk * length
    mean = part.totals(mass * middle) / part.totals(mass)
    variance = part.totals(mass * (length**2 / 12 + (middle - mean[part.system]) ** 2)) / part.totals(mass)
    return np.bincount(part.owner, part.age - mean[part.owner]), part.failures * variance


def _standard_score(score: Array, variance: Array) -> float:
    return float(score.sum() / np.sqrt(variance.sum())) if variance.any() else 0.0


def _gap_variation(part: Systems) -> tuple[float, int]:
    """The squared coefficient of variation of the gaps, in exposure, pooled within systems; and its freedom."""
    fractions = part.exposure_fractions
    gaps = fractions - np.where(firsts(part.owner), 0, np.roll(fractions, 1))
    relative = gaps / (np.bincount(part.owner, gaps) / part.failures)[part.owner]
    df = len(gaps) - len(part.failures)
    expected = (part.failures * (part.failures - 1) / (part.failures + 1)).sum()  # under a constant rate
    variation = float(((relative - 1) ** 2).sum() / expected) if df >= FEWEST_GAPS else 0.0
    if variation < 1e-12:
        raise RelcoreError("The robust test needs ten failing units, or a few unequal gaps between failures.")
    return variation, df


def _combined(parts: list[Systems], scores: list[float]) -> float:
    failures = np.array([len(part.age) for part in parts])
    return float(np.sqrt(failures / failures.sum()) @ scores)


def _normal_test(statistic: float, parts: list[Systems], alternative: str, method: str) -> TrendTest:
    pvalue = _sided(ndtr(-statistic), ndtr(statistic), alternative)
    return TrendTest(statistic, pvalue, sum(len(part.age) for part in parts), method)


def _sided(increasing: float, decreasing: float, alternative: str) -> float:
    two_sided = min(1, 2 * min(increasing, decreasing))
    return float({"increasing": increasing, "decreasing": decreasing}.get(alternative, two_sided))
