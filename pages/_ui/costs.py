"""Widgets for what a decision is judged by: costs, downtime, the aim and the calendar."""

from functools import partial

import streamlit as st

from pages._ui import state
from pages._ui.frame import working
from pages._ui.widgets import amount, bound, literal, percentage, pick, row, setting, updated
from relcore.records.units import DAYS_IN
from relcore.study.decision import PREVENTIVE, Decision, placeholder, work_name
from relcore.study.repair_fit import repair_hours
from relcore.study.settings import Terms

AIMS = {"cost": "Least cost", "availability": "Highest availability"}
FORMULAS = {"exact": "Exact", "published": "As published (equation 9)"}

COST_STEP = 50
"""One click on a cost's arrows should be seen to move the curve."""

SCENARIO_NAME = "scenario name"
"""The key of the box that names a scenario, by which its form's callback reads it."""

_terms_setting = partial(setting, "terms")


def cost_boxes(decision: Decision) -> None:
    model = decision.model
    planned_cell, *mode_cells = row(1 + len(model.modes))
    with planned_cell:
        amount(
            "Cost of a planned replacement",
            decision.terms.preventive_cost,
            _terms_setting("preventive_cost"),
            step=COST_STEP,
            placeholder=f"{PREVENTIVE:g} (placeholder)",
        )
    for cell, mode in zip(mode_cells, model.modes, strict=True):
        kind = "replaces the unit" if mode in model.replacing_modes else "repaired"
        with cell:
            amount(
                f"Cost of {work_name(mode)} ({kind})",
                decision.terms.failure_costs.get(mode),
                _terms_setting("failure_costs", mode),
                step=COST_STEP,
                placeholder=f"{placeholder(model, mode):g} (placeholder)",
            )


def usage_box(decision: Decision) -> None:
    if not decision.needs_usage:
        return
    with row(1, across=2)[0]:
        amount(
            f"Usage: {decision.model.time_unit} a year, for one unit",
            decision.study.settings.usage_per_year,
            _write_usage,
            min_value=0.0,
            placeholder="Needed for yearly money and dates",
        )


def _write_usage(usage: float | None) -> None:
    """A usage of 0 counts as not given."""
    state.change(usage_per_year=usage or None)


def downtime_boxes(decision: Decision) -> None:
    terms = decision.terms
    modes = list(decision.model.modes)
    price_cell, planned_cell, *mode_cells = row(2 + len(modes))
    with price_cell:
        write = _terms_setting("downtime_per_hour")
        amount("Cost of an hour of downtime", terms.downtime_per_hour, write, step=COST_STEP)
    with planned_cell:
        amount("Hours down for a planned replacement", terms.preventive_hours, _terms_setting("preventive_hours"))
    for cell, mode in zip(mode_cells, modes, strict=True):
        with cell:
            write = _terms_setting("failure_hours", mode)
            amount(f"Hours down for {work_name(mode)}", terms.failure_hours.get(mode, 0), write)
    _repair_times_button(decision)


def _repair_times_button(decision: Decision) -> None:
    """Offered where the files hold repair times in a unit that converts to hours."""
    study = decision.study
    repairs = study.reading.repairs if study.files else None
    if not repairs or repairs.time_unit not in DAYS_IN:
        return
    if st.button("Use the fitted repair times for the failures"):
        with working("Fitting the repair times…"):
            write = _terms_setting("failure_hours")
            write(repair_hours(study, list(decision.model.modes)))
        st.rerun()


def aim_boxes(decision: Decision) -> None:
    terms = decision.terms
    settings = decision.study.settings
    unit = decision.model.time_unit
    aim_cell, cap_cell, today_cell, currency_cell, horizon_cell, formula_cell = row(6, across=3)
    with aim_cell:
        pick("Aim", AIMS, value=terms.aim, write=_terms_setting("aim"))
    with cap_cell:
        percentage(
            "Cap on the chance of failing first (%)",
            terms.max_failure_chance,
            _terms_setting("max_failure_chance"),
            placeholder="No cap",
        )
    with today_cell:
        amount(
            f"Today's interval ({unit})",
            settings.current_interval,
            setting("current_interval"),
            min_value=0.0,
            placeholder="None",
        )
    with currency_cell:
        bound(
            st.text_input,
            "Currency",
            value=settings.currency,
            write=setting("currency"),
            max_chars=12,
            placeholder="such as EUR",
        )
    with horizon_cell:
        amount(
            f"Compare over ({unit})",
            settings.comparison_horizon,
            setting("comparison_horizon"),
            min_value=0.0,
            placeholder="The oldest age seen",
            help="Used where running to failure has no steady cost.",
        )
    with formula_cell:
        pick("Cost formula", FORMULAS, value=terms.formula, write=_terms_setting("formula"))


def scenario_boxes() -> None:
    saved = state.study().settings.scenarios
    with (
        st.form("scenario", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input("Name for the costs as entered now", key=SCENARIO_NAME, width=320, max_chars=40)
        st.form_submit_button("Save as a scenario", on_click=_save_scenario)
    for name in saved:
        _saved_scenario(name, saved)


def _saved_scenario(name: str, saved: dict[str, Terms]) -> None:
    load = partial(state.change, terms=saved[name])
    remove = partial(state.change, scenarios=updated(saved, name, None))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{literal(name)}**", width="content")
        st.button("Load", key=f"load {name}", on_click=load, type="tertiary")
        st.button("Remove", key=f"remove {name}", on_click=remove, type="tertiary")


def _save_scenario() -> None:
    settings = state.study().settings
    name = st.session_state[SCENARIO_NAME].strip() or f"Scenario {len(settings.scenarios) + 1}"
    state.change(scenarios=updated(settings.scenarios, name, settings.terms))
