"""The three estimators side by side, for each of many components."""

from collections.abc import Mapping
from contextlib import suppress

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.progress import announce
from relcore.rates.estimate import RateEstimate, mle_rate, one_component
from relcore.rates.hierarchical import hierarchical_rate
from relcore.rates.least_squares import lse_rate
from relcore.rates.priors import Prior
from relcore.records.counts import Counts
from relcore.records.fleet import ALL, Fleet

METHODS = ("HBM", "MLE", "LSE")
Part = tuple[Counts | Fleet, str | None]
"""Data, and the `component` argument that picks one component out of it."""


def parts_of(data: Counts | Fleet, components: str | None) -> dict[str, Part]:
    if isinstance(data, Counts):
        names = data.table["component"].unique().tolist() if "component" in data.table else []
        return {str(name): (data, name) for name in names} or {ALL: (data, None)}
    if components == "mode" and data.modes:
        return {mode: (data, mode) for mode in data.modes}
    if components in (None, "mode"):
        return {ALL: (data, None)}
    return {str(name): (fleet, None) for name, fleet in data.groups(str(components)).items()}


def three_rates(part: Part, by: str, prior: Prior | None) -> dict[str, RateEstimate]:
    """Least squares is left out where there are no times, or no failures."""
    data, component = part
    counts = one_component(data, by, component)
    rates = {"HBM": hierarchical_rate(counts, prior), "MLE": mle_rate(counts)}
    if isinstance(data, Fleet):
        with suppress(RelcoreError):
            rates["LSE"] = lse_rate(data, component=component)
    return rates


def compare_rates(
    data: Counts | Fleet,
    prior: Prior | None = None,
    *,
    by: str = "asset",
    components: str | None = None,
    true_rates: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """`rate`, `lower`, `upper` and `mttf` for each component and method.

    A fleet's `components` are "mode" or a covariate. With `true_rates` there is also `true_mttf`, and `ratio`:
    the estimated MTTF over the true one.
    """
    rows = {}
    for name, part in parts_of(data, components).items():
        announce(f"Estimating {name}")
        for method, own in three_rates(part, by, prior).items():
            rows[name, method] = own.rate, own.lower, own.upper, own.mttf
    index = pd.MultiIndex.from_tuples(rows, names=["component", "method"])
    table = pd.DataFrame(list(rows.values()), index, ["rate", "lower", "upper", "mttf"])
    if not true_rates:
        return table
    if not all(0 < rate < np.inf for rate in true_rates.values()):
        raise RelcoreError("A true rate is not above 0. Correct it, or leave it out.")
    truth = np.array([1 / true_rates.get(name, np.nan) for name, _ in rows])
    return table.assign(true_mttf=truth, ratio=table["mttf"] / truth)


def mttf_rmse(table: pd.DataFrame) -> pd.Series:
    """For each method, the root mean square error of `mttf` against `true_mttf`, over the components that failed."""
    errors = (table["mttf"] - table["true_mttf"]).unstack(sort=False)
    return (errors[np.isfinite(errors["MLE"])] ** 2).mean() ** 0.5
