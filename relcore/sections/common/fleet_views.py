"""What the Sections about a fleet share: its colours, its axes, and its usual charts and figures."""

from collections.abc import Sequence
from functools import partial
from operator import methodcaller

import numpy as np

from relcore.core.arrays import Array
from relcore.core.words import listing, number, span
from relcore.nhpp.expected import observed_and_expected
from relcore.nhpp.forms import Form
from relcore.nhpp.forms.s_shaped import SCurve
from relcore.records.fleet import ALL, Fleet, arrays_of, events_of_mode
from relcore.records.systems import pooled_system
from relcore.records.units import one
from relcore.sections.charts.base import BLUE, GREY, MODE_COLOURS, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart, Figure
from relcore.study.conditions import Level
from relcore.study.fitted import Fitted, rejected_modes
from relcore.study.study import Study
from relcore.trend.curves import mean_cumulative_function, thinned

POINTS = 80
BEYOND = "beyond the ages seen"


def mode_name(mode: str) -> str:
    return "All failures" if mode == ALL else mode


def drawn_modes(fleet: Fleet) -> list[str]:
    """The commonest modes, as many as there are colours, in their own order."""
    failures = np.bincount(arrays_of(fleet).mode, minlength=len(fleet.modes))
    return [fleet.modes[i] for i in np.sort(np.argsort(-failures, kind="stable")[: len(MODE_COLOURS)])]


def mode_colours(fleet: Fleet) -> dict[str, str]:
    return dict(zip(map(mode_name, drawn_modes(fleet)), MODE_COLOURS, strict=False))


def age_title(fleet: Fleet) -> str:
    return f"{'Age' if fleet.origin_known else 'Time since the records began'} ({fleet.time_unit})"


def rate_title(fleet: Fleet) -> str:
    return f"Failures per {one(fleet.time_unit)}, for one item"


def ages_seen(fleet: Fleet) -> Array:
    return np.linspace(arrays_of(fleet).entry.min(), fleet.oldest_age, POINTS + 1)[1:]


def young_and_old(fleet: Fleet) -> Array:
    """Two round ages, a quarter and three quarters of the way through those seen."""
    ages = np.quantile(ages_seen(fleet), [0.25, 0.75])
    return ages.round(-int(np.floor(np.log10(np.ptp(ages) / 2))))


def counted(fleet: Fleet, curve: Form, ages: Array) -> Array:
    """A mean function over just the ages that were watched, which is all that the data's own curve can count."""
    watch = pooled_system(fleet, events_of_mode(fleet, None))
    opens = watch.entry != np.roll(watch.exit, 1)
    start, stop = watch.entry[opens], watch.exit[np.roll(opens, -1)]
    return (curve.cumulative(ages[:, None].clip(start, stop)) - curve.cumulative(start)).sum(axis=1)


def draw_mean_cumulative(plot: Plot, series: str, fleet: Fleet, mode: str | None, *, band: bool = True) -> None:
    failed_at = thinned(np.unique(arrays_of(fleet).age[events_of_mode(fleet, mode)]), 150)
    table = mean_cumulative_function(fleet, np.r_[arrays_of(fleet).entry.min(), failed_at, fleet.oldest_age], mode=mode)
    plot.line(series, table["age"], table["mean"], *([table["lower"], table["upper"]] if band else []), steps=True)


def mode_curves(fitted: Fitted, levels: Sequence[Level]) -> list[Chart]:
    """Intensity and cumulative intensity: a colour for each mode, and dashes for each level."""
    fleet, charts = fitted.study.fleet, []
    ages, modes = ages_seen(fleet), [mode for mode in drawn_modes(fleet) if mode in fitted.model.modes]
    banded = len(modes) * len(levels) <= 4
    for method, title, y_title in (
        ("intensity", "Failure rate by age (intensity)", rate_title(fleet)),
        ("expected_failures", "Failures so far (cumulative intensity)", "Expected failures of one item"),
    ):
        plot = Plot(age_title(fleet), y_title, mode_colours(fleet))
        for mode in modes:
            for level in levels:
                curve = methodcaller(method, ages, level.at, mode=mode)
                values = fitted.estimate(curve) if banded else [curve(fitted.model)]
                plot.line(mode_name(mode), ages, *values, style=level.label)
        charts.append(plot.chart(title, "Bands are 95% intervals." * banded))
    return charts


def observed_against_expected(fitted: Fitted, levels: Sequence[Level]) -> Chart:
    shown = [level for level in levels if level.where] or [Level("All units", {})]
    colours = level_colours(level.label for level in shown) if len(shown) > 1 else {shown[0].label: BLUE}
    plot = Plot(age_title(fitted.fit.fleet), "Failures, summed over all units", colours)
    for level in shown:
        table = observed_and_expected(fitted.fit, fitted.bootstrap, where=level.where)
        plot.line(level.label, table["age"], table["expected"], table["lower"], table["upper"])
        plot.dots(level.label, table["age"], table["observed"])
    caption = "Dots are the failures seen, and the line is what the model expects, with its 95% band."
    return plot.chart("Observed against expected failures", caption)


