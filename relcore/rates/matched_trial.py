"""The trial of the estimators, set up to resemble the user's own data."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from relcore.core.arrays import Seed
from relcore.core.display import NotebookDisplay
from relcore.core.words import rounded
from relcore.rates.estimate import one_component
from relcore.rates.hierarchical import hierarchical_rate
from relcore.rates.priors import Prior
from relcore.rates.trial import try_rate_methods
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet, arrays_of, grouping_column

LEAST_VARIATION = 0.5  # With less, the case of differing sources would look like that of equal ones.
WORK = 20_000  # Sources times data sets: a wait of some seconds.
FEWEST_DATA_SETS = 50
MOST_DATA_SETS = 300
AS_GOOD = 1.1  # Errors within this factor of the least differ by little more than the trial's own noise.
RENEWAL_HEADINGS = ("prevent", "renewal", "pm")
MOST_RENEWALS = 1000  # Each is a life to simulate, so a column that holds something else must not run away.


@dataclass(frozen=True)
class RateTrial(NotebookDisplay):
    """How the rate estimators do on simulated data like yours. `rate_trial` makes it.

    Attributes
    ----------
    alike, differing : pandas.DataFrame
        The table of `try_rate_methods` for sources that share one rate, and for sources that differ.
    rate : float
        The true mean rate, in failures per unit of exposure.
    variation : float
        The coefficient of variation of the sources that differ.
    data_sets : int
        How many were simulated for each case.
    """

    alike: pd.DataFrame = field(repr=False, compare=False)
    differing: pd.DataFrame = field(repr=False, compare=False)
    rate: float
    variation: float
    data_sets: int

    def best(self, target: str, *, sources_differ: bool = True) -> list[str]:
        """Name the methods whose error is within 10% of the least.

        Parameters
        ----------
        target : str
            "fleet average" or "single source".
        sources_differ : bool
            Which of the two cases to judge by.

        Returns
        -------
        list of str
            The methods, by rising error.
        """
        table = self.differing if sources_differ else self.alike
        errors = table.loc[target, "error"].sort_values()
        return errors.index[errors <= AS_GOOD * errors.min()].tolist()


def rate_trial(
    data: Counts | Fleet,
    prior: Prior | None = None,
    *,
    by: str = "asset",
    component: str | None = None,
    data_sets: int | None = None,
    rng: Seed = None,
) -> RateTrial:
    """Find which rate estimator to trust with data like these, by running `try_rate_methods` on their likeness.

    The simulated sources have the data's exposures and preventive renewals, and its HBM rate as their true mean.
    They are alike in one case. In the other they differ as much as HBM finds, and by at least 50%.

    Parameters
    ----------
    data : Counts or Fleet
        The failures and the exposure. For counts LSE is left out, since it could not be used on them.
    prior : HandbookPrior or GammaHyperprior, optional
        The prior of HBM.
    by : str
        What a fleet's sources are: "asset", "unit" or the values of a covariate.
    component : str, optional
        One of several components in the counts, or one mode of a fleet.
    data_sets : int, optional
        How many to simulate for each case. By default 300, falling to 50 as the sources grow many.
    rng : int or numpy.random.Generator, optional
        The seed or source of the random draws.

    Returns
    -------
    RateTrial

    Examples
    --------
    >>> counts = rc.read_counts("relcore/examples/data/pressure_regulator.csv")
    >>> rc.rate_trial(counts, data_sets=20, rng=0).best("single source")
    ['HBM']
    """
    counts = one_component(data, by, component)
    hbm = hierarchical_rate(counts, prior)
    rate = rounded(hbm.rate, 3)
    variation = max(rounded(hbm.population.loc["variation", "median"], 2), LEAST_VARIATION)
    renewals = _renewals_in_fleet(data, by, counts) if isinstance(data, Fleet) else _renewals_in_counts(counts)
    if data_sets is None:
        data_sets = int(np.clip(WORK // len(counts.table), FEWEST_DATA_SETS, MOST_DATA_SETS))

    def tried(true_variation: float) -> pd.DataFrame:
        table = try_rate_methods(
            counts.table["exposure"], rate, true_variation, renewals=renewals, prior=prior, data_sets=data_sets, rng=rng
        )
        if isinstance(data, Fleet):
            return table
        return table.drop("LSE", level="method")

    return RateTrial(alike=tried(0.0), differing=tried(variation), rate=rate, variation=variation, data_sets=data_sets)


def _renewals_in_fleet(fleet: Fleet, by: str, counts: Counts) -> list[int]:
    """For each source, its units that did not end in a failure, less the one still in service."""
    arrays = arrays_of(fleet)
    source = fleet.windows[grouping_column(fleet, by)]
    failed_units = arrays.unit[arrays.window[arrays.replaces]]
    survived = ~np.isin(arrays.unit, failed_units)
    survivors = pd.Series(arrays.unit[survived]).groupby(source[survived].to_numpy()).nunique()
    renewals = counts.table["source"].map(survivors).fillna(0) - 1
    return renewals.clip(0).astype(int).tolist()


def _renewals_in_counts(counts: Counts) -> list[int]:
    """From the first column of numbers that is headed as preventive work."""
    table = counts.table
    for name in table:
        if name.lower().startswith(RENEWAL_HEADINGS) and table[name].dtype.kind in "iuf":
            return table[name].fillna(0).clip(0, MOST_RENEWALS).astype(int).tolist()
    return [0] * len(table)
