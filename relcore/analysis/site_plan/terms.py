"""What a group is priced at: the user's figures for it, over its own orders, over the figures for the whole site."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real

import numpy as np

from relcore.analysis.focus.part import FAILURE, REPAIR
from relcore.analysis.focus.prices import DIGITS, ProposedCosts
from relcore.core.errors import RelcoreError
from relcore.core.words import rounded
from relcore.policy.costs import Costs
from relcore.records.fleet import Fleet

SHARE_DIGITS = 10
"""So that a fifth of 1,234 is not shown as 246.80000000000001."""


@dataclass(frozen=True)
class GroupTerms:
    """Your own figures for one class and part of a site plan. What is left out comes from its orders, or the site.

    Parameters
    ----------
    preventive_cost, preventive_hours : float, optional
        The cost and the downtime of a planned replacement.
    failure_costs, failure_hours : mapping of str to float
        The same by mode. A part that is renewed has the modes "failure" and "repair", and any other part has "all".
    downtime_per_hour : float, optional
        In place of the site's.
    current_interval : float, optional
        The age at which it is replaced today, in place of what the log shows.
    aim, max_failure_chance
        As for `advise`. Such a plan is carried out whether or not it saves money.

    Examples
    --------
    >>> rc.GroupTerms(preventive_cost=300, failure_costs={"failure": 2000}).preventive_cost
    300
    """

    _: KW_ONLY
    preventive_cost: float | None = None
    preventive_hours: float | None = None
    failure_costs: Mapping[str, float] = field(default_factory=dict)
    failure_hours: Mapping[str, float] = field(default_factory=dict)
    downtime_per_hour: float | None = None
    current_interval: float | None = None
    aim: str = "cost"
    max_failure_chance: float | None = None


@dataclass(frozen=True)
class SiteTerms:
    """The arguments of `site_plan` that price it."""

    planned_cost_share: float | None = None
    downtime_per_hour: float = 0.0
    interest: float = 0.0
    usage_per_year: float | None = None
    costs: Mapping[tuple[str, str], GroupTerms] = field(default_factory=dict)

    def __post_init__(self) -> None:
        share = self.planned_cost_share
        if share is not None and not (is_amount(share) and 0 < share <= 1):
            raise RelcoreError(f"planned_cost_share is {share!r}. Give a share above 0 and up to 1: 0.2 is a fifth.")
        if not is_amount(self.downtime_per_hour):
            raise RelcoreError(f"downtime_per_hour is {self.downtime_per_hour!r}. Give a finite amount from 0 up.")
        if not (is_amount(self.interest) and self.interest < 1):
            raise RelcoreError(f"The interest is {self.interest!r}. Give a yearly rate from 0 to under 1: 0.08 is 8%.")
        if self.usage_per_year is not None and not (is_amount(self.usage_per_year) and self.usage_per_year):
            raise RelcoreError(f"usage_per_year is {self.usage_per_year!r}. Give a finite amount above 0.")
        for key, terms in self.costs.items():
            if not isinstance(terms, GroupTerms):
                raise RelcoreError(f"The costs of {key!r} are {terms!r}. Give them as a GroupTerms.")


def is_amount(value: object) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < math.inf


def main_modes(fleet: Fleet) -> tuple[str, ...]:
    """Those that count as "a failure": the ones that end a life, if there are any."""
    if FAILURE in fleet.modes:
        return (FAILURE,)
    return tuple(mode for mode in fleet.replacing_modes if mode in fleet.modes) or fleet.modes


def from_orders(own: GroupTerms, prices: ProposedCosts) -> GroupTerms:
    """The user's figures, over the means of the orders."""
    costs = {mode: rounded(price.cost, DIGITS) for mode, price in prices.failures.items() if price.cost}
    hours = {mode: rounded(price.hours, DIGITS) for mode, price in prices.failures.items() if price.hours}
    terms = replace(own, failure_costs=costs | dict(own.failure_costs), failure_hours=hours | dict(own.failure_hours))
    if own.preventive_cost is None and prices.planned.cost:
        terms = replace(terms, preventive_cost=rounded(prices.planned.cost, DIGITS))
    if own.preventive_hours is None and prices.planned.hours:
        terms = replace(terms, preventive_hours=rounded(prices.planned.hours, DIGITS))
    return terms


def from_site(
    terms: GroupTerms, fleet: Fleet, prices: ProposedCosts, *, share: float | None, downtime_per_hour: float
) -> GroupTerms:
    """Fills in what neither the user nor the orders give, as far as the site's two figures can.

    A failure with hours down but no cost is priced by those alone. Repairs of a renewed part that have no cost at all
    count for nothing, so that a few unbooked orders do not hold up the advice on its failures.
    """
    per_hour = downtime_per_hour if terms.downtime_per_hour is None else terms.downtime_per_hour
    costs = dict(terms.failure_costs)
    if per_hour:
        costs = {mode: 0.0 for mode in fleet.modes if terms.failure_hours.get(mode)} | costs
    if FAILURE in costs and REPAIR in fleet.modes:
        costs.setdefault(REPAIR, 0.0)
    terms = replace(terms, failure_costs=costs, downtime_per_hour=per_hour)
    main = main_modes(fleet)
    if prices.planned.cost or not share or not main:
        return terms
    if terms.preventive_hours is None:
        terms = replace(
            terms, preventive_hours=rounded(share * mean_over(main, terms.failure_hours, fleet), SHARE_DIGITS)
        )
    if terms.preventive_cost is None and set(main) <= costs.keys():
        terms = replace(terms, preventive_cost=rounded(share * mean_over(main, costs, fleet), SHARE_DIGITS))
    return terms


def mean_over(modes: Sequence[str], amounts: Mapping[str, float], fleet: Fleet) -> float:
    """The mean amount of a failure in these modes."""
    if len(modes) == 1:
        return amounts.get(modes[0], 0.0)
    counts = fleet.events["mode"].value_counts()
    return float(np.average([amounts.get(mode, 0.0) for mode in modes], weights=counts[list(modes)]))


def as_costs(terms: GroupTerms, fleet: Fleet, *, interest: float, usage_per_year: float | None) -> Costs:
    """Every cost has to be there."""
    assert terms.preventive_cost is not None
    replacing = [mode for mode in fleet.modes if mode in fleet.replacing_modes]
    repaired = [mode for mode in fleet.modes if mode not in replacing]
    return Costs(
        terms.preventive_cost,
        corrective={mode: terms.failure_costs[mode] for mode in replacing},
        repair={mode: terms.failure_costs[mode] for mode in repaired},
        downtime_per_hour=terms.downtime_per_hour or 0.0,
        preventive_hours=terms.preventive_hours or 0.0,
        corrective_hours={mode: terms.failure_hours.get(mode, 0.0) for mode in replacing},
        repair_hours={mode: terms.failure_hours.get(mode, 0.0) for mode in repaired},
        interest=interest if terms.aim == "cost" else 0.0,
        usage_per_year=usage_per_year,
    )
