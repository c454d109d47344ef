"""What a policy costs month by month, from the ages that the units have now."""

from dataclasses import dataclass

import numpy as np

from relcore.analysis.site_plan.evidence import Units
from relcore.analysis.site_plan.today import Policy
from relcore.core.arrays import Array

YEARS = 5
MONTHS = 12 * YEARS

STEPS_IN_A_CYCLE = 40
STEPS_IN_A_MONTH = (3, 30)
"""Time moves in steps that give a cycle so many, within those limits."""

NEGLIGIBLE = 1e-9

FEWEST_SURVIVING = 1e-3
"""A unit that has outlived nearly all others is taken to be only as old as that, since the curves say no more."""


@dataclass(frozen=True, eq=False)
class Cycle:
    """For a new unit with no planned work, at each of the `ages`: its survival, and its failures' cost so far."""

    ages: Array
    survival: Array
    cost: Array
    length: Array
    """The mean time that it has run."""


@dataclass(frozen=True, eq=False)
class Flows:
    """For each month: the number of planned jobs, and the cost of the failures."""

    jobs: Array
    failures: Array
    overdue: float
    """How many of the first month's jobs are due at once."""


def flows_of(cycle: Cycle, policy: Policy, units: Units, ages_per_year: float) -> Flows:
    """Expected values, by the renewal equation. A planned job comes at the start of a step, a failure at its end."""
    month = ages_per_year / 12
    typical = np.interp(min(policy.age, cycle.ages[-1]), cycle.ages, cycle.length)
    in_a_month = int(np.clip(np.ceil(STEPS_IN_A_CYCLE * month / typical), *STEPS_IN_A_MONTH))
    step = month / in_a_month
    steps = MONTHS * in_a_month

    oldest = cycle.ages[max(int((cycle.survival >= FEWEST_SURVIVING).sum()) - 1, 0)]
    starts, place = np.unique(np.round(units.age.clip(max=oldest) / step).astype(int), return_inverse=True)
    counts = np.bincount(place, units.size, len(starts))
    edges = step * np.arange(starts.max(initial=0) + steps + 1)
    due, lasts, cost = _by_step(cycle, policy, edges)

    # The first row is a new unit, and the others are those in service, each until it is first renewed.
    ages = np.append(0, starts)[:, None] + np.arange(steps)
    goes_on = np.cumprod(((1 - due) * lasts)[ages], axis=1)
    there = np.hstack([np.ones((len(ages), 1)), goes_on[:, :-1]])
    jobs = there * due[ages]
    failures = (there - jobs) * cost[ages]
    renewals = jobs.copy()
    renewals[:, 1:] += (there - jobs - goes_on)[:, :-1]

    new = _with_successors(counts @ renewals[1:], renewals[0])

    def by_month(amounts: Array) -> Array:
        return (counts @ amounts[1:] + np.convolve(new, amounts[0])[:steps]).reshape(MONTHS, -1).sum(axis=1)

    return Flows(by_month(jobs), by_month(failures), overdue=float(counts @ jobs[1:, 0]))


def _by_step(cycle: Cycle, policy: Policy, edges: Array) -> tuple[Array, Array, Array]:
    """For a unit at the start of each step: the chances that it is due and that it lasts, and its failures' cost."""
    step = edges[1]
    ages = np.append(0, cycle.ages)
    survival = np.interp(edges, ages, np.append(1, cycle.survival))
    spent = np.diff(np.interp(edges, ages, np.append(0, cycle.cost))).clip(0)
    # A planned age between two steps is shared between them.
    left = policy.shares @ np.clip((policy.ages[:, None] - edges[:-1]) / step, 0, 1)
    left[0] = 1
    before = np.append(1, left[:-1])
    due = 1 - np.divide(left, before, out=np.zeros(len(left)), where=before > 0)
    alive = survival[:-1] > 0
    lasts = np.divide(survival[1:], survival[:-1], out=np.zeros(len(left)), where=alive)
    return due, lasts.clip(0, 1), np.divide(spent, survival[:-1], out=np.zeros(len(left)), where=alive)


def _with_successors(first: Array, lives: Array) -> Array:
    """The new units at each step: the `first`, and all that follow them. Each pass doubles the generations."""
    new = first
    for _ in range(len(first).bit_length()):
        new = new + np.convolve(new, lives)[: len(first)]
        lives = np.convolve(lives, lives)[: len(first)]
        if lives.sum() < NEGLIGIBLE:
            break
    return new
