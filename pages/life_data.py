"""How long does a part last?"""

from typing import Any

from pages._ui import lives
from pages._ui.frame import Tab, next_step, page, tabs, working
from pages._ui.remedies import DISTRIBUTIONS_TAB, LIFE_GROUPS_TAB
from pages._ui.show import show
from pages._ui.widgets import expert_settings, pick, row, setting
from relcore.sections.life_data import curves, distributions, groups, life, running
from relcore.study.life_fit import FittedLife, has_lives, life_model, only_repairs
from relcore.study.study import Study


def further_controls(study: Study, fitted: FittedLife, *, with_age: bool) -> None:
    if len(fitted.all_lives.modes) > 1:
        lives.shape_box(fitted)
    lives.method_box(fitted)
    if with_age:
        lives.age_box(fitted, fitted.settings.age)
    if fitted.between_repairs:
        lives.between_repairs_box(study)


def shared_controls(study: Study, *, with_age: bool = False) -> tuple[FittedLife, Any]:
    """Draws the controls that every tab has, and leaves a cell for the tab's own."""
    with working("Fitting…"):
        fitted = life_model(study)
    distribution_cell, shape_cell, own_cell, expert_cell = row(4)
    with distribution_cell:
        lives.distribution_box(fitted)
    with shape_cell:
        if len(fitted.all_lives.modes) > 1:
            lives.mode_box(fitted)
        else:
            lives.shape_box(fitted)
    with expert_cell:
        expert_settings("Method and more", lambda: further_controls(study, fitted, with_age=with_age))
    return fitted, own_cell


def plot_tab(study: Study) -> None:
    fitted, cell = shared_controls(study, with_age=True)
    with cell:
        lives.share_box(fitted)
    show(life.life, study)
    lives.planning_choice(fitted)


def distributions_tab(study: Study) -> None:
    shared_controls(study)
    show(distributions.distributions, study)


def curves_tab(study: Study) -> None:
    fitted, cell = shared_controls(study)
    with cell:
        lives.age_box(fitted, curves.age_of_interest(fitted))
    show(curves.curves, study)


def groups_tab(study: Study) -> None:
    fitted, cell = shared_controls(study)
    with cell:
        ways = {way: "Failure mode" if way == "mode" else way for way in fitted.groupings}
        pick("Fit each", ways, value=fitted.grouping, write=setting("life", "group_by"))
    show(groups.life_groups, study)


def running_tab(study: Study) -> None:
    fitted, cell = shared_controls(study)
    with cell:
        lives.period_box(fitted, running.period_ahead(fitted))
    show(running.running_units, study)


with page(life.QUESTION) as study:
    if only_repairs(study) and not has_lives(study):
        lives.ways_to_lives(study)
    else:
        questions: dict[str, Tab] = {
            "Probability plot": plot_tab,
            DISTRIBUTIONS_TAB: distributions_tab,
            "Survival and hazard": curves_tab,
        }
        if life_model(study).groupings:
            questions[LIFE_GROUPS_TAB] = groups_tab
        tabs(questions | {"Running units": running_tab})
        next_step("pm_optimization", "forecast")
