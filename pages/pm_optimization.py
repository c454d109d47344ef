"""When should we replace, and what if costs change?"""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from pages._ui import basis, costs, lives, state
from pages._ui.conditions import condition_boxes, level_box
from pages._ui.frame import Tab, link, next_step, page, tabs, working
from pages._ui.ghost import show_with_ghost
from pages._ui.remedies import MODELS_TAB, TYPED_MODEL_TAB
from pages._ui.show import show
from pages._ui.site_plan import with_plan_note
from pages._ui.typed_model import model_source
from pages._ui.widgets import pick, row, setting
from relcore.policy.replacement import require_origin
from relcore.sections.common.money import TYPED_SOURCE
from relcore.sections.pm_optimization import budget, cost_ratio, replacement, scenarios, sensitivity, topics
from relcore.sections.pm_optimization.advised.candidates import candidates, classes_compared
from relcore.sections.pm_optimization.advised.words import Classes
from relcore.study.advised import Advised
from relcore.study.conditions import varied_covariate
from relcore.study.decision import Decision, decision_of, prices_of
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
def beside_the_costs(study: Study) -> Iterator[Advised | Decision]:
    """Draws the costs on the left, and leaves the right to the answer."""
    lives.way_back(study)
    with working("Fitting…"):
        prices = prices_of(study)
    if isinstance(prices, Decision) and not prices.model.origin_known:
        link("upload", "Give the installation dates")
        basis.offer_advice(study)
        require_origin(prices.model)
    left, right = st.columns([1, 3], gap="medium")
    with left:
        costs.cost_sliders(prices)
        costs.usage_box(prices)
        basis.basis_box(study)
        with st.expander("Downtime"):
            costs.downtime_boxes(prices)
        with st.expander("Aim, interest and today's interval"):
            costs.aim_boxes(prices)
        conditions(prices)
    with right, with_plan_note(study):
        yield prices


def conditions(prices: Advised | Decision) -> None:
    if isinstance(prices, Advised):
        basis.classes_box(prices)
    elif prices.fitted and len(prices.fitted.fit.covariates) > 1:
        with st.expander("Conditions"):
            covariate_boxes(prices.fitted, prices.study.settings)


def class_box(names: dict[str, str], chosen: str) -> None:
    """`names` has the wording of each class, by its name in the settings."""
    if len(names) > 1:
        with row(1, across=2)[0]:
            pick("For units with", names, value=chosen, write=setting("sensitivity_level"))


def advised_class_box(classes: Classes) -> None:
    class_box(
        {classes.name(label): classes.title(label) for label in classes.advice.plans}, classes.name(classes.chosen)
    )


def best_age_tab(study: Study) -> None:
    with beside_the_costs(study) as prices:
        if prices.priced:
            show_with_ghost(replacement.replacement, study)
        else:
            show(cost_ratio.cost_ratio, study)


def budget_tab(study: Study) -> None:
    with beside_the_costs(study):
        show_with_ghost(budget.budget, study)


def sensitivity_tab(study: Study) -> None:
    with beside_the_costs(study) as prices:
        if isinstance(prices, Decision):
            class_box({level.label: level.title for level in prices.levels}, sensitivity.focus(prices).label)
        else:
            advised_class_box(Classes(prices))
        show_with_ghost(sensitivity.sensitivity, study)


def candidates_tab(study: Study) -> None:
    with beside_the_costs(study) as prices:
        if isinstance(prices, Decision):
            st.markdown("This plan rests on one model. Choose “Let the records decide” to see what the others say.")
        else:
            with working():
                advised_class_box(classes_compared(study))
            show(candidates, study)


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


with page(topics.BEST_AGE, source=TYPED_SOURCE if state.study().settings.typed_model else None) as study:
    typed = study.settings.typed_model
    if not typed and not has_lives(study) and not (study.files and study.records.fleet):
        model_source(None)
        decision_of(study)  # It says what data is needed.
    questions: dict[str, Tab] = {
        "Best age": best_age_tab,
        "The whole fleet": budget_tab,
        "What would change it": sensitivity_tab,
        MODELS_TAB: candidates_tab,
        "Scenarios": scenarios_tab,
        TYPED_MODEL_TAB: typed_model_tab,
    }
    tabs(questions)
    if typed:
        next_step("report")
    else:
        next_step("forecast", "report")
