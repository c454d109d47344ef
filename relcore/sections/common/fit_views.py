"""The charts, figures and tables that show a fitted failure model."""

from collections.abc import Sequence
from operator import methodcaller

import numpy as np
import pandas as pd

from relcore.analysis.rate_changes import CURVE_POINTS, ages_seen
from relcore.nhpp.expected import observed_and_expected
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.forms import FORMS
from relcore.nhpp.lives import LifeEstimate, typical_lives
from relcore.records.covariates import Conditions
from relcore.records.fleet import Fleet
from relcore.records.scales import time_scale
from relcore.records.units import one
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common.estimates import interval_note
from relcore.sections.common.fleet_views import (
    BEYOND,
    MOST_BANDS,
    age_plot,
    age_title,
    drawn_modes,
    mode_colours,
    mode_name,
    rate_title,
)
from relcore.sections.section import Chart, Figure, Table
from relcore.study.conditions import Level, all_units
from relcore.study.fitted import Fitted

MEDIANS_DRAWN = 3  # By three times the median life, nearly all of a lifetime distribution has been shown.
FARTHEST_DRAWN = 1.5  # Times the oldest age seen. Farther out, a curve is no more than its formula.


def model_charts(fitted: Fitted, levels: Sequence[Level]) -> list[Chart]:
    """The intensity, the cumulative intensity, the check against the data and the lifetime distribution."""
    along = "by age" if fitted.study.fleet.origin_known else "over time"
    return [
        _mode_curves(
            fitted,
            levels,
            method="intensity",
            title=f"Failure rate {along} (intensity)",
            y_title=rate_title(fitted.study.fleet),
        ),
        _mode_curves(
            fitted,
            levels,
            method="expected_failures",
            title="Failures so far (cumulative intensity)",
            y_title="Expected failures of one item",
        ),
        _observed_against_expected(fitted, levels),
        _lifetime_chart(fitted, levels),
    ]


def lives_at(fitted: Fitted, at: Conditions) -> list[LifeEstimate]:
    return typical_lives(fitted.model, fitted.draws, at)


def life_figure(life: LifeEstimate, at: Conditions, time_unit: str) -> Figure:
    scale = time_scale(life.value, time_unit)
    note = interval_note(life.lower, life.upper, scale)
    if not life.is_mean:
        note += ". The curve gives no mean."
    return Figure(
        label=life.name.capitalize(),
        text=scale.text(life.value, (life.lower, life.upper)) if life.value < np.inf else "never",
        note=note,
        value=life.value,
        expression=f"fit.model.{life.method}({at})",
    )


def telling_lives(lives: Sequence[LifeEstimate], fleet: Fleet) -> list[str]:
    """The labels of the life figures that deserve a headline.

    A life needs a known beginning, and must lie within the ages seen. Where every failure replaces the unit, the two
    lives are one.
    """
    if not fleet.origin_known:
        return []
    if set(fleet.modes) <= set(fleet.replacing_modes):
        lives = lives[:1]
    return [life.name.capitalize() for life in lives if life.value <= fleet.oldest_age]


def parameter_table(fitted: Fitted, *, folded: bool = False) -> Table:
    bootstrap = fitted.bootstrap
    time_unit = fitted.fit.fleet.time_unit
    rows = []
    for (mode, name), estimate in fitted.fit.estimates.items():
        lower, upper = bootstrap.intervals.loc[(mode, name)]
        unit = fitted.model.modes[mode].parameters.get(name, "")
        rows.append(
            {
                "Mode": mode_name(mode),
                "Parameter": name,
                "Estimate": estimate,
                "Lower": lower,
                "Upper": upper,
                "Standard error": bootstrap.standard_errors[mode, name],
                "Unit": unit.format(ages=time_unit, age=one(time_unit)),
            }
        )
    return Table(
        title="Parameters", frame=pd.DataFrame(rows), caption=f"95% intervals from {bootstrap.method}.", folded=folded
    )


def quality_rows(fit: NHPPFit) -> pd.DataFrame:
    """For each mode: its failures, its form, and how well that fits."""
    modes = fit.by_mode
    rows = pd.DataFrame(
        {
            "Failures": modes["failures"],
            "Form": modes["form"].map(lambda name: FORMS[name].title),
            "Log-likelihood": modes["log_likelihood"],
        }
    )
    if fit.method == "lse":
        return rows.join(fit.r_squared.add_prefix("R², "))
    return rows


def _mode_curves(fitted: Fitted, levels: Sequence[Level], *, method: str, title: str, y_title: str) -> Chart:
    """A method of the model over the ages seen, with a colour for each mode and dashes for each level."""
    fleet = fitted.study.fleet
    ages = ages_seen(fleet)
    modes = [mode for mode in drawn_modes(fleet) if mode in fitted.model.modes]
    with_bands = len(modes) * len(levels) <= MOST_BANDS
    plot = age_plot(fleet, y_title, mode_colours(fleet))
    for mode in modes:
        for level in levels:
            curve = methodcaller(method, ages, level.at, mode=mode)
            if with_bands:
                plot.line(mode_name(mode), ages, *fitted.estimate(curve), style=level.title)
            else:
                plot.line(mode_name(mode), ages, curve(fitted.model), style=level.title)
    return plot.chart(title, "Bands are 95% intervals." if with_bands else "")


def _observed_against_expected(fitted: Fitted, levels: Sequence[Level]) -> Chart:
    shown = [level for level in levels if level.where] or [all_units()]
    colours = level_colours(level.title for level in shown) if len(shown) > 1 else {shown[0].title: BLUE}
    plot = age_plot(fitted.fit.fleet, "Failures, summed over all units", colours)
    for level in shown:
        table = observed_and_expected(fitted.fit, fitted.bootstrap, where=level.where)
        band = (table["lower"], table["upper"])
        plot.line(level.title, table["age"], table["expected"], *band)
        plot.dots(level.title, table["age"], table["observed"])
    caption = "Dots are the failures seen, and the line is what the model expects, with its 95% band."
    return plot.chart("Observed against expected failures", caption)


def _lifetime_chart(fitted: Fitted, levels: Sequence[Level]) -> Chart:
    fleet = fitted.fit.fleet
    model = fitted.model
    methods = {"First failure of any mode": "reliability"}
    only_some_modes_replace = 0 < len(tuple(model.replacing_modes)) < len(model.modes)
    if only_some_modes_replace:
        methods["Failure that replaces the unit"] = "survival"
        median = model.median_life(levels[0].at)
    else:
        median = model.median_time_to_failure(levels[0].at)
    last_age = min(MEDIANS_DRAWN * median, FARTHEST_DRAWN * fleet.oldest_age)
    ages = np.linspace(0, last_age, CURVE_POINTS)

    # Colours tell the levels apart if there are several, and otherwise the kinds of failure.
    colour_by_level = len(levels) > 1
    if colour_by_level:
        colours = level_colours(level.title for level in levels)
    else:
        colours = dict(zip(methods, (GREY, BLUE), strict=False))
    plot = Plot(age_title(fleet), "Share of new units", colours, share=True)
    plot.shade(fleet.oldest_age, last_age, BEYOND)
    for level in levels:
        for kind, method in methods.items():
            surviving = fitted.estimate(methodcaller(method, ages, level.at))
            failed = (1 - surviving.value, 1 - surviving.upper, 1 - surviving.lower)
            if colour_by_level:
                plot.line(level.title, ages, *failed, style=kind)
            else:
                plot.line(kind, ages, *failed)
    return plot.chart("Lifetime distribution", "The share of new units that has had such a failure by each age.")
