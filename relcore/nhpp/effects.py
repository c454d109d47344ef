"""Checks on the covariates of a fit."""

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.nhpp.cox import RiskSets, cox_regression
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.mode_fit import ModeFit, maximum_likelihood
from relcore.nhpp.problem import NoEstimateError, Problem
from relcore.records.covariates import Covariate
from relcore.records.fleet import Fleet, arrays_of

OLDER_HALF = Covariate("late")

Row = dict[str, float]


def effect_tests(fit: NHPPFit) -> pd.DataFrame:
    """Test each covariate's effect on each mode, by the likelihood ratio of leaving it out.

    Parameters
    ----------
    fit : NHPPFit
        A fit with covariates.

    Returns
    -------
    DataFrame
        Indexed by mode and covariate: the chi-square `statistic`, its `degrees_of_freedom` and `pvalue`.

    Examples
    --------
    >>> path = "relcore/examples/data/simulated_flowmeter_plant.csv"
    >>> fleet = rc.read_fleet(path, records_start="1999-01-01", freeze="2020-01-31", replacing_modes=["FM2"])
    >>> rc.effect_tests(rc.fit_nhpp(fleet, covariates=["Duty"]))["pvalue"].round(3).to_dict()
    {('FM1', 'Duty'): 0.586, ('FM2', 'Duty'): 0.004}
    """
    rows = {}
    for mode, full in fit._modes.items():
        problem = full.problem
        for covariate in problem.columns:
            others = {other: design for other, design in problem.columns.items() if other != covariate}
            without = _refit(problem, problem.fleet, others)
            rows[mode, covariate.name] = _ratio_test(full, without, covariate)
    return _table(rows, "covariate")


def proportionality_test(fit: NHPPFit) -> pd.DataFrame:
    """Test whether each effect differs before and after the median age of failure.

    It is a likelihood-ratio test in which the baseline may step at that age too, so that its own misfit is not
    blamed on the covariate.

    Parameters
    ----------
    fit : NHPPFit
        A fit with covariates.

    Returns
    -------
    DataFrame
        Indexed by mode and covariate: the `age` of the split, the `statistic`, its `degrees_of_freedom` and
        `pvalue`. The test is NaN where one of the halves has too few failures.

    Examples
    --------
    >>> path = "relcore/examples/data/simulated_flowmeter_plant.csv"
    >>> fleet = rc.read_fleet(path, records_start="1999-01-01", freeze="2020-01-31", replacing_modes=["FM2"])
    >>> rc.proportionality_test(rc.fit_nhpp(fleet, covariates=["Duty"]))["pvalue"].round(2).to_dict()
    {('FM1', 'Duty'): 0.64, ('FM2', 'Duty'): 0.81}
    """
    rows = {}
    for mode, mode_fit in fit._modes.items():
        problem = mode_fit.problem
        if not problem.columns:
            continue
        median_age = float(np.median(arrays_of(fit.fleet).age[problem.in_mode]))
        halves = _split_at(fit.fleet, median_age)
        is_older = (arrays_of(halves).entry >= median_age)[:, None].astype(float)
        columns = {covariate: covariate.columns(halves.windows[covariate.name]) for covariate in problem.columns}
        columns[OLDER_HALF] = is_older
        steady = _refit(problem, halves, columns)
        for covariate in problem.columns:
            # A category with a blank reference level has one term for each of the covariate's.
            interaction = Covariate("change", ("", *covariate.terms))
            centred = columns[covariate] - columns[covariate].mean(axis=0)
            changing = _refit(problem, halves, columns | {interaction: centred * is_older})
            rows[mode, covariate.name] = {"age": median_age, **_ratio_test(changing, steady, covariate)}
    return _table(rows, "covariate")


def andersen_gill(fit: NHPPFit) -> pd.DataFrame:
    """Estimate the fit's effects again with no form assumed, by the Andersen-Gill model.

    This is Cox regression with Breslow's ties.

    Parameters
    ----------
    fit : NHPPFit
        A fit with covariates.

    Returns
    -------
    DataFrame
        Indexed by mode and term: the `estimate` of the logarithm of the rate ratio, and its `standard_error`,
        which assumes no frailty. Both are NaN where there is no finite estimate.

    Examples
    --------
    >>> path = "relcore/examples/data/simulated_flowmeter_plant.csv"
    >>> fleet = rc.read_fleet(path, records_start="1999-01-01", freeze="2020-01-31", replacing_modes=["FM2"])
    >>> rc.andersen_gill(rc.fit_nhpp(fleet, covariates=["Duty"]))["estimate"].round(2).to_dict()
    {('FM1', 'Duty[normal]'): -0.16, ('FM2', 'Duty[normal]'): -0.85}
    """
    rows = {}
    for mode, mode_fit in fit._modes.items():
        problem = mode_fit.problem
        if not problem.terms:
            continue
        spread = problem.design.std(axis=0)
        standardised = (problem.design - problem.design.mean(axis=0)) / spread
        estimates, errors = _cox_regression(problem, standardised)
        for term, estimate, error in zip(problem.terms, estimates / spread, errors / spread, strict=True):
            rows[mode, term] = {"estimate": estimate, "standard_error": error}
    return _table(rows, "term")


def _cox_regression(problem: Problem, design: Array) -> tuple[Array, Array]:
    """The effects of the design's columns, and their standard errors."""
    data = arrays_of(problem.fleet)
    failure_window = data.window[problem.in_mode]
    failure_ages = data.age[problem.in_mode]
    # Only the order of the ages matters, so each becomes its rank among the ages of failure.
    grid = np.unique(failure_ages)
    entry_rank = np.searchsorted(grid, data.entry, "right")
    exit_rank = np.searchsorted(grid, data.exit, "right")
    failure_rank = np.searchsorted(grid, failure_ages, "right")
    windows = RiskSets(design=design, size=data.size, entry=entry_rank, exit=exit_rank)
    return cox_regression(windows, failure_window, failure_rank)


def _refit(problem: Problem, fleet: Fleet, columns: dict[Covariate, Array]) -> ModeFit | None:
    """The same mode, form and frailty on other columns; None where that has no estimate."""
    every_column_varies = all(np.ptp(design, axis=0).all() for design in columns.values())
    if not every_column_varies:
        return None
    try:
        changed = Problem(fleet, problem.mode, form=problem.form, columns=columns, frailty=problem.frailty)
        return maximum_likelihood(changed)
    except NoEstimateError:
        return None


def _ratio_test(larger: ModeFit | None, smaller: ModeFit | None, covariate: Covariate) -> Row:
    statistic = 2 * max(0.0, larger.log_likelihood - smaller.log_likelihood) if larger and smaller else np.nan
    degrees = len(covariate.terms)
    return {"statistic": statistic, "degrees_of_freedom": degrees, "pvalue": float(chdtrc(degrees, statistic))}


def _split_at(fleet: Fleet, age: float) -> Fleet:
    """The same fleet, with each window that spans this age cut in two there."""
    windows = fleet.windows
    spans = (windows["entry"] < age) & (age < windows["exit"])
    cut_short = windows.assign(exit=windows["exit"].mask(spans, age))
    remainders = windows[spans].assign(entry=age)
    return fleet.with_tables(pd.concat([cut_short, remainders]), fleet.events)


def _table(rows: dict[tuple[str, str], Row], inner_index: str) -> pd.DataFrame:
    if not rows:
        raise RelcoreError("The fit has no covariate to check. Fit again with covariates=[...].")
    return pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(rows, names=["mode", inner_index]))
