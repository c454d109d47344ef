import streamlit as st

from pages._ui.conditions import condition_boxes, reference_boxes
from pages._ui.frame import next_step, page, working
from pages._ui.show import heading, show
from pages._ui.widgets import amount, pick, row, setting, several, tick
from relcore.ingest.files.workbook import write_workbook
from relcore.sections.maintainability import repair_effects, repair_groups, repair_models, repair_times
from relcore.study.repair_fit import repair_covariates, repair_fit

PROCESSES = {None: "As many as BIC prefers"} | {n: str(n) for n in range(1, 5)}
FRAILTIES = {None: "Leave out", "individual": "One for each repair", "shared": "Shared by an asset's repairs"}

with page(repair_times.QUESTION) as study:
    repairs, settings = study.repairs, study.settings.repairs
    groups = repair_groups.groupings(repairs)
    left, right = st.columns([1, 3])
    with left:
        label, write = f"Deadline ({repairs.time_unit})", setting("repairs", "deadline")
        amount(label, settings.deadline, write, min_value=0.0, placeholder="Enter your own")
    if repairs.covariates:
        with right:
            write = setting("repairs", "covariates")
            several("Covariates in the model", repairs.covariates, repair_covariates(study), write, placeholder="None")
    with st.expander("Model"):
        processes, frailty, strata, step, threshold, select = row(6, 3)
        with processes:
            pick("Repair processes", PROCESSES, settings.components, setting("repairs", "components"))
        with frailty:
            pick("Frailty", FRAILTIES, settings.frailty, setting("repairs", "frailty"))
        with strata:
            options = {None: "No strata"} | {name: name for name in groups if name != "asset"}
            pick("A baseline for each level of", options, settings.strata, setting("repairs", "strata"))
        with step:
            label, write = f"Recording step ({repairs.time_unit}; 0 is exact)", setting("repairs", "resolution")
            amount(label, settings.resolution, write, min_value=0.0, placeholder="Work it out")
        with threshold:
            tick("One process with a shortest time", settings.threshold, setting("repairs", "threshold"))
        with select:
            tick("Drop covariates that miss 5%", settings.select, setting("repairs", "select"))
    with working("Choosing a model…"):
        fit = (fitted := repair_fit(study)).fit
    show(repair_times.repair_times, study)
    if fit.components > 1:
        st.download_button(
            "The process of each repair",
            lambda: write_workbook({"repairs": fit.membership()}),
            "repair_processes.xlsx",
            on_click="ignore",
            icon=":material/download:",
        )

    if repairs.covariates:
        heading(repair_effects.QUESTION)
        reference_boxes(list(fit._problem.columns), "repairs", "reference")
        show(repair_effects.repair_effects, study)
    if fit.covariates:
        heading(repair_effects.SIDE_BY_SIDE)
        sides = zip(st.columns(2, border=True), "AB", ("first", "second"), fitted.conditions(), strict=True)
        for cell, side, name, values in sides:
            with cell:
                st.markdown(f"**{side}**")
                condition_boxes(fit.covariates, values, "repairs", f"{name}_conditions", across=2)
        show(repair_effects.side_by_side, study)

    heading(repair_models.QUESTION)
    show(repair_models.repair_models, study)

    if groups:
        heading(repair_groups.QUESTION)
        with row(1, 3)[0]:
            options = {None: "No grouping"} | {name: name for name in groups}
            pick("Fit a model for each", options, settings.group_by, setting("repairs", "group_by"))
        if settings.group_by in groups:
            show(repair_groups.repair_groups, study)
    next_step("pm_optimization" if study.reading.fleet else "report")
