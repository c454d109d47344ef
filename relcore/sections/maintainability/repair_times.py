"""How long repairs take."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.words import count, listing, number, percent, span
from relcore.maintainability.distributions import kaplan_meier
from relcore.maintainability.model import At
from relcore.sections.charts.base import BLUE, GREY, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.repair_fit import RepairFit, repair_fit
from relcore.study.study import Study

QUESTION = "How long do repairs take, and why?"
FORMULAS = [
    r"S_0(t) = \sum_k \gamma_k\, e^{-(t/\eta_k)^{\beta_k}} \qquad H(t \mid z) = -\ln S_0(t)\; e^{p \cdot z}",
    r"M(t \mid z) = 1 - (1 + \theta H)^{-1/\theta}",
]
FEW_REPAIRS = 150  # See the calibration in docs/validation.md.
FRAILTY_WORDS = {"individual": "a frailty for each repair", "shared": "a frailty for each asset"}


@analysis
def repair_times(study: Study) -> Section:
    fitted = repair_fit(study)
    fit, figures = fitted.fit, time_figures(fitted, fitted.fit.mix, "fit.mix")
    median, ninety, chance, mean = figures
    whole, cautions = fit.repairs.per_repair, list(fit.cautions)
    if fit._problem.sample.events < FEW_REPAIRS:
        cautions.append(
            f"With under {FEW_REPAIRS} finished repairs the intervals are rough. A second kind of repair can go "
            "unseen, and in simulation some then held the truth only 8 or 9 times in 10."
        )
    if ninety.value > fitted.longest:
        cautions.append("Too few long repairs have finished to show the 90% time: it lies beyond any repair seen.")
    if len(whole) < len(fit.repairs.table):
        cautions.append("These figures take each repair's conditions to stay as they began.")
    step = (
        f"Times are taken as rounded to {fit.resolution:.3g} {fitted.unit}."
        if fit.resolution
        else "Times are taken as exact."
    )
    return Section(
        QUESTION,
        f"A typical repair takes {time_in_words(fitted, median.value, 2)}, and 90% are done within "
        f"{time_in_words(fitted, ninety.value, 2)}.",
        [
            f"{chance.text} of repairs meet a deadline of {fitted.deadline:,g} {fitted.unit}.",
            _processes_in_words(fitted),
            *["The data cannot rule out a tail so long that there is no mean: plan by the 90% time."]
            * mean.label.startswith("Mean, "),
            f"From {count(len(whole), 'repair')}, {whole['censored'].sum():,} of them still open. {step}",
            f"The plain average of the times on record is {time_in_words(fitted, whole['duration'].mean())}.",
        ],
        figures,
        [_curve(fitted, median.value, ninety.value), _density(fitted)],
        cautions,
        [_parameters(fitted)],
        method(fitted),
        FORMULAS,
        fitted.python,
    )


def time_in_words(fitted: RepairFit, time: float, digits: int = 3) -> str:
    return f"{number(time, digits)} {fitted.unit}"


def time_figures(fitted: RepairFit, at: At, code: str) -> list[Figure]:
    """The median, the 90% time, the chance of meeting the deadline, and the mean or else a restricted one."""
    fit, deadline, longest = fitted.fit, fitted.deadline, fitted.longest

    def figure(label: str, name: str, *arguments: float, **options: float) -> Figure:
        def quantity(model: object) -> float:
            return getattr(model, name)(*arguments, at, **options)

        value, share = quantity(fit.model), name == "probability"
        lower, upper = (
            fit.quantile_interval(arguments[0], at) if name == "quantile" else fit.interval(quantity, share=share)
        )
        text = percent(value) if share else time_in_words(fitted, value)
        note = f"95%: {percent(lower)} to {percent(upper)}" if share else f"95%: {span(lower, upper)}"
        given = [*map(repr, arguments), code, *(f"{key}={each!r}" for key, each in options.items())]
        return Figure(label, text, note, value, f"model.{name}({', '.join(given)})")

    return [
        figure("Typical repair (median)", "quantile", 0.5),
        figure("90% are done within", "quantile", 0.9),
        figure(f"Done within {deadline:,g} {fitted.unit}", "probability", deadline),
        figure("Mean repair (MTTR)", "mttr")
        if fitted.has_mean
        else figure(f"Mean, counting up to {time_in_words(fitted, longest)}", "mttr", within=longest),
    ]


def drawn_times(fitted: RepairFit, points: int = 90) -> Array:
    durations = fitted.fit.repairs.per_repair["duration"]
    positive = durations[durations > 0]
    return np.geomspace(positive.quantile(0.002) / 1.5, max(positive.max() * 1.2, fitted.deadline), points)


def time_title(fitted: RepairFit) -> str:
    return f"Time since the repair began ({fitted.unit})"


def method(fitted: RepairFit) -> list[str]:
    fit = fitted.fit
    parts = [count(fit.components, "Weibull process", "Weibull processes")]
    parts += [f"effects of {listing(c.name for c in fit._problem.columns)}"] * bool(fit._problem.columns)
    parts += [f"a baseline for each {fit.model.strata}"] * bool(fit.model.strata)
    parts += [FRAILTY_WORDS[fit.frailty]] if fit.frailty else []
    return [
        f"Model: {listing(parts)}, after Zaki and others. It is fitted by maximum likelihood from many starts. A "
        "repair still open counts as lasting at least that long, and a rounded time as lying within its step.",
        "Intervals are 95%, by the delta method, and take the number of processes as known. The mean is infinite once "
        "the frailty variance reaches the smallest shape, and is shown only where the data rule that out.",
    ]


def _processes_in_words(fitted: RepairFit) -> str:
    fit = fitted.fit
    found = count(fit.components, "kind of repair", "kinds of repair")
    if not fit.model.strata and fit.components > 1:
        members = fit.membership()
        typical = members.groupby("process")["duration"].median()
        shares = members["process"].value_counts(normalize=True)
        found += (
            " ("
            + listing(f"{percent(shares[k])} near {number(time, 2)}" for k, time in typical.items())
            + f" {fitted.unit})"
        )
    if fitted.options.get("components"):
        return f"The model has {found}" + (", as you chose." if fitted.options["components"] == fit.components else ".")
    support = fit.selection["support"].sort_values(ascending=False)
    if len(support) == 1:
        return f"These repairs can show no more than {found}."
    if support.iloc[0] >= 0.95:
        return f"The best model has {found}, and that choice is clear."
    return f"The best model has {found}. That is {percent(support.iloc[0])} sure: {support.index[1]} may do as well."


def _curve(fitted: RepairFit, median: float, ninety: float) -> Chart:
    fit, times = fitted.fit, drawn_times(fitted)
    seen = fitted.remember("seen", lambda: kaplan_meier(fit.repairs))
    seen = seen.assign(time=(seen["time"] + fit.resolution / 2).clip(times[0])).iloc[:: 1 + len(seen) // 300]
    plot = Plot(time_title(fitted), "Repairs done", {"Fitted": BLUE, "Seen": GREY}, share=True, log_x=True)
    plot.line("Seen", seen["time"], seen["done"], steps=True)
    band = fit.interval(lambda model: model.probability(times, fit.mix), share=True)
    plot.line("Fitted", times, fit.probability(times, fit.mix), *band)
    for share, time in ((0.5, median), (0.9, ninety)):
        if times[0] < time < times[-1]:
            plot.mark("Fitted", time, share, time_in_words(fitted, time, 2))
    return plot.chart("The share of repairs done by each time", "“Seen” is the Kaplan-Meier curve. The band is 95%.")


def _density(fitted: RepairFit) -> Chart:
    fit, times = fitted.fit, drawn_times(fitted, 200)
    parts = fit.model._densities(fit.model._cases(fit.mix), times) * times * np.log(2)
    names = [f"Process {k + 1}" for k in range(len(parts))] * (len(parts) > 1)
    colours = {"Fitted": BLUE, "Seen": GREY} | level_colours(names)
    seen = fitted.remember("seen", lambda: kaplan_meier(fit.repairs))
    edges = np.geomspace(times[0], times[-1], int(np.clip(2 * len(fit.repairs.per_repair) ** 0.42, 8, 45)))
    if step := fit.resolution:  # A bar must hold whole recording steps.
        edges = np.unique(step * (np.floor(edges / step) + 0.5))
    heights = np.diff(np.r_[0, seen["done"]][np.searchsorted(seen["time"], edges)]) / np.diff(np.log2(edges))
    top = 1.1 * max(heights.max(initial=0), parts.sum(axis=0).max())
    plot = Plot(f"Duration ({fitted.unit})", "Repairs per doubling of time", colours, top=top, share=True, log_x=True)
    plot.bars("Seen", edges[:-1], edges[1:], heights)
    for name, part in zip(names, parts, strict=False):
        plot.area(name, times, part)
    plot.line("Fitted", times, parts.sum(axis=0))
    return plot.chart("Where the repair times lie", "Each shaded hump is one process: a kind of repair." * bool(names))


def _parameters(fitted: RepairFit) -> Table:
    fit = fitted.fit
    table = pd.concat([fit.estimates, fitted.remember("intervals", fit.intervals)], axis=1).rename(
        columns=str.capitalize
    )
    table = table[~table.index.str.startswith("weight_1")] if fit.components == 1 else table
    table["Unit"] = np.where(table.index.str.match(r"scale_\d|threshold$"), fitted.unit, "")
    caption = "Scales are those at the reference levels, with numbers at 0. A positive effect means faster repair."
    return Table("Parameters, with 95% intervals", table.rename_axis("Parameter").reset_index(), caption, 4, True)
