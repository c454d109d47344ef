"""Two kinds of repair in one data set, and why the mean misleads."""

import numpy as np

from relcore.core.words import number
from relcore.maintainability.fit import fit_maintainability
from relcore.maintainability.mixture import WeibullMixture
from relcore.maintainability.model import RepairModel
from relcore.maintainability.result import MaintainabilityFit
from relcore.records.repairs import Repairs
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart
from relcore.workshop.lesson import TRUTH, Control, Finding, Lesson, Values, colours

QUICK_SHAPE = 3
QUICK_HOURS = 2
LONG_SHAPE = 2


def truth(values: Values) -> RepairModel:
    long = values["share"] / 100
    mixture = WeibullMixture([1 - long, long], [QUICK_SHAPE, LONG_SHAPE], [QUICK_HOURS, values["hours"]])
    return RepairModel(mixture, time_unit="hours")


def simulate(values: Values, rng: np.random.Generator) -> Repairs:
    return truth(values).simulate(int(values["repairs"]), rng=rng)


def fits(repairs: Repairs) -> dict[str, MaintainabilityFit]:
    sizes = {"One Weibull": 1, "Two processes": 2}
    return {name: fit_maintainability(repairs, components, rng=0, resolution=0) for name, components in sizes.items()}


def estimate(repairs: Repairs, values: Values, rng: np.random.Generator) -> list[Finding]:
    typical = truth(values).median()
    findings = [Finding("The plain average", repairs.table["duration"].mean(), truth=typical)]
    for name, fit in fits(repairs).items():
        lower, upper = fit.quantile_interval(0.5)
        findings.append(Finding(name, fit.model.median(), truth=typical, lower=lower, upper=upper))
    return findings


def picture(repairs: Repairs, values: Values) -> Chart:
    times = np.geomspace(0.2, 4 * values["hours"], 90)
    model = truth(values)
    found = fits(repairs)
    plot = Plot("Time since the repair began (hours)", "Repairs done", colours(*found), share=True, log_x=True)
    plot.line(TRUTH, times, model.probability(times))
    for name, fit in found.items():
        plot.line(name, times, fit.model.probability(times))
    mean = model.mttr()
    plot.mark(TRUTH, x=mean, y=model.probability(mean), text=f"the mean: {number(mean, 2)} hours")
    return plot.chart("Quick resets and long rebuilds in one data set")


LESSON = Lesson(
    title="Two kinds of repair",
    question=(
        "Four repairs in five take about 2 hours, and the rest about 35. What share of repairs is done within the mean "
        "time?"
    ),
    guesses=("About a fifth", "About half", "About four fifths"),
    right=2,
    point=(
        "The mean falls in the gap between the two kinds, at a time that hardly any repair takes. Promise a typical "
        "time and a 90% time instead, from a model that keeps the kinds apart."
    ),
    controls={
        "share": Control("Long repairs (%)", lowest=5, highest=40, step=5, default=20),
        "hours": Control("Scale of the long ones (hours)", lowest=5, highest=100, step=5, default=40),
        "repairs": Control("Repairs", lowest=40, highest=300, step=10, default=100),
    },
    quantity="The typical repair (hours)",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    page="maintainability",
)
