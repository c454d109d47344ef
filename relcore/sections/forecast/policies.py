"""The policies that the forecast's Sections compare, and the cautions that they share."""

from dataclasses import dataclass

from relcore.core.cautions import Caution, Severity
from relcore.policy.forecast import Forecast
from relcore.policy.forecast_cautions import CONSTANT_RATE, NO_DATES, RUNAWAY, UNUSABLE
from relcore.sections.common.money import model_cautions, wear_cautions
from relcore.sections.forecast.basis import advice_cautions
from relcore.sections.forecast.unknown_ages import with_unknown_ages_told
from relcore.study.advised_outlook import AdvisedOutlook
from relcore.study.outlook import Outlook
from relcore.study.periods import Ahead

CURVE_CODES = (RUNAWAY, CONSTANT_RATE)

TYPED_MODEL_UNUSED = Caution(
    "The forecast and its plan rest on the model fitted to the data, not on the one typed in.",
    "typed_model_unused",
    Severity.WORTH_KNOWING,
)


@dataclass(frozen=True)
class Policy:
    """`variable` holds its forecast in the Section's Python."""

    label: str
    variable: str
    forecast: Forecast
    is_plan: bool


def policies_of(outlook: Ahead) -> list[Policy]:
    """The plan comes first, unless the plan is to run to failure."""
    never = Policy(label="Run to failure", variable="never", forecast=outlook.run_to_failure, is_plan=False)
    if outlook.plan is None:
        return [never]
    return [Policy(label="The plan", variable="plan", forecast=outlook.plan, is_plan=True), never]


def forecast_cautions(outlook: Outlook | AdvisedOutlook) -> list[Caution]:
    """Those about curves that rest on too few failures come first. The verdict itself says if no forecast is usable."""
    if isinstance(outlook, AdvisedOutlook):
        own = outlook.run_to_failure.cautions
        cautions = advice_cautions(outlook)
    else:
        own = outlook.guarded.cautions
        cautions = [caution for caution in own if caution.code in CURVE_CODES]
        if outlook.plan:
            cautions += wear_cautions(outlook.decision)
        cautions += model_cautions(outlook.decision)
    cautions += [caution for caution in own if caution.code not in (*CURVE_CODES, UNUSABLE, NO_DATES.code)]
    cautions = with_unknown_ages_told(outlook, cautions)
    if outlook.study.settings.typed_model:
        cautions.append(TYPED_MODEL_UNUSED)
    if outlook.today is None:  # Also where ages are running hours, which only the study knows.
        cautions.append(NO_DATES)
    return cautions
