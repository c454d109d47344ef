"""For each kind of caution, the link or the control that deals with it."""

from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from pages._ui import state
from pages._ui.navigation import tab_key

# The tabs that a link leads to. Their pages take the names from here.
CURVES_TAB = "Which curve fits"
GROUPS_TAB = "Groups"
BACKTEST_TAB = "Backtest"
TYPED_MODEL_TAB = "Type in a model"
RESULT_TAB = "Timeline and counts"
ANSWERS_TAB = "Answers and assumptions"
COLUMNS_TAB = "Columns"
MEANINGS_TAB = "Meanings"
PERIOD_TAB = "Observation period"
FILTERS_TAB = "Filter, merge and group"
FORMAT_TAB = "Files and sheets"


class Link(NamedTuple):
    """Leads to the page, and the tab, that has the control."""

    label: str
    page: str
    tab: str = ""

    def draw(self, key: str) -> None:
        is_here = tab_key(self.page) == tab_key()
        if is_here and self.page == "upload" and not self.tab:
            st.caption("The choices are in the tabs above")
            return
        if is_here and st.session_state.get(tab_key()) == self.tab:
            st.caption("The choice is above")
            return
        address = {tab_key(self.page): self.tab} if self.tab else None
        st.page_link(f"pages/{self.page}.py", label=self.label, query_params=address)


class Hint(NamedTuple):
    """Points to a control that is already in view."""

    label: str

    def draw(self, key: str) -> None:
        st.caption(self.label)


class Change(NamedTuple):
    """A button that changes these settings."""

    label: str
    settings: dict[str, Any]

    def draw(self, key: str) -> None:
        st.button(self.label, key=f"remedy {key}", on_click=partial(state.change, **self.settings), type="tertiary")


Remedy = Link | Hint | Change

CHECK_THE_READING = Link("Check the data", "upload")
"""For any code that is not listed below: most are about how a file was read, which is all settled on that page."""

_CODES: list[tuple[Remedy, str]] = [
    (Link("Answer the question", "upload", ANSWERS_TAB), "open_question"),
    (Link("Give installation dates", "upload", PERIOD_TAB), "origin_unknown no_installation_date"),
    (
        Link("Set the observation period", "upload", PERIOD_TAB),
        "thin_start quiet_assets ends_at_last_record silent_years",
    ),
    (Link("Add records, or merge modes", "upload"), "too_few_failures few_failures no_upper_limit"),
    (Link("Add records", "upload"), "too_few_repairs few_repairs beyond_longest_repair few_failures_per_source"),
    (Link("Group the levels", "upload", FILTERS_TAB), "level_without_failures"),
    (
        Link("Compare the curves", "nhpp_fit", CURVES_TAB),
        "form_rejected form_replaced effect_depends_on_form runaway_curve constant_rate_assumed no_usable_forecast "
        "best_age_beyond_data run_to_failure_beyond_data failures_die_out curve_levels_off life_extrapolated "
        "replicates_failed",
    ),
    (Link("Fit the groups apart", "nhpp_fit", GROUPS_TAB), "effect_changes_with_age"),
    (Link("See the trend tests", "trend_tests"), "wear_not_shown"),
    (Link("Fit a rate that changes", "nhpp_fit"), "rate_not_constant"),
    (Link("Choose the conditions", "covariate_fit"), "effect_may_be_chance effect_not_estimable"),
    (Hint("Change it in its box on this page"), "age_not_seen covariate_outside_range"),
    (Hint("Try another prior, in the box above"), "leans_on_prior rate_from_prior"),
    (Link("Fit the groups apart", "maintainability", GROUPS_TAB), "not_proportional"),
    (Link("Check it on the past", "forecast", BACKTEST_TAB), "beyond_oldest_age"),
    (Change("Leave those years out", {"late_entry": "exact"}), "late_entry_ignored"),
    (Link("See the typed model", "pm_optimization", TYPED_MODEL_TAB), "typed_model_unused"),
]
REMEDIES = {code: remedy for remedy, codes in _CODES for code in codes.split()}


def remedy_for(code: str) -> Remedy:
    return REMEDIES.get(code, CHECK_THE_READING)
