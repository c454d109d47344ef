from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from pages._ui import costs, state
from pages._ui.frame import page, save_button, working
from pages._ui.show import heading, render
from pages._ui.widgets import bound, literal, tick, updated
from relcore.export.formats import FORMATS, Format
from relcore.sections.report.outline import DATA, analyse, arranged, report_of
from relcore.study.decision import decision_of
from relcore.study.study import Study


def move(key: str, past: str) -> None:
    order = arranged(state.study())
    place = order.index(past)
    order.remove(key)
    state.arrange(order=[*order[:place], key, *order[place:]])


def include(key: str, wanted: bool) -> None:
    others = [each for each in state.study().notebook.left_out if each != key]
    state.arrange(left_out=others if wanted else [*others, key])


def exported(chosen: Format, current: Callable[[], Study]) -> bytes:
    return chosen.export(report_of(current()))


def note_box(key: str, label: str) -> None:
    def write(text: str) -> None:
        state.arrange(notes=updated(state.study().notebook.notes, key, text or None))

    note = state.study().notebook.notes.get(key, "")
    options = {"placeholder": label, "label_visibility": "collapsed", "height": "content", "max_chars": 5000}
    bound(st.text_area, label, note, write, key=key, **options)


with page("What do I hand to others?") as study:
    book = study.notebook
    with working("Running every analysis…"):
        report, sections = report_of(study), analyse(study)
    summary, *_, methods = report.entries
    bound(
        st.text_input,
        "Title",
        book.title,
        lambda text: state.arrange(title=text),
        placeholder=report.title,
        max_chars=150,
    )
    with st.container(horizontal=True):
        for suffix, each in FORMATS.items():
            export = partial(exported, each, state.at_click())
            st.download_button(each.title, export, f"report{suffix}", on_click="ignore", icon=":material/download:")
        save_button("The study, to open again")
    if summary.section.verdict.startswith("No decision yet"):
        st.info("A report never rests on placeholder costs. Enter yours to add the decision.", icon=":material/info:")
        costs.cost_boxes(decision_of(study))

    heading("The summary")
    render(summary.section, "summary")
    note_box("summary", "A note to open the report with")

    heading("The notebook")
    keys = [key for key in sections if key != DATA]
    for place, key in enumerate(keys):
        with st.container(border=True, key=f"entry_{key}"):
            with st.container(horizontal=True, vertical_alignment="center"):
                tick(sections[key].question, key not in book.left_out, partial(include, key), key=key, width="stretch")
                for label, icon, other in (("Up", "upward", place - 1), ("Down", "downward", place + 1)):
                    options: dict[str, Any] = {
                        "on_click": move,
                        "args": (key, keys[other % len(keys)]),
                        "icon": f":material/arrow_{icon}:",
                    }
                    st.button(
                        label, f"{label} {key}", type="tertiary", disabled=other not in range(len(keys)), **options
                    )
                whole = st.toggle("Show", key=f"show {key}")
            if whole:
                render(sections[key], key)
            else:
                st.markdown(literal(sections[key].verdict))
            if key not in book.left_out:
                note_box(key, "Your note")
    st.caption(
        "The report ends with the account of the data, the assumptions and the methods. "
        f"{literal(methods.section.verdict)}"
    )
