"""The best age at which to replace a working unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore.core.arrays import Array
from relcore.core.cautions import Caution, Severity, as_cautions
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.words import percent
from relcore.policy.costs import Costs, downtime_hours, total_costs
from relcore.policy.cycle import Cycle, priced, priced_cycle
from relcore.policy.process import FailureProcess
from relcore.policy.search import best_ages
from relcore.records.covariates import Conditions, outside_range
from relcore.records.scales import duration

NEGLIGIBLE_SHARE = 0.01
"""Two ages whose costs differ by less than this share are as good as each other in practice."""

Mix = Sequence[tuple[Conditions, float]]
"""A fleet as sets of conditions, each with its number of units."""


@dataclass(frozen=True)
class ReplacementPlan(NotebookDisplay):
    """The best age of planned replacement, and what it costs.

    From bootstrap draws, `age` and the two rates are arrays with a value for each draw.

    Attributes
    ----------
    age : float
        The best age, in the model's unit. It is infinite where replacing early never pays.
    cost_rate : float
        The long-run cost per unit of age under the plan.
    run_to_failure_rate : float
        The same with no planned replacement. It may be 0 or infinite.
    cautions : tuple of Caution
        What limits the trust in this age.
    best_age_seen : float
        The best of the ages seen, where running to failure wins only by what the curve does beyond them.
        Otherwise infinite.
    """

    age: Any
    cost_rate: Any
    run_to_failure_rate: Any
    cautions: tuple[Caution, ...] = ()
    best_age_seen: float = math.inf

    @property
    def saving(self) -> Any:
        """Share of the run-to-failure cost that the plan avoids; NaN where that cost is 0 or infinite."""
        baseline = np.asarray(self.run_to_failure_rate)
        steady = (baseline > 0) & np.isfinite(baseline)
        share = 1 - self.cost_rate / np.where(steady, baseline, np.nan)
        return share if share.ndim else float(share)


def optimal_replacement(
    model: FailureProcess,
    costs: Costs,
    at: Conditions | None = None,
    formula: str = "exact",
    *,
    aim: str = "cost",
    max_failure_chance: float | None = None,
) -> ReplacementPlan:
    """The age of planned replacement with the least long-run cost or downtime.

    It minimises (c_preventive R(τ) + Σ c_mode ∫ λ_mode R) / ∫ R over the age τ, where R is survival from the modes
    that replace the unit. Never replacing is a candidate too.

    Parameters
    ----------
    model : FailureModel
        How units fail. Bootstrap draws give one result for each draw.
    costs : Costs
        The cost and the downtime of each kind of work.
    at : mapping, optional
        The value of each of the model's covariates.
    formula : {"exact", "published"}
        "published" is equation 9 of Liao, Xiang and Keedy, which approximates the cost of repairs.
    aim : {"cost", "availability"}
        "availability" minimises the downtime instead of the cost.
    max_failure_chance : float, optional
        A cap, as a share, on the chance that a failure replaces the unit before the plan does. Where no mode
        replaces, it caps the chance of any failure.

    Returns
    -------
    ReplacementPlan
        Its rates are costs, whatever the aim.

    Examples
    --------
    >>> model = rc.FailureModel({"wear": rc.PowerLaw(2.5, 1000)}, ["wear"], time_unit="hours")
    >>> plan = rc.optimal_replacement(model, rc.Costs(1, 5))
    >>> round(plan.age), round(plan.saving, 2)
    (493, 0.39)
    """
    require_origin(model)
    with np.errstate(all="ignore"):
        cycle = priced_cycle(model, costs, at, formula)
        prices = total_costs(costs, model, cycle.modes)
        limit = age_limit(model, at, max_failure_chance)
        amounts = aimed_at(costs, model, cycle.modes, aim=aim)
        ages, rates = optima(cycle, amounts[:, None], limit)
        if aim != "cost":
            rates = priced(prices, cycle.at(ages[:, None]))[:, 0]
        never = priced(prices, cycle.never)
    if model.draw_count:
        return ReplacementPlan(age=ages, cost_rate=rates, run_to_failure_rate=never)

    age = ages.item()
    cautions = [*outside_range(model.covariates, at), *_extrapolation_cautions(model, age, never.item())]
    if max_failure_chance and age == limit.item() < math.inf:
        cautions.append(_cap_caution(max_failure_chance))
    best_age_seen = _best_age_seen(cycle, amounts, model.oldest_age) if age == math.inf else math.inf
    if best_age_seen < math.inf:
        cautions.append(_best_age_seen_caution(model, best_age_seen))
    return ReplacementPlan(
        age=age,
        cost_rate=rates.item(),
        run_to_failure_rate=never.item(),
        cautions=as_cautions(cautions),
        best_age_seen=best_age_seen,
    )


def common_replacement(
    model: FailureProcess,
    costs: Costs,
    mix: Mix,
    formula: str = "exact",
    *,
    aim: str = "cost",
    max_failure_chance: float | None = None,
) -> ReplacementPlan:
    """The best single age for units that work under different conditions.

    It minimises the sum of the units' long-run rates. A cap on the chance of failing holds for every unit.

    Parameters
    ----------
    model : FailureModel
        How units fail.
    costs : Costs
        The cost and the downtime of each kind of work.
    mix : sequence of (mapping, float)
        Each set of conditions with its number of units, such as `conditions_in_service` gives.
    formula, aim, max_failure_chance
        As for `optimal_replacement`.

    Returns
    -------
    ReplacementPlan
        Its rates are those of the whole mix.

    Examples
    --------
    >>> model = rc.FailureModel({"leak": rc.PowerLaw(2, 10, effects={"Load": np.log(7)})})
    >>> mix = [({"Load": 0}, 5), ({"Load": 1}, 5)]
    >>> round(rc.common_replacement(model, rc.Costs(1, repair=1), mix).age, 1)
    5.0
    """
    require_origin(model)
    if model.draw_count or not mix or not all(units > 0 for _, units in mix):
        raise RelcoreError("One age for all takes a single model, and conditions that each have some units.")
    with np.errstate(all="ignore"):
        cycles = [priced_cycle(model, costs, at, formula) for at, _ in mix]
        amounts = aimed_at(costs, model, cycles[0].modes, aim=aim)
        prices = total_costs(costs, model, cycles[0].modes)

        def work(ages: Array) -> Array:
            return np.sum([units * cycle.at(ages) for cycle, (_, units) in zip(cycles, mix, strict=True)], axis=0)

        log_ages, _ = cycles[0].scan
        unplanned_work = work(np.full((1, 1), np.inf))[..., 0]
        age, _ = best_ages(
            lambda ages: priced(amounts, work(ages)),
            log_ages=log_ages,
            rates=priced(amounts, work(np.exp(log_ages))),
            never=priced(amounts, unplanned_work),
            limit=np.min([age_limit(model, at, max_failure_chance) for at, _ in mix]),
        )
        rate = priced(prices, work(age[:, None])).item()
        never = priced(prices, unplanned_work).item()
    return ReplacementPlan(
        age=age.item(),
        cost_rate=rate,
        run_to_failure_rate=never,
        cautions=tuple(_extrapolation_cautions(model, age.item(), never)),
    )


def require_origin(model: FailureProcess) -> None:
    if not model.origin_known:
        raise RelcoreError(
            "There is no replacement age yet, because the ages count from the start of the records and not from "
            "new. Give the installation dates, or say which records replace the unit."
        )


def aimed_at(costs: Costs, model: FailureProcess, modes: Sequence[str], *, aim: str) -> Array:
    """What each kind of work counts for under the aim: its cost, or its downtime."""
    require_one_of("aim", aim, ("cost", "availability"))
    if aim == "cost":
        return total_costs(costs, model, modes)
    if costs.interest:
        raise RelcoreError("Interest applies to money, and not to hours down. Aim at the least cost, or leave it out.")
    if not costs.preventive_hours:
        raise RelcoreError("The highest availability needs the downtime of each kind of work. Give the planned hours.")
    return downtime_hours(costs, model, modes)


def optima(cycle: Cycle, amounts: Array, limit: Array) -> tuple[Array, Array]:
    """Best ages and their rates: one for each draw of the model, or for each column of `amounts`."""
    log_ages, work = cycle.scan
    return best_ages(
        lambda ages: priced(amounts, cycle(ages)),
        log_ages=log_ages,
        rates=priced(amounts, work),
        never=priced(amounts, cycle.never),
        limit=limit,
    )


def caps_age(chance: float | None) -> bool:
    """Whether this cap on the chance of failing first limits the age. One that no age can meet is refused."""
    if chance is None or chance == 1:
        return False
    if not 0 < chance < 1:
        raise RelcoreError(
            f"No age can keep the chance of failing first at {chance!r}: a unit may fail at any age, however young. "
            "Give a chance above 0 and up to 100% (in Python, a share up to 1)."
        )
    return True


def age_limit(model: FailureProcess, at: Conditions | None, chance: float | None) -> Array:
    """The oldest age that keeps the chance of failing first within the cap."""
    if chance is None or not caps_age(chance):
        return np.array([np.inf])
    return model.age_at_failure_chance(chance, at)


@np.errstate(all="ignore")
def _best_age_seen(cycle: Cycle, amounts: Array, oldest: float) -> float:
    """The best age up to `oldest`, if it is clearly better than waiting until then. Otherwise infinity."""
    if oldest == math.inf:
        return math.inf
    age, rate = optima(cycle, amounts[:, None], np.array([oldest]))
    rate_at_oldest = priced(amounts, cycle.at(np.full((1, 1), oldest)))
    if rate.item() < (1 - NEGLIGIBLE_SHARE) * rate_at_oldest.item():
        return age.item()
    return math.inf


def _extrapolation_cautions(model: FailureProcess, age: float, run_to_failure_rate: float) -> list[Caution]:
    cautions = []
    if model.oldest_age < age < math.inf:
        text = (
            f"The best age, {duration(age, model.time_unit)}, lies beyond the oldest age seen "
            f"({duration(model.oldest_age, model.time_unit)}). It rests on the curve going on as it began."
        )
        cautions.append(Caution(text, "best_age_beyond_data", Severity.CHANGES_ANSWER))
    if run_to_failure_rate == 0:
        text = (
            "In this model failures die out with age, or some units last for ever, so running to failure costs "
            "nothing in the very long run. Compare costs over the ages that you will really see."
        )
        cautions.append(Caution(text, "failures_die_out", Severity.WORTH_KNOWING))
    return cautions


def _cap_caution(chance: float) -> Caution:
    text = f"The cap of {percent(chance)} on the chance of failing first sets this age."
    return Caution(text, "cap_sets_age", Severity.WORTH_KNOWING)


def _best_age_seen_caution(model: FailureProcess, age: float) -> Caution:
    text = (
        f"Among the ages seen, {duration(age, model.time_unit)} is the best. Running to failure wins only if "
        f"the curve holds beyond {duration(model.oldest_age, model.time_unit)}, which the data cannot show."
    )
    return Caution(text, "run_to_failure_beyond_data", Severity.CHANGES_ANSWER)
