"""How each failure mode changes with age, how groups differ, and which form of curve fits."""

import re

import streamlit as st

from pages._ui import state
from pages._ui.frame import next_step, page
from pages._ui.show import heading, show
from pages._ui.widgets import bound, pick, row, setting
from relcore.nhpp.fit import require_failures
from relcore.nhpp.forms import FORMS
from relcore.records.fleet import Fleet
from relcore.sections.common.fleet_views import mode_name
from relcore.sections.nhpp_fit import ageing, forms, groups
from relcore.sections.trend_tests import trend
from relcore.study.fitted import chosen_forms, form_comparison
from relcore.study.study import Study

FORM_TITLES = {name: form.title for name, form in FORMS.items()}
METHODS = {"mle": "Maximum likelihood", "lse": "Least squares"}
LATE_ENTRIES = {"exact": "Unknown: leave out", "published": "Free of failures, as in the papers"}
INTERVALS = {"normal": "Never narrower than the likelihood", "percentile": "Plain bootstrap percentiles"}
NUMBER = re.compile(r"-?\d{1,12}(?:\.\d+)?")
MOST_BETWEEN = 6  # More interpolated curves would hide the fitted ones.


def form_boxes(study: Study) -> None:
    in_use = chosen_forms(study)
    for cell, (mode, form) in zip(row(len(in_use), across=3), in_use.items(), strict=True):
        with cell:
            pick(f"Form: {mode_name(mode)}", FORM_TITLES, value=form, write=setting("forms", mode))


def method_boxes(study: Study) -> None:
    settings = study.settings
    left, middle, right = row(3, across=3)
    with left:
        pick("Fit by", METHODS, value=settings.method, write=setting("method"))
    with middle:
        pick("Years before the records", LATE_ENTRIES, value=settings.late_entry, write=setting("late_entry"))
    with right:
        pick("Intervals", INTERVALS, value=settings.interval, write=setting("interval"))


def groupings(fleet: Fleet) -> list[str]:
    if fleet.units == 1:
        return []
    return [way for way in trend.partitions(fleet) if way != "mode"]


def is_number(fleet: Fleet, grouping: str) -> bool:
    return grouping in fleet.covariates and fleet.windows[grouping].dtype.kind in "iuf"


def set_between(text: str) -> None:
    values = [float(value) for value in NUMBER.findall(text)]
    state.change(between=values[:MOST_BETWEEN])


def show_groups(study: Study) -> None:
    ways = groupings(study.fleet)
    if not ways:
        return
    grouping = study.settings.group_by
    heading(groups.QUESTION)
    left, right = row(2, across=3)
    with left:
        options = {None: "No grouping"} | {way: way for way in ways}
        pick("Fit a curve for each", options, value=grouping, write=setting("group_by"))
    if grouping is None or grouping not in ways:
        return
    if is_number(study.fleet, grouping):
        with right:
            shown = "; ".join(f"{value:g}" for value in study.settings.between)
            label = "Also draw the values between"
            bound(st.text_input, label, value=shown, write=set_between, placeholder="such as 6; 8.5")
    show(groups.group_curves, study)


def show_forms(study: Study) -> None:
    heading(forms.QUESTION)
    show(forms.form_choice, study)
    recommended = form_comparison(study).recommended
    if recommended != chosen_forms(study):
        st.button("Use the recommended forms", on_click=state.change, kwargs={"forms": recommended})


with page(ageing.QUESTION) as study:
    require_failures(study.fleet)
    with st.expander("Forms and method"):
        form_boxes(study)
        method_boxes(study)
    show(ageing.ageing, study)
    show_groups(study)
    show_forms(study)
    next_step("covariate_fit", "pm_optimization")
