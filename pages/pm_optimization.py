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
            fit = decision.fitted.fit
            with row(1, 3)[0]:
                level_box(fit.covariates, settings)
            varied = varied_covariate(fit.covariates, settings)
            condition_boxes([c for c in fit.covariates if c != varied], decision.fitted.conditions, "conditions")
    focus = sensitivity.focus(decision)  # Bad costs are refused here, once, and not by each Section.
    show(replacement.replacement, study)

    heading(budget.QUESTION)
    show(budget.budget, study)

    heading(sensitivity.QUESTION)
    if len(decision.levels) > 1:
        with row(1, 3)[0]:
            pick(
                "For units with", [level.label for level in decision.levels], focus.label, setting("sensitivity_level")
            )
    show(sensitivity.sensitivity, study)

    heading(scenarios.QUESTION)
    costs.scenario_boxes()
    if settings.scenarios:
        show(scenarios.scenarios, study)
    next_step(*["forecast"] * bool(decision.fitted), "report")
