"""What would change the decision."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import brentq

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.cycle import cycle_of, priced
from relcore.policy.replacement import age_limit, aimed_at, optima, require_origin
from relcore.policy.search import LEAST_SAVING
from relcore.records.covariates import Conditions


@dataclass(frozen=True)
class Sensitivity:
    """The decision of `optimal_replacement`, under the same arguments, with one thing changed at a time."""

    model: FailureModel
    costs: Costs
    at: Conditions | None = None
    formula: str = "exact"
    aim: str = "cost"
    max_failure_chance: float | None = None

    def __post_init__(self) -> None:
        require_origin(self.model)
        if self.model.draw_count:
            raise RelcoreError("Sensitivity takes a single model, such as fit.model, and not bootstrap draws.")

    def near_best(self, share: float = 0.01) -> tuple[float, float]:
        """The ages around the best that are worse by at most `share`. The older one may be infinite."""
        with np.errstate(all="ignore"):
            cycle, amounts = cycle_of(self.model, self.at, self.formula), self._amounts
            (age,), (rate,) = optima(cycle, amounts[:, None], limit := self._limit)
            logs, ceiling = cycle.scan[0][0], rate * (1 + share)
            worse = logs[priced(amounts, cycle.scan[1])[0] > ceiling]
            below, above = worse[worse < np.log(age)], worse[worse > np.log(age)]

            def crossing(outside: float, inside: float) -> float:
                def excess(log: float) -> float:
                    return priced(amounts, cycle(np.exp([[log]]))).item() - ceiling

                return float(np.exp(brentq(excess, outside, inside, xtol=1e-4)))

            if not 0 < rate < np.inf or not len(below) or below[-1] == logs[-1]:
                return age, age
            younger = crossing(below[-1], min(logs[logs > below[-1]][0], np.log(age)))
            older = crossing(above[0], max(logs[logs < above[0]][-1], np.log(age))) if len(above) else np.inf
        return younger, min(older, float(limit[0]))

    def tornado(self, factor: float = 2.0) -> pd.DataFrame:
        """The best age with the cost of each kind of work divided (`low`) and multiplied (`high`) by `factor`.

        The rows are "planned", each mode, and "downtime" where an hour of it has a cost.
        """
        modes, amounts = cycle_of(self.model, self.at, self.formula).modes, self._amounts
        parts, names = list(np.diag(amounts)), ["planned", *modes]
        if self.aim == "cost" and (down := amounts - self.costs._direct(self.model, modes)).any():
            parts, names = [*np.diag(amounts - down), down], [*names, "downtime"]
        ages = self._ages(np.array([amounts + (scale - 1) * part for part in parts for scale in (1 / factor, factor)]))
        return pd.DataFrame(ages.reshape(-1, 2), names, ["low", "high"])

    def ages_by_failure_cost(self, factors: Sequence[float] | Array) -> pd.Series:
        """The best age with the cost of every failure multiplied by each factor."""
        amounts = self._amounts * np.asarray(factors, float)[:, None]
        amounts[:, 0] = self._amounts[0]
        return pd.Series(self._ages(amounts), factors, name="age")

    def break_even(self, saving: float = LEAST_SAVING) -> float:
        """The highest cost of a planned replacement, downtime included, at which some age still saves this share.

        It is 0 if replacing early does not pay even when free, and infinite if it pays at any cost. Caps are ignored.
        """
        with np.errstate(all="ignore"):
            cycle, failures = cycle_of(self.model, self.at, self.formula), np.r_[0, self._amounts[1:]]
            logs = cycle.scan[0][0]
            work = cycle(np.exp(np.interp(np.arange(0, len(logs) - 1, 0.125), np.arange(len(logs)), logs))[None])
            room = (1 - saving) * priced(failures, cycle.never) - priced(failures, work)[0]
            return float(np.where(room > 0, room / work[0, 0], 0).max())

    @property
    def _amounts(self) -> Array:
        return aimed_at(self.model, self.costs, cycle_of(self.model, self.at, self.formula), self.aim)

    @property
    def _limit(self) -> Array:
        return age_limit(self.model, self.at, self.max_failure_chance)

    def _ages(self, amounts: Array) -> Array:
        with np.errstate(all="ignore"):
            return optima(cycle_of(self.model, self.at, self.formula), amounts.T, self._limit)[0]
