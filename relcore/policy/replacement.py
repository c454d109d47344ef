"""The best age at which to replace a working unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore.core.arrays import Array
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.words import number, percent
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.cycle import Cycle, cycle_of, priced
from relcore.policy.search import best_ages
from relcore.records.covariates import Conditions, outside_range


@dataclass(frozen=True)
class ReplacementPlan(NotebookDisplay):
    """The best age, infinite where replacing early never pays. Rates are costs per unit of age.

    `best_age_seen` is finite where running to failure wins only by what the curve does beyond the ages seen. It is
    then the best of those ages. From bootstrap draws, the first three figures are arrays with a value for each draw.
    """

    age: Any
    cost_rate: Any
    run_to_failure_rate: Any
    cautions: tuple[str, ...] = ()
    best_age_seen: float = math.inf

    @property
    def saving(self) -> Any:
        """Share of the run-to-failure cost that the plan avoids; NaN where that cost is 0 or infinite."""
        baseline = np.asarray(self.run_to_failure_rate)
        share = 1 - self.cost_rate / np.where((baseline > 0) & np.isfinite(baseline), baseline, np.nan)
        return share if share.ndim else float(share)


def optimal_replacement(
    model: FailureModel,
    costs: Costs,
    at: Conditions | None = None,
    formula: str = "exact",
    *,
    aim: str = "cost",
    max_failure_chance: float | None = None,
) -> ReplacementPlan:
    """Minimise (c_preventive R(τ) + Σ c_mode ∫ λ_mode R) / ∫ R over τ, R being survival from the replacing modes.

    `formula="published"` uses equation 9 of Liao, Xiang and Keedy, which approximates the cost of repairs.
    `aim="availability"` minimises the downtime instead. `max_failure_chance` caps the chance that a failure
    replaces the unit before the plan does; where no mode replaces, the chance of any failure.
    """
    require_origin(model)
    with np.errstate(all="ignore"):
        cycle = cycle_of(model, at, formula)
        total, limit = costs._total(model, cycle.modes), age_limit(model, at, max_failure_chance)
        amounts = aimed_at(model, costs, cycle, aim)
        age, rate = optima(cycle, amounts[:, None], limit)
        rate = rate if aim == "cost" else priced(total, cycle.at(age[:, None]))[:, 0]
        figures = age, rate, priced(total, cycle.never)
    if model.draw_count:
        return ReplacementPlan(*figures)
    best, best_rate, never = (float(figure[0]) for figure in figures)
    cautions = outside_range(model.covariates, at) + _age_cautions(model, best, never)
    if max_failure_chance and best == limit[0] < math.inf:
        cautions.append(f"The cap of {percent(max_failure_chance)} on the chance of failing first sets this age.")
    seen = _dip_within(cycle, amounts, model.oldest_age) if best == math.inf else math.inf
    if seen < math.inf:
        cautions.append(
            f"Among the ages seen, {number(seen, 2)} {model.time_unit} is the best. Running to failure wins only if "
            f"the curve holds beyond {number(model.oldest_age)}, which the data cannot show."
        )
    return ReplacementPlan(best, best_rate, never, tuple(cautions), seen)


def common_replacement(
    model: FailureModel,
    costs: Costs,
    mix: Sequence[tuple[Conditions, float]],
    formula: str = "exact",
    *,
    aim: str = "cost",
    max_failure_chance: float | None = None,
) -> ReplacementPlan:
    """One age for a `mix` of conditions, each with its number of units. The rates are those of the whole mix."""
    require_origin(model)
    if model.draw_count or not mix or not all(units > 0 for _, units in mix):
        raise RelcoreError("One age for all takes a single model, and conditions that each have some units.")
    with np.errstate(all="ignore"):
        cycles = [(cycle_of(model, at, formula), units) for at, units in mix]
        first = cycles[0][0]
        amounts, total = aimed_at(model, costs, first, aim), costs._total(model, first.modes)

        def work(ages: Array) -> Array:
            return np.sum([units * cycle.at(ages) for cycle, units in cycles], axis=0)

        logs, never = first.scan[0], work(np.full((1, 1), np.inf))[..., 0]
        limit = np.min([age_limit(model, at, max_failure_chance) for at, _ in mix])
        scan = priced(amounts, work(np.exp(logs)))
        age, _ = best_ages(lambda ages: priced(amounts, work(ages)), logs, scan, priced(amounts, never), limit)
        best, rate, endless = age.item(), priced(total, work(age[:, None])).item(), priced(total, never).item()
    return ReplacementPlan(best, rate, endless, tuple(_age_cautions(model, best, endless)))


def require_origin(model: FailureModel) -> None:
    if not model.origin_known:
        raise RelcoreError(
            "There is no replacement age yet, because the ages count from the start of the records and not from "
            "new. Give the installation dates, or say which records replace the unit."
        )


def aimed_at(model: FailureModel, costs: Costs, cycle: Cycle, aim: str) -> Array:
    """What each kind of work counts for: its cost, or its downtime."""
    require_one_of("aim", aim, ("cost", "availability"))
    if aim == "availability" and not costs.preventive_hours:
        raise RelcoreError("The highest availability needs the downtime of each kind of work. Give the planned hours.")
    return (costs._total if aim == "cost" else costs._hours)(model, cycle.modes)


def optima(cycle: Cycle, amounts: Array, limit: Array) -> tuple[Array, Array]:
    """Best ages and their rates: one for each draw of the model, or for each column of `amounts`."""
    logs, work = cycle.scan
    scan, never = priced(amounts, work), priced(amounts, cycle.never)
    return best_ages(lambda ages: priced(amounts, cycle(ages)), logs, scan, never, limit)


@np.errstate(all="ignore")
def _dip_within(cycle: Cycle, amounts: Array, oldest: float) -> float:
    """The best age up to `oldest`, if it is at least 1% better than waiting until then. Else infinity."""
    if oldest == math.inf:
        return math.inf
    age, rate = optima(cycle, amounts[:, None], np.array([oldest]))
    return age.item() if rate.item() < 0.99 * priced(amounts, cycle.at(np.full((1, 1), oldest))).item() else math.inf


def age_limit(model: FailureModel, at: Conditions | None, chance: float | None) -> Array:
    if chance is None or chance == 1:
        return np.array([np.inf])
    if not 0 < chance < 1:
        raise RelcoreError(
            f"No age can keep the chance of failing first at {chance!r}: a unit may fail at any age, however young. "
            "Give a chance above 0 and up to 100% (in Python, a share up to 1)."
        )
    return model.age_at_failure_chance(chance, at)


def _age_cautions(model: FailureModel, best: float, never: float) -> list[str]:
    cautions = []
    if model.oldest_age < best < math.inf:
        cautions.append(
            f"The best age, {number(best)} {model.time_unit}, lies beyond the oldest age seen "
            f"({number(model.oldest_age)}). It rests on the curve going on as it began."
        )
    if never == 0:
        cautions.append(
            "In this model failures die out with age, or some units last for ever, so running to failure costs "
            "nothing in the very long run. Compare costs over the ages that you will really see."
        )
    return cautions
