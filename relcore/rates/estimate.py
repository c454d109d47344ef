"""A constant failure rate with its interval, and the pooled maximum-likelihood one."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from relcore.core.arrays import Array
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_confidence_level
from relcore.core.words import quoted
from relcore.records.counts import Counts, counts_of
from relcore.records.fleet import Fleet


@dataclass(frozen=True)
class RateEstimate(NotebookDisplay):
    """Failures per unit of exposure."""

    rate: float
    lower: float
    upper: float
    confidence_level: float
    time_unit: str
    cautions: tuple[str, ...]

    @property
    def mttf(self) -> float:
        return 1 / self.rate if self.rate else math.inf


def mle_rate(data: Counts | Fleet, *, component: str | None = None, confidence_level: float = 0.95) -> RateEstimate:
    """Failures over all exposure, with the exact Poisson interval. Where nothing failed, `upper` is one-sided."""
    require_confidence_level(confidence_level)
    counts = one_component(data, "asset", component)
    failures, exposure = int(counts.table["failures"].sum()), float(counts.table["exposure"].sum())
    lower, upper = poisson_limits(np.array(failures), confidence_level) / exposure
    common = confidence_level, counts.time_unit, counts.cautions
    return RateEstimate(failures / exposure, float(lower), float(upper), *common)


def poisson_limits(failures: Array, confidence_level: float) -> Array:
    """Garwood's limits on the expected number of failures."""
    tail, some = (1 - confidence_level) / 2, failures > 0
    lower = np.where(some, gammaincinv(np.where(some, failures, 1), tail), 0)
    return np.array([lower, gammaincinv(failures + 1, np.where(some, 1 - tail, confidence_level))])


def one_component(data: Counts | Fleet, by: str, component: str | None) -> Counts:
    """Different components must never be pooled as if they were sources of one."""
    if isinstance(data, Fleet):
        return counts_of(data, by, component)
    table = data.table
    names = table["component"].unique().tolist() if "component" in table else []
    if component is None and len(names) <= 1:
        return data
    if component not in names:
        raise RelcoreError(
            f"The counts hold the components {quoted(names, 20) or 'none'}. Name one with component=, "
            "or estimate them all with compare_rates."
        )
    return Counts(table[table["component"] == component], time_unit=data.time_unit, cautions=data.cautions)
