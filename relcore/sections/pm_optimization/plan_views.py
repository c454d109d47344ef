"""Each level's plan, as a chart and as a table."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.nhpp.bootstrap import limits
from relcore.nhpp.forms import ConstantRate
from relcore.policy.outcomes import availability, cost_breakdown, cost_rate, downtime_rate, failure_chance
from relcore.policy.replacement import ReplacementPlan
from relcore.records.units import DAYS_IN
from relcore.sections.charts.base import BLUE, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common import fleet_views as views
from relcore.sections.common.money import Money
from relcore.sections.section import Chart, Table
from relcore.study.conditions import Level
from relcore.study.decision import Decision


@dataclass(frozen=True)
class Answer:
    """One level's plan. The arrays have a value for each bootstrap draw, and are empty for a model typed in."""

    level: Level
    plan: ReplacementPlan
    near: tuple[float, float]
    best_ages: Array
    savings: Array
    """What the plan's own age saves per unit of age."""


def taken_as_constant(decision: Decision) -> bool:
    """Then "never" follows from the form, and the draws say nothing of how sure it is."""
    return all(isinstance(form, ConstantRate) for form in decision.model.modes.values())


def comparison_horizon(decision: Decision) -> float:
    model = decision.model
    default = model.oldest_age if decision.fitted else 2 * model.median_time_to_failure(decision.levels[0].at)
    return decision.study.settings.comparison_horizon or default


def plan_curves(decision: Decision, answers: list[Answer], money: Money) -> Chart:
    model, costs, formula = decision.model, decision.costs, decision.terms.formula
    by_cost = decision.terms.aim == "cost"
    rate = cost_rate if by_cost else downtime_rate
    finite = [answer.plan.age for answer in answers if answer.plan.age < np.inf]
    today = decision.study.settings.current_interval
    last = max(2.2 * max(finite, default=comparison_horizon(decision)), 1.2 * (today or 0))
    ages = np.geomspace(min(finite, default=last / 2) / 8, last, 48)
    best = [money.factor * rate(model, costs, min(a.plan.age, last), a.level.at, formula) for a in answers]
    colours = level_colours(a.level.label for a in answers) if len(answers) > 1 else {answers[0].level.label: BLUE}
    y_title = money.title("Cost of a unit") if by_cost else f"Hours down per {money.period}"
    plot = Plot(f"Age of planned replacement ({money.unit})", y_title, colours, top=1.9 * max(best))
    plot.shade(max(model.oldest_age, ages[0]), last, views.BEYOND)
    for answer, lowest in zip(answers, best, strict=True):
        label, at = answer.level.label, answer.level.at
        band = (
            limits(rate(decision.fitted.draws, costs, ages, at, formula))
            if decision.fitted and len(answers) < 4
            else ()
        )
        plot.line(label, ages, *(money.factor * values for values in (rate(model, costs, ages, at, formula), *band)))
        if 0 < (never := rate(model, costs, np.inf, at, formula)) < np.inf:
            plot.level(label, money.factor * never, "run to failure")
        if answer.plan.age < np.inf:
            plot.mark(label, answer.plan.age, lowest, money.age(answer.plan.age))
        elif (seen := answer.plan.best_age_seen) < np.inf:
            plot.mark(label, seen, money.factor * rate(model, costs, seen, at, formula), money.age(seen))
        if today:
            plot.mark(label, today, money.factor * rate(model, costs, today, at, formula), "today")
    caption = "The dot is the best age. Bands are 95% intervals." if decision.fitted else "The dot is the best age."
    return plot.chart(f"{'Cost' if by_cost else 'Downtime'} against the age of replacement", caption)


def plan_table(decision: Decision, answers: list[Answer], money: Money) -> Table:
    model, costs, columns = decision.model, decision.costs, {}
    per_year = decision.ages_per_year
    hours = 24 * (DAYS_IN.get(model.time_unit) or (DAYS_IN["years"] / per_year if per_year else 0))
    for answer in answers:
        plan, at = answer.plan, answer.level.at
        row = {
            f"Best age ({money.unit})": plan.age,
            "Within 1% from": answer.near[0],
            "Within 1% to": answer.near[1],
            money.title("Cost under the plan"): plan.cost_rate * money.factor,
            money.title("Cost of running to failure"): plan.run_to_failure_rate * money.factor,
            "Chance of failing before the best age (%)": 100 * failure_chance(model, plan.age, at),
        }
        if not np.isnan(plan.saving):
            row[money.title("Saving")] = (plan.run_to_failure_rate - plan.cost_rate) * money.factor
        if decision.fitted and not taken_as_constant(decision):
            if not np.isnan(plan.saving):
                row["Saving, lower 95% limit"], row["Saving, upper 95% limit"] = money.factor * np.array(
                    limits(answer.savings)
                )
            if plan.age < np.inf:
                row["Chance that the plan beats running to failure (%)"] = 100 * (answer.savings > 0).mean()
            row["Chance that replacing early never pays (%)"] = 100 * np.isinf(answer.best_ages).mean()
        if plan.cost_rate < np.inf:
            parts = money.factor * cost_breakdown(model, costs, plan.age, at, decision.terms.formula)
            row |= {f"Of the plan's cost: {kind}": part for kind, part in parts.items()}
        if hours and costs._hours(model, list(model.modes)).any():
            for name, age in (("under the plan", plan.age), ("when run to failure", np.inf)):
                row[f"Unavailable {name} (%)"] = 100 * (1 - availability(model, costs, age, at, hours_per_age=hours))
        columns[answer.level.label] = row
    return Table("The plan for one unit", pd.DataFrame(columns).rename_axis("Quantity").reset_index(), folded=True)
