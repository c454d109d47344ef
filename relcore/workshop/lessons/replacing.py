"""When preventive replacement pays, and when it never can."""

import numpy as np

from relcore.core.words import number
from relcore.nhpp.fit import fit_nhpp
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.outcomes import cost_rate
from relcore.policy.replacement import optimal_replacement
from relcore.records.fleet import Fleet
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart
from relcore.workshop.lesson import CURVE_POINTS, TRUTH, Control, Finding, Lesson, Values, colours

SCALE = 10
YEARS = 2 * SCALE
HABITUAL_AGE = 5  # The rule of thumb that the lesson's question asks about.


def truth(values: Values) -> FailureModel:
    return FailureModel({"all": PowerLaw(values["shape"], SCALE)}, ["all"], time_unit="years")


def costs_of(values: Values) -> Costs:
    return Costs(preventive=1, corrective=values["ratio"])


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    return truth(values).simulate(int(values["assets"]), YEARS, rng=rng)


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    """What each policy truly costs, in per cent of running to failure."""
    model = truth(values)
    costs = costs_of(values)
    best = optimal_replacement(model, costs)
    fitted = optimal_replacement(fit_nhpp(fleet).model, costs)
    ages = {"The fitted best age": fitted.age, "Every five years": HABITUAL_AGE}
    per_cent = 100 / best.run_to_failure_rate
    return [
        Finding(name, per_cent * cost_rate(model, costs, age), truth=per_cent * best.cost_rate)
        for name, age in ages.items()
    ]


def picture(fleet: Fleet, values: Values) -> Chart:
    ages = np.linspace(0.5, YEARS, CURVE_POINTS)
    costs = costs_of(values)
    models = {TRUTH: truth(values), "Fitted": fit_nhpp(fleet).model}
    run_to_failure = cost_rate(models[TRUTH], costs, np.inf)
    plot = Plot(
        "Age of planned replacement (years)",
        "Cost per year, in planned replacements",
        colours("Fitted"),
        top=2 * run_to_failure,
    )
    plot.level(TRUTH, run_to_failure, "run to failure")
    for name, model in models.items():
        plot.line(name, ages, cost_rate(model, costs, ages))
        plan = optimal_replacement(model, costs)
        if plan.age < YEARS:
            plot.mark(name, x=plan.age, y=plan.cost_rate, text=f"{number(plan.age, 2)} years")
    return plot.chart("Cost against the age of replacement", "A curve with no dot has no best age in view.")


LESSON = Lesson(
    title="When replacing pays",
    question=(
        "A failure costs five times a planned replacement, and the units do not wear (shape 1). What does replacing "
        "every five years save?"
    ),
    guesses=("About a third", "Nothing, but it does no harm", "It costs more than doing nothing"),
    right=2,
    point=(
        "Replacing early pays only if old units fail more than new ones and a failure costs more than planned work. "
        "Where both hold, the curve is flat near its best, so a rough age gets most of the saving."
    ),
    controls={
        "shape": Control("True shape", lowest=0.6, highest=4, step=0.1, default=1),
        "ratio": Control("A failure costs so many planned replacements", lowest=1, highest=20, step=1, default=5),
        "assets": Control("Assets", lowest=5, highest=100, step=5, default=20),
    },
    quantity="True cost, in % of running to failure",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    page="pm_optimization",
)
