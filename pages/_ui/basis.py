"""The choice of what plans and forecasts rest on."""

from typing import Any

import streamlit as st

from pages._ui import lives, state
from pages._ui.widgets import pick, setting
from relcore.records.fleet import Fleet
from relcore.study.advised import Advised, rests_on_advice
from relcore.study.life_fit import has_lives, plans_from_lives
from relcore.study.study import Study

ADVICE = "Let the records decide"
REPAIRS = {
    "renewal": "Each repair renews",
    "kijima1": "A repair undoes recent wear",
    "kijima2": "A repair undoes part of all wear",
    "minimal": "A repair restores nothing",
}
HELP = (
    "By default Relcore weighs many models on your records. The papers' model is the one curve of “Failures by age”, "
    "with repairs that restore nothing and planned work that makes new."
)


def basis_box(study: Study) -> None:
    if study.settings.typed_model:
        return
    pick("Model", _options(study), value=_chosen(study), write=_choose, help=HELP)
    if not rests_on_advice(study) and plans_from_lives(study):
        pick(
            "Distribution", lives.TITLES, value=study.settings.life.distribution, write=setting("life", "distribution")
        )
    offer_advice(study)


def offer_advice(study: Study) -> None:
    """The papers' model is tested against no other, and a study saved as format 1 rests on it without having chosen."""
    if study.settings.advice.basis == "papers" and not study.settings.typed_model:
        st.caption("This rests on one model, which was not weighed against others.")
        st.button("Weigh them all", on_click=_choose, args=("advice",), icon=":material/balance:")


def classes_box(advised: Advised) -> None:
    columns = advised.records.covariates
    if columns:
        options = {None: "Where they differ"} | {name: f"For each {name}" for name in columns}
        with st.expander("Classes"):
            pick("Advise them apart", options, value=advised.options.get("by"), write=setting("advice", "by"))


def _options(study: Study) -> dict[str, str]:
    fleet = study.records.fleet and study.fleet
    options = {"advice": ADVICE}
    if isinstance(fleet, Fleet):
        options["papers"] = "The papers' model"
        if _chosen(study) == "forms":
            options["forms"] = "The curves that I chose"
        if len(fleet.replacing_modes) < len(fleet.modes):
            options |= REPAIRS
    if has_lives(study):
        options["life"] = "One life distribution"
    return options


def _chosen(study: Study) -> str:
    if not rests_on_advice(study):
        return "life" if plans_from_lives(study) else "papers"
    stated = Advised(study).options
    if "repair" in stated:
        return stated["repair"]
    return "forms" if "form" in stated else "advice"


def _choose(basis: str) -> None:
    settings = state.study().settings
    changes: dict[str, Any] = {
        "advice": {"by": settings.advice.by},
        "life": dict(settings.life) | {"plan_from": basis == "life"},
    }
    if basis == "papers":
        changes["advice"]["basis"] = "papers"
    elif basis != "life":
        changes["terms"] = dict(settings.terms) | {"formula": "exact"}
    if basis in REPAIRS:
        changes["advice"]["repair"] = basis
    if basis == "advice":
        changes["forms"] = {}
    state.change(**changes)
    st.rerun()  # The whole page, since the forecast's tabs change.
