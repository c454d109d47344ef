"""What a plan truly costs one asset in a year."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.linalg import solve_triangular

from calibration.worlds.assets import YEARS, AssetClass, Assets, run

PLANNED_COST = 1.0
FAILURE_COST = 5.0

STEPS = 200
"""Of the equation for the expected failures."""

SEARCHED = np.geomspace(0.1, 6, 80)
"""The planned ages among which the least cost is sought, in median lives."""

SIMULATED = np.geomspace(0.15, 1.5, 14)
SIMULATED_ASSETS = 2000
"""A plan without a formula is simulated at these ages, in median lives, for so many assets. That errs by about 0.5%."""


class Advice(NamedTuple):
    """Any action but "replace" runs to failure. The clock is "any" if every repair restarts it."""

    action: str
    age: float = np.inf
    clock: str = "planned"


@dataclass(frozen=True)
class TrueCosts:
    """`replaces` says that the records call a failure a replacement, which restarts either clock."""

    kind: AssetClass
    replaces: bool
    frailty: float = 1.0
    """The mean over the assets. It may differ from 1 only under minimal repair, where failures are in proportion."""

    def of(self, advice: Advice) -> float:
        if advice.action != "replace" or advice.age == np.inf:
            return self.run_to_failure
        if self.replaces or advice.clock == "any":
            return self._since_any_job(advice.age)
        return (PLANNED_COST + FAILURE_COST * self._failures_between_jobs(advice.age)) / advice.age

    @cached_property
    def run_to_failure(self) -> float:
        """Where that has no steady cost, the cost over the years of the records, from new."""
        if self.kind.wears_without_limit:
            return FAILURE_COST * self._failures_from_new(YEARS) / YEARS
        if self.kind.whole_age:
            return float(self._simulated(np.array([np.inf]))[0])
        return FAILURE_COST * self.frailty / self.kind.life.mean_until(np.inf)

    @cached_property
    def best(self) -> Advice:
        # Where a repair renews it should restart the clock, and where it does nothing it should not.
        clocks = {1.0: ["any"], 0.0: ["planned"]}.get(self.kind.repair_restores, ["planned", "any"])
        ages = {"planned": SEARCHED, "any": SEARCHED if self.kind.repair_restores == 1 else SIMULATED}
        plans = [Advice("replace", age, clock) for clock in clocks for age in ages[clock] * self._median]
        best = min(plans, key=self.of)
        return best if self.of(best) < 0.999 * self.run_to_failure else Advice("run_to_failure")

    @property
    def _median(self) -> float:
        return float(self.kind.life.age_at(np.log(2)))

    def _failures_between_jobs(self, interval: float) -> float:
        if self.kind.overhaul_restores == 1:
            return self._failures_from_new(interval)
        if self.kind.repair_restores:
            raise NotImplementedError("A partial overhaul is priced only with minimal repairs.")
        oldest = interval / self.kind.overhaul_restores
        return self._failures_from_new(oldest) - self._failures_from_new(oldest - interval)

    def _failures_from_new(self, age: float) -> float:
        """A unit that has failed by t had a last failure s, and has lasted since from the age which that left."""
        hazard = self.kind.life.cumulative
        if not self.kind.repair_restores:
            return self.frailty * float(hazard(np.array(age)))
        if self.kind.whole_age:
            return float(
                run(Assets.new(self.kind, np.zeros(SIMULATED_ASSETS)), age, np.random.default_rng(0)).hazard.mean()
            )
        times = np.arange(1, STEPS + 1) * age / STEPS
        last_failure = times - age / STEPS / 2
        left = (1 - self.kind.repair_restores) * last_failure
        lasted = np.exp(hazard(left) - hazard(left + (times[:, None] - last_failure).clip(0)))
        return float(solve_triangular(lasted, 1 - self.kind.life.survival(times), lower=True).sum())

    def _since_any_job(self, age: float) -> float:
        life = self.kind.life
        if self.kind.repair_restores == 1:
            survives = float(life.survival(np.array(age)))
            return (PLANNED_COST * survives + FAILURE_COST * (1 - survives)) / life.mean_until(age)
        ages = SIMULATED * self._median
        if not ages[0] <= age <= ages[-1]:
            return float(self._simulated(np.array([age]))[0])
        return float(np.exp(np.interp(np.log(age), np.log(ages), np.log(self._simulated_curve))))

    @cached_property
    def _simulated_curve(self) -> np.ndarray:
        return self._simulated(SIMULATED * self._median)

    def _simulated(self, ages: np.ndarray) -> np.ndarray:
        """Over the years of the records, since an asset that wears without limit has no steady cost on this clock."""
        rng = np.random.default_rng(0)
        interval = np.repeat(ages, SIMULATED_ASSETS)
        # Starts are staggered, so that the planned jobs of the assets do not fall in step.
        first_stretch = np.minimum(interval, YEARS)
        assets = Assets.new(self.kind, -first_stretch * (1 + rng.random(len(interval))), self.frailty)
        run(assets, 0, rng, interval=interval, clock="any")
        jobs = run(assets, YEARS, rng, interval=interval, clock="any")
        planned = np.bincount(jobs.asset[jobs.planned], minlength=len(interval))
        cost = PLANNED_COST * planned + FAILURE_COST * jobs.hazard
        return cost.reshape(len(ages), -1).mean(axis=1) / YEARS
