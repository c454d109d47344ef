"""Survival and hazard, over what the lives show with no distribution assumed."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.words import rounded
from relcore.life.plot import LifePlot
from relcore.life.result import LifeFit
from relcore.records.scales import exact_time, rate_scale
from relcore.sections.charts.base import BLUE, GREY
from relcore.sections.charts.plot import Plot
from relcore.sections.common.estimates import interval_note
from relcore.sections.common.fleet_views import BEYOND, MOST_STEPS
from relcore.sections.common.life_views import age_title, life_cautions, life_method
from relcore.sections.life_data import figures
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.life_fit import FittedLife, life_model
from relcore.study.study import Study

QUESTION = "How many survive to each age, and how does the risk change?"
METHOD = (
    "The steps are the estimate of Kaplan and Meier, or for inspections that of Turnbull. Each bar of hazard is the "
    "failures within a band of age, over the time that units spent in it."
)
FITTED = "Fitted"
SEEN = "The lives themselves"
COLOURS = {FITTED: BLUE, SEEN: GREY}

CURVE_POINTS = 50
END_PAST_OLDEST = 1.1
TOP_ABOVE_BARS = 2.5
"""A fitted hazard can soar at either end, which would flatten the bars."""


def age_of_interest(fitted: FittedLife) -> float:
    """The user's, or else a round age half way through those seen."""
    return fitted.settings.age or rounded(fitted.fit.fleet.oldest_age / 2)


@analysis
def curves(study: Study) -> Section:
    fitted = life_model(study)
    fit = fitted.fit
    age = age_of_interest(fitted)
    reliability = figures.reliability(fit, age)
    ages = np.linspace(0, END_PAST_OLDEST * max(fit.fleet.oldest_age, age), CURVE_POINTS + 1)[1:]
    key_figures = [reliability]
    charts = [_survival_chart(fit, fitted.plot, ages, age=age)]
    tables = []
    if fit.has_estimate:
        key_figures.append(_hazard_figure(fit, age))
        charts.append(_hazard_chart(fit, fitted.plot, ages))
        tables.append(_table(fit, ages[4::5]))
    return Section(
        question=QUESTION,
        verdict=_verdict(fit, reliability, age),
        details=["Where the steps leave the band, the distribution misses what the lives show."] if tables else [],
        figures=key_figures,
        charts=charts,
        cautions=life_cautions(fitted),
        tables=tables,
        method=[*life_method(fitted), METHOD],
        code=f"{fitted.fit_python}\nprint(rc.life_plot(fit).survival)",
    )


def _verdict(fit: LifeFit, reliability: Figure, age: float) -> str:
    share = reliability.text if reliability.text[0].isalpha() or not fit.has_estimate else f"about {reliability.text}"
    verdict = f"Of new units, {share} reach {exact_time(age, fit.lives.time_unit)}."
    return f"{verdict} That age is {BEYOND}." if figures.is_beyond(age, fit.fleet) else verdict


def _hazard_figure(fit: LifeFit, age: float) -> Figure:
    hazard = fit.hazard(age)
    lower, upper = fit.hazard_interval(age)
    scale = rate_scale(hazard, fit.lives.time_unit)
    return Figure(
        label="Hazard",
        caption="Hazard at that age",
        text=scale.text(hazard, (lower, upper)),
        note=interval_note(lower, upper, scale),
        value=hazard,
        expression=f"fit.hazard({age!r})",
    )


def _survival_chart(fit: LifeFit, seen: LifePlot, ages: Array, *, age: float) -> Chart:
    plot = Plot(age_title(fit.lives), "Share surviving (reliability)", COLOURS, share=True)
    oldest = fit.fleet.oldest_age
    plot.shade(oldest, ages[-1], "")
    steps = seen.survival
    steps = steps.iloc[np.linspace(0, len(steps) - 1, min(len(steps), MOST_STEPS)).round().astype(int)]
    survival = np.append(1, steps["survival"])
    plot.line(SEEN, [0, *steps["age"], oldest], np.append(survival, survival[-1]), steps=True)
    caption = f"The steps are the {'Turnbull' if fit.lives.intervals else 'Kaplan-Meier'} estimate."
    if fit.has_estimate:
        ages = np.append(0, ages)
        plot.line(FITTED, ages, fit.reliability(ages), *fit.reliability_interval(ages))
        plot.mark(FITTED, x=age, y=fit.reliability(age), text="")
        caption += " The band is the fit's 95% interval."
    return plot.chart("Survival by age", caption)


def _hazard_chart(fit: LifeFit, seen: LifePlot, ages: Array) -> Chart:
    bands = seen.hazard.dropna(subset="hazard")
    scale = rate_scale(bands["hazard"].mean(), fit.lives.time_unit)
    hazard = scale.factor * fit.hazard(ages)
    bars = scale.factor * bands["hazard"]
    top = min(TOP_ABOVE_BARS * bars.max(), END_PAST_OLDEST * max(bars.max(), np.nanmax(hazard)))
    plot = Plot(age_title(fit.lives), f"Failures {scale.name}, for one unit", COLOURS, top=top)
    plot.bars(SEEN, bands["start"], bands["end"], bars)
    plot.line(FITTED, ages, hazard, *(scale.factor * bound for bound in fit.hazard_interval(ages)))
    return plot.chart("Hazard by age", "A hazard that rises is wear-out. The band is the fit's 95% interval.")


def _table(fit: LifeFit, ages: Array) -> Table:
    ages = np.unique([rounded(age, 2) for age in ages])
    lower, upper = fit.reliability_interval(ages)
    frame = pd.DataFrame(
        {"Age": ages, "Reliability (%)": 100 * fit.reliability(ages), "Lower": 100 * lower, "Upper": 100 * upper}
    )
    return Table(title="Reliability by age", frame=frame, folded=True, headings={"Age": age_title(fit.lives)})
