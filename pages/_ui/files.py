"""The first step of an upload: the files, pasted text, or a grid."""

import io
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from pages._ui import state
from pages._ui.frame import examples
from pages._ui.widgets import literal
from relcore.errors import QuestionError
from relcore.ingest.sources import File
from relcore.ingest.templates import TEMPLATES
from relcore.study.study import Study

HINT = "CSV, TSV, xlsx, xls or ods. A log in several files, or a log and its asset register, go in together."


def sources() -> None:
    key = f"uploader {st.session_state.get('uploads', 0)}"
    st.file_uploader(
        "Drop in a work-order export", accept_multiple_files=True, key=key, on_change=_uploaded, args=(key,), help=HINT
    )
    examples()
    with st.expander("Paste or type a small table, or download a template"):
        paste, grid, templates = st.tabs(["Paste", "Type", "Templates"])
        with paste:
            st.text_area("Cells copied from a spreadsheet, with their header", key="pasted")
            st.button(
                "Use the pasted text",
                on_click=lambda: _start([File("pasted.txt", st.session_state["pasted"].encode())]),
            )
        with grid:
            _grid()
        with templates, st.container(horizontal=True):
            for layout, files in TEMPLATES.items():
                for name, text in files.items():
                    label = layout if len(files) == 1 else f"{layout}: {name}"
                    st.download_button(label, text, name, on_click="ignore", icon=":material/download:")


def loaded(draft: Study) -> None:
    """The files in hand, and the offer to read them together with those that they displaced."""
    with st.container(horizontal=True, vertical_alignment="center"):
        for file in draft.files:
            st.download_button(
                literal(file.name),
                partial(bytes, file.data),
                file.name,
                key=f"file {file.name}",
                on_click="ignore",
                icon=":material/description:",
                type="tertiary",
            )
        earlier = st.session_state.get("displaced")
        if earlier and not draft.example and not {f.name for f in earlier.files} & {f.name for f in draft.files}:
            joined = replace(earlier, files=(*earlier.files, *draft.files))
            st.button(f"Read it together with {literal(earlier.title)}", on_click=state.propose, args=(joined,))


def problem(draft: Study) -> None:
    if isinstance(question := draft.problem, QuestionError):
        st.info(f"**{literal(question.question)}**", icon=":material/help:")
        with st.container(horizontal=True):
            for wording, value in question.answers.items():
                st.button(
                    literal(wording[0].upper() + wording[1:]),
                    on_click=state.choose,
                    kwargs={question.option: value},
                    type="primary",
                )
        if question.option == "freeze":
            st.caption("Or give another end under “The watch”, below.")
        elif question.option == "layout" and len(draft.files) == 1:
            st.caption("If this is a register of assets, drop in their log as well.")
    else:
        st.error(literal(draft.problem), icon=":material/error:")
    if state.study().files:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(
                "Until this is settled, the other pages keep what was last understood "
                f"of {literal(state.study().title)}.",
                width="content",
            )
            st.button("Go back to that", on_click=state.discard)


def _uploaded(key: str) -> None:
    names: dict[str, File] = {}
    for upload in st.session_state[key]:
        name = upload.name if upload.name not in names else f"{len(names) + 1} {upload.name}"
        names[name] = File(name, upload.getvalue())
    if names:
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1  # empties the uploader
        _start(list(names.values()))


def _start(files: list[File]) -> None:
    before = state.draft()
    st.session_state["displaced"] = before if before.files and not before.example else None
    state.propose(Study(tuple(files)))


def _grid() -> None:
    layouts = [layout for layout, files in TEMPLATES.items() if len(files) == 1]
    layout = st.selectbox("Columns of the grid", layouts)
    template = pd.read_csv(io.StringIO(next(iter(TEMPLATES[layout].values()))), dtype="str")
    st.caption("Like this: " + literal(" | ".join(template.iloc[0].fillna(""))))
    blank = pd.DataFrame("", range(6), template.columns)
    typed = st.data_editor(blank, num_rows="dynamic", hide_index=True, key=f"grid {layout}")
    if st.button("Use the grid"):
        _start([File("typed.csv", typed.to_csv(index=False).encode())])
        st.rerun()
