"""With no costs: how the best age depends on the ratio of a failure's cost to a planned replacement's."""

from typing import Any

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import about, listing
from relcore.policy.costs import Costs
from relcore.policy.replacement import ReplacementPlan, optimal_replacement, require_origin
from relcore.policy.sensitivity import Sensitivity
from relcore.policy.verdict import replacement_verdict
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common import fleet_views as views
from relcore.sections.common.money import (
    NO_WEAR_SHOWN,
    SOUND_UNITS_LAST,
    Money,
    basis_in_words,
    has_sound_units,
    model_cautions,
    source_of,
    where,
)
from relcore.sections.pm_optimization import topics
from relcore.sections.pm_optimization.advised.ratio import by_cost_ratio
from relcore.sections.pm_optimization.plan_views import age_axis
from relcore.sections.pm_optimization.replacement import METHOD
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.advised import Advised
from relcore.study.conditions import Level
from relcore.study.decision import Decision, prices_of
from relcore.study.prices import work_name
from relcore.study.study import Study

TOP_PAST_AGES_NAMED = 1.5
"""The best age soars as the ratio falls, so the axis ends at this many times the oldest age worth showing."""

EQUAL_COSTS = Costs(1, corrective=1, repair=1)


@analysis
def cost_ratio(study: Study) -> Section:
    prices = prices_of(study)
    if isinstance(prices, Decision):
        require_origin(prices.model)
    if prices.priced:
        raise RelcoreError("The costs are entered, so there is a best age and no need for their ratio.")
    return by_cost_ratio(prices) if isinstance(prices, Advised) else _of_one_model(prices)


def _of_one_model(decision: Decision) -> Section:
    ages = {
        level.title: _what_if(decision, level).ages_by_failure_cost(topics.RATIOS_LISTED) for level in decision.levels
    }
    level = min(decision.levels, key=lambda level: ages[level.title].iloc[-1])
    plans = {
        ratio: optimal_replacement(decision.model, Costs(1, ratio, ratio), level.at, **_options(decision))
        for ratio in topics.RATIOS_NAMED
    }
    _, leading = _leading_plan(decision, plans)
    table = pd.DataFrame(ages).rename_axis(topics.RATIO_TITLE).reset_index()
    return Section(
        question=topics.BY_RATIO,
        verdict=_verdict(decision, level, plans),
        details=_details(decision, level),
        figures=[_figure(decision, level, ratio, plan) for ratio, plan in plans.items()],
        charts=[_chart(decision, level, plans)] if np.isfinite(ages[level.title]).any() else [],
        cautions=[*leading.cautions, *model_cautions(decision)],
        tables=[Table(f"The best age ({decision.model.time_unit}) at each ratio", table, folded=True)],
        method=[METHOD, topics.RATIO_METHOD],
        formulas=[topics.COST_FORMULA],
        code=(
            f"{decision.model_python}\n"
            f"what_if = rc.Sensitivity(model, rc.Costs(1, 1, 1), {level.at}, **{_options(decision)})\n"
            f"ages = what_if.ages_by_failure_cost({list(topics.RATIOS_LISTED)})"
        ),
        source=source_of(decision),
    )


def _options(decision: Decision) -> dict[str, Any]:
    """The ratio may as well be one of downtimes, so the aim makes no difference."""
    return decision.options | {"aim": "cost"}


def _what_if(decision: Decision, level: Level) -> Sensitivity:
    return Sensitivity(decision.model, EQUAL_COSTS, level.at, **_options(decision))


def _leading_plan(decision: Decision, plans: dict[int, ReplacementPlan]) -> tuple[int, ReplacementPlan]:
    """The plan that the verdict quotes: the first whose age has been seen, or else that of the dearest failure."""
    for ratio, plan in plans.items():
        if plan.age < decision.model.oldest_age:
            return ratio, plan
    return max(plans), plans[max(plans)]


def _verdict(decision: Decision, level: Level, plans: dict[int, ReplacementPlan]) -> str:
    ratio, plan = _leading_plan(decision, plans)
    verdict = replacement_verdict(decision.model, [plan])
    age = Money(decision).age(verdict.age) + where(decision, level)
    costs = f"a failure costs {ratio} times as much as a planned replacement"
    match verdict.action:
        case "replace":
            advice = f"The best age depends on your costs. If {costs}, it is about {age}."
        case "run_to_failure":
            advice = f"Replacing early does not pay, even if {costs}."
        case "wait":
            advice = f"Plan no replacement yet. Even if {costs}, the best age lies far beyond any age seen."
        case "investigate":
            advice = f"No firm answer. If {costs}, the best of the ages seen is about {age}."
    if has_sound_units(decision):
        return f"{advice} {SOUND_UNITS_LAST}"
    if decision.shows_wear(EQUAL_COSTS):
        return advice
    if verdict.action == "replace":
        advice = f"If they do, and {costs}, the best age is about {age}."
    return f"{NO_WEAR_SHOWN} {advice}"


def _details(decision: Decision, level: Level) -> list[str]:
    details = [f"For a plan and its saving, enter the cost of {listing(map(work_name, decision.unentered))}."]
    least_ratio = _what_if(decision, level).break_even_factor()
    if 0 < least_ratio < np.inf:
        details.append(
            f"Replacing early pays{where(decision, level)} only if a failure costs over {about(least_ratio)} times "
            "as much as a planned replacement."
        )
    return [*details, *topics.ratio_notes(decision), basis_in_words(decision)]


def _figure(decision: Decision, level: Level, ratio: int, plan: ReplacementPlan) -> Figure:
    note = where(decision, level).strip()
    if decision.model.oldest_age < plan.age < np.inf:
        note = f"{note} ({views.BEYOND})".strip()
    return Figure(
        label=f"Best age if a failure costs {ratio} times as much",
        text=Money(decision).age(plan.age),
        note=note,
        value=plan.age,
        expression=f"ages[{ratio}]",
    )


def _chart(decision: Decision, quoted: Level, plans: dict[int, ReplacementPlan]) -> Chart:
    scale = age_axis(decision)
    labels = [level.title for level in decision.levels]
    colours = level_colours(labels) if len(labels) > 1 else dict.fromkeys(labels, BLUE)
    ratio, leading = _leading_plan(decision, plans)
    oldest_seen = decision.model.oldest_age
    oldest_shown = max(age for age in (decision.horizon, leading.age) if age < np.inf)
    if oldest_seen < np.inf:
        colours["Oldest age seen"] = GREY
    plot = Plot(
        x_title=topics.RATIO_TITLE,
        y_title=f"Best age ({scale.name})",
        colours=colours,
        top=TOP_PAST_AGES_NAMED * scale.factor * oldest_shown,
        log_x=True,
    )
    for level in decision.levels:
        ages = _what_if(decision, level).ages_by_failure_cost(topics.RATIOS_DRAWN).replace(np.inf, np.nan)
        plot.line(level.title, topics.RATIOS_DRAWN, scale.factor * ages.to_numpy())
    if leading.age < np.inf:
        plot.mark(quoted.title, x=ratio, y=scale.factor * leading.age, text=Money(decision).age(leading.age))
    if oldest_seen < np.inf:
        plot.level("Oldest age seen", scale.factor * oldest_seen, "")
    return plot.chart(
        "The best age at each ratio of costs", "Where a curve has no value, replacing early does not pay."
    )
