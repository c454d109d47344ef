"""What life data draw from other layers: the units in service, and the test for a trend."""

import numpy as np
import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.errors import RelcoreError
from relcore.core.thresholds import CONFIDENCE, SIGNIFICANCE
from relcore.core.words import p_value
from relcore.life.remaining import life_ahead
from relcore.life.result import LifeFit
from relcore.policy.service import in_service
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes, with_cautions
from relcore.trend.significance import laplace_test, robust_trend_test


def remaining_life(fit: LifeFit, period: float, confidence_level: float = CONFIDENCE) -> pd.DataFrame:
    """Each running unit's chance of failing within a period, and the life that it has left, given its age.

    The running units are the survivors of a `Lifetimes`, or the units in service at the end of a fleet's records.

    Parameters
    ----------
    fit : LifeFit
    period : float
        How far ahead to look, in the unit of age.
    confidence_level : float
        The level of the likelihood bounds.

    Returns
    -------
    pandas.DataFrame
        The likeliest to fail first, and empty if none is running. A row has the `unit`, its `age` and the `count` of
        units that it stands for. For each one of them: the `chance` of failing within the period; `median_left`,
        `b10_left` and `mean_left`, the further time by which half and a tenth of such units fail, and its mean; and
        bounds such as `chance_lower` and `median_left_upper`. `expected_failures` is the count times the chance, and
        `beyond_data` says that the period takes the unit past the oldest age seen.

    Examples
    --------
    >>> table = pd.DataFrame({"lower": [400, 900, 700], "upper": [400, 900, np.inf], "unit": ["P1", "P2", "P3"]})
    >>> fit = rc.fit_life(rc.Lifetimes(table, time_unit="hours"), "exponential")
    >>> rc.remaining_life(fit, 100)[["unit", "age", "chance", "mean_left"]].round(3)
      unit    age  chance  mean_left
    0   P3  700.0   0.095     1000.0
    """
    if not 0 < period < np.inf:
        raise RelcoreError("Give a period above 0.")
    units = in_service(fit.fleet).reset_index(drop=True)
    table = pd.DataFrame({"unit": units["asset"], "age": units["age"], "count": units["size"].astype(int)})
    table = table.join(life_ahead(fit, table["age"].to_numpy(), period, confidence_level))
    table["expected_failures"] = table["count"] * table["chance"]
    table["beyond_data"] = table["age"] + period > fit.fleet.oldest_age
    return table.sort_values(["chance", "age"], ascending=False, kind="stable", ignore_index=True)


def times_between_repairs(fleet: Fleet) -> Lifetimes:
    """The times between a fleet's repairs as lives, with a caution where a trend forbids that.

    They are lives only if each repair makes the unit as good as new, and then failures neither speed up nor slow down
    with the unit's age. The test is the robust one, which allows for gaps that are regular or clustered.

    Parameters
    ----------
    fleet : Fleet
        The records. Every failure counts, whatever its mode.

    Returns
    -------
    Lifetimes
        Those of `Lifetimes.of_fleet(fleet, between_repairs=True)`. The caution has the code "trend_forbids_renewal".

    Examples
    --------
    >>> fleet = rc.FailureModel({"leak": rc.PowerLaw(3, 4)}).simulate(10, until=10, rng=0)
    >>> [caution.code for caution in rc.times_between_repairs(fleet).cautions]
    ['repair_taken_to_renew', 'trend_forbids_renewal']
    """
    lives = Lifetimes.of_fleet(fleet, between_repairs=True)
    return with_cautions(lives, _trend_cautions(fleet))


def _trend_cautions(fleet: Fleet) -> list[Caution]:
    if set(fleet.modes) <= set(fleet.replacing_modes):
        return []
    for trend_test in (robust_trend_test, laplace_test):
        try:
            test = trend_test(fleet)
        except RelcoreError:
            continue  # There are too few failures for this test.
        if not test.pvalue < SIGNIFICANCE:
            return []
        text = (
            f"Failures {'speed up' if test.statistic > 0 else 'slow down'} as the units age ({p_value(test.pvalue)}), "
            "so a repair does not make a unit new, and the times between repairs are not lives of one distribution. "
            "Fit the failures by age instead."
        )
        return [Caution(text, "trend_forbids_renewal", Severity.CHANGES_ANSWER)]
    return []
