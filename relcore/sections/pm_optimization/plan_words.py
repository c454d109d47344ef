"""What a plan brings, in words."""

import numpy as np

from relcore.analysis.savings import FleetSaving, fleet_saving
from relcore.analysis.wear import has_constant_rate
from relcore.core.words import about, chance, percent
from relcore.policy.interval import FixedInterval
from relcore.policy.outcomes import cost_rate, downtime_rate, has_steady_cost, horizon_cost
from relcore.policy.replacement import NEGLIGIBLE_SHARE
from relcore.records.covariates import Conditions
from relcore.sections.common.money import Money, where
from relcore.sections.pm_optimization.plan_views import LevelPlan
from relcore.sections.section import Figure
from relcore.study.decision import Decision


def outcome_in_words(decision: Decision, answer: LevelPlan, money: Money) -> str:
    sentences = []
    if not decision.by_cost:
        sentences.append(_downtime(decision, answer, money))
    if answer.replaces:
        sentences.append(_cost_of_plan(answer, money))
        sentences.extend(_near_best(decision, answer, money))
        if answer.block:
            sentences.append(interval_in_words(answer.block, money))
    else:
        sentences.append(_why_never(decision, answer, money))
        if has_steady_cost(answer.plan.cost_rate):
            sentences.append(f"Running to failure costs {money.rate(answer.plan.cost_rate)} for each unit.")
    if not answer.has_saving:
        sentences.append(_cost_over_horizon(decision, answer, money))
    sentences.extend(_against_today(decision, answer, money))

    whose = where(decision, answer.level)
    lead = f"For units{whose}: " if whose else ""
    return lead + " ".join(sentences)


def hours_down(decision: Decision, age: float, at: Conditions) -> float:
    """One unit's hours of downtime per period."""
    per_age = downtime_rate(decision.model, decision.costs, age, at=at, formula=decision.terms.formula)
    return Money(decision).factor * per_age


def _downtime(decision: Decision, answer: LevelPlan, money: Money) -> str:
    planned = hours_down(decision, answer.plan.age, answer.level.at)
    left_alone = hours_down(decision, np.inf, answer.level.at)
    lead = f"A unit is down for {about(planned)} hours per {money.period}"
    if answer.replaces and has_steady_cost(left_alone):
        return f"{lead}, against {about(left_alone)} when run to failure."
    return f"{lead}."


def _cost_of_plan(answer: LevelPlan, money: Money) -> str:
    lead = f"The plan costs {money.rate(answer.plan.cost_rate)} for each unit"
    if answer.has_saving:
        return f"{lead}, {less_or_more(answer.plan.saving)} than running to failure."
    return f"{lead}."


def _near_best(decision: Decision, answer: LevelPlan, money: Money) -> list[str]:
    younger, older = answer.near_best
    if younger >= older:
        return []
    ages = money.ages(younger, older, around=answer.plan.age)
    least = "cost" if decision.by_cost else "downtime"
    return [f"Replacing at {ages} does nearly as well: within 1% of the least {least}."]


def _why_never(decision: Decision, answer: LevelPlan, money: Money) -> str:
    best_seen = answer.plan.best_age_seen
    if best_seen < np.inf:
        rate = cost_rate(decision.model, decision.costs, best_seen, at=answer.level.at, formula=decision.terms.formula)
        lasting = "the Weibull" if decision.life else "the power law"
        return (
            f"Replacing at {money.age(best_seen)} costs {money.rate(rate)} for each unit. The other figures "
            f"follow the curve, and so run to failure. To plan on lasting wear, choose {lasting}."
        )
    if has_constant_rate(decision.model):
        return "The rate is taken as constant, and then replacing buys nothing. That does not rule out wear."
    break_even = decision.sensitivity(answer.level.at).break_even()
    if not break_even:
        return "An old unit is no worse than a new one in the long run, so replacing it buys nothing."
    bound = f"cost under {money.amount(break_even)}" if decision.by_cost else f"take under {about(break_even)} hours"
    return f"Wear is too mild for these figures: to pay, a planned replacement would have to {bound}."


def _cost_over_horizon(decision: Decision, answer: LevelPlan, money: Money) -> str:
    horizon = decision.horizon

    def cost(age: float) -> float:
        return horizon_cost(decision.model, decision.costs, age, horizon=horizon, at=answer.level.at)

    left_alone = cost(np.inf)
    course = "grows without limit" if answer.plan.run_to_failure_rate else "dies away"
    lead = (
        f"Left alone, a unit's cost {course} with age: "
        f"over its first {money.age(horizon)} it comes to {money.amount(left_alone)}"
    )
    if not answer.replaces:
        return f"{lead}."
    planned = cost(answer.plan.age)
    comparison = f"{lead}, against {money.amount(planned)} under the plan."
    if planned > left_alone:
        return f"{comparison} The plan ends that time with a younger unit, and pays off later."
    return comparison


def _against_today(decision: Decision, answer: LevelPlan, money: Money) -> list[str]:
    today = decision.study.settings.current_interval
    if not today:
        return []
    one_unit = [(answer.level.at, 1)]
    saving = fleet_saving(
        decision.model, decision.costs, one_unit, ages=answer.plan.age, against=today, formula=decision.terms.formula
    )
    return [f"Today's interval costs {money.rate(saving.baseline_rate)}, and this is {less_or_more(saving.share)}."]


def less_or_more(saving: float) -> str:
    direction = "less" if saving >= 0 else "more"
    return f"{percent(abs(saving))} {direction}"


def saving_figure(baseline: str, result: FleetSaving, money: Money) -> Figure:
    """What a fleet saves on the policy named `baseline`. The Section's Python holds it in `savings`, by that name."""
    note = f"{percent(result.share)} of its cost."
    if result.interval is not None and result.chance_of_saving is not None:
        lower, upper = result.interval
        note += f" 95%: {money.span(money.factor * lower, money.factor * upper)}."
        note += f" Chance of a saving: {chance(result.chance_of_saving)}."
    saving = result.saving * money.factor
    return Figure(
        label=f"Saving per {money.period} on {baseline}",
        text=money.amount(saving),
        note=note,
        value=saving,
        expression=f"{money.factor!r} * savings[{baseline!r}].saving",
    )


def interval_in_words(block: FixedInterval, money: Money) -> str:
    """What a maintenance system can schedule, since it counts the calendar and not each unit's age."""
    if block.interval == np.inf:
        return "No fixed interval beats running to failure, so the plan needs each unit's own age."
    every = f"a fixed interval of {money.age(block.interval)}"
    if block.extra < NEGLIGIBLE_SHARE:
        return f"For the schedule, {every} does as well."
    return f"For the schedule, {every} costs {percent(block.extra)} more, since it also replaces young units."


def interval_figure(block: FixedInterval, money: Money, *, whose: str, where: str, code: str) -> Figure:
    return Figure(
        label=f"Fixed interval{whose}",
        caption=f"Or at a fixed interval{where}",
        text=money.age(block.interval),
        note=f"costs {percent(block.extra)} more" if block.extra >= NEGLIGIBLE_SHARE else "costs as much",
        value=block.interval,
        expression=f"{code}.interval",
    )
