import streamlit as st

from pages._ui import files, state, welcome
from pages._ui.columns import how_it_was_read
from pages._ui.frame import link, next_step, page, suited
from pages._ui.observation import observation_period, unit_question
from pages._ui.records import what_records_mean
from pages._ui.show import download, heading, show
from pages._ui.widgets import literal, setting, several
from relcore.ingest.layouts.prepared import prepared_workbook
from relcore.ingest.reading import trace_of
from relcore.sections.charts.timeline import MOST_ASSETS, asset_names
from relcore.sections.upload import account

with page(account.QUESTION if state.draft().files else welcome.TITLE, source=state.draft().source):
    draft = state.draft()
    if not draft.files:
        welcome.introduction()
    files.sources()
    if not draft.files:
        st.stop()
    files.loaded(draft)
    reading = draft.reading
    if draft.problem:
        files.problem(draft)
    else:
        st.success(
            f"{literal(account.found_in_words(reading))} Check the steps below, or go on.", icon=":material/check:"
        )
        unit_question(draft)
        with st.container(horizontal=True):
            for name in suited(reading):
                link(name)

    if reading.layout != "prepared":
        heading("How it was read")
        how_it_was_read(draft)
    if trace_of(reading).sheets and reading.layout:
        heading("What each record means")
        what_records_mean(draft)
        heading("The watch")
        observation_period(draft)

    if not draft.problem:
        heading("The result")
        if reading.fleet and len(names := asset_names(reading.fleet)) > MOST_ASSETS:
            chosen = draft.settings.drawn_assets
            write = setting("drawn_assets")
            several(
                "Assets to draw",
                names[:5000],
                chosen,
                write,
                placeholder=f"The first {MOST_ASSETS}",
                max_selections=100,
            )
        show(account.data_account, draft)
        with st.container(horizontal=True):
            st.download_button(
                "Prepared tables",
                lambda: prepared_workbook(reading),
                "prepared.xlsx",
                on_click="ignore",
                icon=":material/download:",
                help="Dropped in again, they give the same result.",
            )
            if len(aside := account.set_aside_rows(reading)):
                download("All rows set aside", "set_aside.xlsx", {"set aside": aside})
        next_step(*suited(reading)[:1])
