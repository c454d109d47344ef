import re

import streamlit as st

from pages._ui import state
from pages._ui.frame import next_step, page
from pages._ui.show import heading, show
from pages._ui.widgets import bound, pick, row, setting
from relcore.nhpp.fit import require_failures
from relcore.nhpp.forms import FORMS
from relcore.sections.common.fleet_views import mode_name
from relcore.sections.nhpp_fit import ageing, forms, groups
from relcore.sections.trend_tests import trend
from relcore.study.fitted import chosen_forms, recommended_forms

EXPERT = {
    "method": ("Fit by", {"mle": "Maximum likelihood", "lse": "Least squares"}),
    "late_entry": (
        "Years before the records",
        {"exact": "Unknown: leave out", "published": "Free of failures, as in the papers"},
    ),
    "interval": (
        "Intervals",
        {"normal": "Never narrower than the likelihood", "percentile": "Plain bootstrap percentiles"},
    ),
}


def set_between(text: str) -> None:
    state.change(between=[float(value) for value in re.findall(r"-?\d{1,12}(?:\.\d+)?", text)[:6]])


with page(ageing.QUESTION) as study:
    require_failures(study.fleet)
    settings, used = study.settings, chosen_forms(study)
    with st.expander("Forms and method"):
        for cell, (mode, form) in zip(row(len(used), 3), used.items(), strict=True):
            with cell:
                pick(
                    f"Form: {mode_name(mode)}",
                    {name: f.title for name, f in FORMS.items()},
                    form,
                    setting("forms", mode),
                )
        for cell, (name, (label, options)) in zip(row(3, 3), EXPERT.items(), strict=True):
            with cell:
                pick(label, options, getattr(settings, name), setting(name))
    show(ageing.ageing, study)

    if ways := [way for way in trend.partitions(study.fleet) if way != "mode" and study.fleet.units > 1]:
        heading(groups.QUESTION)
        left, right = row(2, 3)
        with left:
            pick(
                "Fit a curve for each",
                {None: "No grouping"} | {w: w for w in ways},
                settings.group_by,
                setting("group_by"),
            )
        if settings.group_by in ways:
            if (
                settings.group_by in study.fleet.covariates
                and study.fleet.windows[settings.group_by].dtype.kind in "iuf"
            ):
                with right:
                    shown = "; ".join(f"{value:g}" for value in settings.between)
                    bound(
                        st.text_input, "Also draw the values between", shown, set_between, placeholder="such as 6; 8.5"
                    )
            show(groups.group_curves, study)

    heading(forms.QUESTION)
    show(forms.form_choice, study)
    if (best := recommended_forms(study)) != used:
        st.button("Use the recommended forms", on_click=state.change, kwargs={"forms": best})
    next_step("covariate_fit", "pm_optimization")
