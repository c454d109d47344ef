"""Whether units or groups share one power-law shape."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc, exprel

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.records.fleet import Fleet, arrays_of, events_of_mode
from relcore.records.systems import Systems, conditional_systems, unit_systems
from relcore.trend.significance import TrendTest

FEWEST_FAILURES = 3
GOLDEN = (5**0.5 - 1) / 2


def common_shape_test(fleet: Fleet, by: str = "unit", *, mode: str | None = None) -> TrendTest:
    """The likelihood-ratio test with Bartlett's correction (Crow 1975), given each unit's number of failures.

    `by` is "unit", "asset" or a covariate. Groups with fewer than three usable failures are left out.
    """
    systems, group = _grouped_systems(fleet, by, mode)
    failures = np.bincount(group, systems.failures)
    kept = failures >= FEWEST_FAILURES
    if kept.sum() < 2:
        raise RelcoreError(f"Comparing shapes needs two groups with {FEWEST_FAILURES} failures each within a watch.")
    chosen = kept[group]
    systems, group = systems.keeping(chosen[systems.owner]), (np.cumsum(kept) - 1)[group[chosen]]
    failures, df = failures[kept], int(kept.sum()) - 1
    apart, _ = _highest(systems, group)
    together, shape = _highest(systems, 0 * group)
    correction = 1 + ((1 / failures).sum() - 1 / failures.sum()) / (6 * df)
    statistic = max(0.0, float(2 * (apart.sum() - together[0]) / correction))
    pvalue = float(chdtrc(df, statistic))
    return TrendTest(statistic, pvalue, int(failures.sum()), "Bartlett", df, float(shape[0]))


def _grouped_systems(fleet: Fleet, by: str, mode: str | None) -> tuple[Systems, Array]:
    """Systems, and the group of each."""
    data, chosen = arrays_of(fleet), events_of_mode(fleet, mode)
    if by == "unit":
        chosen = chosen & ~data.ends_watch
        systems = unit_systems(fleet, chosen)
        return systems, np.arange(len(systems.starts))
    parts = [
        (index, part)
        for index, group in enumerate(fleet.groups(by).values())
        if mode is None or mode in group.modes
        for part in conditional_systems(group, mode)
    ]
    if not parts:
        return unit_systems(fleet, chosen & False), np.zeros(0, int)
    sizes = pd.DataFrame([(len(part.starts), len(part.entry)) for _, part in parts])
    systems_before, stretches_before = (sizes.cumsum() - sizes).to_numpy().T
    columns = [
        (part.system + systems, part.entry, part.exit, part.at_risk, part.age, part.stretch + stretches)
        for (_, part), systems, stretches in zip(parts, systems_before, stretches_before, strict=True)
    ]
    system, entry, exit_, at_risk, age, stretch = map(np.concatenate, zip(*columns, strict=True))
    return Systems(system, entry, exit_, at_risk, age, stretch), np.repeat([i for i, _ in parts], sizes[0])


def _highest(systems: Systems, group: Array) -> tuple[Array, Array]:
    """Each group's highest conditional log-likelihood and its shape, by golden section on all at once."""
    oldest = np.maximum.reduceat(systems.exit, systems.starts)
    with np.errstate(divide="ignore"):
        log_exit, width = np.log(systems.exit / oldest[systems.system]), np.log(systems.exit / systems.entry)
    log_ages = np.bincount(systems.owner, np.log(systems.age / oldest[systems.owner]))
    from_new, width = np.isinf(width), np.where(np.isinf(width), 0, width)

    def log_likelihood(log_shape: Array) -> Array:
        shape = np.exp(log_shape)[group]
        each = shape[systems.system]
        mass = systems.at_risk * np.exp(each * log_exit) * np.where(from_new, 1 / each, width * exprel(-each * width))
        return np.bincount(group, shape * log_ages - systems.failures * np.log(systems.totals(mass)))

    low, high = np.full(group.max() + 1, -12.0), np.full(group.max() + 1, 8.0)
    for _ in range(45):
        left, right = high - GOLDEN * (high - low), low + GOLDEN * (high - low)
        rising = log_likelihood(left) < log_likelihood(right)
        low, high = np.where(rising, left, low), np.where(rising, high, right)
    return log_likelihood(low), np.exp(low)
