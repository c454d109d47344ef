"""What would change the decision."""

import numpy as np
import pandas as pd

from relcore.core.words import about
from relcore.policy.replacement import NEGLIGIBLE_SHARE, ReplacementPlan
from relcore.policy.sensitivity import Sensitivity
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.plot import Plot
from relcore.sections.charts.rows import tornado
from relcore.sections.common.money import Money, model_cautions, source_of, wear_cautions, where
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.conditions import Level
from relcore.study.decision import Decision, decision_of, work_name
from relcore.study.study import Study

QUESTION = "What would change our mind?"
SWINGS = "Low is half of a cost or time, and high is double. For the fit, they are the 95% limits of the best age."
CUT_OFF = f"{SWINGS} A bar that reaches the right edge goes beyond it, perhaps to never."
METHOD = "Each result is the best age worked out anew, with one thing changed and all else held."

EDGE_PAST_BEST_AGE = 3
"""The charts end at this many times the best age, since a changed cost can send it to infinity."""

FAILURE_COST_FACTORS = np.geomspace(1 / 10, 10, 33)
"""From a tenth of the present costs to ten times. Their number is odd, so the middle one is the present costs."""


def focus(decision: Decision) -> Level:
    """The level that the user chose, or else the one that is replaced soonest."""
    for level in decision.levels:
        if level.label == decision.study.settings.sensitivity_level:
            return level
    return min(decision.levels, key=lambda level: decision.plan(level.at).age)


@analysis
def sensitivity(study: Study) -> Section:
    decision = decision_of(study)
    level = focus(decision)
    what_if = decision.sensitivity(level.at)
    plan = decision.plan(level.at)
    break_even = what_if.break_even()

    details = []
    figures = []
    if 0 < break_even < np.inf:
        details.append(_margin_in_words(decision, what_if))
        figures = _figures(decision, what_if, break_even)
    if decision.terms.max_failure_chance:
        details.append("The cap on the chance of failing still holds, whatever pays.")

    about_wear = wear_cautions(decision) if break_even else []
    swings = _swings(decision, what_if, plan=plan, level=level)
    table = Table(
        title=f"The best age ({decision.model.time_unit}) with one thing changed",
        frame=swings.rename_axis("What changes").reset_index(),
        caption=SWINGS,
        folded=True,
    )
    return Section(
        question=QUESTION,
        verdict=_verdict(decision, break_even, plan=plan, level=level),
        details=details,
        figures=figures,
        charts=_charts(decision, what_if, plan=plan, swings=swings) if break_even else [],
        cautions=[*about_wear, *model_cautions(decision)],
        tables=[table],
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
    bound = f"{_verb(decision)} less than {_amount(decision, break_even)}"
    return f"Replacing early pays{whose} as long as a planned replacement {bound}."


def _margin_in_words(decision: Decision, what_if: Sensitivity) -> str:
    verb = _verb(decision)
    planned = Money(decision).exact(what_if.planned_cost) if decision.by_cost else f"{what_if.planned_cost:g} hours"
    return (
        f"It now {verb} {planned}. The decision also turns if every failure {verb} "
        f"{about(what_if.break_even_factor())} times what it does now."
    )


def _figures(decision: Decision, what_if: Sensitivity, break_even: float) -> list[Figure]:
    pays = Figure(
        label="Break-even for a planned replacement",
        text=_amount(decision, break_even),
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
        text=_amount(decision, worthwhile_up_to),
        note="for a planned replacement",
        value=worthwhile_up_to,
        expression=f"what_if.break_even({NEGLIGIBLE_SHARE})",
    )
    return [pays, worthwhile]


def _swings(decision: Decision, what_if: Sensitivity, *, plan: ReplacementPlan, level: Level) -> pd.DataFrame:
    """The best age at the low and the high end of each cost, and of the fit."""
    swings = what_if.tornado().rename(columns=str.capitalize)
    # The planned replacement is known by its place, since a mode may be named "planned" too.
    _, *other_work = swings.index
    swings.index = [f"{_noun(decision)} of {work_name(work)}" for work in [None, *other_work]]
    uncertainty = decision.uncertainty(plan.age, level.at)
    if uncertainty:
        swings.loc["Uncertainty of the fit"] = list(uncertainty.age_interval)
    return swings


def _charts(decision: Decision, what_if: Sensitivity, *, plan: ReplacementPlan, swings: pd.DataFrame) -> list[Chart]:
    edge = EDGE_PAST_BEST_AGE * (plan.age if plan.age < np.inf else decision.horizon)
    bars = tornado(
        title="What moves the best age",
        swings=swings,
        base=plan.age,
        edge=edge,
        x_title=f"Best age ({decision.model.time_unit})",
        caption=CUT_OFF,
    )
    if not what_if.cost_ratio:
        return [bars]
    return [bars, _age_by_cost_ratio(decision, what_if, edge)]


def _age_by_cost_ratio(decision: Decision, what_if: Sensitivity, edge: float) -> Chart:
    noun = _noun(decision)
    ages = what_if.ages_by_failure_cost(FAILURE_COST_FACTORS).to_numpy()
    ratios = what_if.cost_ratio * FAILURE_COST_FACTORS
    never_pays = np.isinf(ages)
    plot = Plot(
        x_title=f"{noun} of the worst failure over that of a planned replacement",
        y_title=f"Best age ({decision.model.time_unit})",
        colours={"Best age": BLUE},
        top=edge,
        log_x=True,
    )
    plot.line("Best age", ratios, np.where(never_pays, np.nan, ages))
    if never_pays.any():
        plot.shade(ratios.min(), ratios[never_pays].max(), "never pays", side="left")
    present_age = ages[len(ages) // 2]
    if present_age < np.inf:
        plot.mark("Best age", x=what_if.cost_ratio, y=present_age, text="now")
    return plot.chart(f"The best age over the {noun.lower()} ratio", "All failures are scaled together.")


def _python(decision: Decision, level: Level) -> str:
    lines = [
        decision.python,
        f"what_if = rc.Sensitivity(model, costs, {level.at}, **options)",
        "print(what_if.tornado())",
    ]
    return "\n".join(lines)


def _amount(decision: Decision, value: float) -> str:
    """Money or hours, according to the aim."""
    return Money(decision).amount(value) if decision.by_cost else f"{about(value)} hours"


def _noun(decision: Decision) -> str:
    return "Cost" if decision.by_cost else "Downtime"


def _verb(decision: Decision) -> str:
    return "costs" if decision.by_cost else "takes"
