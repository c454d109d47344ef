"""Checks on the covariates of a fit."""

import warnings

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.mode_fit import ModeFit, NoEstimate, Problem, maximum_likelihood
from relcore.records.covariates import Covariate
from relcore.records.fleet import Fleet, arrays_of

MOST_FAILURE_AGES = 1000
LATE = Covariate("late")


def effect_tests(fit: NHPPFit) -> pd.DataFrame:
    """For each mode and covariate, the likelihood-ratio test of leaving the covariate out."""
    rows = {}
    for mode, full in fit._modes.items():
        problem = full.problem
        for covariate in problem.columns:
            others = {other: design for other, design in problem.columns.items() if other != covariate}
            rows[mode, covariate.name] = _ratio_test(full, _refit(problem, problem.fleet, others), covariate)
    return _table(rows, "covariate", ["statistic", "degrees_of_freedom", "pvalue"])


def proportionality_test(fit: NHPPFit) -> pd.DataFrame:
    """For each mode and covariate, whether the effect differs before and after the median age of failure.

    A likelihood-ratio test, in which the baseline may step at that age too, so that its own misfit is not
    blamed on the covariate. NaN where one of the halves has too few failures.
    """
    rows = {}
    for mode, whole in fit._modes.items():
        problem = whole.problem
        if not problem.columns:
            continue
        middle = float(np.median(arrays_of(fit.fleet).age[problem.chosen]))
        halves = _split_at(fit.fleet, middle)
        late = (arrays_of(halves).entry >= middle)[:, None].astype(float)
        columns = {c: c.columns(halves.windows[c.name]) for c in problem.columns} | {LATE: late}
        steady = _refit(problem, halves, columns)
        for covariate in problem.columns:
            change = Covariate("change", ("", *covariate.terms))
            centred = columns[covariate] - columns[covariate].mean(axis=0)
            changing = _refit(problem, halves, columns | {change: centred * late})
            rows[mode, covariate.name] = (middle, *_ratio_test(changing, steady, covariate))
    return _table(rows, "covariate", ["age", "statistic", "degrees_of_freedom", "pvalue"])


def andersen_gill(fit: NHPPFit) -> pd.DataFrame:
    """The fit's effects again with no form assumed, by statsmodels' Cox regression with Breslow's ties.

    Indexed by mode and term. Standard errors assume no frailty. Beyond 1,000 distinct ages of failure,
    neighbouring ones are treated as tied.
    """
    from statsmodels.duration.hazard_regression import PHReg

    rows: dict[tuple[str, str], tuple[float, ...]] = {}
    data = arrays_of(fit.fleet)
    for mode, own in fit._modes.items():
        problem = own.problem
        if not problem.terms:
            continue
        window, ages = data.window[problem.chosen], data.age[problem.chosen]
        distinct = np.unique(ages)
        grid = distinct[:: -(-len(distinct) // MOST_FAILURE_AGES)]
        first, last, when = (np.searchsorted(grid, age, "right") for age in (data.entry, data.exit, ages))
        at_risk = last > first
        spread = problem.design.std(axis=0)
        design = (problem.design - problem.design.mean(axis=0)) / spread
        # A window is one censored row. A failure is a row of its own, with no weight in any risk set.
        model = PHReg(
            np.r_[last[at_risk], when],
            np.vstack([design[at_risk], design[window]]),
            status=np.r_[np.zeros(at_risk.sum()), np.ones(len(when))],
            entry=np.r_[first[at_risk] + 0.5, when - 0.5],
            offset=np.r_[np.log(data.size[at_risk]), np.full(len(when), -40.0)],
        )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                result = model.fit()
                estimates = np.column_stack([result.params, result.bse])
            except np.linalg.LinAlgError:
                estimates = np.full((len(spread), 2), np.nan)
        estimates[~(estimates[:, 1] < 50)] = np.nan  # no finite estimate
        rows |= {(mode, term): tuple(row) for term, row in zip(problem.terms, estimates / spread[:, None], strict=True)}
    return _table(rows, "term", ["estimate", "standard_error"])


def _refit(problem: Problem, fleet: Fleet, columns: dict[Covariate, Array]) -> ModeFit | None:
    if not all(np.ptp(design, axis=0).all() for design in columns.values()):
        return None
    try:
        return maximum_likelihood(Problem(fleet, problem.mode, problem.form, columns, problem.frailty))
    except NoEstimate:
        return None


def _ratio_test(larger: ModeFit | None, smaller: ModeFit | None, covariate: Covariate) -> tuple[float, ...]:
    gain = max(0.0, larger.log_likelihood - smaller.log_likelihood) if larger and smaller else np.nan
    return 2 * gain, len(covariate.terms), float(chdtrc(len(covariate.terms), 2 * gain))


def _split_at(fleet: Fleet, age: float) -> Fleet:
    windows = fleet.windows
    across = (windows["entry"] < age) & (age < windows["exit"])
    early = windows.assign(exit=windows["exit"].mask(across, age))
    return fleet.with_tables(pd.concat([early, windows[across].assign(entry=age)]), fleet.events)


def _table(rows: dict[tuple[str, str], tuple[float, ...]], level: str, columns: list[str]) -> pd.DataFrame:
    if not rows:
        raise RelcoreError("The fit has no covariate to check. Fit again with covariates=[...].")
    return pd.DataFrame(list(rows.values()), pd.MultiIndex.from_tuples(rows, names=["mode", level]), columns)
