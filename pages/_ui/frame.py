"""What surrounds every page: the navigation, the title, and a plain message in place of any failure."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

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

PAGES = {
    "upload": ("Data", "upload_file"),
    "trend_tests": ("Is it getting worse?", "trending_up"),
    "nhpp_fit": ("Failures by age", "show_chart"),
    "covariate_fit": ("What drives failures", "tune"),
    "maintainability": ("How long repairs take", "build"),
    "rate_comparison": ("Rates from few failures", "scatter_plot"),
    "pm_optimization": ("When to replace", "event_repeat"),
    "forecast": ("Forecast and spares", "calendar_month"),
    "report": ("Report", "description"),
    "workshop": ("Workshop", "school"),
}


def route() -> StreamlitPage:
    st.set_page_config("Relcore", "🔧", layout="wide")  # A Material icon would be fetched from Google.
    st.session_state["routed"] = True
    pages = [
        st.Page(f"pages/{name}.py", title=title, icon=f":material/{icon}:", url_path=name)
        for name, (title, icon) in PAGES.items()
    ]
    # A default page answers only at "/", so a hidden one stands there and leads on to /upload.
    home = st.Page(lambda: st.switch_page(pages[0]), title="Relcore", default=True, visibility="hidden")
    return st.navigation([home, *pages], expanded=True)


@contextmanager
def page(question: str) -> Iterator[Study]:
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
            st.caption(literal(state.study().source or "No data yet."))
            if state.study() != Study():
                save_button("Save the study")
                with st.popover("Clear my data", type="tertiary", icon=":material/delete:"):
                    st.button("Remove it from the server", on_click=state.forget)
        yield state.study()


def save_button(label: str) -> None:
    current = state.at_click()
    st.download_button(label, lambda: packed(current()), f"study{SUFFIX}", on_click="ignore", icon=":material/save:")


@contextmanager
def guarded() -> Iterator[None]:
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
    title, icon = PAGES[name]
    st.page_link(f"pages/{name}.py", label=label or title, icon=f":material/{icon}:")


def suited(reading: Reading) -> list[str]:
    """The pages to offer first for this data."""
    records = {"trend_tests": reading.fleet, "maintainability": reading.repairs, "rate_comparison": reading.counts}
    return [name for name, found in (records | {"pm_optimization": reading.fleet}).items() if found]


def next_step(*names: str) -> None:
    st.divider()
    with st.container(horizontal=True):
        for name in names:
            link(name, f"Next: {PAGES[name][0]}")


def _load(example: str) -> None:
    state.propose(Study.of_example(example))


def examples(records: str | None = None) -> None:
    fitting = {key: example for key, example in EXAMPLES.items() if records in (None, "any", *example.records)}
    for cell, (key, example) in zip(row(len(fitting), 3), fitting.items(), strict=True):
        cell.button(f"Example: {example.title}", help=example.description, on_click=_load, args=(key,), width="stretch")
