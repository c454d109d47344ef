"""The power and the false alarms of the Laplace test."""

import numpy as np

from relcore.nhpp.fit import fit_nhpp
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.records.fleet import Fleet
from relcore.sections.charts.plot import Plot
from relcore.sections.common.fleet_views import draw_mean_cumulative
from relcore.sections.section import Chart
from relcore.trend.significance import laplace_test
from relcore.workshop.lesson import CURVE_POINTS, TRUTH, Control, Finding, Lesson, Values, colours

YEARS = 10


def truth(shape: float, failures: float) -> FailureModel:
    """The power law that expects so many failures in `YEARS`."""
    scale = YEARS / failures ** (1 / shape)
    return FailureModel({"all": PowerLaw(shape, scale)}, time_unit="years")


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    return truth(values["shape"], values["failures"]).simulate(1, YEARS, rng=rng)


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    fleets = {"This machine": fleet, "A machine with no trend": simulate({**values, "shape": 1}, rng)}
    tests = {name: laplace_test(each) for name, each in fleets.items()}
    return [Finding(name, test.statistic, pvalue=test.pvalue) for name, test in tests.items()]


def picture(fleet: Fleet, values: Values) -> Chart:
    ages = np.linspace(0, YEARS, CURVE_POINTS)
    plot = Plot("Age (years)", "Failures so far", colours("Seen", "Fitted"))
    plot.line(TRUTH, ages, truth(values["shape"], values["failures"]).expected_failures(ages))
    plot.line("Fitted", ages, fit_nhpp(fleet).model.expected_failures(ages))
    draw_mean_cumulative(plot, "Seen", fleet, mode=None, band=False)
    return plot.chart("One machine over ten years")


LESSON = Lesson(
    title="Is it a trend, or luck?",
    question="A machine truly wears out (shape 1.6) and fails about ten times. How often does the Laplace test notice?",
    guesses=("Nearly always", "About half the time", "About one time in five"),
    right=2,
    point=(
        "With few failures the test misses most real trends, so finding none proves nothing. With no trend it still "
        "raises an alarm one time in twenty, however many failures there are."
    ),
    controls={
        "shape": Control("True shape", lowest=0.5, highest=3, step=0.1, default=1.6),
        "failures": Control("Failures expected", lowest=5, highest=150, step=5, default=10),
    },
    quantity="Laplace U",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    page="trend_tests",
)
