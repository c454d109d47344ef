import streamlit as st

from pages._ui.frame import link, next_step, page
from pages._ui.show import heading, show
from pages._ui.widgets import amount, pick, row, setting
from relcore.records.units import one
from relcore.sections.rate_comparison import rate_components, rate_pictures, rate_trial, rates
from relcore.study.rate_fit import RateFit, groupings

PRIORS = {"default": "Default: let the data speak", "handbook": "A handbook's rate", "paper": "The paper's"}
MOST_TRUE_RATES = 40

with page(rates.QUESTION) as study:
    fitted, settings = RateFit(study), study.settings.rates
    cells = iter(row(4 if study.reading.fleet else 2))
    if fleet := study.reading.fleet:
        with next(cells):
            pick("A source is each", ["asset", "unit", *fleet.covariates], fitted.source, setting("rates", "source"))
        with next(cells):
            ways = {None: "All failures together"} | {name: name for name in ("mode", *groupings(fleet))}
            pick("A component is each", ways, fitted.components, setting("rates", "components"))
    if len(fitted.parts) > 1:
        with next(cells):
            pick("Component", list(fitted.parts), fitted.component, setting("rates", "component"))
    with next(cells):
        pick("Prior", PRIORS, settings.prior, setting("rates", "prior"))
    if settings.prior == "handbook":
        rate, factor = row(2)
        with rate:
            label, write = f"Handbook rate (per {one(fitted.unit)})", setting("rates", "handbook_rate")
            amount(label, settings.handbook_rate, write, step=1e-6, placeholder="such as 2e-5")
        with factor:
            hint = "Nine times in ten, the true mean rate is within this factor of the handbook's."
            amount("Within a factor of", settings.handbook_factor, setting("rates", "handbook_factor"), help=hint)
    _ = fitted.prior  # An incomplete prior is refused here, once, and not by each Section.
    section = show(rates.rates, study)
    if section and any(caution.startswith(rates.NOT_CONSTANT) for caution in section.cautions):
        link("nhpp_fit", "Fit a rate that changes with age")

    heading(rate_pictures.QUESTION)
    show(rate_pictures.rate_pictures, study)

    if len(fitted.parts) > 1:
        heading(rate_components.QUESTION)
        with st.expander("True rates, if you know them"):
            names, known = list(fitted.parts)[:MOST_TRUE_RATES], fitted.true_rates
            for cell, name in zip(row(len(names)), names, strict=True):
                with cell:
                    amount(name, known.get(name), setting("rates", "true_rates", name), step=1e-6, key="true")
        show(rate_components.rate_components, study)

    heading(rate_trial.QUESTION)
    if settings.trial:
        show(rate_trial.rate_trial, study)
    else:
        st.button("Simulate many data sets like mine", on_click=setting("rates", "trial"), args=(True,), type="primary")
    next_step("report")
