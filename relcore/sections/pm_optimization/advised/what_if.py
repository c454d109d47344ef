"""What would change the advice."""

from typing import Any

import numpy as np
import pandas as pd

from relcore.analysis.advice.reasons import why
from relcore.sections.charts.rows import tornado
from relcore.sections.common import advice_views
from relcore.sections.pm_optimization import topics
from relcore.sections.pm_optimization import what_if_views as views
from relcore.sections.pm_optimization.advised.words import Classes
from relcore.sections.section import Chart, Figure, Section
from relcore.study.advised import Advised

METHOD = "Each result is the advice worked out anew, with one thing changed and all else held."


def what_would_change(advised: Advised) -> Section:
    classes = Classes(advised)
    label = classes.chosen
    plan = classes.plans[label]
    break_even = plan.break_even()
    swings = views.named_swings(advised, plan.tornado())
    if plan.action == "replace":
        swings.loc[views.UNCERTAINTY] = list(plan.age_interval)

    details = []
    figures = []
    if break_even:
        details.append(views.margin_in_words(advised, planned=plan.planned_cost, break_even=break_even))
        figures.append(
            Figure(
                label=views.BREAK_EVEN,
                text=views.amount(advised, break_even),
                note="downtime included" if advised.by_cost else "",
                value=break_even,
                expression=f"{classes.code(label)}.break_even()",
            )
        )
    if advised.terms.max_failure_chance:
        details.append(views.CAP_HOLDS)
    return Section(
        question=topics.WHAT_IF,
        verdict=_verdict(classes, label, break_even),
        details=details,
        figures=figures,
        charts=_charts(classes, label, swings) if break_even else [],
        cautions=classes.cautions,
        tables=[views.swings_table(advised, swings)],
        method=[advice_views.METHOD, METHOD],
        code=f"{classes.python}\nprint({classes.code(label)}.tornado())",
    )


def _verdict(classes: Classes, label: Any, break_even: float) -> str:
    whose = classes.where(label)
    if not break_even:
        plan = classes.plans[label]
        reason = "" if plan.capped else f" {why(plan)}"
        return f"No change in costs would let these records support replacing early{whose}.{reason}"
    bound = f"{views.verb(classes.advised)} less than {views.amount(classes.advised, break_even)}"
    return f"The advice is to replace early{whose} as long as a planned replacement {bound}."


def _charts(classes: Classes, label: Any, swings: pd.DataFrame) -> list[Chart]:
    advised = classes.advised
    plan = classes.plans[label]
    edge = views.EDGE_PAST_BEST_AGE * plan.age if plan.age < np.inf else plan.oldest_age
    bars = tornado(
        title=views.TORNADO,
        swings=swings,
        base=plan.age,
        edge=edge,
        x_title=f"Best age ({advised.time_unit})",
        caption=views.CUT_OFF,
    )
    ages = plan.ages_by_failure_cost(views.FAILURE_COST_FACTORS)
    return [bars, views.age_by_cost_ratio(advised, ages, ratio=plan.cost_ratio, edge=edge)]
