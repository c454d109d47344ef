"""The costs that the orders propose, beneath those that the user has entered."""

from collections.abc import Collection
from dataclasses import replace

import pandas as pd

from relcore.analysis.focus.part import FAILURE, REPAIR
from relcore.analysis.focus.prices import DIGITS, Price, ProposedCosts
from relcore.analysis.focus.records import focus_on
from relcore.analysis.site_plan.terms import GroupTerms, from_orders, from_site
from relcore.core.words import count, listing, rounded
from relcore.ingest.reading import Reading
from relcore.records.fleet import ALL, Fleet
from relcore.study.settings import Terms

NOTHING = ProposedCosts(planned=Price(), failures={})

MOST_NAMED = 4


def of_whole_site(reading: Reading) -> ProposedCosts:
    """Its costs alone. Hours would change the answer to costs that were entered, as a program may have done."""
    if "cost" not in reading.roles or reading.fleet is None or reading.orders is None:
        return NOTHING
    prices = focus_on(reading).prices
    failures = {mode: replace(price, hours=None) for mode, price in prices.failures.items()}
    return ProposedCosts(planned=replace(prices.planned, hours=None), failures=failures)


def filled_in(entered: Terms, proposed: ProposedCosts) -> Terms:
    return _with_amounts(entered, from_orders(as_group_terms(entered), proposed))


def with_share(terms: Terms, fleet: Fleet, proposed: ProposedCosts, share: float | None) -> Terms:
    """What the orders of a class or a part lack is filled in as the site plan does it, so that the two agree."""
    return _with_amounts(terms, from_site(as_group_terms(terms), fleet, proposed, share=share, downtime_per_hour=0))


def as_group_terms(terms: Terms) -> GroupTerms:
    given = terms.model_dump(exclude={"interest", "formula", "no_planned_downtime"})
    if not terms.preventive_hours:
        given["preventive_hours"] = 0.0 if terms.no_planned_downtime else None
    return GroupTerms(**given)


def _with_amounts(terms: Terms, amounts: GroupTerms) -> Terms:
    changes = {name: getattr(amounts, name) for name in ("preventive_cost", "failure_costs", "failure_hours")}
    return terms.model_copy(update=changes | {"preventive_hours": amounts.preventive_hours or terms.preventive_hours})


def with_pooled(terms: Terms, pools: dict[str, pd.Series]) -> Terms:
    """A pool of rare modes that has no figure of its own takes the mean of its modes' figures, by their failures."""

    def with_means(figures: dict[str, float]) -> dict[str, float]:
        means = {}
        for name, failures in pools.items():
            known = failures[failures.index.isin(figures)]
            if len(known):
                means[name] = rounded(float(known @ known.index.map(figures) / known.sum()), DIGITS)
        return means | figures

    if not pools:
        return terms
    changes = {"failure_costs": with_means(terms.failure_costs), "failure_hours": with_means(terms.failure_hours)}
    return terms.model_copy(update=changes)


def still_proposed(entered: Terms, proposed: ProposedCosts, modes: Collection[str]) -> dict[str | None, Price]:
    """The prices of these modes that stand because the user has entered none. None is the planned replacement."""
    prices: dict[str | None, Price] = {}
    if entered.preventive_cost is None:
        prices[None] = proposed.planned
    for mode, price in proposed.failures.items():
        if mode in modes and mode not in entered.failure_costs:
            prices[mode] = price
    return {work: price for work, price in prices.items() if price.cost}


def in_words(prices: dict[str | None, Price]) -> str:
    """On how many jobs each of these proposed costs rests."""
    if not prices:
        return ""
    grounds = [f"{_jobs(price)} for {work_name(work)}" for work, price in prices.items()]
    text = f"The orders' costs are means, of {listing(grounds, MOST_NAMED)}."
    if any(price.costed < price.jobs for price in prices.values()):
        text += " The other jobs have no cost booked."
    return text


def work_name(mode: str | None) -> str:
    """A kind of work in words. None is the planned replacement."""
    if mode is None:
        return "a planned replacement"
    if mode in (ALL, FAILURE):
        return "a failure"
    if mode == REPAIR:
        return "a repair"
    return f"“{mode}”"


def _jobs(price: Price) -> str:
    if price.costed == price.jobs:
        return count(price.jobs, "job")
    return f"{price.costed:,} of {count(price.jobs, 'job')}"
