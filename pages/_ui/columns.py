"""How the file was read: its form, its layout, and the role of each column."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from pages._ui import state
from pages._ui.widgets import amount, choice, literal, pick, row, several
from relcore.ingest.choices import LAYOUTS, ROLES
from relcore.ingest.detection.roles import ROLES_OF
from relcore.ingest.files.delimited import SEPARATORS
from relcore.ingest.reading import file_forms, trace_of
from relcore.ingest.values.dates import ORDERS
from relcore.study.study import Study

GUESS = {None: "Work it out"}
ENCODINGS = ("UTF-8", "UTF-16", "Windows-1252", "Windows-1250", "Windows-1251", "cp850", "Shift-JIS", "GB18030")
LEADING = ("asset", "time", "event")
PREVIEW_ROWS = 5


def how_it_was_read(draft: Study) -> None:
    reading = draft.reading
    st.caption(literal("; ".join(file_forms(reading))))
    for sheet in trace_of(reading).sheets:
        preview = sheet.table.frame(np.arange(min(PREVIEW_ROWS, len(sheet.table))))
        st.dataframe(preview, hide_index=True)
    if trace_of(reading).sheets:
        _roles(draft)
    with st.expander("File format", expanded=not trace_of(reading).sheets and draft.problem is not None):
        _form(draft)


def _roles(draft: Study) -> None:
    reading = draft.reading
    columns = list(dict.fromkeys(name for sheet in trace_of(reading).sheets for name in sheet.table.columns))
    roles = [
        role
        for role in ROLES_OF.get(reading.layout or "", ())
        if role != "register_asset" or trace_of(reading).sheets[1:]
    ]
    main = [role for role in roles if role in reading.roles or role in LEADING or role in draft.choices]

    def role_box(role: str) -> None:
        pick(
            ROLES[role],
            {"": "No column"} | dict(zip(columns, columns, strict=True)),
            reading.roles.get(role, ""),
            partial(_assign, role),
        )

    first, *cells = row(1 + len(main))
    with first:
        pick("Layout", ({} if reading.layout else GUESS) | LAYOUTS, reading.layout, choice("layout"))
    for cell, role in zip(cells, main, strict=True):
        with cell:
            role_box(role)
    if reading.layout and not draft.problem:
        spare = [name for name in columns if name not in reading.roles.values() or name == reading.roles.get("asset")]
        several(
            "Covariates: the conditions that may drive failures or repairs",
            [*dict.fromkeys([*spare, *trace_of(reading).covariates])],
            trace_of(reading).covariates,
            choice("covariates"),
            placeholder="None",
        )
    if others := [role for role in roles if role not in main]:
        with st.expander("Roles that no column has"):
            for cell, role in zip(row(len(others)), others, strict=True):
                with cell:
                    role_box(role)


def _assign(role: str, column: str) -> None:
    """A column leaves whatever the user had made of it before. A register's key may share the asset's name."""
    choices = state.draft().choices
    either = {"asset", "register_asset"}
    freed = {other: None for other in ROLES if column and choices.get(other) == column and {role, other} != either}
    covariates = [name for name in choices["covariates"] if name != column] if "covariates" in choices else None
    state.choose(**freed | {role: column, "covariates": covariates})


def _form(draft: Study) -> None:
    choices = draft.choices
    reading = draft.reading
    options: dict[str, tuple[str, dict[str, str]]] = {
        "encoding": ("Encoding", dict(zip(ENCODINGS, ENCODINGS, strict=True))),
        "separator": ("Separated by", SEPARATORS),
        "decimal": ("Decimal mark", {".": "point: 1,234.5", ",": "comma: 1.234,5"}),
        "date_order": ("Dates", ORDERS),
    }
    for cell, (name, (label, values)) in zip(row(4), options.items(), strict=True):
        with cell:
            pick(label, GUESS | values, choices.get(name), choice(name))
    line, gaps, register, _ = row(4)
    with line:
        write = lambda value: state.choose(header_line=None if value is None else int(value))  # noqa: E731
        amount("Header on line (0 for none)", choices.get("header_line"), write, min_value=0.0, placeholder=GUESS[None])
    with gaps:
        pick(
            "The times are",
            GUESS | {False: "ages or dates", True: "gaps between failures"},
            choices.get("gaps"),
            choice("gaps"),
        )
    if len(draft.files) > 1:
        with register:
            names = {file.name: file.name for file in draft.files}
            pick(
                "The asset register",
                GUESS | names,
                draft.register,
                lambda name: state.put(draft=replace(state.draft(), register=name)),
            )
    if len(trace_of(reading).sheet_names) > 1:
        sheets = dict.fromkeys(trace_of(reading).sheet_names)
        several(
            "Sheets",
            sheets,
            choices.get("sheets", ()),
            lambda names: state.choose(sheets=names or None),
            placeholder="All that are not hidden",
        )
    several(
        "Read these numbers as categories",
        trace_of(reading).covariates,
        choices.get("categorical", ()),
        choice("categorical"),
        placeholder="None",
    )
    st.button(
        "Forget all my reading choices",
        on_click=lambda: state.put(draft=replace(state.draft(), choices={}, register=None, example=None)),
    )
