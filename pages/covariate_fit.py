"""Which conditions change the failure rate, whether assets differ beyond them, and what to expect of one."""

from pages._ui.conditions import condition_boxes, level_box, reference_boxes
from pages._ui.frame import next_step, page, working
from pages._ui.show import heading, show
from pages._ui.widgets import amount, pick, row, setting, several
from relcore.sections.covariate_fit import effects, frailty, prediction
from relcore.study.fitted import chosen_covariates, full_model

FRAILTIES = {None: "Leave out", "asset": "Stays with the asset", "unit": "Is new with each unit"}

with page(effects.QUESTION) as study:
    fleet = study.fleet
    if fleet.covariates:
        several(
            "Covariates in the model",
            fleet.covariates,
            values=chosen_covariates(study),
            write=setting("covariates"),
            placeholder="None",
        )
    with working("Fitting…"):
        fitted = full_model(study)
    covariates = fitted.fit.covariates
    reference_boxes(covariates, "reference")
    with row(1, across=3)[0]:
        level_box(covariates, study.settings)
    show(effects.effects, study)

    heading(frailty.QUESTION)
    with row(1, across=3)[0]:
        pick("Frailty in the model", FRAILTIES, value=study.settings.frailty, write=setting("frailty"))
    show(frailty.frailty, study)

    heading(prediction.QUESTION)
    condition_boxes(covariates, fitted.conditions, "conditions")
    with row(1)[0]:
        age = prediction.prediction_age(study)
        amount(f"Up to age ({fleet.time_unit})", value=age, write=setting("prediction_age"), min_value=0.0)
    show(prediction.prediction, study)
    next_step("pm_optimization")
