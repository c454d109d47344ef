"""The visitor's Study. Widgets only mirror it, and the server holds it, so a refresh loses nothing."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import streamlit as st

from relcore.core.errors import QuestionError
from relcore.ingest.reading import trace_of
from relcore.server.workspaces import Workspace, Workspaces
from relcore.study.answers import Given, added, taken_back
from relcore.study.cache import CACHE
from relcore.study.study import Study

SHORT_LOG_YEARS = 2.5
"""Where no unit is older than this, ages read better in days than in fractions of a year."""

COOKIE_SECONDS = 7 * 24 * 3600

WORKSPACES = Workspaces()
WORKSPACES.keep_clearing()


def _cookie_name() -> str:
    return f"relcore{st.get_option('server.port')}"  # Browsers share cookies between ports.


def token() -> str:
    """The key of this visitor's workspace: the one in their cookie, if this server issued it."""
    if "token" not in st.session_state:
        st.session_state["token"] = WORKSPACES.admit(st.context.cookies.get(_cookie_name()))
    return st.session_state["token"]


def leave_cookie() -> None:
    """Streamlit can read a cookie but not set one, so a script in the page does."""
    cookie = f"{_cookie_name()}={token()}; Path=/; Max-Age={COOKIE_SECONDS}; SameSite=Strict"
    script = f"document.cookie = '{cookie}' + (location.protocol == 'https:' ? '; Secure' : '')"
    st.sidebar.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def workspace() -> Workspace:
    return _workspace_of(token())


def _workspace_of(visitor: str) -> Workspace:
    return WORKSPACES.get(visitor) or Workspace()


def at_click() -> Callable[[], Study]:
    """For a download, which runs outside the page: the study as it stands then, not as when its button was drawn."""
    visitor = token()
    return lambda: _workspace_of(visitor).study


def was_cleared() -> bool:
    """Whether this visitor had work here, which the server has since let go."""
    return st.session_state.get("had work", False) and WORKSPACES.get(token()) is None


def put(**parts: Any) -> None:
    """Changes these fields of the workspace. A study is marked as this visitor's, to keep its results apart."""
    for name, part in parts.items():
        if isinstance(part, Study):
            parts[name] = replace(part, owner=token())
    WORKSPACES.put(token(), replace(workspace(), **parts))
    st.session_state["had work"] = True


def study() -> Study:
    """The last Study whose files were understood."""
    return workspace().study


def draft() -> Study:
    """The Study on the upload page, which may still have a question open."""
    return workspace().draft or study()


def propose(new: Study, *, was_saved: bool = False) -> None:
    """Makes other data the draft. The visitor's own work that it pushes aside can be had back."""
    present = workspace()
    own_work = tuple(
        each for each in (present.draft, present.study) if each and not each.example and each not in (new, Study())
    )
    put(draft=new, displaced=own_work or present.displaced, news=(), answers=(), was_saved=was_saved)


def is_asking() -> bool:
    """Whether the draft's open questions are put first. They are not once the likeliest answers are accepted."""
    present = draft()
    return bool(present.problem) or not (present.choices.get("likeliest") or workspace().was_saved)


def awaited_question() -> str:
    """The question that has to be answered before any result. It is empty if there is none."""
    present = workspace().draft
    if present is None or not present.files:
        return ""
    questions = present.reading.questions
    if isinstance(present.problem, QuestionError):
        return questions[0].question if questions else present.problem.question
    if not present.problem and is_asking() and any(question.changes_counts for question in questions):
        return questions[0].question
    return ""


def is_understood() -> bool:
    return not draft().problem and not awaited_question()


def settle() -> None:
    """The draft takes the study's place once it is understood, and not before."""
    new = workspace().draft
    if new is None or not is_understood():
        return
    if "time_unit" not in new.choices and _is_short_dated_log(new):
        put(draft=new.choose(time_unit="days"))
        settle()
    else:
        put(study=new, draft=None)


def _is_short_dated_log(new: Study) -> bool:
    if not new.files or not new.reading.fleet:
        return False
    return trace_of(new.reading).dated and new.reading.fleet.oldest_age < SHORT_LOG_YEARS


def discard() -> None:
    """Drops the draft, and so goes back to the study."""
    put(draft=None, news=())


def forget() -> None:
    """Removes all of this visitor's data and results from the server."""
    WORKSPACES.put(token(), Workspace())
    CACHE.forget(token())


def choose(**choices: Any) -> None:
    put(draft=draft().choose(**choices))


def answers() -> tuple[Given, ...]:
    return workspace().answers


def answer(question: str, words: str, choices: Mapping[str, Any]) -> None:
    before = draft()
    after = before.choose(**choices)
    standing = [each for each in answers() if each.holds_in(before.choices)]
    put(draft=after, answers=(*standing, Given(question, words, added(before.choices, after.choices))))


def take_back(given: Given) -> None:
    """Withdraws these choices, so that their question is put again."""
    put(draft=taken_back(draft(), given).choose(likeliest=None), was_saved=False)


def change(**settings: Any) -> None:
    put(study=study().set(**settings))


def arrange(**notebook: Any) -> None:
    put(study=study().arrange(**notebook))
