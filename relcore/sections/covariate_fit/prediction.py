"""What to expect of one unit under chosen conditions."""

from operator import methodcaller

import pandas as pd

from relcore.core.words import number, percent, rounded, span
from relcore.nhpp.cautions import unseen_age_cautions
from relcore.records.covariates import Conditions, outside_range
from relcore.records.units import one
from relcore.sections.common import fleet_views as views
from relcore.sections.common.contrasts import conditions_in_words
from relcore.sections.common.fit_views import life_figure, lives_at
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.fitted import Fitted, full_model
from relcore.study.study import Study

QUESTION = "What should I expect under given conditions?"


def prediction_age(study: Study) -> float:
    """The user's age, or else a round one about halfway to the oldest seen."""
    return study.settings.prediction_age or rounded(study.fleet.oldest_age / 2)


@analysis
def prediction(study: Study) -> Section:
    fitted = full_model(study)
    age = prediction_age(study)
    at = fitted.conditions
    time_unit = study.fleet.time_unit
    reliability = _reliability_figure(fitted, age, at)
    lives = [life_figure(life, at, time_unit) for life in lives_at(fitted, at)]
    subject = f"A new unit with {conditions_in_words(at)}" if at else "A new unit"
    return Section(
        question=QUESTION,
        verdict=f"{subject} reaches {age:,g} {time_unit} without a failure with a chance of {reliability.text}.",
        figures=[reliability, _failures_figure(fitted, age, at), *lives],
        cautions=[*outside_range(fitted.fit.covariates, at), *unseen_age_cautions(study.fleet, age)],
        tables=[_mode_table(fitted, age, at)],
        method=views.model_method(fitted),
        formulas=[r"R(t) = e^{-\sum_k \Lambda_k(t \mid x)}"],
        code=fitted.python,
    )


def _reliability_figure(fitted: Fitted, age: float, at: Conditions) -> Figure:
    chance = fitted.estimate(lambda model: model.reliability(age, at))
    return Figure(
        label="Chance of no failure",
        text=percent(chance.value),
        note=f"95%: {percent(chance.lower)} to {percent(chance.upper)}",
        value=chance.value,
        expression=f"fit.model.reliability({age!r}, {at})",
    )


def _failures_figure(fitted: Fitted, age: float, at: Conditions) -> Figure:
    failures = fitted.estimate(lambda model: model.expected_failures(age, at))
    return Figure(
        label="Failures expected",
        text=number(failures.value),
        note=f"95%: {span(failures.lower, failures.upper)}, if never renewed",
        value=failures.value,
        expression=f"fit.model.expected_failures({age!r}, {at})",
    )


def _mode_table(fitted: Fitted, age: float, at: Conditions) -> Table:
    time_unit = fitted.study.fleet.time_unit
    quantities = {
        "expected_failures": f"Failures by {age:g} {time_unit}",
        "intensity": f"Failures per {one(time_unit)} at that age",
    }
    rows = []
    for mode in fitted.model.modes:
        for method, quantity in quantities.items():
            estimate = fitted.estimate(methodcaller(method, age, at, mode=mode))
            rows.append(
                {
                    "Mode": views.mode_name(mode),
                    "Quantity": quantity,
                    "Estimate": float(estimate.value),
                    "Lower": float(estimate.lower),
                    "Upper": float(estimate.upper),
                }
            )
    return Table(title="Mode by mode", frame=pd.DataFrame(rows), folded=True)
