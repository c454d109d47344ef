"""The three estimators side by side, for each of many components."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from relcore.core.cautions import Caution, Severity
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.core.progress import announce
from relcore.core.words import listing
from relcore.rates.estimate import RateEstimate, component_names, mle_rate, one_component
from relcore.rates.hierarchical import hierarchical_rate
from relcore.rates.least_squares import lse_rate
from relcore.rates.priors import HandbookPrior, Prior
from relcore.records.counts import Counts
from relcore.records.fleet import ALL, Fleet

TRUE_RATE_HEADINGS = ("true rate", "real rate")


class Part(NamedTuple):
    """Data, and the `component` argument that picks one component out of it."""

    data: Counts | Fleet
    component: str | None


@dataclass(frozen=True)
class ComponentRanking(NotebookDisplay):
    """What a comparison of components comes to. `rank_components` makes it.

    Attributes
    ----------
    worst : str or None
        Of the components that failed, the one with the highest HBM rate. None if nothing failed.
    worst_mttf : float
        Its mean time to failure, in the unit of exposure. Infinite if nothing failed.
    without_failures : tuple of str
        The components that never failed. Their HBM rates come from the prior, so they are not ranked.
    errors : pandas.Series
        For each method, the root mean square error of the MTTF. Empty unless true rates were given.
    closest : str or None
        The method with the least error, if there are errors.
    cautions : tuple of Caution
        What limits the trust in the ranking.
    """

    worst: str | None
    worst_mttf: float
    without_failures: tuple[str, ...]
    errors: pd.Series = field(repr=False, compare=False)
    closest: str | None
    cautions: tuple[Caution, ...]


def compare_rates(
    data: Counts | Fleet,
    prior: Prior | None = None,
    *,
    by: str = "asset",
    components: str | None = None,
    true_rates: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """Estimate each component's rate by HBM, MLE and LSE, as in tables 4 to 6 of Leoni and others (2021).

    Parameters
    ----------
    data : Counts or Fleet
        The failures and the exposure. Counts name their components in the column `component`.
    prior : HandbookPrior or GammaHyperprior, optional
        The prior of every component's HBM rate.
    by : str
        What a fleet's sources are: "asset", "unit" or the values of a covariate.
    components : str, optional
        What a fleet's components are: "mode" or a covariate. By default, all failures count as one.
    true_rates : mapping, optional
        The true failures per unit of exposure of some or all components.

    Returns
    -------
    pandas.DataFrame
        `rate`, its 95% limits `lower` and `upper`, and `mttf`, indexed by component and method. LSE is left out where
        there are no times or no failures. With `true_rates` there is also `true_mttf`, and `ratio`: the estimated
        MTTF over the true one.

    Examples
    --------
    >>> table = rc.compare_rates(rc.read_counts("relcore/examples/data/pressure_regulator.csv"))
    >>> round(table.loc[("all", "MLE"), "mttf"])
    75245
    """
    rows = {}
    for name, part in parts_of(data, components).items():
        announce(f"Estimating {name}")
        for method, own in three_rates(part, by, prior).items():
            rows[name, method] = {"rate": own.rate, "lower": own.lower, "upper": own.upper, "mttf": own.mttf}
    index = pd.MultiIndex.from_tuples(rows, names=["component", "method"])
    table = pd.DataFrame(list(rows.values()), index=index)
    if not true_rates:
        return table
    if not all(0 < rate < np.inf for rate in true_rates.values()):
        raise RelcoreError("A true rate is not above 0. Correct it, or leave it out.")
    true_mttf = np.array([1 / true_rates.get(name, np.nan) for name, _ in rows])
    return table.assign(true_mttf=true_mttf, ratio=table["mttf"] / true_mttf)


def rank_components(table: pd.DataFrame) -> ComponentRanking:
    """Find the component that fails most often, and the method that comes closest to the true rates.

    Parameters
    ----------
    table : pandas.DataFrame
        The result of `compare_rates`.

    Returns
    -------
    ComponentRanking

    Examples
    --------
    >>> rows = {"component": ["pump", "valve", "filter"], "source": "A", "failures": [9, 2, 0], "exposure": 30}
    >>> ranking = rc.rank_components(rc.compare_rates(rc.Counts(pd.DataFrame(rows), time_unit="years")))
    >>> ranking.worst, ranking.without_failures
    ('pump', ('filter',))
    """
    rates = table["rate"].unstack(sort=False)
    without_failures = rates.index[rates["MLE"] == 0]
    failing = rates["HBM"].drop(without_failures)
    errors = mttf_rmse(table).dropna() if "true_mttf" in table else pd.Series(dtype=float)

    cautions = []
    if len(without_failures):
        text = (
            f"There was no failure of {listing(without_failures)}. Rely on the upper limit there: the HBM rate comes "
            "from the prior, and no ranking here counts it."
        )
        cautions.append(Caution(text, "component_without_failures", Severity.WORTH_KNOWING))
    return ComponentRanking(
        worst=failing.idxmax() if len(failing) else None,
        worst_mttf=1 / failing.max() if len(failing) else np.inf,
        without_failures=tuple(without_failures),
        errors=errors,
        closest=errors.idxmin() if len(errors) else None,
        cautions=tuple(cautions),
    )


def mttf_rmse(table: pd.DataFrame) -> pd.Series:
    """For each method, the root mean square error of `mttf` against `true_mttf`, over the components that failed."""
    errors = (table["mttf"] - table["true_mttf"]).unstack(sort=False)
    return (errors[np.isfinite(errors["MLE"])] ** 2).mean() ** 0.5


def parts_of(data: Counts | Fleet, components: str | None) -> dict[str, Part]:
    """Each component by its name. Data with no components is one, named "all"."""
    whole = {ALL: Part(data, None)}
    if isinstance(data, Counts):
        return {str(name): Part(data, name) for name in component_names(data)} or whole
    if components is None:
        return whole
    if components == "mode":
        return {mode: Part(data, mode) for mode in data.modes} or whole
    return {str(name): Part(fleet, None) for name, fleet in data.groups(components).items()}


def three_rates(part: Part, by: str, prior: Prior | None) -> dict[str, RateEstimate]:
    """The estimates by method. Least squares is left out where there are no times, or no failures."""
    counts = one_component(part.data, by, part.component)
    rates = {"HBM": hierarchical_rate(counts, prior), "MLE": mle_rate(counts)}
    if isinstance(part.data, Fleet):
        with suppress(RelcoreError):
            rates["LSE"] = lse_rate(part.data, component=part.component)
    return rates


def prior_for_all_components(prior: Prior | None) -> tuple[Prior | None, tuple[Caution, ...]]:
    """The prior to compare components under, when `prior` was chosen for one of them, and a caution if it differs."""
    if not isinstance(prior, HandbookPrior):
        return prior, ()
    text = "A handbook's figure is for one component, so this table uses the default prior."
    return None, (Caution(text, "handbook_prior_set_aside", Severity.WORTH_KNOWING),)


def filed_true_rates(counts: Counts) -> dict[str, float]:
    """Each component's true rate, where the counts have a column for it."""
    table = counts.table
    columns = [name for name in table if name.lower().replace("_", " ").startswith(TRUE_RATE_HEADINGS)]
    if not columns or "component" not in table:
        return {}
    rates = table.groupby("component")[columns[0]].first().dropna()
    return {name: float(rate) for name, rate in rates.items() if not isinstance(rate, str)}
