"""The parts that the descriptions suggest, and the classes that the assets' names do."""

import streamlit as st

from pages._ui import state
from relcore.study.parts import parts_are_proposed, proposed_classes, with_proposed_parts
from relcore.study.study import Study


def accept_parts() -> None:
    """Makes the proposed parts the study's own, if there are any."""
    state.put(study=with_proposed_parts(state.study()))


def offer_parts(study: Study) -> None:
    if parts_are_proposed(study):
        st.button("Accept the proposed parts", on_click=accept_parts)
    if classes := proposed_classes(study):
        st.button("Take classes from the names", on_click=lambda: state.put(study=study.choose(class_rules=classes)))


def parts_tab(study: Study) -> None:
    offer_parts(study)
