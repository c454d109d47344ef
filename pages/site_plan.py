"""Across the whole site, what should we do first? The plan, its cash flow, its schedule, its costs and scenarios."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import streamlit as st

from pages._ui import site_plan as controls
from pages._ui.downloads import plan_buttons
from pages._ui.frame import next_step, page, tabs, working
from pages._ui.parts import offer_parts
from pages._ui.remedies import PLAN_COSTS_TAB
from pages._ui.show import render, render_rest, show
from relcore.sections.site_plan import carrying_out, plan, scenarios
from relcore.study.site_plan import Planned
from relcore.study.study import Study


@contextmanager
def beside_the_controls(study: Study) -> Iterator[Planned]:
    """Draws the budget and the site's figures on the left, and leaves the right to the answer."""
    left, right = st.columns([1, 3], gap="medium")
    with right, working("Examining every class and part…"):
        planned = Planned(study)
        needs_usage = planned.needs_usage
    with left:
        if needs_usage:
            controls.usage_box(planned)
        controls.site_boxes(planned)
        plan_buttons()
    with right:
        yield planned


def plan_tab(study: Study) -> None:
    with beside_the_controls(study) as planned:
        with working():
            section = plan.site_plan(study.focused())
        render(replace(section, details=(), charts=section.charts[:1], tables=(), method=(), code=""))
    controls.plan_table(section.tables[0], planned, study)
    offer_parts(study)
    render_rest(replace(section, tables=()), room=0)


def cash_flow_tab(study: Study) -> None:
    with beside_the_controls(study):
        show(carrying_out.cash_flow, study.focused())


def schedule_tab(study: Study) -> None:
    with beside_the_controls(study):
        show(carrying_out.schedule, study.focused())


def costs_tab(study: Study) -> None:
    with beside_the_controls(study) as planned:
        controls.group_cost_boxes(planned, study)
        show(carrying_out.plan_costs, study.focused())


def scenarios_tab(study: Study) -> None:
    with beside_the_controls(study):
        controls.scenario_boxes(study)
        if study.settings.plan_scenarios:
            show(scenarios.plan_scenarios, study.focused())
        else:
            st.caption("Save this plan under a name, then change the budget or a cost, to see both side by side.")


with page(plan.QUESTION) as study:
    Planned(study)  # It says what data is needed.
    tabs(
        {
            "The plan": plan_tab,
            "Cash flow": cash_flow_tab,
            "Schedule": schedule_tab,
            PLAN_COSTS_TAB: costs_tab,
            "Scenarios": scenarios_tab,
        }
    )
    next_step("report")
