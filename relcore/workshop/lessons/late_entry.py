"""What ignoring survivors and late entry does to the shape."""

import numpy as np

from relcore.nhpp.fit import NHPPFit, fit_nhpp
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.records.fleet import Fleet
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart
from relcore.workshop.lesson import CURVE_POINTS, TRUTH, Control, Finding, Lesson, Values, colours, shape_found

SCALE = 20
YEARS_RECORDED = 4


def truth(values: Values) -> FailureModel:
    return FailureModel({"all": PowerLaw(values["shape"], SCALE)}, ["all"], time_unit="years")


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    start = rng.uniform(values["before"] / 2, values["before"], int(values["assets"]))
    return truth(values).simulate(len(start), start + YEARS_RECORDED, records_start=start, rng=rng)


def fits(fleet: Fleet) -> dict[str, NHPPFit]:
    has_failed = fleet.windows["unit"].isin(fleet.events["unit"])
    from_new = fleet.windows[has_failed].assign(entry=0.0)
    failed_only = Fleet(from_new, fleet.events, time_unit="years", replacing_modes=["all"])
    return {
        "Done right": fit_nhpp(fleet),
        "Late entry ignored": fit_nhpp(fleet, late_entry="published"),
        "Survivors ignored too": fit_nhpp(failed_only),
    }


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    return [shape_found(name, fit, truth=values["shape"], rng=rng) for name, fit in fits(fleet).items()]


def picture(fleet: Fleet, values: Values) -> Chart:
    ages = np.linspace(0, 2 * SCALE, CURVE_POINTS)
    found = fits(fleet)
    plot = Plot("Age (years)", "Share of units failed", colours(*found), share=True)
    plot.line(TRUTH, ages, 1 - truth(values).survival(ages))
    for name, fit in found.items():
        plot.line(name, ages, 1 - fit.model.survival(ages))
    return plot.chart("The life of a unit, from four years of records")


LESSON = Lesson(
    title="Survivors and late entry",
    question=(
        "These units do not wear at all (shape 1), but the records begin years after the plant did. If the unrecorded "
        "years count as free of failures, what shape comes out?"
    ),
    guesses=("About 1: no harm done", "Above 1: false wear-out", "Below 1: false early failures"),
    right=1,
    point=(
        "Counting unrecorded years as free of failures invents wear-out, and with it a replacement plan that buys "
        "nothing. Dropping the units that still run also makes life look far shorter than it is."
    ),
    controls={
        "shape": Control("True shape", lowest=0.6, highest=3, step=0.1, default=1),
        "before": Control("Years before the records, at most", lowest=0, highest=30, step=1, default=20),
        "assets": Control("Assets", lowest=50, highest=400, step=10, default=200),
    },
    quantity="Shape",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    page="nhpp_fit",
)
