from pages._ui.conditions import condition_boxes, level_box, reference_boxes
from pages._ui.frame import next_step, page, working
from pages._ui.show import heading, show
from pages._ui.widgets import amount, pick, row, setting, several
from relcore.sections.covariate_fit import effects, frailty, prediction
from relcore.study.fitted import chosen_covariates, full_model

FRAILTIES = {None: "Leave out", "asset": "Stays with the asset", "unit": "Is new with each unit"}

with page(effects.QUESTION) as study:
    fleet, settings = study.fleet, study.settings
    if fleet.covariates:
        several(
            "Covariates in the model",
            fleet.covariates,
            chosen_covariates(study),
            setting("covariates"),
            placeholder="None",
        )
    with working("Fitting…"):
        fit = (fitted := full_model(study)).fit
    reference_boxes(fit.covariates, "reference")
    with row(1, 3)[0]:
        level_box(fit.covariates, settings)
    show(effects.effects, study)

    heading(frailty.QUESTION)
    with row(1, 3)[0]:
        pick("Frailty in the model", FRAILTIES, settings.frailty, setting("frailty"))
    show(frailty.frailty, study)

    heading(prediction.QUESTION)
    condition_boxes(fit.covariates, fitted.conditions, "conditions")
    with row(1)[0]:
        amount(
            f"Up to age ({fleet.time_unit})", prediction.prediction_age(study), setting("prediction_age"), min_value=0.0
        )
    show(prediction.prediction, study)
    next_step("pm_optimization")
