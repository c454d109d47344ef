"""What is the failure rate when failures are few?"""

import streamlit as st

from pages._ui.frame import Tab, next_step, page, tabs
from pages._ui.show import show
from pages._ui.widgets import amount, pick, row, setting
from relcore.records.fleet import Fleet
from relcore.records.units import one
from relcore.sections.rate_comparison import rate_components, rate_pictures, rate_trial, rates
from relcore.study.rate_fit import RateFit, groupings
from relcore.study.study import Study

PRIORS = {"default": "Default: let the data speak", "handbook": "A handbook's rate", "paper": "The paper's"}
MOST_TRUE_RATES = 40  # More boxes would swamp the page. Counts can hold the true rates in a column.
RATE_STEP = 1e-6  # Handbooks give failures per million hours.


def choose_estimate(fitted: RateFit) -> None:
    fleet = fitted.data if isinstance(fitted.data, Fleet) else None
    cells = iter(row(4 if fleet else 2))
    if fleet:
        with next(cells):
            sources = ["asset", "unit", *fleet.covariates]
            pick("A source is each", sources, value=fitted.source, write=setting("rates", "source"))
        with next(cells):
            ways = {None: "All failures together"} | {name: name for name in ("mode", *groupings(fleet))}
            pick("A component is each", ways, value=fitted.components, write=setting("rates", "components"))
    if len(fitted.parts) > 1:
        with next(cells):
            pick("Component", list(fitted.parts), value=fitted.component, write=setting("rates", "component"))
    with next(cells):
        pick("Prior", PRIORS, value=fitted.settings.prior, write=setting("rates", "prior"))


def enter_handbook(fitted: RateFit) -> None:
    left, right = row(2)
    with left:
        amount(
            f"Handbook rate (per {one(fitted.unit)})",
            value=fitted.settings.handbook_rate,
            write=setting("rates", "handbook_rate"),
            step=RATE_STEP,
            placeholder="such as 2e-5",
        )
    with right:
        amount(
            "Within a factor of",
            value=fitted.settings.handbook_factor,
            write=setting("rates", "handbook_factor"),
            help="Nine times in ten, the true mean rate is within this factor of the handbook's.",
        )


def enter_true_rates(fitted: RateFit) -> None:
    names = list(fitted.parts)[:MOST_TRUE_RATES]
    known = fitted.true_rates
    for cell, name in zip(row(len(names)), names, strict=True):
        with cell:
            amount(name, value=known.get(name), write=setting("rates", "true_rates", name), step=RATE_STEP, key="true")


def chosen_rates(study: Study) -> RateFit:
    """Draws the controls that every tab shares. An incomplete prior is refused here."""
    fitted = RateFit(study)
    choose_estimate(fitted)
    if fitted.settings.prior == "handbook":
        enter_handbook(fitted)
    _ = fitted.prior
    return fitted


def rate_tab(study: Study) -> None:
    chosen_rates(study)
    show(rates.rates, study)


def sources_tab(study: Study) -> None:
    chosen_rates(study)
    show(rate_pictures.rate_pictures, study)


def components_tab(study: Study) -> None:
    fitted = chosen_rates(study)
    if len(fitted.parts) > 1:
        with st.expander("True rates, if you know them"):
            enter_true_rates(fitted)
    show(rate_components.rate_components, study)


def trial_tab(study: Study) -> None:
    if chosen_rates(study).settings.trial:
        show(rate_trial.rate_trial, study)
    else:
        st.button("Simulate many data sets like mine", on_click=setting("rates", "trial"), args=(True,), type="primary")


with page(rates.QUESTION) as study:
    questions: dict[str, Tab] = {"The rate": rate_tab, "How sources differ": sources_tab}
    fitted = RateFit(study)
    if isinstance(fitted.data, Fleet) or len(fitted.parts) > 1:  # A fleet can be split into components on any tab.
        questions["Components"] = components_tab
    questions["Which method to trust"] = trial_tab
    tabs(questions)
    next_step("report")
