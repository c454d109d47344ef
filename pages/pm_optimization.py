"""When should we replace, and what if costs change?"""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from pages._ui import costs, lives, state
from pages._ui.conditions import condition_boxes, level_box
from pages._ui.frame import Tab, link, next_step, page, tabs, working
from pages._ui.ghost import show_with_ghost
from pages._ui.remedies import TYPED_MODEL_TAB
from pages._ui.show import show
from pages._ui.typed_model import model_source
from pages._ui.widgets import pick, row, setting
from relcore.policy.replacement import require_origin
from relcore.sections.common.money import TYPED_SOURCE
from relcore.sections.pm_optimization import budget, cost_ratio, replacement, scenarios, sensitivity
from relcore.study.conditions import varied_covariate
from relcore.study.decision import Decision, decision_of
from relcore.study.fitted import Fitted
from relcore.study.life_fit import has_lives
from relcore.study.settings import Settings
from relcore.study.study import Study


def covariate_boxes(fitted: Fitted, settings: Settings) -> None:
    """Which covariate's levels get an answer each, and where the others are held."""
    covariates = fitted.fit.covariates
    level_box(covariates, settings)
    varied = varied_covariate(covariates, settings)
    held = [covariate for covariate in covariates if covariate != varied]
    condition_boxes(held, fitted.conditions, "conditions", across=1)


@contextmanager
def beside_the_costs(study: Study) -> Iterator[Decision]:
    """Draws the costs on the left, and leaves the right to the answer."""
    lives.way_back(study)
    with working("Fitting…"):
        decision = decision_of(study)
    if not decision.model.origin_known:
        link("upload", "Give the installation dates")
        require_origin(decision.model)
    left, right = st.columns([1, 3], gap="medium")
    with left:
        costs.cost_sliders(decision)
        costs.usage_box(decision)
        lives.model_box(study)
        with st.expander("Downtime"):
            costs.downtime_boxes(decision)
        with st.expander("Aim and today's interval"):
            costs.aim_boxes(decision)
        if decision.fitted and len(decision.fitted.fit.covariates) > 1:
            with st.expander("Conditions"):
                covariate_boxes(decision.fitted, study.settings)
    with right:
        yield decision


def best_age_tab(study: Study) -> None:
    with beside_the_costs(study) as decision:
        if decision.priced:
            show_with_ghost(replacement.replacement, study)
        else:
            show(cost_ratio.cost_ratio, study)


def budget_tab(study: Study) -> None:
    with beside_the_costs(study):
        show_with_ghost(budget.budget, study)


def sensitivity_tab(study: Study) -> None:
    with beside_the_costs(study) as decision:
        if len(decision.levels) > 1:
            labels = [level.label for level in decision.levels]
            with row(1, across=2)[0]:
                chosen = sensitivity.focus(decision).label
                pick("For units with", labels, value=chosen, write=setting("sensitivity_level"))
        show_with_ghost(sensitivity.sensitivity, study)


def scenarios_tab(study: Study) -> None:
    with beside_the_costs(study):
        costs.scenario_boxes()
        if study.settings.scenarios:
            show(scenarios.scenarios, study)
        else:
            st.caption("Save the costs under a name, then change them, to see both side by side.")


def typed_model_tab(study: Study) -> None:
    model_source(study.settings.typed_model)
    if study.settings.typed_model:
        best_age_tab(study)


with page(replacement.QUESTION, source=TYPED_SOURCE if state.study().settings.typed_model else None) as study:
    typed = study.settings.typed_model
    if not typed and not has_lives(study) and not (study.files and study.reading.fleet):
        model_source(None)
        decision_of(study)  # It says what data is needed.
    questions: dict[str, Tab] = {
        "Best age": best_age_tab,
        "The whole fleet": budget_tab,
        "What would change it": sensitivity_tab,
        "Scenarios": scenarios_tab,
        TYPED_MODEL_TAB: typed_model_tab,
    }
    tabs(questions)
    if typed:
        next_step("report")
    else:
        next_step("forecast", "report")
