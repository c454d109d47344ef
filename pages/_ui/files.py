"""The first step of an upload: the files, pasted text, or a grid."""

import io
from functools import partial

import pandas as pd
import streamlit as st

from pages._ui import state, welcome
from pages._ui.frame import examples
from pages._ui.widgets import literal
from relcore.core.errors import QuestionError, RelcoreError
from relcore.ingest.files.sources import File
from relcore.ingest.templates import TEMPLATES
from relcore.study.saved import open_study
from relcore.study.study import Study
from relcore.study.update import with_new_data

HINT = (
    "CSV, TSV, xlsx, xls, ods or Parquet, also inside a zip, gz or xz. "
    "A log in several files, or a log and its asset register, go in together."
)


def sources() -> None:
    """The uploader, the examples, and the other ways in."""
    key = f"uploader {st.session_state.get('uploads', 0)}"
    st.file_uploader(
        "Drop in a work-order export, or a saved study",
        accept_multiple_files=True,
        key=key,
        on_change=_uploaded,
        args=(key,),
        help=HINT,
    )
    if refusal := st.session_state.pop("refused", None):
        st.error(f"{literal(refusal)} What was open stays.", icon=":material/error:")
    if state.draft().files:
        examples()
    else:
        welcome.examples_by_lesson()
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
    for place, earlier in enumerate(each for each in state.workspace().displaced if each.files != draft.files):
        with st.container(horizontal=True):
            name = literal(earlier.title or "the model typed in")
            ways = {f"Use it in place of {name}, with the same choices": False, f"Read it together with {name}": True}
            for label, beside in ways.items() if earlier.files and draft.files and not draft.example else ():
                st.button(label, f"carry {place} {beside}", on_click=_carry_over, args=(earlier, beside))
            st.button(f"Back to {name}", f"back {place}", on_click=state.propose, args=(earlier,), type="tertiary")
    if news := state.workspace().news:
        st.info("\n".join(f"- {literal(item)}" for item in news), icon=":material/update:")


def _carry_over(earlier: Study, beside: bool) -> None:
    new, changes = with_new_data(earlier, state.draft().files, beside=beside)
    state.put(draft=new, displaced=(), news=("All choices, settings and notes carried over.", *changes))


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
    files = [File(upload.name, upload.getvalue()) for upload in st.session_state[key] or ()]
    st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1  # empties the uploader
    try:
        if files:
            state.propose(open_study(files))
    except RelcoreError as refusal:
        st.session_state["refused"] = str(refusal)


def _start(files: list[File]) -> None:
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
