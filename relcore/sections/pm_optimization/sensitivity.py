"""What would change the decision."""

import numpy as np
import pandas as pd

from relcore.policy.replacement import NEGLIGIBLE_SHARE, ReplacementPlan
from relcore.policy.sensitivity import Sensitivity
from relcore.sections.charts.rows import tornado
from relcore.sections.common.money import model_cautions, source_of, wear_cautions, where
from relcore.sections.pm_optimization import topics
from relcore.sections.pm_optimization import what_if_views as views
from relcore.sections.pm_optimization.advised.what_if import what_would_change
from relcore.sections.section import Chart, Figure, Section, analysis
from relcore.study.advised import Advised, advises_replacement
from relcore.study.conditions import Level
from relcore.study.decision import Decision, decision_of
from relcore.study.study import Study

METHOD = "Each result is the best age worked out anew, with one thing changed and all else held."


def focus(decision: Decision) -> Level:
    """The level that the user chose, or else the one that is replaced soonest."""
    for level in decision.levels:
        if level.label == decision.study.settings.sensitivity_level:
            return level
    return min(decision.levels, key=lambda level: decision.plan(level.at).age)


@analysis
def sensitivity(study: Study) -> Section:
    if advises_replacement(study):
        return what_would_change(Advised(study))
    decision = decision_of(study)
    level = focus(decision)
    what_if = decision.sensitivity(level.at)
    plan = decision.plan(level.at)
    break_even = what_if.break_even()

    details = []
    figures = []
    if 0 < break_even < np.inf:
        details.append(views.margin_in_words(decision, planned=what_if.planned_cost, break_even=break_even))
        figures = _figures(decision, what_if, break_even)
    if decision.terms.max_failure_chance:
        details.append(views.CAP_HOLDS)

    about_wear = wear_cautions(decision) if break_even else []
    swings = _swings(decision, what_if, plan=plan, level=level)
    return Section(
        question=topics.WHAT_IF,
        verdict=_verdict(decision, break_even, plan=plan, level=level),
        details=details,
        figures=figures,
        charts=_charts(decision, what_if, plan=plan, swings=swings) if break_even else [],
        cautions=[*about_wear, *model_cautions(decision)],
        tables=[views.swings_table(decision, swings)],
        method=[METHOD],
        code=_python(decision, level),
        source=source_of(decision),
    )


def _verdict(decision: Decision, break_even: float, *, plan: ReplacementPlan, level: Level) -> str:
    whose = where(decision, level)
    if break_even == 0:
        lead = "If the curve holds beyond the ages seen, no" if plan.best_age_seen < np.inf else "No"
        return f"{lead} change in costs would make replacing early pay{whose}."
    if break_even == np.inf:
        return f"Costs move the best age{whose}, but some age always pays, since the fitted rate keeps rising."
    bound = f"{views.verb(decision)} less than {views.amount(decision, break_even)}"
    return f"Replacing early pays{whose} as long as a planned replacement {bound}."


def _figures(decision: Decision, what_if: Sensitivity, break_even: float) -> list[Figure]:
    pays = Figure(
        label=views.BREAK_EVEN,
        text=views.amount(decision, break_even),
        note="downtime included" if decision.by_cost else "",
        value=break_even,
        expression="what_if.break_even()",
    )
    worthwhile_up_to = what_if.break_even(NEGLIGIBLE_SHARE)
    if not worthwhile_up_to:
        return [pays]
    worthwhile = Figure(
        label=f"Saves at least {NEGLIGIBLE_SHARE:.0%} up to",
        caption=f"It still saves {NEGLIGIBLE_SHARE:.0%} or more at",
        text=views.amount(decision, worthwhile_up_to),
        note="for a planned replacement",
        value=worthwhile_up_to,
        expression=f"what_if.break_even({NEGLIGIBLE_SHARE})",
    )
    return [pays, worthwhile]


def _swings(decision: Decision, what_if: Sensitivity, *, plan: ReplacementPlan, level: Level) -> pd.DataFrame:
    """The best age at the low and the high end of each cost, and of the fit."""
    swings = views.named_swings(decision, what_if.tornado())
    uncertainty = decision.uncertainty(plan.age, level.at)
    if uncertainty:
        swings.loc[views.UNCERTAINTY] = list(uncertainty.age_interval)
    return swings


def _charts(decision: Decision, what_if: Sensitivity, *, plan: ReplacementPlan, swings: pd.DataFrame) -> list[Chart]:
    edge = views.EDGE_PAST_BEST_AGE * (plan.age if plan.age < np.inf else decision.horizon)
    bars = tornado(
        title=views.TORNADO,
        swings=swings,
        base=plan.age,
        edge=edge,
        x_title=f"Best age ({decision.model.time_unit})",
        caption=views.CUT_OFF,
    )
    if not what_if.cost_ratio:
        return [bars]
    ages = what_if.ages_by_failure_cost(views.FAILURE_COST_FACTORS)
    return [bars, views.age_by_cost_ratio(decision, ages, ratio=what_if.cost_ratio, edge=edge)]


def _python(decision: Decision, level: Level) -> str:
    lines = [
        decision.python,
        f"what_if = rc.Sensitivity(model, costs, {level.at}, **options)",
        "print(what_if.tornado())",
    ]
    return "\n".join(lines)
