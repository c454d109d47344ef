"""What ignoring survivors and late entry does to the shape."""

import numpy as np

from relcore.nhpp.fit import NHPPFit, fit_nhpp
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.records.fleet import Fleet
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart
from relcore.workshop.lesson import TRUTH, Control, Finding, Lesson, Values, colours, shape_found

SCALE = 20


def truth(values: Values) -> FailureModel:
    return FailureModel({"all": PowerLaw(values["shape"], SCALE)}, ["all"], time_unit="years")


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    start = rng.uniform(values["before"] / 2, values["before"], int(values["assets"]))
    return truth(values).simulate(len(start), start + 4, records_start=start, rng=rng)


def fits(fleet: Fleet) -> dict[str, NHPPFit]:
    windows, events = fleet.windows, fleet.events
    failed = Fleet(
        windows[windows["unit"].isin(events["unit"])].assign(entry=0.0),
        events,
        time_unit="years",
        replacing_modes=["all"],
    )
    return {
        "Done right": fit_nhpp(fleet),
        "Late entry ignored": fit_nhpp(fleet, late_entry="published"),
        "Survivors ignored too": fit_nhpp(failed),
    }


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    return [shape_found(name, fit, values["shape"], rng) for name, fit in fits(fleet).items()]


def picture(fleet: Fleet, values: Values) -> Chart:
    ages, found = np.linspace(0, 2 * SCALE, 60), fits(fleet)
    plot = Plot("Age (years)", "Share of units failed", colours(*found), share=True)
    for name, model in {TRUTH: truth(values), **{name: fit.model for name, fit in found.items()}}.items():
        plot.line(name, ages, 1 - model.survival(ages))
    return plot.chart("The life of a unit, from four years of records")


LESSON = Lesson(
    "Survivors and late entry",
    "These units do not wear at all (shape 1), but the records begin years after the plant did. If the unrecorded "
    "years count as free of failures, what shape comes out?",
    ("About 1: no harm done", "Above 1: false wear-out", "Below 1: false early failures"),
    1,
    "Counting unrecorded years as free of failures invents wear-out, and with it a replacement plan that buys "
    "nothing. Dropping the units that still run also makes life look far shorter than it is.",
    {
        "shape": Control("True shape", 0.6, 3, 0.1, 1),
        "before": Control("Years before the records, at most", 0, 30, 1, 20),
        "assets": Control("Assets", 50, 400, 10, 200),
    },
    "Shape",
    simulate,
    estimate,
    picture,
    "nhpp_fit",
)
