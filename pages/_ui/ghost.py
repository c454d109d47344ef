"""An answer with the one before it left as a ghost, so that a change of cost is seen."""

import streamlit as st

from pages._ui.frame import guarded, working
from pages._ui.show import render
from relcore.sections.common.ghost import with_ghost
from relcore.sections.section import Analysis
from relcore.study.settings import Terms
from relcore.study.study import Study


def show_with_ghost(analysis: Analysis, study: Study) -> None:
    with guarded():
        with working():
            section = analysis(study)
            earlier = _earlier_terms(analysis.__name__, study)
            if earlier is not None:
                section = with_ghost(section, analysis(study.set(terms=earlier)))
        render(section)


def _earlier_terms(name: str, study: Study) -> Terms | None:
    """Those of this analysis's last answer but one, unless anything else has changed since."""
    terms = study.settings.terms
    other_settings = study.settings.model_dump_json(exclude={"terms", "currency", "scenarios"})
    all_else = ([file.digest for file in study.files], study.choices, study.focus, other_settings)
    key = f"answers {name}"
    kept_for, earlier, latest = st.session_state.get(key, (None, None, None))
    if kept_for != all_else:
        earlier = None
    elif latest != terms:
        earlier = latest
    st.session_state[key] = (all_else, earlier, terms)
    return earlier
