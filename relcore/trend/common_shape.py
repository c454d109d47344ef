"""Whether units or groups share one power-law shape."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.constants import golden
from scipy.special import chdtrc, exprel

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.records.fleet import Fleet, arrays_of, events_of_mode, grouping_column
from relcore.records.systems import Systems, conditional_systems, unit_systems
from relcore.trend.significance import TrendTest

FEWEST_FAILURES = 3  # With fewer in a group, the statistic is far from chi-square even after the correction.
MOST_GROUPS = 200  # Each group becomes a fleet of its own, which is slow for more. Units need no such copies.

# The search covers shapes from 0.000006 to 3,000, and narrows that to about eight digits.
LOWEST_LOG_SHAPE = -12.0
HIGHEST_LOG_SHAPE = 8.0
SEARCH_STEPS = 45


@dataclass(frozen=True)
class ShapeComparison:
    """`by` is the argument that `common_shape_test` was given, and `groups` is how many it could compare."""

    by: str
    groups: int
    pvalue: float
    shapes_differ: bool


class _Maximum(NamedTuple):
    """For each group."""

    log_likelihood: Array
    shape: Array


def common_shape_test(fleet: Fleet, by: str = "unit", *, mode: str | None = None) -> TrendTest:
    """Test whether groups share one power-law shape. A small p-value says that they do not.

    This is the likelihood-ratio test with Bartlett's correction (Crow 1975), given each unit's number of failures.
    Groups with fewer than three usable failures are left out.

    Parameters
    ----------
    fleet : Fleet
        The records.
    by : str
        What a group is: each "unit", "asset" or value of a covariate.
    mode : str, optional
        One failure mode. By default, all failures count.

    Returns
    -------
    TrendTest
        With the common `shape`, and one degree of freedom less than there are groups.

    Examples
    --------
    >>> fleet = rc.FailureModel({"all": rc.PowerLaw(2, 2)}).simulate(4, 10, rng=0)
    >>> test = rc.common_shape_test(fleet)
    >>> test.degrees_of_freedom, round(test.shape)
    (3, 2)
    """
    systems, group = _grouped_systems(fleet, by, mode)
    failures = np.bincount(group, systems.failures)
    has_enough = failures >= FEWEST_FAILURES
    if has_enough.sum() < 2:
        raise RelcoreError(f"Comparing shapes needs two groups with {FEWEST_FAILURES} failures each.")

    kept_systems = has_enough[group]
    systems = systems.keeping(kept_systems[systems.owner])
    _, group = np.unique(group[kept_systems], return_inverse=True)
    failures = failures[has_enough]

    apart = _maximum(systems, group)
    together = _maximum(systems, np.zeros_like(group))
    degrees_of_freedom = len(failures) - 1
    correction = 1 + ((1 / failures).sum() - 1 / failures.sum()) / (6 * degrees_of_freedom)
    gain = apart.log_likelihood.sum() - together.log_likelihood.item()
    statistic = max(0.0, float(2 * gain / correction))
    return TrendTest(
        statistic=statistic,
        pvalue=float(chdtrc(degrees_of_freedom, statistic)),
        failures=int(failures.sum()),
        method="Bartlett",
        degrees_of_freedom=degrees_of_freedom,
        shape=together.shape.item(),
    )


def compare_shapes(fleet: Fleet, by: str) -> ShapeComparison | None:
    """The test that goes with a trend table split by `by`. None if there are too few failures for it.

    Modes are not groups of units, so for them the units are compared, as they are where groups are too many.
    """
    if by == "mode" or fleet.windows[grouping_column(fleet, by)].nunique() > MOST_GROUPS:
        by = "unit"
    try:
        test = common_shape_test(fleet, by)
    except RelcoreError:
        return None
    return ShapeComparison(
        by=by,
        groups=(test.degrees_of_freedom or 0) + 1,
        pvalue=test.pvalue,
        shapes_differ=test.pvalue < SIGNIFICANCE,
    )


def _grouped_systems(fleet: Fleet, by: str, mode: str | None) -> tuple[Systems, Array]:
    """Systems, and the group of each."""
    chosen = events_of_mode(fleet, mode)
    if by == "unit":
        systems = unit_systems(fleet, chosen & ~arrays_of(fleet).ends_observation)
        return systems, np.arange(len(systems.starts))

    parts = []
    groups = []
    for index, group in enumerate(fleet.groups(by).values()):
        if mode is None or mode in group.modes:
            for part in conditional_systems(group, mode):
                parts.append(part)
                groups.append(np.full(len(part.starts), index))
    if not parts:
        return unit_systems(fleet, np.zeros_like(chosen)), np.zeros(0, int)
    return _concatenated(parts), np.concatenate(groups)


def _concatenated(parts: list[Systems]) -> Systems:
    """Each part's systems and stretches are numbered on from those of the parts before it."""
    systems = []
    stretches = []
    systems_before = 0
    stretches_before = 0
    for part in parts:
        systems.append(part.system + systems_before)
        stretches.append(part.stretch + stretches_before)
        systems_before += len(part.starts)
        stretches_before += len(part.entry)
    return Systems(
        system=np.concatenate(systems),
        entry=np.concatenate([part.entry for part in parts]),
        exit=np.concatenate([part.exit for part in parts]),
        at_risk=np.concatenate([part.at_risk for part in parts]),
        age=np.concatenate([part.age for part in parts]),
        stretch=np.concatenate(stretches),
    )


def _maximum(systems: Systems, group: Array) -> _Maximum:
    """Each group's highest conditional log-likelihood and its shape, by golden section on all at once."""
    # Ages are measured against each system's oldest, so that no power of them overflows.
    oldest = np.maximum.reduceat(systems.exit, systems.starts)
    log_ages = np.bincount(systems.owner, np.log(systems.age / oldest[systems.owner]))
    with np.errstate(divide="ignore"):
        log_exit = np.log(systems.exit / oldest[systems.system])
        log_width = np.log(systems.exit / systems.entry)
    from_new = np.isinf(log_width)
    log_width[from_new] = 0

    def log_likelihood(log_shape: Array) -> Array:
        system_shape = np.exp(log_shape)[group]
        shape = system_shape[systems.system]
        # This is (1 - (entry / exit)^shape) / shape, in a form that stays exact as the shape nears 0.
        observed = np.where(from_new, 1 / shape, log_width * exprel(-shape * log_width))
        mass = systems.at_risk * np.exp(shape * log_exit) * observed
        return np.bincount(group, system_shape * log_ages - systems.failures * np.log(systems.totals(mass)))

    low = np.full(group.max() + 1, LOWEST_LOG_SHAPE)
    high = np.full(group.max() + 1, HIGHEST_LOG_SHAPE)
    for _ in range(SEARCH_STEPS):
        kept_width = (golden - 1) * (high - low)
        left = high - kept_width
        right = low + kept_width
        rising = log_likelihood(left) < log_likelihood(right)
        low = np.where(rising, left, low)
        high = np.where(rising, high, right)
    return _Maximum(log_likelihood(low), np.exp(low))
