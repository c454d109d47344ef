"""What surrounds every page: the navigation, the title, and a plain message in place of any failure."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import streamlit as st
from streamlit.navigation.page import StreamlitPage

from pages._ui import state
from pages._ui.widgets import literal, row
from relcore.core.errors import MissingDataError, RelcoreError
from relcore.core.progress import listening
from relcore.examples import EXAMPLES
from relcore.ingest.reading import Reading
from relcore.study.saved import SUFFIX, packed
from relcore.study.study import Study


class Destination(NamedTuple):
    """How a page appears in the navigation and in links."""

    title: str
    icon: str


PAGES = {
    "upload": Destination("Data", ":material/upload_file:"),
    "trend_tests": Destination("Is it getting worse?", ":material/trending_up:"),
    "nhpp_fit": Destination("Failures by age", ":material/show_chart:"),
    "covariate_fit": Destination("What drives failures", ":material/tune:"),
    "maintainability": Destination("How long repairs take", ":material/build:"),
    "rate_comparison": Destination("Rates from few failures", ":material/scatter_plot:"),
    "pm_optimization": Destination("When to replace", ":material/event_repeat:"),
    "forecast": Destination("Forecast and spares", ":material/calendar_month:"),
    "report": Destination("Report", ":material/description:"),
    "workshop": Destination("Workshop", ":material/school:"),
}


def route() -> StreamlitPage:
    """Sets up the navigation, and returns the page that the address asks for."""
    st.set_page_config("Relcore", "🔧", layout="wide")  # A Material icon would be fetched from Google.
    st.session_state["routed"] = True
    pages = {
        name: st.Page(f"pages/{name}.py", title=destination.title, icon=destination.icon, url_path=name)
        for name, destination in PAGES.items()
    }
    # A default page answers only at "/", so a hidden one stands there and leads on to /upload.
    home = st.Page(lambda: st.switch_page(pages["upload"]), title="Relcore", default=True, visibility="hidden")
    return st.navigation([home, *pages.values()], expanded=True)


@contextmanager
def page(question: str) -> Iterator[Study]:
    """Draws the heading and the sidebar, and yields the visitor's study to the body of the page."""
    if "routed" not in st.session_state:  # A cold deep link runs the page without app.py.
        route()
        st.rerun()
    st.html("<style>[data-testid=stMainBlockContainer] {max-width: 76rem; padding-top: 3.5rem}</style>")
    st.header(question, anchor=False)
    state.leave_cookie()
    if state.was_cleared():
        st.warning("The server has let go of your work, after a long pause or to make room. Open your saved study.")
    with guarded():
        with st.spinner("Reading the data…", show_time=True):
            state.settle()
        with st.sidebar:
            _study_controls(state.study())
        yield state.study()


def _study_controls(study: Study) -> None:
    st.caption(literal(study.source or "No data yet."))
    if study != Study():
        save_button("Save the study")
        with st.popover("Clear my data", type="tertiary", icon=":material/delete:"):
            st.button("Remove it from the server", on_click=state.forget)


def save_button(label: str) -> None:
    current = state.at_click()
    st.download_button(label, lambda: packed(current()), f"study{SUFFIX}", on_click="ignore", icon=":material/save:")


@contextmanager
def guarded() -> Iterator[None]:
    """Shows a refusal or a failure as a message, and lets the rest of the page go on."""
    try:
        yield
    except MissingDataError as lack:
        st.info(literal(lack), icon=":material/info:")
        link("upload", "Load your own data")
        examples(lack.records)
    except RelcoreError as refusal:
        st.warning(literal(refusal), icon=":material/warning:")
    except Exception:
        logging.getLogger("relcore").exception("A page failed")
        st.error(
            "Relcore failed here, through a fault of its own. Your data and settings are unchanged. Undo the last "
            "change, and send the server's log to the maintainers."
        )


@contextmanager
def working(what: str = "Working it out…") -> Iterator[None]:
    """A spinner, and beneath it the step that the work has reached."""
    with st.spinner(what, show_time=True):
        step = st.empty()
        with listening(lambda text: step.caption(literal(text))):
            yield
        step.empty()


def link(name: str, label: str | None = None) -> None:
    st.page_link(f"pages/{name}.py", label=label or PAGES[name].title, icon=PAGES[name].icon)


def suited(reading: Reading) -> list[str]:
    """The pages to offer first for this data."""
    records_needed = {
        "trend_tests": reading.fleet,
        "maintainability": reading.repairs,
        "rate_comparison": reading.counts,
        "pm_optimization": reading.fleet,
    }
    return [name for name, records in records_needed.items() if records]


def next_step(*names: str) -> None:
    st.divider()
    with st.container(horizontal=True):
        for name in names:
            link(name, f"Next: {PAGES[name].title}")


def _load(example: str) -> None:
    state.propose(Study.of_example(example))


def examples(records: str | None = None) -> None:
    """A button for each example that has these records, or for every example."""
    fitting = {key: example for key, example in EXAMPLES.items() if records in (None, "any", *example.records)}
    for cell, (key, example) in zip(row(len(fitting), across=3), fitting.items(), strict=True):
        cell.button(f"Example: {example.title}", help=example.description, on_click=_load, args=(key,), width="stretch")
