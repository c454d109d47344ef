"""A condition that nobody recorded: covariates and frailty."""

from typing import Any

import numpy as np
import pandas as pd

from relcore.nhpp.fit import fit_nhpp
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.records.fleet import Fleet
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart
from relcore.workshop.lesson import CURVE_POINTS, TRUTH, Control, Finding, Lesson, Values, colours, shape_found

SHAPE = 2.5
SCALE = 10
YEARS = 30
OLDEST_DRAWN = 14  # By then nine in ten have failed, even on the gentle duty.
MODELS: dict[str, dict[str, Any]] = {
    "Duty hidden": {},
    "With a frailty": {"frailty": "asset"},
    "With the duty": {"covariates": ["Duty"]},
}


def truth(values: Values) -> FailureModel:
    form = PowerLaw(SHAPE, SCALE, effects={"Duty[harsh]": float(np.log(values["ratio"]))})
    return FailureModel({"all": form}, ["all"], time_unit="years")


def simulate(values: Values, rng: np.random.Generator) -> Fleet:
    assets = pd.DataFrame({"Duty": np.resize(["gentle", "harsh"], int(values["assets"]))})
    return truth(values).simulate(assets, YEARS, rng=rng)


def estimate(fleet: Fleet, values: Values, rng: np.random.Generator) -> list[Finding]:
    return [shape_found(name, fit_nhpp(fleet, **options), truth=SHAPE, rng=rng) for name, options in MODELS.items()]


def picture(fleet: Fleet, values: Values) -> Chart:
    ages = np.linspace(0.1, OLDEST_DRAWN, CURVE_POINTS)
    fitted = fit_nhpp(fleet, covariates=["Duty"]).model
    plot = Plot("Age (years)", "Share of units failed", colours("Duty hidden", "With the duty"), share=True)
    for duty in ("gentle", "harsh"):
        for name, model in ((TRUTH, truth(values)), ("With the duty", fitted)):
            plot.line(name, ages, 1 - model.survival(ages, {"Duty": duty}), style=duty)
    plot.line("Duty hidden", ages, 1 - fit_nhpp(fleet).model.survival(ages), style="both")
    return plot.chart("Two duties, and one curve for both")


LESSON = Lesson(
    title="A hidden condition",
    question=(
        "Half the assets are on a harsh duty that nobody recorded. Every unit wears with shape 2.5. What does one "
        "curve for all of them show?"
    ),
    guesses=("Milder wear than the truth", "The true shape", "Sharper wear than the truth"),
    right=0,
    point=(
        "The weak units fail first and leave the strong, so a mixed fleet seems to wear more gently than any unit "
        "does. A frailty recovers most of the true shape, and recording the condition also tells you where to act."
    ),
    controls={
        "ratio": Control("Harsh duty fails so many times as often", lowest=1, highest=20, step=1, default=10),
        "assets": Control("Assets", lowest=10, highest=80, step=2, default=30),
    },
    quantity="Shape",
    simulate=simulate,
    estimate=estimate,
    picture=picture,
    page="covariate_fit",
)
