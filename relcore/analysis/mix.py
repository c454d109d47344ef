"""The conditions that a fleet's units are working under at the end of its records."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.life.model import LifeModel
from relcore.nhpp.model import FailureModel
from relcore.policy.service import factors, in_service, known_rows, term_columns
from relcore.records.covariates import Conditions
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes, as_fleet

MOST_PROFILES = 8
"""Each set of conditions takes its own integrals. This many keep a page quick, and still span the fleet's risk."""


def conditions_in_service(model: FailureModel | LifeModel, fleet: Fleet | Lifetimes) -> list[tuple[Conditions, float]]:
    """The mix of a fleet: each set of conditions in service, with its number of units.

    Of more than eight sets, eight that are evenly spaced in the order of risk stand for all, each for an eighth of
    the units. Units whose conditions the model does not know are left out.

    Parameters
    ----------
    model : FailureModel
        A model fitted to the fleet. Its covariates are the conditions that matter.
    fleet : Fleet or Lifetimes
        The records.

    Returns
    -------
    list of (mapping, float)
        The `mix` that `fleet_plan` and `common_replacement` take. It is empty if no unit is in service.

    Examples
    --------
    >>> truth = rc.FailureModel({"wear": rc.PowerLaw(2.5, 1000)}, ["wear"], time_unit="hours")
    >>> fit = rc.fit_nhpp(truth.simulate(30, 3000, rng=0))
    >>> rc.conditions_in_service(fit.model, fit.fleet)
    [({}, 30.0)]
    """
    units = known_rows(model, in_service(as_fleet(fleet)))
    total = float(units["size"].sum())
    if not total:
        return []
    names = [covariate.name for covariate in model.covariates]
    if not names or isinstance(model, LifeModel):
        return [({}, total)]
    profiles = units.groupby(names, as_index=False, observed=True)["size"].sum()
    if len(profiles) > MOST_PROFILES:
        profiles = _spread_by_risk(model, profiles, total)
    return list(zip(profiles[names].to_dict("records"), profiles["size"].tolist(), strict=True))


def _spread_by_risk(model: FailureModel, profiles: pd.DataFrame, total: float) -> pd.DataFrame:
    """Line the units up by risk, cut the line into equal parts, and let the middle unit of each stand for it."""
    ordered = profiles.iloc[np.argsort(_risk(model, profiles))]
    middles = total * (np.arange(MOST_PROFILES) + 0.5) / MOST_PROFILES
    rows = np.searchsorted(ordered["size"].cumsum(), middles)
    return ordered.iloc[rows].assign(size=total / MOST_PROFILES)


def _risk(model: FailureModel, profiles: pd.DataFrame) -> Array:
    """The failures that one unit of each profile expects by the oldest age seen."""
    values = term_columns(model, profiles)
    oldest = np.array(model.oldest_age)
    by_mode = [factors(form, values, len(profiles)) * form.cumulative(oldest) for form in model.modes.values()]
    return np.sum(by_mode, axis=0)
