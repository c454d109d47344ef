"""Cramér-von Mises, and the S-shaped form."""

import numpy as np

from relcore.nhpp.fit import fit_nhpp
from relcore.nhpp.forms import SShaped
from relcore.nhpp.model import FailureModel
from relcore.records.fleet import Fleet
from relcore.sections.charts.plot import Plot
from relcore.sections.common.fleet_views import draw_mean_cumulative
from relcore.sections.section import Chart
from relcore.trend.significance import cramer_von_mises_test
from relcore.workshop.lesson import REPLICATES, TRUTH, Control, Finding, Lesson, Values, colours

DAYS = 1300
HORIZON = 2 * DAYS
SIMULATIONS = 99  # Behind each p-value: enough to tell one below 5%, and quick to repeat.
FORMS = {"Power law": "power_law", "S-shaped": "s_shaped"}


def truth(values: Values) -> FailureModel:
    """Near the valves of diameter 4 in Erto and Lepore."""
    return FailureModel({"all": SShaped(0.25, values["b"], time_unit="days")}, time_unit="days")


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    return truth(values).simulate(int(values["valves"]), DAYS, rng=rng)


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    def total(model: FailureModel) -> float:
        return model.expected_failures(HORIZON)

    findings = []
    for name, form in FORMS.items():
        fit = fit_nhpp(fleet, form)
        test = cramer_von_mises_test(fleet, rng, form=form, simulations=SIMULATIONS)
        lower, upper = fit.bootstrap(REPLICATES, rng=rng).interval(total)
        finding = Finding(
            method=name,
            value=total(fit.model),
            truth=total(truth(values)),
            lower=float(lower),
            upper=float(upper),
            pvalue=test.pvalue,
        )
        findings.append(finding)
    return findings


def picture(fleet: Fleet, values: Values) -> Chart:
    ages = np.linspace(0, HORIZON, 80)
    plot = Plot("Age (days)", "Failures of one valve so far", colours(*FORMS, "Seen"))
    plot.shade(DAYS, HORIZON, "beyond the ages seen")
    plot.line(TRUTH, ages, truth(values).expected_failures(ages))
    for name, form in FORMS.items():
        plot.line(name, ages, fit_nhpp(fleet, form).model.expected_failures(ages))
    draw_mean_cumulative(plot, "Seen", fleet, mode=None, band=False)
    return plot.chart("Two forms, carried to twice the age seen")


LESSON = Lesson(
    title="When the power law is wrong",
    question="Valve failures truly rise and then die away. Carried to twice the age seen, how far off is a power law?",
    guesses=("Within 10%", "About twice too high", "About half the truth"),
    right=1,
    point=(
        "A wrong form gives a narrow interval around a wrong answer, and more data only makes it narrower. The "
        "Cramér-von Mises test is what warns you, so look at it before you carry a curve forward."
    ),
    controls={
        "valves": Control("Valves", lowest=4, highest=40, step=2, default=10),
        "b": Control("How late the failures peak (b)", lowest=100, highest=3000, step=100, default=800),
    },
    quantity=f"Failures of one valve by day {HORIZON:,}",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    page="nhpp_fit",
)
