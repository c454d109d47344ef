"""What to expect of one unit under chosen conditions."""

from operator import methodcaller

import pandas as pd

from relcore.core.thresholds import TOO_FEW_FAILURES
from relcore.core.words import about, percent, rounded
from relcore.nhpp.cautions import unseen_age_cautions
from relcore.records.covariates import Conditions, outside_range
from relcore.records.fleet import Fleet
from relcore.records.scales import exact_time
from relcore.records.units import one
from relcore.sections.common import fleet_views as views
from relcore.sections.common.contrasts import where_in_words
from relcore.sections.common.estimates import interval_note, share_note
from relcore.sections.common.fit_views import life_figure, lives_at, telling_lives
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.fitted import Fitted, full_model
from relcore.study.study import Study

QUESTION = "What should I expect under given conditions?"


def prediction_age(study: Study) -> float:
    """The user's age, or else a round one about halfway to the oldest seen."""
    return study.settings.prediction_age or rounded(study.fleet.oldest_age / 2)


@analysis
def prediction(study: Study) -> Section:
    fleet = study.fleet
    fitted = full_model(study)
    age = prediction_age(study)
    at = fitted.conditions
    lives = lives_at(fitted, at)
    reliability = _reliability_figure(fitted, age, at)
    failures = _failures_figure(fitted, age, at)
    unseen = [*outside_range(fitted.fit.covariates, at), *unseen_age_cautions(fleet, age)]

    verdict = _chance_in_words(reliability, age, fleet)
    details = [f"This is for a unit {where_in_words(at)}."] if at else []
    headline = [reliability.label, failures.label, *telling_lives(lives, fleet)]
    if unseen:
        details.insert(0, f"By the formula alone: {verdict}")
        verdict = "These records cannot tell, since they hold no unit of such an age under such conditions."
        headline = []
    elif len(fleet.events) < TOO_FEW_FAILURES:
        details.insert(0, f"As a first guess: {verdict}")
        verdict = "There are too few failures to tell."
        headline = []
    return Section(
        question=QUESTION,
        verdict=verdict,
        details=details,
        figures=[reliability, failures, *(life_figure(life, at, fleet.time_unit) for life in lives)],
        headline=headline,
        cautions=[*unseen, *views.misfit_cautions(study), *fitted.cautions],
        tables=[_mode_table(fitted, age, at)],
        method=views.model_method(fitted),
        formulas=[r"R(t) = e^{-\sum_k \Lambda_k(t \mid x)}"],
        code=fitted.python,
    )


def _chance_in_words(reliability: Figure, age: float, fleet: Fleet) -> str:
    time = exact_time(age, fleet.time_unit)
    if fleet.origin_known:
        return f"The chance that a new unit runs for {time} without a failure is {reliability.text}."
    return (
        f"The chance that a unit gets through the first {time} of the records without a failure is {reliability.text}."
    )


def _reliability_figure(fitted: Fitted, age: float, at: Conditions) -> Figure:
    chance = fitted.estimate(lambda model: model.reliability(age, at))
    return Figure(
        label="Chance of no failure",
        text=percent(chance.value),
        note=share_note(chance.lower, chance.upper),
        value=chance.value,
        expression=f"fit.model.reliability({age!r}, {at})",
    )


def _failures_figure(fitted: Fitted, age: float, at: Conditions) -> Figure:
    failures = fitted.estimate(lambda model: model.expected_failures(age, at))
    return Figure(
        label="Failures expected",
        caption="Failures expected in that time",
        text=about(failures.value, (failures.lower, failures.upper)),
        note=f"{interval_note(failures.lower, failures.upper)}, if it is never replaced",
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
