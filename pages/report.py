from collections.abc import Callable
from functools import partial

import streamlit as st

from pages._ui import costs, state
from pages._ui.frame import page, save_button, working
from pages._ui.show import heading, render
from pages._ui.widgets import bound, literal, tick, updated
from relcore.export.formats import FORMATS, Format
from relcore.sections.report.outline import DATA, METHODS, SUMMARY, analyse, arranged, report_of
from relcore.sections.section import Section
from relcore.study.decision import decision_of
from relcore.study.study import Study

# In characters. They keep the title to two printed lines, and a note to about a page.
LONGEST_TITLE = 150
LONGEST_NOTE = 5000


def move(key: str, past: str | None) -> None:
    """Puts an entry on the other side of its neighbour."""
    if past is None:
        return
    order = arranged(state.study())
    place = order.index(past)
    order.remove(key)
    order.insert(place, key)
    state.arrange(order=order)


def include(key: str, wanted: bool) -> None:
    others = [each for each in state.study().notebook.left_out if each != key]
    state.arrange(left_out=others if wanted else [*others, key])


def exported(chosen: Format, current: Callable[[], Study]) -> bytes:
    return chosen.export(report_of(current()))


def download_buttons() -> None:
    with st.container(horizontal=True):
        for suffix, each in FORMATS.items():
            export = partial(exported, each, state.at_click())
            st.download_button(each.title, export, f"report{suffix}", on_click="ignore", icon=":material/download:")
        save_button("The study, to open again")


def note_box(key: str, label: str) -> None:
    def write(text: str) -> None:
        state.arrange(notes=updated(state.study().notebook.notes, key, text or None))

    bound(
        st.text_area,
        label,
        value=state.study().notebook.notes.get(key, ""),
        write=write,
        key=key,
        placeholder=label,
        label_visibility="collapsed",
        height="content",
        max_chars=LONGEST_NOTE,
    )


def move_button(label: str, icon: str, *, key: str, past: str | None) -> None:
    st.button(
        label, key=f"{label} {key}", type="tertiary", icon=icon, disabled=past is None, on_click=move, args=(key, past)
    )


def entry_box(key: str, section: Section, *, above: str | None, below: str | None) -> None:
    included = key not in state.study().notebook.left_out
    with st.container(border=True, key=f"entry_{key}"):
        with st.container(horizontal=True, vertical_alignment="center"):
            tick(section.question, included, partial(include, key), key=key, width="stretch")
            move_button("Up", ":material/arrow_upward:", key=key, past=above)
            move_button("Down", ":material/arrow_downward:", key=key, past=below)
            whole = st.toggle("Show", key=f"show {key}")
        if whole:
            render(section, key)
        else:
            st.markdown(literal(section.verdict))
        if included:
            note_box(key, "Your note")


with page("What do I hand to others?") as study:
    with working("Running every analysis…"):
        report = report_of(study)
        sections = analyse(study)
    bound(
        st.text_input,
        "Title",
        value=study.notebook.title,
        write=lambda text: state.arrange(title=text),
        placeholder=report.title,
        max_chars=LONGEST_TITLE,
    )
    download_buttons()
    if report.needs_costs:
        st.info("A report never rests on placeholder costs. Enter yours to add the decision.", icon=":material/info:")
        costs.cost_boxes(decision_of(study))

    heading("The summary")
    render(report.summary, SUMMARY)
    note_box(SUMMARY, "A note to open the report with")

    heading("The notebook")
    keys = [key for key in sections if key != DATA]
    for place, key in enumerate(keys):
        above = keys[place - 1] if place > 0 else None
        below = keys[place + 1] if place + 1 < len(keys) else None
        entry_box(key, sections[key], above=above, below=below)
    methods = next(entry.section for entry in report.entries if entry.key == METHODS)
    st.caption(
        f"The report ends with the account of the data, the assumptions and the methods. {literal(methods.verdict)}"
    )
