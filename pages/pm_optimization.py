"""When should we replace, and what if costs change?"""

import streamlit as st

from pages._ui import costs
from pages._ui.conditions import condition_boxes, level_box
from pages._ui.frame import link, next_step, page, working
from pages._ui.show import heading, show
from pages._ui.typed_model import model_source
from pages._ui.widgets import pick, row, setting
from relcore.policy.replacement import require_origin
from relcore.sections.pm_optimization import budget, replacement, scenarios, sensitivity
from relcore.study.conditions import varied_covariate
from relcore.study.decision import decision_of
from relcore.study.fitted import Fitted
from relcore.study.settings import Settings


def covariate_boxes(fitted: Fitted, settings: Settings) -> None:
    """Which covariate's levels get an answer each, and where the others are held."""
    covariates = fitted.fit.covariates
    with row(1, across=3)[0]:
        level_box(covariates, settings)
    varied = varied_covariate(covariates, settings)
    held = [covariate for covariate in covariates if covariate != varied]
    condition_boxes(held, fitted.conditions, "conditions")


with page(replacement.QUESTION) as study:
    settings = study.settings
    model_source(settings.typed_model)
    with working("Fitting…"):
        decision = decision_of(study)
    if not decision.model.origin_known:
        link("upload", "Give the installation date under “The watch”")
        require_origin(decision.model)

    costs.cost_boxes(decision)
    costs.usage_box(decision)
    with st.expander("Downtime, aim, today's interval and currency"):
        costs.downtime_boxes(decision)
        costs.aim_boxes(decision)
        if decision.fitted:
            covariate_boxes(decision.fitted, settings)
    focus = sensitivity.focus(decision)  # Bad costs are refused here, once, and not by each Section.
    show(replacement.replacement, study)

    heading(budget.QUESTION)
    show(budget.budget, study)

    heading(sensitivity.QUESTION)
    if len(decision.levels) > 1:
        labels = [level.label for level in decision.levels]
        with row(1, across=3)[0]:
            pick("For units with", labels, value=focus.label, write=setting("sensitivity_level"))
    show(sensitivity.sensitivity, study)

    heading(scenarios.QUESTION)
    costs.scenario_boxes()
    if settings.scenarios:
        show(scenarios.scenarios, study)

    if decision.fitted:
        next_step("forecast", "report")
    else:
        next_step("report")
