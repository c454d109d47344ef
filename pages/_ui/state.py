"""The visitor's Study. Widgets only mirror it, and the server holds it, so a refresh loses nothing."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from relcore.ingest.reading import trace_of
from relcore.server.workspaces import Desk, Desks
from relcore.study.cache import CACHE
from relcore.study.study import Study

SHORT_LOG = 2.5  # years
DESKS = Desks()
DESKS.keep_clearing()


def _cookie() -> str:
    return f"relcore{st.get_option('server.port')}"  # Browsers share cookies between ports.


def token() -> str:
    if "token" not in st.session_state:
        st.session_state["token"] = DESKS.admit(st.context.cookies.get(_cookie()))
    return st.session_state["token"]


def leave_cookie() -> None:
    secure = "(location.protocol == 'https:' ? '; Secure' : '')"
    script = f"document.cookie = '{_cookie()}={token()}; Path=/; Max-Age=604800; SameSite=Strict' + {secure}"
    st.sidebar.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def desk() -> Desk:
    return DESKS.get(token()) or Desk()


def at_click() -> Callable[[], Study]:
    """For a download, which runs outside the page: the study as it stands then, not as when its button was drawn."""
    own = token()
    return lambda: (DESKS.get(own) or Desk()).study


def was_cleared() -> bool:
    """Whether this visitor had work here, which the server has since let go."""
    return st.session_state.get("had work", False) and not DESKS.get(token())


def put(**parts: Any) -> None:
    own: dict[str, Any] = {
        name: replace(part, owner=token()) if isinstance(part, Study) else part for name, part in parts.items()
    }
    DESKS.put(token(), replace(desk(), **own))
    st.session_state["had work"] = True


def study() -> Study:
    """The last Study whose files were understood."""
    return desk().study


def draft() -> Study:
    """The Study on the upload page, which may still have a question open."""
    return desk().draft or study()


def propose(new: Study) -> None:
    """Other data. Own work that it pushes aside can be had back."""
    own = [each for each in (desk().draft, study()) if each and not each.example and each not in (new, Study())]
    put(draft=new, displaced=tuple(own) or desk().displaced, news=())


def settle() -> None:
    """The draft takes the study's place once it is understood, and not before."""
    if (new := desk().draft) and not new.problem:
        fleet = new.reading.fleet if new.files else None
        if fleet and trace_of(new.reading).dated and "time_unit" not in new.choices and fleet.oldest_age < SHORT_LOG:
            new = new.choose(time_unit="days")
        put(study=new, draft=None)


def discard() -> None:
    put(draft=None, news=())


def forget() -> None:
    DESKS.put(token(), Desk())
    CACHE.forget(token())


def choose(**choices: Any) -> None:
    put(draft=draft().choose(**choices))


def change(**settings: Any) -> None:
    put(study=study().set(**settings))


def arrange(**notebook: Any) -> None:
    put(study=study().arrange(**notebook))
