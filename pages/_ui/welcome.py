"""The first page, while there is no data: what Relcore is, and the examples by what each teaches."""

import streamlit as st

from pages._ui.frame import example_button
from pages._ui.widgets import literal
from relcore.examples import EXAMPLES

TITLE = "Relcore: from maintenance records to decisions"
INTRODUCTION = (
    "Relcore is a reliability workbench. Give it the work orders that your maintenance system exports. It shows "
    "whether failures are speeding up and what drives them, when to replace and what that saves, and how many spares "
    "to hold. It says how sure each answer is, and writes the report."
)
EXAMPLES_ACROSS = 3


def introduction() -> None:
    st.markdown(INTRODUCTION)


def examples_by_lesson() -> None:
    st.markdown("**Or learn from an example**")
    keys = list(EXAMPLES)
    for first in range(0, len(keys), EXAMPLES_ACROSS):
        for cell, key in zip(st.columns(EXAMPLES_ACROSS, border=True), keys[first:], strict=False):
            with cell, st.container(gap="xsmall", height="stretch", vertical_alignment="distribute"):
                st.markdown(f"**{literal(EXAMPLES[key].teaches)}**")
                st.caption(literal(EXAMPLES[key].description))
                example_button(key)