def lifetime_chart(fitted: Fitted, levels: Sequence[Level]) -> Chart:
    fleet, model = fitted.fit.fleet, fitted.model
    kinds = {"First failure of any mode": "reliability"}
    if 0 < len(tuple(model.replacing_modes)) < len(model.modes):
        kinds["Failure that replaces the unit"] = "survival"
    median = (model.median_life if len(kinds) > 1 else model.median_time_to_failure)(levels[0].at)
    ages = np.linspace(0, min(3 * median, 1.5 * fleet.oldest_age), POINTS)
    several = len(levels) > 1
    colours = (
        level_colours(level.label for level in levels) if several else dict(zip(kinds, (GREY, BLUE), strict=False))
    )
    plot = Plot(age_title(fleet), "Share of new units", colours, share=True)
    plot.shade(fleet.oldest_age, ages[-1], BEYOND)
    for level in levels:
        for kind, method in kinds.items():
            alive, lower, upper = fitted.estimate(methodcaller(method, ages, level.at))
            draw = partial(plot.line, level.label, style=kind) if several else partial(plot.line, kind)
            draw(ages, 1 - alive, 1 - upper, 1 - lower)
    return plot.chart("Lifetime distribution", "The share of new units that has had such a failure by each age.")


def life_figures(fitted: Fitted, level: Level) -> list[Figure]:
    """The mean time to first failure and the mean life; or the median, where a mean is infinite."""
    lives = [("time to first failure", "mttf", "median_time_to_failure")]
    if fitted.model.replacing_modes:
        lives.append(("life to replacement", "mean_life", "median_life"))
    figures, unit = [], fitted.model.time_unit
    for name, mean, median in lives:
        finite = np.isfinite(getattr(fitted.model, mean)(level.at))
        method = mean if finite else median
        value, lower, upper = fitted.estimate(methodcaller(method, level.at))
        note = f"95%: {span(lower, upper)}" + ("" if finite else ". The mean is infinite.")
        label, text = f"{'Mean' if finite else 'Median'} {name}", f"{number(value)} {unit}"
        figures.append(
            Figure(label, text if value < np.inf else "never", note, value, f"fit.model.{method}({level.at})")
        )
    return figures


def reach_cautions(fitted: Fitted, lives: Sequence[Figure] = ()) -> list[str]:
    """Where an answer rests on ages that nobody saw."""
    fleet, cautions = fitted.fit.fleet, []
    if far := [life.label.lower() for life in lives if life.value > 0.75 * fleet.oldest_age]:
        cautions.append(
            f"The curve is carried past the oldest age seen ({number(fleet.oldest_age)} {fleet.time_unit}) to give "
            f"the {listing(dict.fromkeys(far))}. Nothing in the data shows that it goes on as it began."
        )
    if any(isinstance(curve, SCurve) for curve in fitted.model.modes.values()):
        cautions.append("An S-shaped curve levels off, so past the ages seen it expects failures to die out.")
    if not fleet.origin_known:
        cautions.append(
            "No installation date is known, so age here is time since the records began. A change with it is a "
            "change over the calendar, and need not be wear."
        )
    return cautions


def misfit_cautions(study: Study) -> list[str]:
    rejected = rejected_modes(study)
    where = f" for {listing(rejected)}" * (rejected != [ALL])
    return [
        f"A test of fit rejects the form of curve in use{where}, so answers from it may mislead. See whether they "
        "hold under another form, chosen on “Failures by age”."
    ] * bool(rejected)


def decision_cautions(fitted: Fitted) -> list[str]:
    return [*misfit_cautions(fitted.study), *fitted.cautions, *reach_cautions(fitted)]


def model_in_words(fitted: Fitted) -> str:
    fit = fitted.fit
    forms: dict[str, list[str]] = {}
    for mode, curve in fitted.model.modes.items():
        forms.setdefault(curve.title, []).append(mode)
    parts = [title if len(forms) == 1 else f"{title} for {listing(modes)}" for title, modes in forms.items()]
    parts += [f"with {listing(c.name for c in fit.covariates)}"] if fit.covariates else []
    parts += [f"with a frailty for each {fit.frailty}"] if fit.frailty else []
    return f"Model: {', '.join(parts)}, by {'least squares' if fit.method == 'lse' else 'maximum likelihood'}."


def model_method(fitted: Fitted) -> list[str]:
    return [
        f"{model_in_words(fitted)} Each mode is a non-homogeneous Poisson process: a repair leaves the unit as "
        "old as it was. Only the ages at which a unit was watched count.",
        f"Intervals are 95%, from {fitted.bootstrap.method}.",
    ]


def model_formulas(fitted: Fitted) -> list[str]:
    return list(dict.fromkeys(curve.formula for curve in fitted.model.modes.values()))
