import streamlit as st

from pages._ui import answers, files, questions, remedies, state, studies, welcome
from pages._ui.columns import columns_and_roles
from pages._ui.file_format import files_and_sheets
from pages._ui.frame import guarded, page
from pages._ui.navigation import tab_key
from pages._ui.observation import observation_period
from pages._ui.records import filters_and_rules, what_records_mean
from pages._ui.result import timeline_and_counts
from pages._ui.widgets import literal
from relcore.core.errors import QuestionError
from relcore.ingest.reading import trace_of
from relcore.sections.upload import account
from relcore.sections.upload.sentence import read_as
from relcore.study.study import Study


def conversation(draft: Study) -> None:
    """What stops the reading, the next question, and then how the files were read."""
    if isinstance(draft.problem, QuestionError):
        if not draft.reading.questions:
            questions.ask_plainly(draft.problem)
    elif draft.problem:
        st.error(literal(draft.problem), icon=":material/error:")
    if state.is_asking():
        questions.ask(draft)
    if state.is_understood():
        st.markdown(f"#### {literal(read_as(draft.reading))}", anchors=False)
    else:
        files.way_back()


def result(draft: Study) -> None:
    if state.is_understood():
        timeline_and_counts(draft)
    else:
        st.caption("The timeline and the counts follow once this is settled. The other tabs hold every reading choice.")
        answers.your_answers(draft)


def answers_and_assumptions(draft: Study) -> None:
    if not state.is_asking():
        questions.ask(draft)
    answers.your_answers(draft)
    answers.assumptions(draft)


def tabs(draft: Study) -> None:
    """They are no fragment, since a reading choice changes the whole page."""
    reading = draft.reading
    contents = {remedies.RESULT_TAB: result, remedies.ANSWERS_TAB: answers_and_assumptions}
    if trace_of(reading).sheets:
        contents[remedies.COLUMNS_TAB] = columns_and_roles
    if trace_of(reading).sheets and reading.layout:
        contents[remedies.MEANINGS_TAB] = what_records_mean
        contents[remedies.PERIOD_TAB] = observation_period
        contents[remedies.FILTERS_TAB] = filters_and_rules
    if reading.layout != "prepared":
        contents[remedies.FORMAT_TAB] = files_and_sheets
    for box, draw in zip(st.tabs(list(contents), key=tab_key(), bind="query-params"), contents.values(), strict=True):
        if box.open:
            with box, guarded():
                draw(draft)


title = account.QUESTION if state.draft().files else welcome.TITLE
credit = state.draft().source if state.draft().example else ""  # The user's own files are named just beneath.
with page(title, source=credit, gated=False):
    draft = state.draft()
    if draft.files:
        files.loaded(draft)
        with st.container():  # Its length varies, and the tabs must keep their place.
            conversation(draft)
        tabs(draft)
        st.caption("Other data")
    else:
        welcome.introduction()
        with st.container(gap="xsmall"):
            files.uploader()
            studies.where_kept()
    files.other_sources()
