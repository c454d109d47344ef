"""The form of the files, and what each of their tables holds."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from pages._ui import state
from pages._ui.widgets import GUESS, amount, choice, literal, pick, row, several, updated
from relcore.ingest.choices import SHEET_USES
from relcore.ingest.reading import file_forms, trace_of
from relcore.sections.upload.choices import TOPICS, VALUES
from relcore.study.past import Past
from relcore.study.study import Study

ENCODINGS = ("UTF-8", "UTF-16", "Windows-1252", "Windows-1250", "Windows-1251", "cp850", "Shift-JIS", "GB18030")


def files_and_sheets(draft: Study) -> None:
    _form(draft)
    _tables(draft)
    st.caption(literal("; ".join(file_forms(draft.reading))))
    st.button("Forget all my reading choices", on_click=_start_afresh)


def _start_afresh() -> None:
    draft = state.draft()
    state.put(draft=replace(draft, register=None, choices={}, example=None, past=Past()), was_saved=False)


def _form(draft: Study) -> None:
    def write_line(line: float | None) -> None:
        state.choose(header_line=None if line is None else int(line))

    values: dict[str, Any] = VALUES | {"encoding": {name: name for name in ENCODINGS}}
    options = ("encoding", "separator", "decimal", "date_order", "gaps")
    *cells, last = row(len(options) + 1, 3)
    for cell, option in zip(cells, options, strict=True):
        with cell:
            pick(TOPICS[option], GUESS | values[option], draft.choices.get(option), choice(option))
    with last:
        line = draft.choices.get("header_line")
        amount("Header on line (0 for none)", line, write_line, min_value=0.0, placeholder=GUESS[None])


def _tables(draft: Study) -> None:
    trace = trace_of(draft.reading)
    if len(trace.tables) > 1:
        st.markdown(f"**{TOPICS['sheet_uses']}**")
        uses = {**trace.choices.sheet_uses, **draft.choices.get("sheet_uses", {})}
        for cell, name in zip(row(len(trace.tables), 3), trace.tables, strict=True):
            with cell:
                pick(name, GUESS | SHEET_USES, uses.get(name), partial(_use, name), key="table")
    if len(draft.files) > 1:
        pick(
            "The asset register",
            GUESS | {file.name: file.name for file in draft.files},
            draft.register,
            lambda name: state.put(draft=replace(state.draft(), register=name)),
        )
    if len(trace.sheet_names) > 1:
        several(
            "Sheets",
            dict.fromkeys(trace.sheet_names),
            draft.choices.get("sheets", ()),
            lambda names: state.choose(sheets=names or None),
            placeholder="All that are not hidden",
        )


def _use(table: str, use: str | None) -> None:
    state.choose(sheet_uses=updated(state.draft().choices.get("sheet_uses", {}), table, use) or None)
