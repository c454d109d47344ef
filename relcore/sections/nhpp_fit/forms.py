"""Which form of curve suits each mode."""

import numpy as np
import pandas as pd

from relcore.analysis.rate_changes import ages_seen
from relcore.core.words import listing
from relcore.nhpp.compare import FormComparison, Grounds
from relcore.nhpp.expected import cumulative_while_observed
from relcore.nhpp.forms import FORMS
from relcore.sections.charts.base import GREY, level_colours
from relcore.sections.common import fleet_views as views
from relcore.sections.section import Chart, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import SIMULATIONS, chosen_forms, form_comparison
from relcore.study.study import Study

QUESTION = "Which form of curve fits best?"
OBSERVED = "observed"
MOST_FORMS_NAMED = 2  # With these limits the verdict keeps to two lines.
MOST_MODES_NAMED = 2
MOST_MODES_UNFOLDED = 2  # Each mode takes five rows, so with more the table would fill the screen.


@analysis
def form_choice(study: Study) -> Section:
    comparison = form_comparison(study)
    modes = views.drawn_modes(study.fleet)
    arguments = f"late_entry={study.settings.late_entry!r}, simulations={SIMULATIONS}, rng={SEED}"
    return Section(
        question=QUESTION,
        verdict=_verdict(comparison),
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


def _verdict(comparison: FormComparison) -> str:
    recommended = comparison.recommended
    modes_of_form: dict[str, list[str]] = {}
    for mode, form in recommended.items():
        if not comparison.grounds(mode).rejected:
            modes_of_form.setdefault(form, []).append(mode)
    if not modes_of_form:
        return "No form of curve follows these failures well, so take any answer from one as rough."
    if len(modes_of_form) > MOST_FORMS_NAMED:
        return "The modes need different forms of curve."
    parts = []
    for form, modes in modes_of_form.items():
        whose = "" if len(modes) == len(recommended) else f" for {listing(modes, MOST_MODES_NAMED)}"
        parts.append(f"the {FORMS[form].title} form{whose}")
    return f"Use {', and '.join(parts)}."


def _finding(mode: str, grounds: Grounds) -> str:
    lead = f"{views.mode_name(mode)}: the {FORMS[grounds.form].title} form"
    if grounds.rejected:
        return f"{lead} comes closest, but the test of fit rejects it and every other."
    if np.isnan(grounds.fit_p):
        return f"{lead} {_why(grounds)}. There are too few failures to test its fit."
    return f"{lead} {_why(grounds)}, and passes the test of fit."


def _why(grounds: Grounds) -> str:
    if grounds.form == grounds.lowest_aic_form:
        return "scores best"
    if grounds.won_by_test:
        return f"scores below the {FORMS[grounds.lowest_aic_form].title} form, which the failures contradict"
    return "is the simplest that does about as well as any"


def _chart(comparison: FormComparison, mode: str) -> Chart:
    fleet = comparison.fleet
    curves = [curve for (of_mode, _), curve in comparison.curves.items() if of_mode == mode]
    # A form keeps its colour whichever others could be fitted.
    palette = level_colours(form.title for form in FORMS.values())
    colours = {OBSERVED: GREY} | {curve.title: palette[curve.title] for curve in curves}
    plot = views.age_plot(fleet, "Failures so far, for one item", colours)
    views.draw_mean_cumulative(plot, OBSERVED, fleet, mode=mode)
    ages = ages_seen(fleet)
    for curve in curves:
        plot.line(curve.title, ages, cumulative_while_observed(fleet, curve, ages))
    return plot.chart(f"{views.mode_name(mode)}: each form against the failures seen")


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
        headings={"Above the best": "AIC above the best", "Fit p": "Test of fit p"},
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
