"""The cheapest age at which to replace a working unit."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from relcore.arrays import Array
from relcore.errors import RelcoreError
from relcore.nhpp.model import FailureModel
from relcore.policy.cost_curve import CostCurve
from relcore.policy.costs import Costs
from relcore.records.covariates import Conditions, outside_range
from relcore.words import number

LEAST_SAVING = 1e-6  # Anything less is rounding, and no reason to replace.


@dataclass(frozen=True)
class ReplacementPlan:
    """The cheapest age, infinite where replacing early never pays. Rates are costs per unit of age.

    From bootstrap draws, each figure is an array with one value for each draw.
    """

    age: Any
    cost_rate: Any
    run_to_failure_rate: Any
    cautions: tuple[str, ...] = ()

    @property
    def saving(self) -> Any:
        """Share of the run-to-failure cost that the plan avoids; NaN where that cost is 0 or infinite."""
        baseline = np.asarray(self.run_to_failure_rate)
        share = 1 - self.cost_rate / np.where((baseline > 0) & np.isfinite(baseline), baseline, np.nan)
        return share if share.ndim else float(share)


def optimal_replacement(
    model: FailureModel, costs: Costs, at: Conditions | None = None, formula: str = "exact"
) -> ReplacementPlan:
    """Minimise (c_preventive R(τ) + Σ c_mode ∫ λ_mode R) / ∫ R over τ, R being survival from the replacing modes.

    `formula="published"` uses equation 9 of Liao, Xiang and Keedy, which approximates the cost of repairs.
    """
    if not model.origin_known:
        raise RelcoreError(
            "There is no replacement age yet, because the ages count from the start of the records and not from "
            "new. Give the installation dates, or say which records replace the unit."
        )
    with np.errstate(all="ignore"):
        curve = CostCurve(model, costs, at, formula)
        age, rate = _lowest(curve)
        pays = rate < curve.never * (1 - LEAST_SAVING)
    figures = np.where(pays, age, np.inf), np.where(pays, rate, curve.never), curve.never
    if model._draws:
        return ReplacementPlan(*figures)
    best, best_rate, never = (float(figure[0]) for figure in figures)
    cautions = outside_range(model._covariates, at)
    if model.oldest_age < best < math.inf:
        cautions.append(
            f"The best age, {number(best)} {model.time_unit}, lies beyond the oldest age seen "
            f"({number(model.oldest_age)}). It rests on the curve going on as it began."
        )
    if never == 0:
        cautions.append(
            "In this model failures die out with age, or some units last for ever, so running to failure costs "
            "nothing in the very long run. Compare costs over the ages that you will really see."
        )
    return ReplacementPlan(best, best_rate, never, tuple(cautions))


def cost_rate(
    model: FailureModel, costs: Costs, age: ArrayLike, at: Conditions | None = None, formula: str = "exact"
) -> Any:
    """The long-run cost per unit of age of replacing at `age`, which may be infinite or an array."""
    ages = np.asarray(age, float)
    if not (ages > 0).all():
        raise RelcoreError("A replacement age is missing or not above 0. Give ages above 0.")
    flat = ages.ravel()
    with np.errstate(all="ignore"):
        curve = CostCurve(model, costs, at, formula)
        rates = np.where(np.isinf(flat), curve.never[:, None], curve(np.where(np.isinf(flat), 1, flat)))
    rates = rates.reshape(*([model._draws] if model._draws else []), *ages.shape)
    return rates if rates.ndim else float(rates)


def _lowest(curve: CostCurve) -> tuple[Array, Array]:
    """Each draw's lowest interior minimum, as age and rate; an infinite rate where there is none."""
    logs, rates = curve.scan()
    inner = rates[:, 1:-1]
    dips = np.where((inner < rates[:, :-2]) & (inner <= rates[:, 2:]), inner, np.inf)
    row = np.arange(curve.draws)
    best_log, best_rate = logs[:, 0], np.full(curve.draws, np.inf)
    # Two dips of nearly one depth may change places once refined.
    for index in np.argsort(dips, axis=1)[:, :2].T:
        rival = dips[row, index] < 1.1 * best_rate
        if rival.any():
            log, rate = _refined(curve, logs[row, index], logs[row, index + 2])
            better = rival & (rate < best_rate)
            best_log, best_rate = np.where(better, log, best_log), np.where(better, rate, best_rate)
    return np.exp(best_log), best_rate


def _refined(curve: CostCurve, low: Array, high: Array) -> tuple[Array, Array]:
    """Zoom in on a bracketed minimum, and finish with a parabola."""
    row, points = np.arange(curve.draws), 17 if curve.draws == 1 else 7
    for _ in range(3):
        logs = np.linspace(low, high, points, axis=1)
        rates = curve(np.exp(logs))
        best = np.nan_to_num(rates, nan=np.inf).argmin(axis=1).clip(1, points - 2)
        low, high = logs[row, best - 1], logs[row, best + 1]
    left, middle, right = (rates[row, best + shift] for shift in (-1, 0, 1))
    shift = np.nan_to_num((left - right) / (2 * (left - 2 * middle + right))).clip(-1, 1)
    log = logs[row, best] + shift * (high - low) / 2
    return log, curve(np.exp(log)[:, None])[:, 0]
