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
from relcore.workshop.lesson import TRUTH, Control, Finding, Lesson, Values, colours

SCALE = 10


def truth(values: Values) -> FailureModel:
    return FailureModel({"all": PowerLaw(values["shape"], SCALE)}, ["all"], time_unit="years")


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    return truth(values).simulate(int(values["assets"]), 2 * SCALE, rng=rng)


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    """What each policy truly costs, in per cent of running to failure."""
    model, costs = truth(values), Costs(1, values["ratio"])
    best = optimal_replacement(model, costs)
    ages = {"The fitted best age": optimal_replacement(fit_nhpp(fleet).model, costs).age, "Every five years": 5}
    per_cent = 100 / best.run_to_failure_rate
    return [
        Finding(name, per_cent * cost_rate(model, costs, age), per_cent * best.cost_rate) for name, age in ages.items()
    ]


def picture(fleet: Fleet, values: Values) -> Chart:
    ages, costs, model = np.linspace(0.5, 2 * SCALE, 60), Costs(1, values["ratio"]), truth(values)
    never = cost_rate(model, costs, np.inf)
    plot = Plot(
        "Age of planned replacement (years)", "Cost per year, in planned replacements", colours("Fitted"), top=2 * never
    )
    plot.level(TRUTH, never, "run to failure")
    for name, own in ((TRUTH, model), ("Fitted", fit_nhpp(fleet).model)):
        plot.line(name, ages, cost_rate(own, costs, ages))
        if (plan := optimal_replacement(own, costs)).age < ages[-1]:
            plot.mark(name, plan.age, plan.cost_rate, f"{number(plan.age, 2)} years")
    return plot.chart("Cost against the age of replacement", "A curve with no dot has no best age in view.")


LESSON = Lesson(
    "When replacing pays",
    "A failure costs five times a planned replacement, and the units do not wear (shape 1). What does replacing "
    "every five years save?",
    ("About a third", "Nothing, but it does no harm", "It costs more than doing nothing"),
    2,
    "Replacing early pays only if old units fail more than new ones and a failure costs more than planned work. "
    "Where both hold, the curve is flat near its best, so a rough age gets most of the saving.",
    {
        "shape": Control("True shape", 0.6, 4, 0.1, 1),
        "ratio": Control("A failure costs so many planned replacements", 1, 20, 1, 5),
        "assets": Control("Assets", 5, 100, 5, 20),
    },
    "True cost, in % of running to failure",
    simulate,
    estimate,
    picture,
    "pm_optimization",
)
