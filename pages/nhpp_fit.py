"""How each failure mode changes with age, how groups differ, which curve fits, and what repairs restore."""

import re

import streamlit as st

from pages._ui import state
from pages._ui.frame import Tab, next_step, page, tabs, working
from pages._ui.remedies import CURVES_TAB, GROUPS_TAB
from pages._ui.show import show
from pages._ui.widgets import bound, expert_settings, pick, row, setting
from relcore.nhpp.fit import require_failures
from relcore.nhpp.forms import FORMS
from relcore.records.fleet import Fleet
from relcore.sections.common.fleet_views import mode_name
from relcore.sections.nhpp_fit import ageing, forms, groups, restoring
from relcore.sections.trend_tests import trend
from relcore.study.fitted import chosen_forms, form_comparison
from relcore.study.study import Study
from relcore.study.virtual_age_fit import has_overhauls, has_repairs

FORM_TITLES = {name: form.title for name, form in FORMS.items()}
METHODS = {"mle": "Maximum likelihood", "lse": "Least squares"}
LATE_ENTRIES = {"exact": "Unknown: leave out", "published": "Free of failures, as in the papers"}
INTERVALS = {"normal": "Never narrower than the likelihood", "percentile": "Plain bootstrap percentiles"}
NUMBER = re.compile(r"-?\d{1,12}(?:\.\d+)?")
MOST_BETWEEN = 6  # More interpolated curves would hide the fitted ones.


def form_box(mode: str, form: str) -> None:
    pick(f"Form: {mode_name(mode)}", FORM_TITLES, value=form, write=setting("forms", mode))


def method_boxes(study: Study, modes_left_over: list[str]) -> None:
    settings = study.settings
    pick("Fit by", METHODS, value=settings.method, write=setting("method"))
    pick("Years before the records", LATE_ENTRIES, value=settings.late_entry, write=setting("late_entry"))
    pick("Intervals", INTERVALS, value=settings.interval, write=setting("interval"))
    in_use = chosen_forms(study)
    for mode in modes_left_over:
        form_box(mode, in_use[mode])


def groupings(fleet: Fleet) -> list[str]:
    if fleet.units == 1:
        return []
    return [way for way in trend.partitions(fleet) if way != "mode"]


def is_number(fleet: Fleet, grouping: str) -> bool:
    return grouping in fleet.covariates and fleet.windows[grouping].dtype.kind in "iuf"


def set_between(text: str) -> None:
    values = [float(value) for value in NUMBER.findall(text)]
    state.change(between=values[:MOST_BETWEEN])


def ageing_tab(study: Study) -> None:
    *form_cells, method_cell = row(4)
    in_use = chosen_forms(study)
    modes_left_over = list(in_use)[len(form_cells) :]
    with method_cell:
        expert_settings("Forms and method", lambda: method_boxes(study, modes_left_over))
    for cell, (mode, form) in zip(form_cells, in_use.items(), strict=False):
        with cell:
            form_box(mode, form)
    show(ageing.ageing, study)


def groups_tab(study: Study) -> None:
    ways = groupings(study.fleet)
    grouping = study.settings.group_by
    left, right = row(2, across=3)
    with left:
        options = {None: "No grouping"} | {way: way for way in ways}
        pick("Fit a curve for each", options, value=grouping, write=setting("group_by"))
    if grouping is None or grouping not in ways:
        st.caption("Choose what to group by, and each group gets a curve of its own.")
        return
    if is_number(study.fleet, grouping):
        with right:
            shown = "; ".join(f"{value:g}" for value in study.settings.between)
            label = "Also draw the values between"
            bound(st.text_input, label, value=shown, write=set_between, placeholder="such as 6; 8.5")
    show(groups.group_curves, study)


def forms_tab(study: Study) -> None:
    in_use = chosen_forms(study)
    for cell, (mode, form) in zip(row(len(in_use)), in_use.items(), strict=True):
        with cell:
            form_box(mode, form)
    with working("Trying every form…"):
        recommended = form_comparison(study).recommended
    if recommended != in_use:
        st.button("Use the recommended forms", on_click=state.change, kwargs={"forms": recommended}, type="primary")
    show(forms.form_choice, study)


def repair_model_box(study: Study) -> None:
    if has_repairs(study.fleet):
        with row(1, across=2)[0]:
            chosen = study.settings.repair_model
            pick("A repair acts on", restoring.REPAIR_MODELS, value=chosen, write=setting("repair_model"))


def repair_tab(study: Study) -> None:
    repair_model_box(study)
    show(restoring.repair_restores, study)


def overhaul_tab(study: Study) -> None:
    repair_model_box(study)
    show(restoring.overhaul_restores, study)


with page(ageing.QUESTION) as study:
    require_failures(study.fleet)
    questions: dict[str, Tab] = {"Change with age": ageing_tab, CURVES_TAB: forms_tab}
    if groupings(study.fleet):
        questions[GROUPS_TAB] = groups_tab
    if has_repairs(study.fleet):
        questions[restoring.REPAIR.question] = repair_tab
    if has_overhauls(study.fleet):
        questions[restoring.PLANNED_JOB.question] = overhaul_tab
    tabs(questions)
    next_step("covariate_fit", "pm_optimization")
