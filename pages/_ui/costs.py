"""Widgets for what a decision is judged by: costs, downtime, the aim and the calendar."""

from functools import partial

import streamlit as st

from pages._ui import state
from pages._ui.frame import working
from pages._ui.widgets import amount, bound, literal, percentage, pick, row, setting, updated
from relcore.records.units import DAYS_IN
from relcore.study.decision import PREVENTIVE, Decision, placeholder, work_name
from relcore.study.repair_fit import repair_hours

AIMS = {"cost": "Least cost", "availability": "Highest availability"}
FORMULAS = {"exact": "Exact", "published": "As published (equation 9)"}
term = partial(setting, "terms")


def cost_boxes(decision: Decision) -> None:
    model, terms = decision.model, decision.terms
    first, *cells = row(1 + len(model.modes))
    with first:
        amount(
            "Cost of a planned replacement",
            terms.preventive_cost,
            term("preventive_cost"),
            step=50,
            placeholder=f"{PREVENTIVE:g} (placeholder)",
        )
    for cell, mode in zip(cells, model.modes, strict=True):
        with cell:
            label = (
                f"Cost of {work_name(mode)} ({'replaces the unit' if mode in model.replacing_modes else 'repaired'})"
            )
            hint = f"{placeholder(model, mode):g} (placeholder)"
            amount(label, terms.failure_costs.get(mode), term("failure_costs", mode), step=50, placeholder=hint)


def usage_box(decision: Decision) -> None:
    if decision.needs_usage:
        with row(1, 2)[0]:
            label = f"Usage: {decision.model.time_unit} a year, for one unit"
            write = lambda value: state.change(usage_per_year=value or None)  # noqa: E731
            amount(
                label,
                decision.study.settings.usage_per_year,
                write,
                min_value=0.0,
                placeholder="Needed for yearly money and dates",
            )


def downtime_boxes(decision: Decision) -> None:
    terms, modes = decision.terms, decision.model.modes
    price, planned, *cells = row(2 + len(modes))
    with price:
        amount("Cost of an hour of downtime", terms.downtime_per_hour, term("downtime_per_hour"), step=50)
    with planned:
        amount("Hours down for a planned replacement", terms.preventive_hours, term("preventive_hours"))
    for cell, mode in zip(cells, modes, strict=True):
        with cell:
            amount(f"Hours down for {work_name(mode)}", terms.failure_hours.get(mode, 0), term("failure_hours", mode))
    repairs = decision.study.reading.repairs if decision.study.files else None
    if repairs and repairs.time_unit in DAYS_IN and st.button("Use the fitted repair times for the failures"):
        with working("Fitting the repair times…"):
            term("failure_hours")(repair_hours(decision.study, list(modes)))
        st.rerun()


def aim_boxes(decision: Decision) -> None:
    terms, settings, unit = decision.terms, decision.study.settings, decision.model.time_unit
    aim, cap, today, currency, horizon, formula = row(6, 3)
    with aim:
        pick("Aim", AIMS, terms.aim, term("aim"))
    with cap:
        percentage(
            "Cap on the chance of failing first (%)",
            terms.max_failure_chance,
            term("max_failure_chance"),
            placeholder="No cap",
        )
    with today:
        amount(
            f"Today's interval ({unit})",
            settings.current_interval,
            setting("current_interval"),
            min_value=0.0,
            placeholder="None",
        )
    with currency:
        bound(
            st.text_input, "Currency", settings.currency, setting("currency"), max_chars=12, placeholder="such as EUR"
        )
    with horizon:
        hint = "Used where running to failure has no steady cost."
        amount(
            f"Compare over ({unit})",
            settings.comparison_horizon,
            setting("comparison_horizon"),
            min_value=0.0,
            placeholder="The oldest age seen",
            help=hint,
        )
    with formula:
        pick("Cost formula", FORMULAS, terms.formula, term("formula"))


def scenario_boxes() -> None:
    saved = state.study().settings.scenarios
    with (
        st.form("scenario", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input("Name for the costs as entered now", key="scenario name", width=320, max_chars=40)
        st.form_submit_button("Save as a scenario", on_click=_save)
    for name, terms in saved.items():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{literal(name)}**", width="content")
            st.button("Load", key=f"load {name}", on_click=state.change, kwargs={"terms": terms}, type="tertiary")
            st.button(
                "Remove",
                key=f"remove {name}",
                on_click=state.change,
                kwargs={"scenarios": updated(saved, name, None)},
                type="tertiary",
            )


def _save() -> None:
    settings = state.study().settings
    name = st.session_state["scenario name"].strip() or f"Scenario {len(settings.scenarios) + 1}"
    state.change(scenarios=updated(settings.scenarios, name, settings.terms))
