"""Which form of curve suits each mode."""

import numpy as np
import pandas as pd

from relcore.analysis.rate_changes import ages_seen
from relcore.core.words import listing, number, p_value
from relcore.nhpp.compare import FormComparison, Grounds
from relcore.nhpp.expected import cumulative_while_observed
from relcore.nhpp.forms import FORMS
from relcore.records.fleet import ALL
from relcore.sections.charts.base import GREY, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common import fleet_views as views
from relcore.sections.section import Chart, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import SIMULATIONS, chosen_forms, form_comparison
from relcore.study.study import Study

QUESTION = "Which form of curve fits best?"
OBSERVED = "observed"
MOST_MODES_UNFOLDED = 2  # Each mode takes five rows, so with more the table would fill the screen.


@analysis
def form_choice(study: Study) -> Section:
    comparison = form_comparison(study)
    modes = views.drawn_modes(study.fleet)
    arguments = f"late_entry={study.settings.late_entry!r}, simulations={SIMULATIONS}, rng={SEED}"
    return Section(
        question=QUESTION,
        verdict=_verdict(comparison.recommended),
        details=[_finding(mode, comparison.grounds(mode)) for mode in modes],
        charts=[_chart(comparison, mode) for mode in modes],
        cautions=views.misfit_cautions(study),
        tables=[_table(comparison.table, chosen_forms(study))],
        method=[
            "Every form is fitted by maximum likelihood. AIC rewards fit and charges for each parameter; a "
            "difference below 2 is no evidence. Among the forms that the Cramér-von Mises test does not reject at "
            "5%, the simplest within 2 of the best is recommended. A form that is not rejected is not thereby proven."
        ],
        formulas=[rf"\text{{{form.title}: }} {form.formula}" for form in FORMS.values()],
        code=f"{study.python('fleet')}\nprint(rc.compare_forms(fleet, {arguments}))",
    )


def _verdict(recommended: dict[str, str]) -> str:
    modes_of_form: dict[str, list[str]] = {}
    for mode, form in recommended.items():
        modes_of_form.setdefault(form, []).append(mode)
    parts = []
    for form, modes in modes_of_form.items():
        part = f"the {FORMS[form].title} form"
        if list(recommended) != [ALL]:
            part += f" for {listing(modes, views.MOST_NAMED)}"
        parts.append(part)
    return f"Recommended: {'; '.join(parts)}."


def _finding(mode: str, grounds: Grounds) -> str:
    return f"{views.mode_name(mode)}: {_about_aic(grounds)} {_about_test(grounds)}"


def _about_aic(grounds: Grounds) -> str:
    if grounds.form == grounds.lowest_aic_form:
        return "it has the lowest AIC."
    lowest = FORMS[grounds.lowest_aic_form].title
    if grounds.won_by_test:
        return f"the {lowest} form has a lower AIC, but the test of fit rejects it."
    gap = number(grounds.aic_above_best, 2)
    return f"it is the simplest that fits about as well as any (AIC {gap} above the {lowest} form)."


def _about_test(grounds: Grounds) -> str:
    if np.isnan(grounds.fit_p):
        return "There are too few failures to test its fit."
    if grounds.rejected:
        return f"The test of fit rejects every form, this one too ({p_value(grounds.fit_p)})."
    return f"The test of fit does not reject the {FORMS[grounds.form].title} form ({p_value(grounds.fit_p)})."


def _chart(comparison: FormComparison, mode: str) -> Chart:
    fleet = comparison.fleet
    curves = [curve for (of_mode, _), curve in comparison.curves.items() if of_mode == mode]
    # A form keeps its colour whichever others could be fitted.
    palette = level_colours(form.title for form in FORMS.values())
    colours = {OBSERVED: GREY} | {curve.title: palette[curve.title] for curve in curves}
    plot = Plot(views.age_title(fleet), "Mean failures of one item", colours)
    views.draw_mean_cumulative(plot, OBSERVED, fleet, mode=mode)
    ages = ages_seen(fleet)
    for curve in curves:
        plot.line(curve.title, ages, cumulative_while_observed(fleet, curve, ages))
    return plot.chart(f"{views.mode_name(mode)}: each form over the mean cumulative failures")


def _table(table: pd.DataFrame, in_use: dict[str, str]) -> Table:
    rows = [
        {
            "Mode": views.mode_name(mode),
            "Form": FORMS[form].title,
            "Log-likelihood": row["log_likelihood"],
            "AIC": row["aic"],
            "Above the best": round(row["aic_above_best"], 2),
            "Fit p": row["fit_p"],
            "Note": _note(row, is_in_use=in_use[mode] == form),
        }
        for (mode, form), row in table.iterrows()
    ]
    return Table(
        title="The forms compared",
        frame=pd.DataFrame(rows),
        caption="A lower AIC is better. A small p rejects the form.",
        folded=len(in_use) > MOST_MODES_UNFOLDED,
    )


def _note(row: pd.Series, *, is_in_use: bool) -> str:
    notes = []
    if row["recommended"]:
        notes.append("recommended")
    if is_in_use:
        notes.append("in use")
    if row["note"]:
        notes.append(row["note"])
    return ", ".join(notes)
