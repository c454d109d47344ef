"""How long do repairs take, and why?"""

import streamlit as st

from pages._ui.conditions import condition_boxes, reference_boxes
from pages._ui.frame import next_step, page, working
from pages._ui.show import heading, show
from pages._ui.widgets import amount, pick, row, setting, several, tick
from relcore.ingest.files.workbook import write_workbook
from relcore.maintainability.groups import groupings
from relcore.maintainability.result import MaintainabilityFit
from relcore.maintainability.selection import MOST_COMPONENTS
from relcore.records.covariates import Conditions
from relcore.sections.maintainability import repair_effects, repair_groups, repair_models, repair_times
from relcore.study.repair_fit import RepairFit, repair_covariates, repair_fit
from relcore.study.study import Study

PROCESSES = {None: "As many as BIC prefers"} | {count: str(count) for count in range(1, MOST_COMPONENTS + 1)}
FRAILTIES = {None: "Leave out", "individual": "One for each repair", "shared": "Shared by an asset's repairs"}


def main_controls(study: Study) -> None:
    repairs = study.repairs
    left, right = st.columns([1, 3])
    with left:
        amount(
            f"Deadline ({repairs.time_unit})",
            study.settings.repairs.deadline,
            setting("repairs", "deadline"),
            min_value=0.0,
            placeholder="Enter your own",
        )
    if repairs.covariates:
        with right:
            several(
                "Covariates in the model",
                options=repairs.covariates,
                values=repair_covariates(study),
                write=setting("repairs", "covariates"),
                placeholder="None",
            )


def model_controls(study: Study, groups: list[str]) -> None:
    settings = study.settings.repairs
    processes, frailty, strata, step, threshold, select = row(6, 3)
    with processes:
        pick("Repair processes", PROCESSES, value=settings.components, write=setting("repairs", "components"))
    with frailty:
        pick("Frailty", FRAILTIES, value=settings.frailty, write=setting("repairs", "frailty"))
    with strata:
        options = {None: "No strata"} | {name: name for name in groups if name in study.repairs.covariates}
        pick("A baseline for each level of", options, value=settings.strata, write=setting("repairs", "strata"))
    with step:
        amount(
            f"Recording step ({study.repairs.time_unit}; 0 is exact)",
            settings.resolution,
            setting("repairs", "resolution"),
            min_value=0.0,
            placeholder="Work it out",
        )
    with threshold:
        tick("One process with a shortest time", settings.threshold, setting("repairs", "threshold"))
    with select:
        tick("Drop covariates that miss 5%", settings.select, setting("repairs", "select"))


def membership_download(fit: MaintainabilityFit) -> None:
    st.download_button(
        "The process of each repair",
        lambda: write_workbook({"repairs": fit.membership()}),
        "repair_processes.xlsx",
        on_click="ignore",
        icon=":material/download:",
    )


def side_controls(fit: MaintainabilityFit, *, letter: str, values: Conditions, setting_name: str) -> None:
    st.markdown(f"**{letter}**")
    condition_boxes(fit.covariates, values, "repairs", setting_name, across=2)


def comparison_controls(fitted: RepairFit) -> None:
    first, second = fitted.conditions()
    left, right = st.columns(2, border=True)
    with left:
        side_controls(fitted.fit, letter="A", values=first, setting_name="first_conditions")
    with right:
        side_controls(fitted.fit, letter="B", values=second, setting_name="second_conditions")


def group_control(study: Study, groups: list[str]) -> None:
    options = {None: "No grouping"} | {name: name for name in groups}
    chosen = study.settings.repairs.group_by
    (cell,) = row(1, 3)
    with cell:
        pick("Fit a model for each", options, value=chosen, write=setting("repairs", "group_by"))


with page(repair_times.QUESTION) as study:
    groups = groupings(study.repairs)
    main_controls(study)
    with st.expander("Model"):
        model_controls(study, groups)
    with working("Choosing a model…"):
        fitted = repair_fit(study)
    show(repair_times.repair_times, study)
    if fitted.fit.components > 1:
        membership_download(fitted.fit)

    if study.repairs.covariates:
        heading(repair_effects.QUESTION)
        reference_boxes(fitted.model.covariates, "repairs", "reference")
        show(repair_effects.repair_effects, study)

    if fitted.fit.covariates:
        heading(repair_effects.SIDE_BY_SIDE)
        comparison_controls(fitted)
        show(repair_effects.side_by_side, study)

    heading(repair_models.QUESTION)
    show(repair_models.repair_models, study)

    if groups:
        heading(repair_groups.QUESTION)
        group_control(study, groups)
        if study.settings.repairs.group_by in groups:
            show(repair_groups.repair_groups, study)
    next_step("pm_optimization" if study.reading.fleet else "report")
