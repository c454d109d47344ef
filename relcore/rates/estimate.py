"""A constant failure rate with its interval, and the pooled maximum-likelihood one."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import gammaincinv

from relcore.core.arrays import Array
from relcore.core.cautions import Caution, as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.core.thresholds import CONFIDENCE
from relcore.core.words import quoted
from relcore.records.counts import Counts, counts_of
from relcore.records.fleet import Fleet

MOST_NAMED = 20  # More components than this would swamp a message.


@dataclass(frozen=True)
class RateEstimate(NotebookDisplay):
    """A constant failure rate, with its interval.

    Attributes
    ----------
    rate : float
        Failures per unit of exposure.
    lower, upper : float
        The limits of the rate.
    confidence_level : float
        The level of those limits.
    time_unit : str
        The unit of exposure.
    cautions : tuple of Caution
        What limits the trust in this estimate.
    """

    rate: float
    lower: float
    upper: float
    confidence_level: float
    time_unit: str
    cautions: tuple[Caution, ...]

    @property
    def mttf(self) -> float:
        """The mean time to failure, 1 / `rate`, in `time_unit`. It is infinite where the rate is 0."""
        return mttf_at(self.rate)


def mle_rate(data: Counts | Fleet, *, component: str | None = None, confidence_level: float = 0.95) -> RateEstimate:
    """Estimate a rate by maximum likelihood: all failures over all exposure.

    The interval is the exact Poisson one (Garwood 1936). Where nothing failed, the upper limit is one-sided.

    Parameters
    ----------
    data : Counts or Fleet
        The failures and the exposure.
    component : str, optional
        One of several components in the counts, or one mode of a fleet.
    confidence_level : float
        The level of the interval.

    Returns
    -------
    RateEstimate
        In failures per unit of exposure.

    Examples
    --------
    >>> mle = rc.mle_rate(rc.read_counts("relcore/examples/data/pressure_regulator.csv"))
    >>> f"{mle.rate:.3e} per hour"
    '1.329e-05 per hour'
    """
    require_confidence_level(confidence_level)
    counts = one_component(data, "asset", component)
    failures = int(counts.table["failures"].sum())
    exposure = float(counts.table["exposure"].sum())
    lower, upper = poisson_limits(np.array(failures), confidence_level) / exposure
    return RateEstimate(
        rate=failures / exposure,
        lower=float(lower),
        upper=float(upper),
        confidence_level=confidence_level,
        time_unit=counts.time_unit,
        cautions=as_cautions(counts.cautions),
    )


def mttf_at(rate: float) -> float:
    return 1 / rate if rate else math.inf


def poisson_limits(failures: Array, confidence_level: float) -> Array:
    """Garwood's lower and upper limits on the expected number of failures. With none, the upper is one-sided."""
    tail = (1 - confidence_level) / 2
    failed = failures > 0
    lower = np.zeros(np.shape(failures))
    lower[failed] = gammaincinv(failures[failed], tail)
    upper = gammaincinv(failures + 1, np.where(failed, 1 - tail, confidence_level))
    return np.array([lower, upper])


def unpooled_rates(sources: pd.DataFrame) -> pd.DataFrame:
    """Each source's `rate`, `lower` and `upper`, from its own `failures` and `exposure` alone."""
    lower, upper = poisson_limits(sources["failures"].to_numpy(), CONFIDENCE) / sources["exposure"].to_numpy()
    return pd.DataFrame({"rate": sources["failures"] / sources["exposure"], "lower": lower, "upper": upper})


def component_names(counts: Counts) -> list[str]:
    if "component" not in counts.table:
        return []
    return counts.table["component"].unique().tolist()


def one_component(data: Counts | Fleet, by: str, component: str | None) -> Counts:
    """The counts of one component. Different components must never be pooled as if they were sources of one."""
    if isinstance(data, Fleet):
        return counts_of(data, by, component)
    names = component_names(data)
    if component is None and len(names) <= 1:
        return data
    if component not in names:
        raise RelcoreError(
            f"The counts hold the components {quoted(names, MOST_NAMED) or 'none'}. Name one with component=, "
            "or estimate them all with compare_rates."
        )
    table = data.table
    return Counts(table[table["component"] == component], time_unit=data.time_unit, cautions=data.cautions)
