"""The visitor's named studies: the button in the sidebar, the list behind it, and what a tab has to be told."""

import json
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path

import streamlit as st

from pages._ui import state
from pages._ui.widgets import literal
from relcore.core.errors import RelcoreError
from relcore.core.words import count
from relcore.server.store.studies import Entry
from relcore.server.tab import LONGEST_NAME, NOT_YOURS

SCRIPT = Path(__file__).with_name("tab.js").read_text(encoding="utf-8")

MOST_LISTED = 12
"""More would not fit on a screen. A search finds the others."""

ALL = "all"


def mark_page() -> None:
    """Leaves the cookie, which Streamlit can read but not set, and puts the tab's study in the address."""
    arguments = json.dumps([state.cookie(), state.study_in_address()])
    st.html(f"<script>(\n{SCRIPT})(...{arguments})</script>", unsafe_allow_javascript=True)


def notices() -> None:
    """A notice stays until the next page. Work that is not being saved is pointed out on every one."""
    tab = state.tab()
    page = st.session_state["page"]
    notice, told_on = st.session_state.get("notice", ("", page))
    is_lessons_link = tab.notice == NOT_YOURS and page == "workshop"  # It is meant to be passed round.
    if is_lessons_link or (notice == tab.notice and told_on != page):
        tab.notice = ""
    st.session_state["notice"] = (tab.notice, page)
    st.session_state["standing"] = _standing()
    if tab.notice:
        st.info(literal(tab.notice), icon=":material/tab:")
    if problem := state.saving_problem():
        advice = "Until then your changes are in memory only. To be safe, download the study with “Save the study”."
        st.warning(f"**Your work is not being saved.** {literal(problem)} {advice}", icon=":material/sync_problem:")
    if page == "upload" and not tab.entry and state.service().has_more_for(tab.visitor):
        st.caption(
            "This machine holds studies that this browser does not know. If they are yours, open the last address "
            "shown in the terminal where Relcore runs."
        )


def is_behind() -> bool:
    """Whether a change in a part of the page has outdated the notices or the address."""
    return st.session_state.get("standing") != _standing()


def _standing() -> tuple[str, ...]:
    tab = state.tab()
    return tab.entry.id if tab.entry else "", tab.notice, state.saving_problem()


def where_kept() -> None:
    st.caption(literal(state.service().keeping(is_local=state.tab().visitor.is_local)))


def list_button() -> None:
    """It bears the name of the open study."""
    tab = state.tab()
    if not tab.entry and not tab.entries():
        return
    label = literal(tab.entry.name) if tab.entry else "Your studies"
    if st.button(label, key="studies", icon=":material/folder_open:", width="stretch"):
        _set_step(None)
        _list()


@st.dialog("Your studies", width="medium", on_dismiss="rerun")
def _list() -> None:
    entries = state.tab().entries()
    where_kept()
    step = st.session_state["studies step"]
    listed = entries
    if len(entries) > MOST_LISTED:
        wanted = st.text_input(f"Find one of your {len(entries):,} studies by its name").casefold()
        listed = [entry for entry in entries if wanted in entry.name.casefold()][:MOST_LISTED]
    for entry in listed:
        with _line(f"study_{entry.id}"):
            if step == ("rename", entry.id):
                _renaming(entry)
            elif step == ("delete", entry.id):
                _deleting(entry)
            else:
                _listed(entry)
    with _line("all_studies"):
        if step == ("delete", ALL):
            _deleting(*entries)
        else:
            _for_all(entries)
    if refusal := st.session_state.pop("studies refusal", ""):
        st.error(literal(refusal), icon=":material/error:")


def _line(key: str) -> st.delta_generator.DeltaGenerator:
    return st.container(key=key, horizontal=True, vertical_alignment="center", gap="small")


def _listed(entry: Entry) -> None:
    tab = state.tab()
    is_open = bool(tab.entry and tab.entry.id == entry.id)
    note = f"Open in this tab. Changed {_when(entry)}" if is_open else f"Changed {_when(entry)}"
    st.markdown(f"**{literal(entry.name)}**  \n:small[:gray[{note}]]", width="stretch")
    with st.container(horizontal=True, vertical_alignment="center", width="content"):  # On a phone they stay together.
        _actions(entry, is_open=is_open)


def _actions(entry: Entry, *, is_open: bool) -> None:
    tab = state.tab()
    if st.button("Open", f"open {entry.id}", disabled=is_open):
        with st.spinner("Opening…"):
            tab.open(entry.id)
        if not tab.workspace.has_study:
            st.switch_page("pages/upload.py")
        st.rerun()
    if st.button("Copy", f"copy {entry.id}", type="tertiary"):
        tab.copy(entry)
        st.rerun()
    st.button("Rename", f"rename {entry.id}", type="tertiary", on_click=_set_step, args=[("rename", entry.id)])
    st.button("Delete", f"delete {entry.id}", type="tertiary", on_click=_set_step, args=[("delete", entry.id)])


def _for_all(entries: list[Entry]) -> None:
    if st.button("New study", icon=":material/add:"):
        state.tab().start_blank()
        st.switch_page("pages/upload.py")
    if entries:
        st.button(
            "Clear my data", type="tertiary", icon=":material/delete:", on_click=_set_step, args=[("delete", ALL)]
        )


def _renaming(entry: Entry) -> None:
    key = f"name {entry.id}"

    def rename() -> None:
        _attempt(lambda: state.tab().rename(entry, st.session_state[key]))

    with st.form("renaming", border=False), st.container(horizontal=True, vertical_alignment="center"):
        st.text_input("New name", entry.name, LONGEST_NAME, key, label_visibility="collapsed")
        st.form_submit_button("Rename", type="primary", on_click=rename)
        st.form_submit_button("Cancel", type="tertiary", on_click=_set_step, args=[None])


def _deleting(*entries: Entry) -> None:
    def delete() -> None:
        for entry in entries:
            state.tab().delete(entry)

    what = f"“{literal(entries[0].name)}”" if len(entries) == 1 else f"all {count(len(entries), 'study', 'studies')}"
    st.markdown(f"Delete {what}, with the data? This cannot be undone.", width="stretch")
    st.button("Delete for good", type="primary", on_click=_attempt, args=[delete])
    st.button("Keep", type="tertiary", on_click=_set_step, args=[None])


def _attempt(action: Callable[[], None]) -> None:
    try:
        action()
    except RelcoreError as refusal:
        st.session_state["studies refusal"] = f"That was not done. {refusal}"
    else:
        _set_step(None)


def _set_step(step: tuple[str, str] | None) -> None:
    """What the list is in the middle of, and for which study."""
    st.session_state["studies step"] = step


def _when(entry: Entry) -> str:
    """By the clock of the visitor's browser."""
    behind_utc = timedelta(minutes=st.context.timezone_offset or 0)
    return f"{datetime.fromtimestamp(entry.changed, UTC) - behind_utc:%Y-%m-%d at %H:%M}"
