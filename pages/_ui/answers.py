"""What the reading rests on: the user's answers, and what the reader decided or assumed."""

import streamlit as st

from pages._ui import remedies, state
from pages._ui.widgets import literal
from relcore.ingest.choices import ROLES
from relcore.sections.upload.choices import given_so_far
from relcore.study.study import Study

DECIDED = "decided_"

_SUBJECTS = {
    remedies.FORMAT_TAB: "sheet date_order decimal gaps header",
    remedies.MEANINGS_TAB: "meanings modes labels flag_meaning",
    remedies.FILTERS_TAB: "duplicates cancelled rules",
    remedies.PERIOD_TAB: "record freeze origin start finish repair install unit",
}
"""For each tab, words by which the code of an assumption shows that its control is there."""


def your_answers(draft: Study) -> None:
    listed = given_so_far(draft, state.answers())
    if listed:
        st.markdown("**Your answers**", help="They are saved with the study, and carry over to a newer export.")
    with st.container(gap="xxsmall"):
        for place, given in enumerate(listed):
            text, action = st.columns([6, 1], vertical_alignment="center")
            topic = given.topic if given.topic.endswith("?") else f"{given.topic}:"
            text.markdown(f"{literal(topic)} **{literal(given.words)}**")
            action.button(
                "Take back",
                key=f"take back {place} {given.topic}",
                on_click=state.take_back,
                args=(given,),
                icon=":material/undo:",
                type="tertiary",
            )


def assumptions(draft: Study) -> None:
    everything = draft.reading.assumptions
    groups = {
        "Decided from the file": [each for each in everything if each.code.startswith(DECIDED)],
        "Assumed": [each for each in everything if not each.code.startswith(DECIDED)],
    }
    for title, group in groups.items():
        if group:
            st.markdown(f"**{title}**")
        with st.container(gap="xxsmall"):
            for assumption in group:
                text, action = st.columns([6, 1], vertical_alignment="center")
                text.markdown(literal(assumption))
                with action:
                    remedies.Link("Change", "upload", _tab_of(assumption.code)).draw(assumption)
    if not everything:
        st.caption("Nothing had to be assumed.")


def _tab_of(code: str) -> str:
    subject = code.removeprefix(DECIDED)
    if subject not in ROLES:
        for tab, words in _SUBJECTS.items():
            if any(word in subject for word in words.split()):
                return tab
    return remedies.COLUMNS_TAB
