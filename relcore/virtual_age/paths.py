"""The work that a plan brings where no formula gives it, from a fixed set of evenly spread histories.

Each history goes from one job to the next. What is added up is the hazard run through, and not the failures, which
leaves little of chance in the total. The histories are the same every time, so the results are too.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from relcore.core.arrays import Array, blocks
from relcore.core.errors import RelcoreError
from relcore.virtual_age.mode import Ageing

SETTLING_JOBS = 32
COUNTED_JOBS = 96
"""The long run is measured over so many jobs of each history, after it has settled."""

HISTORIES_FOR_ONE = 128
HISTORIES_FOR_A_DRAW = 8
"""Near the best age, one model's cost errs by under 1%. A draw's errs by up to 2%, small beside their spread."""

HISTORIES_TO_HORIZON = 2048
MOST_JOBS_TO_HORIZON = 20_000

LEAST_RESTORED = 1e-3
"""An overhaul that restores nothing has no steady state, so histories start where one that restores this would."""


@dataclass(frozen=True)
class Plan:
    """The modes of a unit, and what restarts the clock of its planned job."""

    modes: Sequence[Ageing]
    replacing: int
    """How many of the modes replace the unit. They come first."""
    any_clock: bool

    def pick(self, rows: slice) -> "Plan":
        """With parameters that fit arrays by draw, age and history."""
        return Plan([mode.pick((rows, slice(None), None)) for mode in self.modes], self.replacing, self.any_clock)


def steady_rates(plan: Plan, ages: Array) -> Array:
    """The rates of planned jobs and of each mode's failures, by kind, draw and planned age."""
    histories = HISTORIES_FOR_ONE if len(ages) == 1 else HISTORIES_FOR_A_DRAW
    parts = []
    for rows in blocks(len(ages), 4 * ages.shape[1] * histories * len(plan.modes)):
        paths = _Paths(plan.pick(rows), ages[rows], histories)
        if not plan.any_clock and not plan.replacing:
            paths.start_settled()
        for _ in range(SETTLING_JOBS):
            paths.advance()
        paths.clear()
        for _ in range(COUNTED_JOBS):
            paths.advance()
        parts.append(paths.work.sum(axis=-1) / paths.time.sum(axis=-1))
    return np.concatenate(parts, axis=1)


def work_within(plan: Plan, age: float, horizon: float) -> Array:
    """The work of each kind from new up to a horizon, by kind and draw."""
    draws = len(plan.modes[0].shape)
    histories = max(HISTORIES_TO_HORIZON // draws, HISTORIES_FOR_ONE)
    paths = _Paths(plan.pick(slice(None)), np.full((draws, 1), age), histories)
    for _ in range(MOST_JOBS_TO_HORIZON):
        if (paths.time >= horizon).all():
            return paths.work.mean(axis=(2, 3))
        paths.advance(horizon)
    raise RelcoreError(f"A unit would need over {MOST_JOBS_TO_HORIZON:,} jobs. Give a shorter horizon.")


@lru_cache(maxsize=4096)
def _exponentials(job: int, mode: int, histories: int) -> Array:
    """The means of equally likely slices of the exponential distribution, in a fixed order for each job and mode."""
    beyond = np.linspace(1, 0, histories + 1)[:-1]
    means = -np.diff(beyond * (1 - np.log(beyond)), append=0) * histories
    return np.random.default_rng([job, mode]).permutation(means)


class _Paths:
    """The histories, by draw, planned age and history."""

    def __init__(self, plan: Plan, ages: Array, histories: int) -> None:
        self._plan = plan
        self._interval = ages[..., None]
        self._jobs = 0
        self._due = np.repeat(self._interval, histories, axis=-1)
        self._ages = [np.zeros_like(self._due) for _ in plan.modes]
        self._after_last_job = list(self._ages)
        self.clear()

    def clear(self) -> None:
        self.time = np.zeros_like(self._due)
        self.work = np.zeros((1 + len(self._ages), *self._due.shape))

    def start_settled(self) -> None:
        """Near the steady state, which an overhaul that restores little would be slow to reach from new."""
        finite = np.where(np.isfinite(self._due), self._due, 0)
        for index, mode in enumerate(self._plan.modes):
            age = finite * mode.overhaul_keeps / np.maximum(1 - mode.overhaul_keeps, LEAST_RESTORED)
            if mode.whole_age:
                age = np.minimum(age, mode.age_at(1 / (1 - mode.repair_keeps**mode.shape)))
            else:
                # Where failures are frequent, the repairs take away their share of nearly all the time.
                failures = mode.cumulative(age + finite) - mode.cumulative(age)
                age = age * (1 - (1 - mode.repair_keeps) * failures / (2 + failures))
            self._ages[index] = age
            self._after_last_job[index] = age

    def advance(self, horizon: float = np.inf) -> None:
        """On to the next job of each history."""
        plan = self._plan
        histories = self._due.shape[-1]
        before = [mode.cumulative(age) for mode, age in zip(plan.modes, self._ages, strict=True)]
        waits = [
            mode.age_at(before[index] + _exponentials(self._jobs, index, histories)) - self._ages[index]
            for index, mode in enumerate(plan.modes)
        ]
        first_failure = np.minimum.reduce(waits)
        wait = np.minimum(first_failure, self._due)
        planned = first_failure > self._due
        if horizon < np.inf:
            left = (horizon - self.time).clip(0)
            planned &= self._due < left
            wait = np.minimum(wait, left)
        replaced = np.zeros_like(planned)
        for own_wait in waits[: plan.replacing]:
            replaced |= own_wait == wait

        for index, mode in enumerate(plan.modes):
            age = self._ages[index] + wait
            self.work[1 + index] += mode.cumulative(age) - before[index]
            failed = waits[index] == wait
            left_by_job = np.where(
                planned, mode.overhaul_keeps * age, mode.after_repair(age, self._after_last_job[index])
            )
            if len(waits) == 1 and not plan.replacing:
                self._ages[index] = left_by_job
                self._after_last_job[index] = left_by_job
                continue
            changed = planned | failed
            self._ages[index] = np.where(changed, left_by_job, age) * ~replaced
            self._after_last_job[index] = np.where(changed, left_by_job, self._after_last_job[index]) * ~replaced
        self.work[0] += planned
        self.time += wait
        if not plan.any_clock:
            self._due = np.where(planned | replaced, self._interval, self._due - wait)
        self._jobs += 1
