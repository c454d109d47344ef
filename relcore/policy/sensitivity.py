"""What would change the decision."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.policy.costs import Costs, direct_costs
from relcore.policy.cycle import Cycle, priced, priced_cycle
from relcore.policy.process import FailureProcess
from relcore.policy.replacement import NEGLIGIBLE_SHARE, age_limit, aimed_at, optima, require_origin
from relcore.policy.search import LEAST_SAVING
from relcore.records.covariates import Conditions

LOG_AGE_TOLERANCE = 1e-4
"""This gives an age to four digits, which is more than is ever shown."""

STEPS_WITHIN_SCAN = 8
"""The break-even is read off a grid and not refined, so that grid is this much finer than the cycle's scan."""


@dataclass(frozen=True)
class Sensitivity:
    """The decision of `optimal_replacement`, under the same arguments, with one thing changed at a time.

    With `aim="availability"`, read "hours of downtime" wherever a method speaks of a cost.

    Parameters
    ----------
    model : FailureModel
        How units fail: a single model, and not bootstrap draws.
    costs : Costs
        The cost and the downtime of each kind of work.
    at : mapping, optional
        The value of each of the model's covariates.
    formula, aim, max_failure_chance
        As for `optimal_replacement`.

    Examples
    --------
    >>> model = rc.FailureModel({"wear": rc.PowerLaw(2.5, 1000)}, ["wear"], time_unit="hours")
    >>> what_if = rc.Sensitivity(model, rc.Costs(1, 5))
    >>> [round(age, -1) for age in what_if.near_best()]
    [440.0, 560.0]
    """

    model: FailureProcess
    costs: Costs
    at: Conditions | None = None
    formula: str = "exact"
    aim: str = "cost"
    max_failure_chance: float | None = None

    def __post_init__(self) -> None:
        require_origin(self.model)
        if self.model.draw_count:
            raise RelcoreError("Sensitivity takes a single model, such as fit.model, and not bootstrap draws.")

    @property
    def planned_cost(self) -> float:
        """The present cost of a planned replacement, downtime included, to set against `break_even`."""
        return float(self._amounts[0])

    @property
    def cost_ratio(self) -> float:
        """The cost of the dearest failure over that of a planned replacement."""
        planned, *failures = self._amounts
        return float(max(failures) / planned)

    @np.errstate(all="ignore")
    def near_best(self, share: float = NEGLIGIBLE_SHARE) -> tuple[float, float]:
        """The range of ages around the best that cost hardly more.

        Parameters
        ----------
        share : float
            How much more than the least cost is allowed.

        Returns
        -------
        younger, older : float
            The ends of the range, in the model's unit. The older one may be infinite.
        """
        cycle = self._cycle
        amounts = self._amounts
        limit = self._limit
        (best_age,), (best_rate,) = optima(cycle, amounts[:, None], limit)
        log_best = np.log(best_age)
        ceiling = best_rate * (1 + share)

        (log_ages,), work = cycle.scan
        too_dear = log_ages[priced(amounts, work)[0] > ceiling]
        too_young = too_dear[too_dear < log_best]
        too_old = too_dear[too_dear > log_best]
        if not 0 < best_rate < np.inf or not len(too_young) or too_young.max() == log_ages.max():
            return best_age, best_age

        def excess(log_age: float) -> float:
            return priced(amounts, cycle(np.exp([[log_age]]))).item() - ceiling

        def crossing(outside: float, inside: float) -> float:
            return float(np.exp(brentq(excess, outside, inside, xtol=LOG_AGE_TOLERANCE)))

        first_inside = log_ages[log_ages > too_young.max()].min()
        younger = crossing(too_young.max(), min(first_inside, log_best))
        older = np.inf
        if len(too_old):
            last_inside = log_ages[log_ages < too_old.min()].max()
            older = crossing(too_old.min(), max(last_inside, log_best))
        return younger, min(older, limit.item())

    def tornado(self, factor: float = 2.0) -> pd.DataFrame:
        """The best age with the cost of each kind of work in turn made lower and higher.

        Parameters
        ----------
        factor : float
            Each cost is divided by this for the column `low`, and multiplied by it for `high`.

        Returns
        -------
        pandas.DataFrame
            Best ages. The rows are "planned", each mode, and "downtime" where an hour of it has a cost.
        """
        modes = self._cycle.modes
        amounts = self._amounts
        downtime = np.zeros_like(amounts)
        if self.aim == "cost":
            downtime = amounts - direct_costs(self.costs, self.model, modes)

        # Each part is the share of `amounts` that one row of the table scales.
        names = ["planned", *modes]
        parts = list(np.diag(amounts - downtime))
        if downtime.any():
            names.append("downtime")
            parts.append(downtime)
        cases = [amounts + (scale - 1) * part for part in parts for scale in (1 / factor, factor)]
        ages = self._best_ages(np.array(cases))
        return pd.DataFrame(ages.reshape(-1, 2), index=names, columns=["low", "high"])

    def ages_by_failure_cost(self, factors: Sequence[float] | Array) -> pd.Series:
        """The best age with the cost of every failure scaled together.

        Parameters
        ----------
        factors : sequence of float
            What to multiply the costs of failures by.

        Returns
        -------
        pandas.Series
            The best age, indexed by factor.
        """
        cases = self._amounts * np.asarray(factors, float)[:, None]
        cases[:, 0] = self.planned_cost
        return pd.Series(self._best_ages(cases), index=factors, name="age")

    @np.errstate(all="ignore")
    def break_even(self, saving: float = LEAST_SAVING) -> float:
        """The highest cost of a planned replacement, downtime included, at which some age still pays.

        A cap on the chance of failing is ignored.

        Parameters
        ----------
        saving : float
            The share of the run-to-failure cost that must be saved.

        Returns
        -------
        float
            It is 0 if replacing early does not pay even when free, and infinite if it pays at any cost.
        """
        cycle = self._cycle
        failure_costs = self._amounts
        failure_costs[0] = 0

        (log_ages,), _ = cycle.scan
        positions = np.arange(0, len(log_ages) - 1, 1 / STEPS_WITHIN_SCAN)
        ages = np.exp(np.interp(positions, np.arange(len(log_ages)), log_ages))
        work = cycle(ages[None])

        # What each age saves on failures is what it can spend on its planned replacements.
        allowance = (1 - saving) * priced(failure_costs, cycle.never) - priced(failure_costs, work)[0]
        replacement_rate = work[0, 0]
        return float(np.where(allowance > 0, allowance / replacement_rate, 0).max())

    def break_even_factor(self) -> float:
        """The factor on the cost of every failure above which replacing early pays.

        Returns
        -------
        float
            It is infinite if replacing early never pays, and 0 if it always does.
        """
        break_even = self.break_even()
        return self.planned_cost / break_even if break_even else np.inf

    @property
    def _cycle(self) -> Cycle:
        return priced_cycle(self.model, self.costs, self.at, self.formula)

    @property
    def _amounts(self) -> Array:
        """A new array of what the planned replacement, and then a failure of each mode, counts for."""
        return aimed_at(self.costs, self.model, self._cycle.modes, aim=self.aim)

    @property
    def _limit(self) -> Array:
        return age_limit(self.model, self.at, self.max_failure_chance)

    @np.errstate(all="ignore")
    def _best_ages(self, cases: Array) -> Array:
        """The best age for each row of amounts."""
        ages, _ = optima(self._cycle, cases.T, self._limit)
        return ages
