"""What to expect of one unit under chosen conditions."""

from operator import methodcaller

import pandas as pd

from relcore.core.words import number, percent, span
from relcore.records.covariates import outside_range
from relcore.records.units import one
from relcore.sections.common import fleet_views as views
from relcore.sections.common.contrasts import conditions_in_words
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.study.conditions import Level, chosen_conditions
from relcore.study.fitted import full_model
from relcore.study.study import Study

QUESTION = "What should I expect under given conditions?"


def prediction_age(study: Study) -> float:
    return study.settings.prediction_age or float(f"{study.fleet.oldest_age / 2:.1g}")


@analysis
def prediction(study: Study) -> Section:
    fitted, age, unit = full_model(study), prediction_age(study), study.fleet.time_unit
    at = chosen_conditions(fitted.fit.fleet.windows, fitted.fit.covariates, study.settings.conditions)
    sound, lower, upper = fitted.estimate(methodcaller("reliability", age, at))
    failures, fewest, most = fitted.estimate(methodcaller("expected_failures", age, at))
    lives = views.life_figures(fitted, Level("", at))
    cautions = outside_range(fitted.fit.covariates, at)
    if age > study.fleet.oldest_age:
        cautions.append(f"{number(age)} {unit} lies beyond the oldest age seen ({number(study.fleet.oldest_age)}).")
    quantities = {
        "expected_failures": f"Failures by {age:g} {unit}",
        "intensity": f"Failures per {one(unit)} at that age",
    }
    rows = [
        (views.mode_name(mode), quantity, *map(float, fitted.estimate(methodcaller(method, age, at, mode=mode))))
        for mode in fitted.model.modes
        for method, quantity in quantities.items()
    ]
    return Section(
        QUESTION,
        f"A new unit{f' with {conditions_in_words(at)}' * bool(at)} reaches {age:,g} {unit} without a failure "
        f"with a chance of {percent(sound)}.",
        figures=[
            Figure(
                "Chance of no failure",
                percent(sound),
                f"95%: {percent(lower)} to {percent(upper)}",
                sound,
                f"fit.model.reliability({age!r}, {at})",
            ),
            Figure(
                "Failures expected",
                number(failures),
                f"95%: {span(fewest, most)}, if never renewed",
                failures,
                f"fit.model.expected_failures({age!r}, {at})",
            ),
            *lives,
        ],
        cautions=cautions,
        tables=[
            Table(
                "Mode by mode",
                pd.DataFrame(rows, columns=["Mode", "Quantity", "Estimate", "Lower", "Upper"]),
                folded=True,
            )
        ],
        method=views.model_method(fitted),
        formulas=[r"R(t) = e^{-\sum_k \Lambda_k(t \mid x)}"],
        code=fitted.python,
    )
