"""Replacing at a fixed interval, whatever has failed since. That is what a maintenance system can schedule."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from relcore.core.arrays import Array
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError
from relcore.policy.costs import Costs, discount_rate, total_costs
from relcore.policy.cycle import cycle_of, priced
from relcore.policy.process import FailureProcess
from relcore.policy.replacement import optimal_replacement
from relcore.records.covariates import Conditions

LONGEST_INTERVAL = 2.5
"""In multiples of the best age. The best interval lies close to that age, or there is none."""

STEPS = 500
"""The renewal equation on this many steps gives the best interval to four digits."""


@dataclass(frozen=True)
class FixedInterval(NotebookDisplay):
    """The best fixed interval, beside the best plan by age.

    Attributes
    ----------
    interval : float
        In the unit of age. It is infinite where no fixed interval beats running to failure.
    cost_rate : float
        The long-run cost of one unit under it, per unit of age.
    extra : float
        The share by which that exceeds the cost of the plan by age.
    """

    interval: float
    cost_rate: float
    extra: float


def fixed_interval(model: FailureProcess, costs: Costs, at: Conditions | None = None) -> FixedInterval:
    """The best interval at which to replace every unit, even one that a failure has just made new (block replacement).

    It minimises (c_preventive + Σ c_mode M_mode(T)) / T, where M counts the failures up to T through all renewals
    (Barlow and Proschan, 1965). Where no failure renews the unit, it is the best age.

    Parameters
    ----------
    model : FailureModel
        How units fail: a single model, and not bootstrap draws.
    costs : Costs
        The cost and the downtime of each kind of work, and any interest.
    at : mapping, optional
        The value of each of the model's covariates.

    Returns
    -------
    FixedInterval

    Examples
    --------
    >>> model = rc.FailureModel({"wear": rc.PowerLaw(2.5, 10)}, ["wear"], time_unit="years")
    >>> block = rc.fixed_interval(model, rc.Costs(1, 5))
    >>> round(block.interval, 2), round(block.extra, 3)
    (4.78, 0.052)
    """
    if model.draw_count:
        raise RelcoreError("A fixed interval takes a single model, such as fit.model, and not bootstrap draws.")
    plan = optimal_replacement(model, costs, at)
    with np.errstate(all="ignore"):
        cycle = cycle_of(model, at)
        if plan.age == math.inf or not cycle.life.ending:
            return FixedInterval(plan.age, plan.cost_rate, 0.0)
        if cycle.long_run:
            raise RelcoreError("Where a planned job leaves part of the age, only a plan by age can be priced.")
        times = np.linspace(0, LONGEST_INTERVAL * plan.age, STEPS + 1)[1:]
        amounts = total_costs(costs, model, cycle.modes)
        spent = priced(amounts, cycle.work_by(times, age=math.inf))[0]
    return best_interval(
        times,
        spent,
        planned_cost=amounts[0],
        discount=discount_rate(costs, model.time_unit),
        by_age=plan.cost_rate,
        never=plan.run_to_failure_rate,
    )


def best_interval(
    times: Array,
    spent: Array,
    *,
    planned_cost: float,
    discount: float,
    by_age: float,
    never: float,
    forced: float | None = None,
) -> FixedInterval:
    """`spent` is the cost of the failures up to each of the evenly spaced `times`.

    `by_age` and `never` are the cost rates to compare with. A `forced` interval is priced, and no other is sought.
    """
    step = times[0]
    present_value = np.cumsum(np.diff(spent, prepend=0) * np.exp(-discount * (times - step / 2)))
    rates = (planned_cost * np.exp(-discount * times) + present_value) / (times * exprel(-discount * times))
    if forced:
        rate = float(np.interp(forced, times, rates))
        return FixedInterval(forced, rate, max(rate / by_age - 1, 0.0))
    place = int(rates.argmin())
    if rates[place] >= never or not 0 < place < len(times) - 1:
        return FixedInterval(math.inf, never, never / by_age - 1)
    before, lowest, after = rates[place - 1 : place + 2]
    shift = (before - after) / (2 * (before - 2 * lowest + after))
    rate = float(lowest - (before - after) * shift / 4)
    return FixedInterval(float(times[place] + shift * step), rate, max(rate / by_age - 1, 0.0))
