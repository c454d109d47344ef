"""The focus: the one line that shows it on every page, the way to change it, and the orders behind it."""

from functools import partial

import pandas as pd
import streamlit as st

from pages._ui import state
from pages._ui.download_button import workbook_button
from pages._ui.widgets import literal, pick, setting
from relcore.analysis.focus.subject import Focus
from relcore.core.words import count
from relcore.ingest.files.workbook import write_workbook
from relcore.sections.common.focus_views import RENEWALS, orders_in_words, shown_orders
from relcore.study.focus_options import can_focus, options_of
from relcore.study.parts import with_proposed_parts
from relcore.study.study import Study

MOST_ORDERS_SHOWN = 2000
"""A browser slows down with more. The download holds all."""


def set_focus(asset_class: str | None = None, part: str | None = None, asset: str | None = None) -> None:
    """Makes this the subject of every page. With no arguments it is the whole site. The caller then reruns."""
    present = state.workspace()
    state.put(study=present.study.focused(asset_class, part, asset))
    if present.draft and present.draft.files == present.study.files:  # It will take the study's place.
        state.put(draft=present.draft.focused(asset_class, part, asset))


def focus_bar(study: Study) -> None:
    """Stands in a horizontal container."""
    if not study.focus and not can_focus(study):
        return
    label = f"Focus: **{literal(study.focus)}**"
    box = st.popover(label, icon=":material/filter_center_focus:", type="tertiary", key="focus_box", on_change="rerun")
    if box.open:
        with box:
            _chooser(study)
    if not study.focus:
        return
    if not study.focus_problem and st.button("Its orders", icon=":material/list:", type="tertiary"):
        _orders_dialog(study)
    st.button("Whole site", icon=":material/close:", type="tertiary", on_click=set_focus, key="clear_focus")


def lost_focus(study: Study) -> None:
    st.warning(
        literal(f"The focus is on {study.focus}. {study.focus_problem} Its costs and settings are kept."),
        icon=":material/warning:",
    )
    st.button("Go back to the whole site", type="primary", on_click=set_focus)


def _chooser(study: Study) -> None:
    """Each list holds only what goes with the choices above it, so that no choice leads to an empty focus."""
    focus = Focus() if study.focus_problem else study.focus
    options = options_of(study, focus)
    if options.classes:
        pick("Class", {None: "All classes"} | options.classes, value=focus.asset_class, write=_choose_class)
    if options.parts:
        write = partial(_choose_part, focus)
        pick("Part", {None: "The whole asset"} | options.parts, value=focus.part, write=write)
    if options.assets:
        write = partial(set_focus, focus.asset_class, focus.part)
        pick("Asset", {None: "All assets"} | options.assets, value=focus.asset, write=write)
    if focus.part:
        pick("Which orders renew the part", RENEWALS, value=study.settings.renewals, write=setting("renewals"))
    elif not options.parts:
        st.caption("To focus on a part, first take the parts from the descriptions, under “Where we lose most”.")


def part_box(study: Study) -> None:
    """For a page that has little to say until a part is in focus. To choose a proposed part accepts the proposal."""
    parts = options_of(with_proposed_parts(study), study.focus).parts
    pick("Part to focus on", {None: "Choose a part"} | parts, value=None, write=partial(_choose_part, study.focus))


def _choose_class(asset_class: str | None) -> None:
    """The part stays, if that class has it."""
    study = state.study()
    part = study.focus.part
    set_focus(asset_class, part if part in options_of(study, Focus(asset_class)).parts else None)


def _choose_part(focus: Focus, part: str | None) -> None:
    state.put(study=with_proposed_parts(state.study()))
    set_focus(focus.asset_class, part, focus.asset)


@st.dialog("The orders behind the focus", width="large")
def _orders_dialog(study: Study) -> None:
    records = study.focused_records
    st.markdown(literal(orders_in_words(records)))
    if note := study.proposed_terms_note:
        st.caption(literal(note))
    orders_table(records.orders)


def orders_table(orders: pd.DataFrame) -> None:
    """Rows of `Reading.orders`, the dearest first, with a download of them all."""
    table = shown_orders(orders)
    st.dataframe(table.head(MOST_ORDERS_SHOWN), hide_index=True, placeholder="")
    if len(table) > MOST_ORDERS_SHOWN:
        st.caption(f"The first {MOST_ORDERS_SHOWN:,} of {count(len(table), 'order')} are shown.")
    workbook_button("Download these orders", lambda: write_workbook({"orders": table}), "orders.xlsx")
