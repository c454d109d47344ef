"""The visitor's Study. Widgets only mirror it, so nothing is lost on a change of page."""

from typing import Any

import streamlit as st

from relcore.study.study import Study

SHORT_LOG = 2.5  # years


def study() -> Study:
    """The last Study whose files were understood."""
    return st.session_state.setdefault("study", Study())


def draft() -> Study:
    """The Study on the upload page, which may still have a question open."""
    return st.session_state.get("draft") or study()


def propose(new: Study) -> None:
    st.session_state["draft"] = new


def settle() -> None:
    """The draft takes the study's place once it is understood, and not before."""
    if (new := st.session_state.get("draft")) and not new.problem:
        fleet = new.reading.fleet if new.files else None
        if fleet and new.reading._dated and "time_unit" not in new.choices and fleet.oldest_age < SHORT_LOG:
            new = new.choose(time_unit="days")
        st.session_state["study"], st.session_state["draft"] = new, None


def discard() -> None:
    st.session_state["draft"] = None


def choose(**choices: Any) -> None:
    propose(draft().choose(**choices))


def change(**settings: Any) -> None:
    st.session_state["study"] = study().set(**settings)
