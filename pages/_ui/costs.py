"""Widgets for what a decision is judged by: costs, downtime, the aim and the calendar."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from pages._ui import state
from pages._ui.frame import working
from pages._ui.slider import slider_with_box
from pages._ui.widgets import Write, amount, bound, literal, percentage, pick, row, setting, updated
from relcore.records.units import DAYS_IN
from relcore.sections.common.money import whose_costs
from relcore.study.decision import Decision
from relcore.study.prices import Prices, work_name
from relcore.study.repair_fit import repair_hours
from relcore.study.study import Study

AIMS = {"cost": "Least cost", "availability": "Highest availability"}
FORMULAS = {"exact": "Exact", "published": "As published (equation 9)"}

COST_STEP = 50
"""One click on a cost's arrows should be seen to move the curve."""

MOST_COSTS_IN_VIEW = 4
"""So many fit beside the curve. With more, they scroll in a box of COSTS_HEIGHT pixels."""

HIGHEST_INTEREST = 99.0  # per cent
COSTS_HEIGHT = 420
CURRENCY_WIDTH = 90  # pixels

SCENARIO_NAME = "scenario name"
"""The key of the box that names a scenario, by which its form's callback reads it."""

_terms_setting = partial(setting, "terms")


class _Cost(NamedTuple):
    label: str
    value: float | None
    write: Write


def _costs_of(prices: Prices) -> list[_Cost]:
    terms = prices.terms
    listed = [_Cost("Cost of a planned replacement", terms.preventive_cost, _terms_setting("preventive_cost"))]
    for mode, replaces in prices.replaces.items():
        kind = "replaces the unit" if replaces else "repaired"
        label = f"Cost of {work_name(mode)} ({kind})"
        listed.append(_Cost(label, terms.failure_costs.get(mode), _terms_setting("failure_costs", mode)))
    return listed


def cost_boxes(prices: Prices, across: int = 4) -> None:
    """A plain box for each cost, in rows."""
    listed = _costs_of(prices)
    for cell, cost in zip(row(len(listed), across), listed, strict=True):
        with cell:
            amount(cost.label, cost.value, cost.write, step=COST_STEP, min_value=0.0, placeholder="Enter yours")


def cost_sliders(prices: Prices) -> None:
    """The costs in a column, each with a slider and a box, and their currency."""
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        st.markdown(f"**{whose_costs(prices)}**", width="stretch")
        currency_box(prices.study, width=CURRENCY_WIDTH, label_visibility="collapsed")
    listed = _costs_of(prices)
    many = len(listed) > MOST_COSTS_IN_VIEW
    with st.container(height=COSTS_HEIGHT if many else "content", border=many, gap="xsmall"):
        for cost in listed:
            slider_with_box(cost.label, cost.value, cost.write)
    unpriced = [mode for mode in prices.unentered if mode is not None]
    if len(unpriced) > 1 and many:
        amount("One cost for all other failures", None, partial(_write_all, unpriced), step=COST_STEP, min_value=0.0)


def _write_all(modes: list[str], cost: float | None) -> None:
    for mode in modes:
        _terms_setting("failure_costs", mode)(cost)


def currency_box(study: Study, **more: Any) -> None:
    currency = study.settings.currency
    bound(
        st.text_input,
        "Currency",
        value=currency,
        write=setting("currency"),
        max_chars=12,
        placeholder="Currency",
        **more,
    )


def usage_box(prices: Prices) -> None:
    if prices.needs_usage:
        amount(
            f"Usage: {prices.time_unit} a year, for one unit",
            prices.study.settings.usage_per_year,
            _write_usage,
            min_value=0.0,
            placeholder="For yearly money",
        )


def _write_usage(usage: float | None) -> None:
    """A usage of 0 counts as not given."""
    state.change(usage_per_year=usage or None)


def downtime_boxes(prices: Prices) -> None:
    terms = prices.terms
    amount("Cost of an hour of downtime", terms.downtime_per_hour, _terms_setting("downtime_per_hour"), step=COST_STEP)
    amount("Hours down for a planned replacement", terms.preventive_hours, _write_planned_hours)
    for mode in prices.replaces:
        write = _terms_setting("failure_hours", mode)
        amount(f"Hours down for {work_name(mode)}", terms.failure_hours.get(mode, 0), write)
    _repair_times_button(prices)


def _write_planned_hours(hours: float | None) -> None:
    _terms_setting("preventive_hours")(hours)
    _terms_setting("no_planned_downtime")(hours == 0)


def _repair_times_button(prices: Prices) -> None:
    """Offered where the files hold repair times in a unit that converts to hours."""
    study = prices.study
    repairs = study.records.repairs
    if not repairs or repairs.time_unit not in DAYS_IN:
        return
    if st.button("Use the fitted repair times for the failures"):
        with working("Fitting the repair times…"):
            write = _terms_setting("failure_hours")
            write(repair_hours(study, list(prices.replaces)))
        st.rerun()


def aim_boxes(prices: Prices) -> None:
    terms = prices.terms
    settings = prices.study.settings
    unit = prices.time_unit
    pick("Aim", AIMS, value=terms.aim, write=_terms_setting("aim"))
    percentage(
        "Cap on the chance of failing first (%)",
        terms.max_failure_chance,
        _terms_setting("max_failure_chance"),
        placeholder="No cap",
    )
    percentage(
        "Interest (% a year)",
        terms.interest or None,
        _terms_setting("interest"),
        most=HIGHEST_INTEREST,
        placeholder="None",
        disabled=not prices.by_cost,
        help="Money spent later counts for less. Costs per year are then steady payments of the same present value.",
    )
    amount(
        f"Today's interval ({unit})",
        settings.current_interval,
        setting("current_interval"),
        min_value=0.0,
        placeholder="None",
    )
    if isinstance(prices, Decision):
        _one_model_boxes(prices)


def _one_model_boxes(decision: Decision) -> None:
    amount(
        f"Compare over ({decision.time_unit})",
        decision.study.settings.comparison_horizon,
        setting("comparison_horizon"),
        min_value=0.0,
        placeholder="The oldest age seen",
        help="Used where running to failure has no steady cost.",
    )
    pick("Cost formula", FORMULAS, value=decision.terms.formula, write=_terms_setting("formula"))


def scenario_boxes() -> None:
    def save(name: str) -> None:
        settings = state.study().settings
        state.change(scenarios=updated(settings.scenarios, name, settings.terms))

    scenario_form(
        "Name for the costs as entered now",
        list(state.study().settings.scenarios),
        save=save,
        load=lambda name: state.change(terms=state.study().settings.scenarios[name]),
        remove=lambda name: setting("scenarios", name)(None),
    )


def scenario_form(label: str, saved: list[str], *, save: Write, load: Write, remove: Write) -> None:
    """A box that saves under a name, and a line for each name that is `saved`. Each action is given the name."""

    def submit() -> None:
        save(st.session_state[SCENARIO_NAME].strip() or f"Scenario {len(saved) + 1}")

    with (
        st.form("scenario", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(label, key=SCENARIO_NAME, width=320, max_chars=40)
        st.form_submit_button("Save as a scenario", on_click=submit)
    for name in saved:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{literal(name)}**", width="content")
            st.button("Load", key=f"load {name}", on_click=load, args=(name,), type="tertiary")
            st.button("Remove", key=f"remove {name}", on_click=remove, args=(name,), type="tertiary")
