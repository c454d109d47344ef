"""What one cohort gains by a change from today's policy, with and without the allowance for luck."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relcore.analysis.advice.plan import ClassPlan, amounts_of, plain_cycle, work_rates
from relcore.analysis.site_plan.evidence import Cohort
from relcore.analysis.site_plan.flows import Cycle, Flows, flows_of
from relcore.analysis.site_plan.luck import Luck
from relcore.analysis.site_plan.today import Policy
from relcore.core.arrays import Array

DRAWS = 400

WEAR_BELIEVED = 0.75
"""To say "replace" takes this chance of wear, once the whole site has been seen."""

UNSEEN_SHAPES = (1, 5)
"""Where too few failures give no curve, the Weibull shape may be anything from no wear to steep wear."""


@dataclass(frozen=True, eq=False)
class Gain:
    """Money a year, for all the units in service."""

    extra: float
    """The cost of the further planned work. It is below 0 where there is less."""
    own_avoided: float
    """The cost of the failures that are avoided, by the cohort's own curves."""
    credit: float
    """The multiple of that which the plan counts."""
    unseen: float
    """The cost of further failures that the curves cannot show."""
    drawn_extra: Array
    drawn_avoided: Array
    chance: float
    """That the change pays."""

    @property
    def saving(self) -> float:
        return self.credit * self.own_avoided - self.unseen - self.extra

    @property
    def own_saving(self) -> float:
        return self.own_avoided - self.unseen - self.extra


class Reckoner:
    """Sets policies against today's, for one cohort at one set of costs."""

    def __init__(self, plan: ClassPlan, cohort: Cohort, luck: Luck, *, today: Policy, ages_per_year: float) -> None:
        self.plan = plan
        self.cohort = cohort
        self.luck = luck
        self.today = today
        self.units = float(cohort.units.size.sum())
        self._ages_per_year = ages_per_year
        self._amounts = amounts_of(plan).total
        self.job_cost = float(self._amounts[0])

    @property
    def wear_is_believed(self) -> bool:
        return self.luck.chance_of_wear >= WEAR_BELIEVED

    @cached_property
    def break_even(self) -> float:
        return self.plan.break_even()

    def gain(self, age: float, rng: np.random.Generator) -> Gain:
        """That of replacing at this age. Infinity is running to failure."""
        policy = Policy.at(age)
        extra, own_avoided = self._difference(policy, drawn=False)
        extras, avoideds = self._difference(policy, drawn=True)
        pays = float(np.mean(avoideds > extras))
        rows = rng.permutation(np.resize(np.arange(len(extras)), DRAWS))
        belief = self.luck.belief
        drawn = avoideds[rows]
        if extra > 0:
            # More planned work gains only by wear, and is never credited with more than its own advice gives.
            belief = min(belief, 1)
            credit = belief * self.luck.strength
            chance = belief * (pays if self.today.plans else self.plan.chance)
            drawn = drawn * (rng.random(DRAWS) < belief)
        else:
            # Less planned work loses only by wear. That it avoids failures counts only if early ones were found.
            credit = belief if own_avoided < 0 else float(self.cohort.fails_early)
            drawn = drawn if self.cohort.fails_early else belief * drawn.clip(max=0)
            chance = max(1 - belief * (1 - pays), 0)
        return Gain(
            extra=float(extra),
            own_avoided=float(own_avoided),
            credit=credit,
            unseen=0.0,
            drawn_extra=extras[rows] - extras.mean() + extra,
            drawn_avoided=drawn - drawn.mean() + credit * own_avoided,
            chance=float(chance),
        )

    def blind_gain(self, factor: float, rng: np.random.Generator) -> Gain:
        """That of stretching today's age by this factor, where next to nothing fails before it."""
        planned, failures = self.cost_a_year(self.today)
        lives = self.cohort.lives
        # The rate of failure is known only from its count, and the stretch multiplies it by factor ** (shape - 1).
        rate = failures * rng.gamma(lives + 1, size=DRAWS) / max(lives, 1)
        avoided = -rate * (factor ** (rng.uniform(*UNSEEN_SHAPES, DRAWS) - 1) - 1)
        extra = planned * (1 / factor - 1)
        return Gain(
            extra=extra,
            own_avoided=0.0,
            credit=1.0,
            unseen=-float(avoided.mean()),
            drawn_extra=np.full(DRAWS, extra),
            drawn_avoided=avoided,
            chance=float(np.mean(avoided > extra)),
        )

    def cost_a_year(self, policy: Policy) -> tuple[float, float]:
        """That of the planned work, and that of the failures."""
        planned, failures = self._costs(policy, drawn=False)
        return float(planned), float(failures)

    def flows(self, policy: Policy) -> Flows:
        return flows_of(self._cycle, policy, self.cohort.units, self._ages_per_year)

    @cached_property
    def flows_today(self) -> Flows:
        return self.flows(self.today)

    @cached_property
    def _cycle(self) -> Cycle:
        ages, length, counts = plain_cycle(self.plan)
        return Cycle(ages=ages, survival=counts[0], cost=self._amounts[1:] @ counts[1:], length=length)

    def _difference(self, policy: Policy, *, drawn: bool) -> tuple[Array, Array]:
        planned, failures = self._costs(policy, drawn=drawn)
        planned_today, failures_today = self._costs(self.today, drawn=drawn)
        return planned - planned_today, failures_today - failures

    def _costs(self, policy: Policy, *, drawn: bool) -> tuple[Array, Array]:
        work = work_rates(self.plan, policy.ages, drawn=drawn) @ self._time_shares(policy)
        work = work * self.units * self._ages_per_year
        return self._amounts[0] * work[0], self._amounts[1:] @ work[1:]

    def _time_shares(self, policy: Policy) -> Array:
        """Each planned age counts for as long as its cycles last, or to the oldest age seen if they never end."""
        if len(policy.ages) == 1:
            return np.ones(1)
        cycle = self._cycle
        longest = cycle.ages[-1] if cycle.survival[-1] < 1 / 2 else self.plan.oldest_age
        time = policy.shares * np.interp(policy.ages.clip(max=longest), cycle.ages, cycle.length)
        return time / time.sum()
