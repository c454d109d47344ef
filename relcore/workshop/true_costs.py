"""What a plan would truly cost in a mystery plant."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from relcore.core.arrays import Array
from relcore.policy.outcomes import cost_rate
from relcore.workshop.plants import PUMPS, Plant

CLOCKS = {"planned": "the last replacement", "any": "the last repair or replacement"}
"""What a planned age counts from."""

SEARCHED = np.geomspace(0.2, 40, 50)
"""In years. The best age of every plant that has one lies among these."""

FINER_POINTS = 41
LEAST_SAVING = 0.001
"""A plan that saves a smaller share than this is as good as none."""


class Plan(NamedTuple):
    """An infinite age is running to failure."""

    age: float
    clock: str = "planned"


RUN_TO_FAILURE = Plan(np.inf)


def true_rates(plant: Plant, ages: ArrayLike, clock: str) -> Array:
    """The long-run cost of an average pump in a year. Every failure counts, whenever it is found and logged or not."""
    rates = [pumps * cost_rate(model.with_clock(clock), plant.costs, ages) for pumps, model in plant.kinds]
    return np.sum(rates, axis=0) / PUMPS


def true_rate(plant: Plant, plan: Plan) -> float:
    return float(true_rates(plant, plan.age, plan.clock))


def best_plan(plant: Plant) -> Plan:
    """The best with one age for all the pumps."""
    plans = [Plan(_best_age(plant, clock), clock) for clock in CLOCKS]
    best = min(plans, key=lambda plan: true_rate(plant, plan))
    pays = true_rate(plant, best) < (1 - LEAST_SAVING) * true_rate(plant, RUN_TO_FAILURE)
    return best if pays else RUN_TO_FAILURE


def _best_age(plant: Plant, clock: str) -> float:
    rough = SEARCHED[np.argmin(true_rates(plant, SEARCHED, clock))]
    step = SEARCHED[1] / SEARCHED[0]
    ages = np.geomspace(rough / step, rough * step, FINER_POINTS)
    return float(ages[np.argmin(true_rates(plant, ages, clock))])
