"""How each failure mode changes with age."""

import numpy as np
import pandas as pd

from relcore.core.arrays import firsts
from relcore.core.words import count, listing, number, span
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.forms import ConstantRate, PowerLaw
from relcore.records.fleet import ALL, arrays_of, events_of_mode
from relcore.records.units import one
from relcore.sections.common import fleet_views as views
from relcore.sections.section import Figure, Section, Table, analysis
from relcore.sections.trend_tests.trend import tested
from relcore.study.fitted import Fitted, age_model
from relcore.study.study import Study

QUESTION = "How does each failure mode change with age?"
RISES, FALLS, UNCLEAR, ASSUMED = "rises", "falls", "shows no clear change", "is taken as constant"


@analysis
def ageing(study: Study) -> Section:
    fitted = age_model(study)
    (everyone,) = levels = fitted.levels
    findings = {mode: _finding(fitted, mode) for mode in fitted.model.modes}
    courses = {mode: course for mode, (course, _) in findings.items()}
    lives = views.life_figures(fitted, everyone)
    rate, cumulative = views.mode_curves(fitted, levels)
    return Section(
        QUESTION,
        _verdict(courses, study.fleet.origin_known),
        [*(findings[mode][1] for mode in views.drawn_modes(study.fleet)), *_unconfirmed(study, courses)],
        [*_shapes(fitted)[: 4 - len(lives)], *lives],
        [rate, cumulative, views.observed_against_expected(fitted, levels), views.lifetime_chart(fitted, levels)],
        [*fitted.cautions, *views.reach_cautions(fitted, lives)],
        [parameter_table(fitted), _quality_table(fitted.fit), *_late_entry_table(fitted)],
        [
            *views.model_method(fitted),
            "Least squares fits the curve to the mean cumulative failures, as Erto and Lepore do. The mean time to "
            "first failure is the area under the chance of no failure of any mode.",
        ],
        [*views.model_formulas(fitted), r"\text{MTTF} = \int_0^\infty e^{-\sum_k \Lambda_k(t)}\,dt"],
        fitted.python,
    )


def parameter_table(fitted: Fitted, *, folded: bool = False) -> Table:
    fit, bootstrap = fitted.fit, fitted.bootstrap
    units = {"ages": fit.fleet.time_unit, "age": one(fit.fleet.time_unit)}
    rows = [
        {
            "Mode": views.mode_name(mode),
            "Parameter": name,
            "Estimate": estimate,
            "Lower": bootstrap.intervals.loc[(mode, name), "lower"],
            "Upper": bootstrap.intervals.loc[(mode, name), "upper"],
            "Standard error": bootstrap.standard_errors[mode, name],
            "Unit": fitted.model.modes[mode].parameters.get(name, "").format(**units),
        }
        for (mode, name), estimate in fit.estimates.items()
    ]
    return Table("Parameters", pd.DataFrame(rows), f"95% intervals from {bootstrap.method}.", folded=folded)


def quality_rows(fit: NHPPFit) -> pd.DataFrame:
    """For each mode: its failures, its form, and how well that fits."""
    table = pd.DataFrame(
        {
            "Failures": fit.fleet.events["mode"].value_counts(),
            "Form": {mode: curve.title for mode, curve in fit.model.modes.items()},
            "Log-likelihood": {mode: own.log_likelihood for mode, own in fit._modes.items()},
        }
    )
    return table.join(fit.r_squared.rename(columns=lambda kind: f"R², {kind}")) if fit.method == "lse" else table


def _quality_table(fit: NHPPFit) -> Table:
    rows = quality_rows(fit).rename(index=views.mode_name).rename_axis("Mode").reset_index()
    return Table("How well each curve fits", rows, digits=4, folded=fit.method == "mle")


