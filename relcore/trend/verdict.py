"""What a table of trend tests comes to."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.display import NotebookDisplay
from relcore.core.thresholds import SIGNIFICANCE
from relcore.trend.table import SLOWING_DOWN, SPEEDING_UP

FAILURES_FOR_POWER = 50  # With fewer, the tests miss a mild trend more often than they find it.


@dataclass(frozen=True)
class TrendVerdict(NotebookDisplay):
    """The findings of the trend tests at 5%. `trend_verdict` makes it.

    Attributes
    ----------
    trend : str
        For the whole fleet: "speeding up", "slowing down", "no clear trend" or "too few failures".
    pvalue : float
        The p-value behind `trend`: the robust test's, or Laplace's for lives and where there is none.
    low_power : bool
        Whether the failures are so few, under 50, that only a strong trend would show.
    speeding_up, slowing_down : tuple of str
        The parts with such a trend, after Holm's allowance for their number.
    power_law_fits : bool or None
        Whether one power law may fit the whole fleet. None if there are too few failures to test it.
    power_law_rejected_for : tuple of str
        The parts that a power law does not fit, after the same allowance.
    cautions : tuple of Caution
        Where the tests disagree about the whole fleet, and what that means.
    """

    trend: str
    pvalue: float
    low_power: bool
    speeding_up: tuple[str, ...]
    slowing_down: tuple[str, ...]
    power_law_fits: bool | None
    power_law_rejected_for: tuple[str, ...]
    cautions: tuple[Caution, ...]


def trend_verdict(table: pd.DataFrame) -> TrendVerdict:
    """Say whether the fleet speeds up or slows down, which of its parts do, and where a power law fits.

    Parameters
    ----------
    table : pandas.DataFrame
        The result of `trend_table`.

    Returns
    -------
    TrendVerdict

    Examples
    --------
    >>> model = rc.FailureModel({"wear": rc.PowerLaw(3, 5), "shock": rc.ConstantRate(0.5)})
    >>> verdict = rc.trend_verdict(rc.trend_table(model.simulate(12, 10, rng=0), simulations=99, rng=0))
    >>> verdict.trend, verdict.speeding_up, verdict.slowing_down
    ('speeding up', ('wear',), ())
    """
    whole = table.iloc[0]
    parts = table.iloc[1:]
    rejected = [name for name, pvalue in parts["cvm_adjusted_p"].items() if power_law_fits(pvalue) is False]
    return TrendVerdict(
        trend=whole["trend"],
        pvalue=float(whole["adjusted_p"]),
        low_power=bool(whole["failures"] < FAILURES_FOR_POWER),
        speeding_up=tuple(parts.index[parts["trend"] == SPEEDING_UP]),
        slowing_down=tuple(parts.index[parts["trend"] == SLOWING_DOWN]),
        power_law_fits=power_law_fits(whole["cvm_p"]),
        power_law_rejected_for=tuple(rejected),
        cautions=_disagreements(whole),
    )


def power_law_fits(pvalue: float) -> bool | None:
    """From a Cramér-von Mises p-value. None where there was no test."""
    if np.isnan(pvalue):
        return None
    return bool(pvalue >= SIGNIFICANCE)


def _disagreements(whole: pd.Series) -> tuple[Caution, ...]:
    laplace_finds = whole["laplace_p"] < SIGNIFICANCE
    robust_finds = whole["robust_p"] < SIGNIFICANCE
    handbook_finds = whole["mil_hdbk_p"] < SIGNIFICANCE
    robust_decides = whole["adjusted_p"] == whole["robust_p"]

    cautions = []
    if robust_decides and laplace_finds and not robust_finds:
        text = (
            "Laplace's test sees a trend and the robust test does not. Failures come in clusters, or units follow "
            "different patterns, and Laplace mistakes that for evidence. Trust the robust test."
        )
        cautions.append(Caution(text, "trend_by_laplace_only", Severity.WORTH_KNOWING))
    if robust_decides and robust_finds and not laplace_finds:
        text = (
            "The robust test sees a trend and Laplace's does not. The failures scatter less than Laplace's "
            "test assumes, which makes it too cautious here."
        )
        cautions.append(Caution(text, "trend_by_robust_test_only", Severity.WORTH_KNOWING))
    if handbook_finds != laplace_finds:
        text = (
            "Laplace's test and MIL-HDBK-189 disagree. MIL-HDBK-189 weighs the youngest ages most, and Laplace all "
            "ages alike, so any trend is weak or lies in one part of life. See where the curve bends."
        )
        cautions.append(Caution(text, "laplace_and_mil_hdbk_disagree", Severity.WORTH_KNOWING))
    return tuple(cautions)
