"""The policies that the forecast's Sections compare, and the cautions that they share."""

from dataclasses import dataclass

from relcore.core.cautions import Caution
from relcore.policy.forecast import Forecast
from relcore.policy.forecast_cautions import CONSTANT_RATE, RUNAWAY
from relcore.study.outlook import Outlook

CURVE_CODES = (RUNAWAY, CONSTANT_RATE)


@dataclass(frozen=True)
class Policy:
    """`variable` holds its forecast in the Section's Python."""

    label: str
    variable: str
    forecast: Forecast
    is_plan: bool


def policies_of(outlook: Outlook) -> list[Policy]:
    """The plan comes first, unless the plan is to run to failure."""
    never = Policy(label="Run to failure", variable="never", forecast=outlook.run_to_failure, is_plan=False)
    if outlook.plan is None:
        return [never]
    return [Policy(label="The plan", variable="plan", forecast=outlook.plan, is_plan=True), never]


def curve_cautions(outlook: Outlook) -> list[Caution]:
    """Those about curves that rest on too few failures, which bear on the spares as on the failures."""
    return [caution for caution in outlook.guarded.cautions if caution.code in CURVE_CODES]
