"""The advice for one class: its decision, and what any other age or cost would bring."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from relcore.analysis.advice.amounts import Amounts
from relcore.analysis.advice.money import candidate_ends, discounted, failures_by, one_cycle
from relcore.analysis.advice.outlook import LAST_SEEN, Outlook, Rates
from relcore.analysis.advice.pricing import Decision, decide
from relcore.core.arrays import Array
from relcore.core.thresholds import CONFIDENCE, TOO_FEW_FAILURES
from relcore.nhpp.bootstrap import limits
from relcore.policy.interval import LONGEST_INTERVAL, FixedInterval, best_interval
from relcore.policy.replacement import NEGLIGIBLE_SHARE

DIES_AWAY = 0.1
"""Failures die away if their long-run rate is under this share of their mean rate over the ages seen."""

INTERVAL_STEPS = 100
"""They give a fixed interval to three digits, quickly enough for a site's hundreds."""

CHEAPEST_JOB = 1e-3
DEAREST_JOB = 1e3
HALVINGS = 14
"""The break-even is sought between those multiples of the dearest failure, and is found to three digits."""


@dataclass(frozen=True, eq=False)
class ClassPlan:
    """The advice for one class, as `Advice.plans` holds it. Rates are for one unit, per unit of age.

    Every figure is the mean over the candidates, by their weights. With `aim="availability"`, the decision and the
    methods that vary it weigh hours of downtime in place of money.
    """

    _undiscounted: Outlook = field(repr=False)
    _amounts: Amounts = field(repr=False)
    _cap: float | None = field(repr=False)
    _doubted: bool = field(repr=False)
    _lacks_origin: bool = field(repr=False)
    _lives_ended: float = field(default=0, repr=False)
    """The failures, in all classes, that replace the unit."""

    @property
    def action(self) -> str:
        """One of "replace", "run_to_failure" and "investigate"."""
        return self._decision.action

    @property
    def age(self) -> float:
        """The planned age. It is infinite unless the action is "replace"."""
        return self._decision.age

    @property
    def clock(self) -> str:
        """It is "any" if every repair restarts the age, and "planned" if only replacements and planned work do."""
        return self._outlook.clock

    @property
    def chance(self) -> float:
        """That the plan costs less than running to failure. With no plan, it is that of the best age seen."""
        return self._decision.chance

    @property
    def firmness(self) -> str:
        """One of "firm", "tentative" and "unsupported"."""
        return self._decision.firmness

    @property
    def oldest_age(self) -> float:
        """The oldest age seen, on the plan's clock."""
        return self._outlook.reach

    @property
    def planned_cost(self) -> float:
        """The present cost of a planned job, downtime included, to set against `break_even`."""
        return float(self._amounts.aimed[0])

    @property
    def cost_ratio(self) -> float:
        """The cost of the dearest failure over that of a planned job."""
        return float(self._amounts.aimed[1:].max()) / self.planned_cost

    @property
    def capped(self) -> bool:
        """Whether the cap on the chance of failing first sets the age."""
        return self._age_at_cap < self._uncapped.age

    @property
    def has_steady_cost(self) -> bool:
        """Whether the cost of running to failure settles, and neither grows without limit nor dies away."""
        if not self._outlook.failures:
            return False
        failures = self._amounts.total[1:]
        seen = failures @ self._work(self.oldest_age)[1:]
        return bool(np.isfinite(self._decision.run_to_failure) and self.cost_rate(np.inf) >= DIES_AWAY * seen)

    @property
    def age_interval(self) -> tuple[float, float]:
        """The 95% limits of the best age, over the draws of all candidates. Either may be infinite."""
        rates = self._outlook.draws
        planned = np.tensordot(self._amounts.aimed, rates.planned, 1)
        pays = rates.unlimited | (planned.min(axis=1) < self._amounts.aimed @ rates.never)
        lower, upper = limits(np.where(pays, self._outlook.ages[planned.argmin(axis=1)], np.inf))
        return float(lower), float(upper)

    @property
    def near_best(self) -> tuple[float, float]:
        """The ages, among those seen, between which a plan costs at most 1% more than the least."""
        curve = self._decision.curve[: LAST_SEEN + 1]
        near = self._outlook.ages[np.flatnonzero(curve <= (1 + NEGLIGIBLE_SHARE) * curve.min())]
        return float(near[0]), float(near[-1])

    def cost_rate(self, age: ArrayLike) -> Any:
        """The long-run cost of replacing at an age, downtime included.

        Parameters
        ----------
        age : float or array
            Infinity is running to failure. Where that has no limit, the rate is held at that of the oldest age seen.

        Returns
        -------
        float or numpy.ndarray
        """
        return self._amounts.total @ self._work(age)

    def downtime_rate(self, age: ArrayLike) -> Any:
        """The long-run hours of downtime.

        Parameters
        ----------
        age : float or array
            As for `cost_rate`.

        Returns
        -------
        float or numpy.ndarray
        """
        work = np.tensordot(self._by_row(self._undiscounted.candidates, age), self._outlook.shares, (1, 0))
        return self._amounts.hours @ work

    def cost_breakdown(self, age: float) -> pd.Series:
        """The parts of `cost_rate`.

        Parameters
        ----------
        age : float
            As for `cost_rate`.

        Returns
        -------
        pandas.Series
            "planned", "corrective", "repair" and "downtime".
        """
        work = self._work(age)
        planned, *failures = self._amounts.direct * work
        replaces = self._amounts.replaces
        return pd.Series(
            {
                "planned": planned,
                "corrective": np.dot(failures, replaces),
                "repair": np.dot(failures, ~replaces),
                "downtime": self._amounts.downtime @ work,
            }
        )

    def failure_chance(self, age: float) -> float:
        """The chance that a failure restarts the clock before an age; where none does, that of any failure.

        Parameters
        ----------
        age : float
            On the plan's clock.

        Returns
        -------
        float
        """
        return float(np.interp(age, self._outlook.ages, self._failure_chances))

    def ages_by_failure_cost(self, factors: Sequence[float] | Array) -> pd.Series:
        """The advised age with the cost of every failure scaled together.

        Parameters
        ----------
        factors : sequence of float
            What to multiply the costs of failures by.

        Returns
        -------
        pandas.Series
            Indexed by factor. It is infinite where the advice is not "replace".
        """
        planned, *failures = self._amounts.aimed
        ages = [self._age_at(np.array([planned, *np.multiply(factor, failures)])) for factor in factors]
        return pd.Series(ages, index=factors, name="age")

    def tornado(self, factor: float = 2.0) -> pd.DataFrame:
        """The advised age with the cost of each kind of work in turn made lower and higher.

        Parameters
        ----------
        factor : float
            Each cost is divided by this for the column `low`, and multiplied by it for `high`.

        Returns
        -------
        pandas.DataFrame
            The rows are "planned", each mode or pool of rare modes, and "downtime" where an hour of it has a cost.
        """
        amounts = self._amounts
        names = ["planned", *amounts.names]
        parts = list(np.diag(amounts.direct if amounts.aim == "cost" else amounts.hours))
        if amounts.aim == "cost" and amounts.downtime.any():
            names.append("downtime")
            parts.append(amounts.downtime)
        ages = [[self._age_at(amounts.aimed + (scale - 1) * part) for scale in (1 / factor, factor)] for part in parts]
        return pd.DataFrame(ages, index=names, columns=["low", "high"])

    def break_even(self) -> float:
        """The highest cost of a planned job, downtime included, at which the advice is "replace". A cap is ignored.

        Returns
        -------
        float
            It is 0 if the records would not support replacing however cheap that were.
        """
        failures = self._amounts.aimed[1:]

        def replaces_at(cost: float) -> bool:
            return self._decide(np.array([cost, *failures])).action == "replace"

        if not failures.any():
            return 0.0
        cheap = CHEAPEST_JOB * failures.max()
        dear = DEAREST_JOB * failures.max()
        if self._uncapped.action == "replace":
            cheap = self._amounts.aimed[0]
        elif not replaces_at(cheap):
            return 0.0
        for _ in range(HALVINGS):
            middle = np.sqrt(cheap * dear)
            if replaces_at(middle):
                cheap = middle
            else:
                dear = middle
        return float(cheap)

    def fixed_interval(self) -> FixedInterval:
        """The best interval at which to replace every unit, whatever has failed since, as `fixed_interval` gives it.

        Returns
        -------
        FixedInterval
            It is infinite unless the advice is "replace". Where a cap sets the age, it is that age.
        """
        aimed = self._amounts.aimed
        by_age = float(aimed @ self._work(self.age))
        if self.action != "replace" or not (self._amounts.replaces.any() or self.clock == "any"):
            return FixedInterval(self.age, by_age, 0.0)
        times = np.linspace(0, LONGEST_INTERVAL * self.age, INTERVAL_STEPS + 1)[1:]
        return best_interval(
            times,
            aimed[1:] @ failures_by(self._undiscounted, self._amounts.replaces, times),
            planned_cost=aimed[0],
            discount=self._amounts.discount,
            by_age=by_age,
            never=self._decision.run_to_failure,
            forced=self.age if self.capped else None,
        )

    @cached_property
    def _outlook(self) -> Outlook:
        return discounted(self._undiscounted, self._amounts.replaces, self._amounts.discount)

    @cached_property
    def _uncapped(self) -> Decision:
        return self._decide(self._amounts.aimed)

    @cached_property
    def _decision(self) -> Decision:
        free = self._uncapped
        if not self.capped:
            return free
        age = self._age_at_cap
        aimed = self._amounts.aimed
        draws = self._outlook.draws
        chance = float(np.mean(aimed @ self._by_row(draws, age) < aimed @ draws.never))
        return replace(
            free,
            action="replace",
            age=age,
            saving=float(1 - aimed @ self._work(age) / free.run_to_failure) if self._is_limited else np.nan,
            chance=chance,
            firmness="firm" if free.firmness == "firm" and chance >= CONFIDENCE else "tentative",
            rests_on_tail=False,
        )

    @property
    def _is_limited(self) -> bool:
        return 0 < self._uncapped.run_to_failure < np.inf

    def _decide(self, amounts: Array) -> Decision:
        decision = decide(self._outlook, amounts, doubted=self._doubted)
        if self._lacks_origin and decision.action == "replace":
            # An age since the records began is no age at which anyone could replace.
            saving = 0 * decision.saving
            return replace(decision, action="investigate", age=np.inf, saving=saving, firmness="unsupported")
        if decision.action == "run_to_failure" and (self._lacks_origin or self._has_too_few_lives):
            # Records that could not have shown wear are no evidence against it.
            return replace(decision, firmness="unsupported")
        return decision

    @property
    def _has_too_few_lives(self) -> bool:
        return 0 < self._lives_ended < TOO_FEW_FAILURES

    def _age_at(self, amounts: Array) -> float:
        return min(self._decide(amounts).age, self._age_at_cap)

    @cached_property
    def _age_at_cap(self) -> float:
        if self._cap is None or self._lacks_origin or not self._outlook.failures:
            return np.inf
        return float(np.interp(self._cap, self._failure_chances, self._outlook.ages, right=np.inf))

    @cached_property
    def _failure_chances(self) -> Array:
        outlook = self._undiscounted
        rates = outlook.candidates.planned.astype(float)
        ends = self._amounts.replaces | (outlook.clock == "any")
        if ends.any():
            ending = rates[1:][ends].sum(axis=0)
            by_candidate = ending / (ending + rates[0])
        else:
            by_candidate = -np.expm1(-rates[1:].sum(axis=0) * outlook.ages)
        return np.maximum.accumulate(outlook.shares @ by_candidate)

    def _work(self, age: ArrayLike) -> Array:
        """How often each kind of work falls due."""
        return np.tensordot(self._by_row(self._outlook.candidates, age), self._outlook.shares, (1, 0))

    def _by_row(self, rates: Rates, age: ArrayLike) -> Array:
        """By kind of work, then by candidate or draw, and then by age if there are several."""
        ages = np.atleast_1d(np.asarray(age, float))
        grid = self._outlook.ages
        place = np.interp(np.log(ages), np.log(grid), np.arange(len(grid)))
        before = np.minimum(place.astype(int), len(grid) - 2)
        past = place - before
        work = (1 - past) * rates.planned[..., before] + past * rates.planned[..., before + 1]
        work = np.where(np.isinf(ages), rates.never[..., None], work)
        return work if np.ndim(age) else work[..., 0]