def _finding(fitted: Fitted, mode: str) -> tuple[str, str]:
    """Which way the mode's rate goes between a young and an old age, and a sentence that says how far."""
    fleet, curve = fitted.fit.fleet, fitted.model.modes[mode]
    lead = f"{views.mode_name(mode)} ({count(events_of_mode(fleet, mode).sum(), 'failure')})"
    if isinstance(curve, ConstantRate):
        rate = span(*fitted.bootstrap.intervals.loc[(mode, "rate")])
        return ASSUMED, f"{lead}: {number(curve.rate)} per {one(fleet.time_unit)} ({rate}), at any age."
    young, old = views.young_and_old(fleet)
    with np.errstate(all="ignore"):
        ratio, lower, upper = fitted.estimate(
            lambda m: np.exp(np.diff(m.modes[mode].log_intensity(np.array([young, old]))))[..., 0]
        )
        if isinstance(curve, PowerLaw):  # the same interval as the shape's, so that the two cannot disagree
            lower, upper = (old / young) ** (fitted.bootstrap.intervals.loc[(mode, "shape")].to_numpy() - 1)
    sentence = (
        f"{lead}: at {old:,g} {fleet.time_unit} the rate is {number(ratio, 2)} times that at {young:,g} "
        f"(95%: {span(lower, upper)})."
    )
    rates = curve.log_intensity(ages := views.ages_seen(fleet))
    if 0 < rates.argmax() < len(ages) - 1:
        sentence += f" It peaks at about {number(ages[rates.argmax()], 2)}."
    return RISES if lower > 1 else FALLS if upper < 1 else UNCLEAR, sentence


def _verdict(findings: dict[str, str], origin_known: bool) -> str:
    sentences = []
    for finding in (RISES, FALLS, UNCLEAR, ASSUMED):
        if modes := [mode for mode, found in findings.items() if found == finding]:
            whose = "The failure rate" if modes == [ALL] else f"The rate of {listing(modes, 4)}"
            ending = "" if finding == ASSUMED else " with age" if origin_known else " over time"
            wear = f": {'they wear' if len(modes) > 1 else 'this is wear-'}{' ' * (len(modes) > 1)}out"
            sentences.append(f"{whose} {finding}{ending}{wear * (finding == RISES and origin_known)}.")
    return " ".join(sentences)


def _unconfirmed(study: Study, courses: dict[str, str]) -> list[str]:
    """Where this page and the trend tests seem to say different things."""
    trends = tested(study)["trend"]
    by_mode = trends.iloc[1:] if len(trends) > 1 else dict.fromkeys(courses, trends.iloc[0])
    words = {RISES: "speeding up", FALLS: "slowing down"}
    modes = [
        mode
        for mode, course in courses.items()
        if course in words and by_mode.get(mode, words[course]) != words[course]
    ]
    which = f" for {listing(modes)}" * (modes != [ALL])
    return [
        f"The trend tests do not confirm the change{which}. They assume no curve, compare a repaired unit only with "
        "itself, and allow for testing several modes. Take it as likely, not as shown."
    ] * bool(modes)


def _shapes(fitted: Fitted) -> list[Figure]:
    return [
        Figure(
            "Shape" if mode == ALL else f"Shape of {mode}",
            number(curve.shape),
            f"95%: {span(*fitted.bootstrap.intervals.loc[(mode, 'shape')], digits=3)}. Above 1 is a rising rate.",
            curve.shape,
            f"fit.estimates[{mode!r}, 'shape']",
        )
        for mode in views.drawn_modes(fitted.fit.fleet)
        if isinstance(curve := fitted.model.modes[mode], PowerLaw)
    ]


def _late_entry_table(fitted: Fitted) -> list[Table]:
    data = arrays_of(fitted.study.fleet)
    late = int((firsts(data.unit) & (data.entry > 0)).sum())
    if not late:
        return []
    columns = {}
    for option, heading in (("exact", "Only the ages watched"), ("published", "From age 0, as in the papers")):
        fit = fitted.varied(late_entry=option).fit
        columns[heading] = {f"{views.mode_name(mode)}: {name}": value for (mode, name), value in fit.estimates.items()}
        columns[heading][f"Mean time to first failure ({fit.fleet.time_unit})"] = fit.model.mttf()
    caption = (
        f"{count(late, 'unit')} had been in service before the records began. The papers count those years as free "
        "of failures, which inflates wear-out."
    )
    rows = pd.DataFrame(columns).rename_axis("Quantity").reset_index()
    return [Table("How far the papers' treatment of late entry moves the answer", rows, caption, folded=True)]
