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


def truth(values: Values) -> RepairModel:
    long = values["share"] / 100
    return RepairModel(WeibullMixture([1 - long, long], [3, 2], [2, values["hours"]]), time_unit="hours")


def simulate(values: Values, rng: np.random.Generator) -> Repairs:
    return truth(values).simulate(int(values["repairs"]), rng=rng)


def fits(repairs: Repairs) -> dict[str, MaintainabilityFit]:
    sizes = {"One Weibull": 1, "Two processes": 2}
    return {name: fit_maintainability(repairs, components, rng=0, resolution=0) for name, components in sizes.items()}


def estimate(repairs: Repairs, values: Values, rng: np.random.Generator) -> list[Finding]:
    typical = truth(values).median()
    findings = [Finding("The plain average", repairs.table["duration"].mean(), typical)]
    for name, fit in fits(repairs).items():
        findings.append(Finding(name, fit.model.median(), typical, *fit.quantile_interval(0.5)))
    return findings


def picture(repairs: Repairs, values: Values) -> Chart:
    times, found, mean = np.geomspace(0.2, 4 * values["hours"], 90), fits(repairs), truth(values).mttr()
    plot = Plot("Time since the repair began (hours)", "Repairs done", colours(*found), share=True, log_x=True)
    for name, model in {TRUTH: truth(values), **{name: fit.model for name, fit in found.items()}}.items():
        plot.line(name, times, model.probability(times))
    plot.mark(TRUTH, mean, truth(values).probability(mean), f"the mean: {number(mean, 2)} hours")
    return plot.chart("Quick resets and long rebuilds in one data set")


LESSON = Lesson(
    "Two kinds of repair",
    "Four repairs in five take about 2 hours, and the rest about 35. What share of repairs is done within the mean "
    "time?",
    ("About a fifth", "About half", "About four fifths"),
    2,
    "The mean falls in the gap between the two kinds, at a time that hardly any repair takes. Promise a typical time "
    "and a 90% time instead, from a model that keeps the kinds apart.",
    {
        "share": Control("Long repairs (%)", 5, 40, 5, 20),
        "hours": Control("Scale of the long ones (hours)", 5, 100, 5, 40),
        "repairs": Control("Repairs", 40, 300, 10, 100),
    },
    "The typical repair (hours)",
    simulate,
    estimate,
    picture,
    "maintainability",
)
