"""The effects of covariates as ratios of repair times, which are easier to picture than ratios of rates."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.multiple_tests import holm
from relcore.core.thresholds import SIGNIFICANCE
from relcore.maintainability.model import RepairModel
from relcore.maintainability.result import MaintainabilityFit
from relcore.records.covariates import Conditions, Covariate, level_name

LOW_AND_HIGH = [0.05, 0.95]  # The quantiles that stand for a number's range, without its outliers.


def time_ratios(fit: MaintainabilityFit, steps: Mapping[str, float] | None = None) -> pd.DataFrame:
    """How many times as long the median repair takes when one condition changes.

    A level is set against its reference. A number rises by one step from its median, or from lower down if the step
    would pass its highest value. The other conditions stay at their commonest level or their median.

    Parameters
    ----------
    fit : MaintainabilityFit
        A fit with at least one covariate.
    steps : mapping, optional
        For a numeric covariate, the rise to show, in its own unit. By default 1.

    Returns
    -------
    DataFrame
        A row for each term, with its `covariate`, and:

        - `ratio` of median times, with its 95% limits `lower` and `upper`, and `clear` if those leave out 1;
        - `strength`, the log ratio's size over the width of its interval, by which effects can be ranked;
        - `rate_ratio`, the ratio of repair rates;
        - the covariate's likelihood-ratio `pvalue` and its `proportionality_pvalue`;
        - `varies`, if the latter is below 5% after Holm's allowance: one ratio is then only an average.

    Examples
    --------
    >>> truth = rc.RepairModel(rc.WeibullMixture([1], [1], [8]), {"shift[night]": -np.log(2)})
    >>> repairs = truth.simulate(pd.DataFrame({"shift": ["day", "night"] * 1000}), rng=0)
    >>> ratios = rc.time_ratios(rc.fit_maintainability(repairs, 1, ["shift"]))
    >>> round(ratios.loc["shift[night]", "ratio"]), bool(ratios.loc["shift[night]", "clear"])
    (2, True)
    """
    covariates = fit.model.covariates
    if not covariates:
        raise RelcoreError("The fit has no effects. Fit again with covariates.")
    steps = steps or {}
    for name in steps:
        require_one_of("A key of steps", name, [covariate.name for covariate in covariates if not covariate.levels])

    usual = usual_conditions(fit)
    rows = {}
    for covariate in covariates:
        step = steps.get(covariate.name, 1.0)
        start, changes = _changes(covariate, usual[covariate.name], step)
        for term, value in changes.items():
            ratio = _median_ratio(fit, usual | {covariate.name: start}, usual | {covariate.name: value})
            rows[term] = {"covariate": covariate.name, **ratio, "rate_ratio": np.exp(fit.model.effects[term] * step)}

    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("term")
    table["clear"] = (table["lower"] > 1) | (table["upper"] < 1)
    table["strength"] = np.abs(np.log(table["ratio"])) / np.log(table["upper"] / table["lower"])
    return table.join(_covariate_tests(fit), on="covariate")


def usual_conditions(fit: MaintainabilityFit) -> dict[str, Any]:
    """Each covariate's commonest level, or its median."""
    conditions: dict[str, Any] = {}
    for covariate in fit.covariates:
        values = fit.repairs.table[covariate.name]
        if covariate.levels:
            conditions[covariate.name] = level_name(values.mode().iloc[0])
        else:
            conditions[covariate.name] = float(values.astype(float).quantile(0.5, interpolation="nearest"))
    return conditions


def largest_change(fit: MaintainabilityFit) -> dict[str, Any]:
    """The one change to the usual conditions that moves the median most. Empty if there is no covariate."""
    changes: list[dict[str, Any]] = []
    for covariate in fit.covariates:
        values = covariate.levels
        if not values:
            values = fit.repairs.table[covariate.name].astype(float).quantile(LOW_AND_HIGH, interpolation="nearest")
        changes.extend({covariate.name: value} for value in values)
    usual = usual_conditions(fit)
    usual_median = fit.model.median(usual)

    def size(change: dict[str, Any]) -> float:
        return abs(np.log(fit.model.median(usual | change) / usual_median))

    return max(changes, key=size, default={})


def _changes(covariate: Covariate, usual: Any, step: float) -> tuple[Any, dict[str, Any]]:
    """The value that the covariate starts from, and the value that each of its terms takes it to."""
    if covariate.levels:
        reference, *others = covariate.levels
        return reference, dict(zip(covariate.terms, others, strict=True))
    start = min(usual, covariate.highest - step)
    return start, {covariate.name: start + step}


def _median_ratio(fit: MaintainabilityFit, before: Conditions, after: Conditions) -> dict[str, float]:
    def ratio(model: RepairModel) -> float:
        return model.median(after) / model.median(before)

    lower, upper = fit.interval(ratio)
    return {"ratio": ratio(fit.model), "lower": float(lower), "upper": float(upper)}


def _covariate_tests(fit: MaintainabilityFit) -> pd.DataFrame:
    tests = fit.effect_tests()[["pvalue"]]
    proportionality = fit.proportionality_test()["pvalue"].to_numpy()
    return tests.assign(proportionality_pvalue=proportionality, varies=holm(proportionality) < SIGNIFICANCE)
