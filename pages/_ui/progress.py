"""How the progress of heavy work shows, and what is said when it fails."""

import logging
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import streamlit as st

from pages._ui.widgets import literal
from relcore.core.progress import listening
from relcore.core.waiting import CHECK_WANTED, holding

OWN_FAULT = (
    "Relcore failed here, through a fault of its own. Your data and settings are unchanged. Undo the last change, and "
    "send the server's log to the maintainers."
)


@contextmanager
def working(what: str = "Working it out…") -> Iterator[None]:
    """A spinner, and beneath it the step that the work has reached."""
    with st.spinner(what, show_time=True):
        step = st.empty()
        try:
            with listening(lambda text: step.caption(literal(text))):
                yield
        except Exception:
            step.empty()
            raise
        step.empty()


def while_wanted() -> AbstractContextManager[None]:
    """In this block a wait for a worker ends when the visitor moves on or leaves.

    Streamlit stops such a run at its next look at the session's state.
    """
    return holding(CHECK_WANTED, lambda: "page" in st.session_state)


def log_fault() -> None:
    logging.getLogger("relcore").exception("A page failed")
