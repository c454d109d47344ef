"""What the Sections about a fleet share: the names and colours of its modes, its axes, and its model in words."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from relcore.analysis.rate_changes import young_and_old as young_and_old
from relcore.core.cautions import Caution, Severity
from relcore.core.words import listing
from relcore.nhpp.cautions import extrapolation_cautions
from relcore.policy.service import birth_days
from relcore.records.fleet import ALL, Fleet, arrays_of, events_of_mode
from relcore.records.units import DAYS_IN, one
from relcore.sections.charts.base import MODE_COLOURS
from relcore.sections.charts.plot import Calendar, Plot
from relcore.study.fitted import Fitted, rejected_modes
from relcore.study.study import Study
from relcore.trend.curves import mean_cumulative_function, thinned

BEYOND = "beyond the ages seen"
MOST_STEPS = 150  # More steps than this cannot be seen in a chart.
MOST_BANDS = 4  # More bands than this hide one another.
MOST_FIGURES = 4  # So many headline figures fit in one row of a page.
MOST_NAMED = 4  # A verdict that lists more modes is no longer read at a glance.


def mode_name(mode: str) -> str:
    return "All failures" if mode == ALL else mode


def for_modes(modes: list[str]) -> str:
    """Such as " for wear and leak", to end a clause with. It is empty where the records tell no modes apart."""
    return "" if modes == [ALL] else f" for {listing(modes)}"


def drawn_modes(fleet: Fleet) -> list[str]:
    """The commonest modes, as many as there are colours, in their own order."""
    failures = np.bincount(arrays_of(fleet).mode, minlength=len(fleet.modes))
    commonest = np.argsort(-failures, kind="stable")[: len(MODE_COLOURS)]
    return [fleet.modes[position] for position in sorted(commonest)]


def mode_colours(fleet: Fleet) -> dict[str, str]:
    names = [mode_name(mode) for mode in drawn_modes(fleet)]
    return dict(zip(names, MODE_COLOURS, strict=False))


def age_title(fleet: Fleet) -> str:
    quantity = "Age" if fleet.origin_known else "Time since the records began"
    return f"{quantity} ({fleet.time_unit})"


def age_plot(fleet: Fleet, y_title: str, colours: Mapping[str, str]) -> Plot:
    """A plot against age. Where "age" is only the time since one date, its axis shows the dates."""
    born = birth_days(fleet)
    if fleet.origin_known or born is None or np.ptp(born):
        return Plot(age_title(fleet), y_title, colours)
    calendar = Calendar(pd.Timestamp(born[0], unit="D"), pd.Timedelta(days=DAYS_IN[fleet.time_unit]))
    return Plot("Date", y_title, colours, calendar=calendar)


def with_age(fleet: Fleet) -> str:
    return "with age" if fleet.origin_known else "over time"


def rate_title(fleet: Fleet) -> str:
    return f"Failures per {one(fleet.time_unit)}, for one item"


def draw_mean_cumulative(plot: Plot, series: str, fleet: Fleet, mode: str | None, *, band: bool = True) -> None:
    data = arrays_of(fleet)
    failure_ages = thinned(np.unique(data.age[events_of_mode(fleet, mode)]), MOST_STEPS)
    table = mean_cumulative_function(fleet, np.r_[data.entry.min(), failure_ages, fleet.oldest_age], mode=mode)
    limits = [table["lower"], table["upper"]] if band else []
    plot.line(series, table["age"], table["mean"], *limits, steps=True)


def misfit_cautions(study: Study) -> list[Caution]:
    rejected = rejected_modes(study)
    if not rejected:
        return []
    text = (
        f"The curve in use does not follow the failures{for_modes(rejected)}: a test of fit rejects the form. "
        "See whether the answer holds under another form of curve."
    )
    return [Caution(text, "form_rejected", Severity.CHANGES_ANSWER)]


def decision_cautions(fitted: Fitted) -> list[Caution]:
    """All that a decision inherits from the model behind it."""
    return [*misfit_cautions(fitted.study), *fitted.cautions, *extrapolation_cautions(fitted.fit)]


def model_in_words(fitted: Fitted) -> str:
    fit = fitted.fit
    modes_of_form: dict[str, list[str]] = {}
    for mode, curve in fitted.model.modes.items():
        modes_of_form.setdefault(curve.title, []).append(mode)
    if len(modes_of_form) == 1:
        parts = list(modes_of_form)
    else:
        parts = [f"{title} for {listing(modes)}" for title, modes in modes_of_form.items()]
    if fit.covariates:
        parts.append(f"with {listing(covariate.name for covariate in fit.covariates)}")
    if fit.frailty:
        parts.append(f"with a frailty for each {fit.frailty}")
    method = "least squares" if fit.method == "lse" else "maximum likelihood"
    return f"Model: {', '.join(parts)}, by {method}."


def model_method(fitted: Fitted) -> list[str]:
    return [
        f"{model_in_words(fitted)} Each mode is a non-homogeneous Poisson process: a repair leaves the unit as "
        "old as it was. Only the ages within a unit's observation period count.",
        f"Intervals are 95%, from {fitted.bootstrap.method}.",
    ]


def model_formulas(fitted: Fitted) -> list[str]:
    return list(dict.fromkeys(curve.formula for curve in fitted.model.modes.values()))
