"""Which form of curve suits each mode."""

import numpy as np
import pandas as pd

from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import listing, number, p_value
from relcore.nhpp.forms import FORMS
from relcore.records.fleet import ALL
from relcore.sections.charts.base import GREY, level_colours
from relcore.sections.charts.plot import Plot
from relcore.sections.common import fleet_views as views
from relcore.sections.section import Chart, Section, Table, analysis
from relcore.study.cache import SEED
from relcore.study.fitted import SIMULATIONS, chosen_forms, form_comparison, recommended_forms
from relcore.study.study import Study

QUESTION = "Which form of curve fits best?"
OBSERVED = "observed"


@analysis
def form_choice(study: Study) -> Section:
    table, _ = form_comparison(study)
    best, used, modes = recommended_forms(study), chosen_forms(study), views.drawn_modes(study.fleet)
    advice = [
        f"the {FORMS[form].title} form"
        + f" for {listing((m for m in best if best[m] == form), 4)}" * (list(best) != [ALL])
        for form in dict.fromkeys(best.values())
    ]
    return Section(
        QUESTION,
        f"Recommended: {'; '.join(advice)}.",
        [f"{views.mode_name(mode)}: {_reason(table.loc[mode], best[mode])}" for mode in modes],
        charts=[_curves(study, mode) for mode in modes],
        cautions=views.misfit_cautions(study),
        tables=[_table(table, used)],
        method=[
            "Every form is fitted by maximum likelihood. AIC rewards fit and charges for each parameter; a "
            "difference below 2 is no evidence. Among the forms that the Cramér-von Mises test does not reject at "
            "5%, the simplest within 2 of the best is recommended. A form that is not rejected is not thereby proven."
        ],
        formulas=[rf"\text{{{form.title}: }} {form.formula}" for form in FORMS.values()],
        code=f"{study.python('fleet')}\n"
        f"print(rc.compare_forms(fleet, late_entry={study.settings.late_entry!r}, "
        f"simulations={SIMULATIONS}, rng={SEED}))",
    )


def _reason(forms: pd.DataFrame, best: str) -> str:
    own, lowest = forms.loc[best], forms["aic"].idxmin()
    if best == lowest:
        reason = "it has the lowest AIC."
    elif forms.loc[lowest, "fit_p"] < SIGNIFICANCE <= own["fit_p"]:
        reason = f"the {FORMS[lowest].title} form has a lower AIC, but the test of fit rejects it."
    else:
        gap = number(own["aic_above_best"], 2)
        reason = f"it is the simplest that fits about as well as any (AIC {gap} above the {FORMS[lowest].title} form)."
    if np.isnan(own["fit_p"]):
        return f"{reason} There are too few failures to test its fit."
    test = (
        "rejects every form, this one too"
        if own["fit_p"] < SIGNIFICANCE
        else f"does not reject the {FORMS[best].title} form"
    )
    return f"{reason} The test of fit {test} ({p_value(own['fit_p'])})."


def _curves(study: Study, mode: str) -> Chart:
    _, fits = form_comparison(study)
    fleet = fits[mode, "constant"].problem.fleet
    curves = {form.title: fits[mode, name].curve for name, form in FORMS.items() if (mode, name) in fits}
    colours = {title: hue for title, hue in level_colours(f.title for f in FORMS.values()).items() if title in curves}
    plot = Plot(views.age_title(fleet), "Mean failures of one item", {OBSERVED: GREY} | colours)
    views.draw_mean_cumulative(plot, OBSERVED, fleet, mode)
    ages = views.ages_seen(fleet)
    for title, curve in curves.items():
        plot.line(title, ages, views.counted(fleet, curve, ages))
    return plot.chart(f"{views.mode_name(mode)}: each form over the mean cumulative failures")


def _table(table: pd.DataFrame, used: dict[str, str]) -> Table:
    rows = [
        {
            "Mode": views.mode_name(mode),
            "Form": FORMS[form].title,
            "Log-likelihood": row["log_likelihood"],
            "AIC": row["aic"],
            "Above the best": round(row["aic_above_best"], 2),
            "Fit p": row["fit_p"],
            "Note": ", ".join(
                filter(None, ["recommended" * bool(row["recommended"]), "in use" * (used[mode] == form), row["note"]])
            ),
        }
        for (mode, form), row in table.iterrows()
    ]
    return Table(
        "The forms compared",
        pd.DataFrame(rows),
        "A lower AIC is better. A small p rejects the form.",
        folded=len(used) > 2,
    )