def decision_of(plan: ClassPlan) -> Decision:
    return plan._decision


def drawn_rates(plan: ClassPlan, age: ArrayLike, *, aimed: bool = False) -> Array:
    """The cost rate under each draw; with `aimed`, the rate of whatever the plan makes least."""
    amounts = plan._amounts.aimed if aimed else plan._amounts.total
    return np.tensordot(amounts, plan._by_row(plan._outlook.draws, age), 1)


def candidate_rates(plan: ClassPlan, age: ArrayLike) -> Array:
    """The rate of whatever the plan makes least, under each candidate."""
    return np.tensordot(plan._amounts.aimed, plan._by_row(plan._outlook.candidates, age), 1)


def amounts_of(plan: ClassPlan) -> Amounts:
    return plan._amounts


def work_rates(plan: ClassPlan, ages: Array, *, drawn: bool = False) -> Array:
    """How often each kind of work falls due at each planned age: weighted, or with an axis for the draws between."""
    return plan._by_row(plan._outlook.draws, ages) if drawn else plan._work(ages)


def plain_cycle(plan: ClassPlan) -> tuple[Array, Array, Array]:
    """With no interest: the ages, and at each the weighted length of a cycle and its work of each kind."""
    outlook = plan._undiscounted
    length, counts = one_cycle(outlook.candidates, candidate_ends(outlook, plan._amounts.replaces))
    counted = outlook.shares > 0
    shares = outlook.shares[counted]
    return outlook.ages, shares @ length[counted], np.tensordot(counts[:, counted], shares, (1, 0))
