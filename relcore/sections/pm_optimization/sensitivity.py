"""What would change the decision."""

import numpy as np

from relcore.core.words import number
from relcore.nhpp.bootstrap import limits
from relcore.policy.sensitivity import Sensitivity
from relcore.sections.charts.base import BLUE
from relcore.sections.charts.plot import Plot
from relcore.sections.charts.rows import tornado
from relcore.sections.common.money import Money, source_of
from relcore.sections.pm_optimization.plan_views import comparison_horizon
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.conditions import Level
from relcore.study.decision import Decision, decision_of, work_name
from relcore.study.study import Study

QUESTION = "What would change our mind?"
SWINGS = "Low is half of a cost or time, and high is double. For the fit, they are the 95% limits of the best age."
CUT_OFF = f"{SWINGS} A bar that reaches the right edge goes beyond it, perhaps to never."


def focus(decision: Decision) -> Level:
    """The level that the user chose, or else the one that is replaced soonest."""
    chosen = [level for level in decision.levels if level.label == decision.study.settings.sensitivity_level]
    return chosen[0] if chosen else min(decision.levels, key=lambda level: decision.plan(level.at).age)


@analysis
def sensitivity(study: Study) -> Section:
    decision = decision_of(study)
    level, money, by_cost = focus(decision), Money(decision), decision.terms.aim == "cost"
    what_if = Sensitivity(decision.model, decision.costs, level.at, **decision.options)
    best, flip, slight, present = (
        decision.plan(level.at).age,
        what_if.break_even(),
        what_if.break_even(0.01),
        what_if._amounts[0],
    )
    amount, verb = (money.amount, "costs") if by_cost else (lambda hours: f"{number(hours)} hours", "takes")
    whose, figures, details = f" where {level.label}" * (len(decision.levels) > 1), [], []
    if flip == 0:
        lead = "If the curve holds beyond the ages seen, no" if decision.plan(level.at).best_age_seen < np.inf else "No"
        verdict = f"{lead} change in costs would make replacing early pay{whose}."
    elif flip == np.inf:
        verdict = f"Costs move the best age{whose}, but some age always pays, since failures keep speeding up."
    else:
        verdict = f"Replacing early pays{whose} as long as a planned replacement {verb} less than {amount(flip)}."
        details.append(
            f"It now {verb} {amount(present)}. The decision also flips if every failure {verb} "
            f"{number(present / flip, 2)} times what it does now."
        )
        figures.append(
            Figure(
                "Break-even for a planned replacement",
                amount(flip),
                "downtime included" * by_cost,
                flip,
                "what_if.break_even()",
            )
        )
        if slight:
            figures.append(
                Figure(
                    "Saves at least 1% up to",
                    amount(slight),
                    "for a planned replacement",
                    slight,
                    "what_if.break_even(0.01)",
                )
            )
    noun = "Cost" if by_cost else "Downtime"
    swings = what_if.tornado()
    swings.index = [f"{noun} of {work_name(None)}", *(f"{noun} of {work_name(name)}" for name in swings.index[1:])]
    if decision.fitted:
        swings.loc["Uncertainty of the fit"] = list(
            map(float, limits(decision.plan(level.at, decision.fitted.draws).age))
        )
    edge = 3 * (best if best < np.inf else comparison_horizon(decision))
    table = swings.rename(columns={"low": "Low", "high": "High"})
    return Section(
        QUESTION,
        verdict,
        details
        + ["The cap on the chance of failing still holds, whatever pays."] * bool(decision.terms.max_failure_chance),
        figures,
        [
            tornado("What moves the best age", table, best, edge, f"Best age ({money.unit})", CUT_OFF),
            *_map(decision, level, money, edge),
        ]
        if flip
        else [],
        tables=[
            Table(
                f"The best age ({money.unit}) with one thing changed",
                table.rename_axis("What changes").reset_index(),
                SWINGS,
                folded=True,
            )
        ],
        method=["Each result is the best age worked out anew, with one thing changed and all else held."],
        code=f"{decision.python}\nwhat_if = rc.Sensitivity(model, costs, {level.at}, **options)\n"
        "print(what_if.tornado())",
        source=source_of(decision),
    )


def _map(decision: Decision, level: Level, money: Money, edge: float) -> list[Chart]:
    amounts = (what_if := Sensitivity(decision.model, decision.costs, level.at, **decision.options))._amounts
    if not (ratio := amounts[1:].max() / amounts[0]):
        return []
    noun = "Cost" if decision.terms.aim == "cost" else "Downtime"
    ages = what_if.ages_by_failure_cost(factors := np.geomspace(1 / 10, 10, 33))
    plot = Plot(
        f"{noun} of the worst failure over that of a planned replacement",
        f"Best age ({money.unit})",
        {"Best age": BLUE},
        top=edge,
        log_x=True,
    )
    plot.line("Best age", ratio * factors, ages.replace(np.inf, np.nan))
    if np.isinf(ages).any():
        plot.shade(ratio * factors[0], ratio * factors[np.isinf(ages)].max(), "never pays", side="left")
    if (now := ages.iloc[len(ages) // 2]) < np.inf:
        plot.mark("Best age", ratio, now, "now")
    return [plot.chart(f"The best age over the {noun.lower()} ratio", "All failures are scaled together.")]
