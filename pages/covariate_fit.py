"""Which conditions change the failure rate, whether assets differ beyond them, and what to expect of one."""

import streamlit as st

from pages._ui.conditions import condition_boxes, level_box, reference_boxes
from pages._ui.frame import next_step, page, tabs, working
from pages._ui.show import show
from pages._ui.widgets import amount, expert_settings, pick, row, setting, several
from relcore.nhpp.fit import require_failures
from relcore.sections.covariate_fit import effects, frailty, prediction
from relcore.study.fitted import Fitted, chosen_covariates, full_model
from relcore.study.study import Study

FRAILTIES = {None: "Leave out", "asset": "Stays with the asset", "unit": "Is new with each unit"}


def fitted_model(study: Study) -> Fitted:
    with working("Fitting…"):
        return full_model(study)


def level_controls(study: Study) -> None:
    covariates = fitted_model(study).fit.covariates
    reference_boxes(covariates, "reference", across=1)
    level_box(covariates, study.settings)


def effects_tab(study: Study) -> None:
    if study.fleet.covariates:
        left, right = st.columns([3, 1], vertical_alignment="bottom")
        with left:
            several(
                "Conditions in the model (covariates)",
                study.fleet.covariates,
                values=chosen_covariates(study),
                write=setting("covariates"),
                placeholder="None",
            )
        covariates = fitted_model(study).fit.covariates
        if len(covariates) > 1 or any(covariate.levels for covariate in covariates):
            with right:
                expert_settings("Levels to compare", lambda: level_controls(study))
    show(effects.effects, study)


def frailty_tab(study: Study) -> None:
    with row(1, across=3)[0]:
        pick("Frailty in the model", FRAILTIES, value=study.settings.frailty, write=setting("frailty"))
    show(frailty.frailty, study)


def prediction_tab(study: Study) -> None:
    fitted = fitted_model(study)
    left, right = st.columns([1, 3])
    with left:
        age = prediction.prediction_age(study)
        amount(f"Up to age ({study.fleet.time_unit})", value=age, write=setting("prediction_age"), min_value=0.0)
    with right:
        condition_boxes(fitted.fit.covariates, fitted.conditions, "conditions", across=3)
    show(prediction.prediction, study)


with page(effects.QUESTION) as study:
    require_failures(study.fleet)
    tabs({"Conditions": effects_tab, "Bad actors": frailty_tab, "What to expect": prediction_tab})
    next_step("pm_optimization")
