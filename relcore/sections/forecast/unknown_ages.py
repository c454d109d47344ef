"""What a part's forecast makes of the lives that began before the records."""

from relcore.analysis.focus.records import FocusedRecords
from relcore.core.cautions import Caution, Severity
from relcore.core.thresholds import TOO_FEW_FAILURES
from relcore.core.words import count
from relcore.records.fleet import arrays_of
from relcore.records.whole_history import whole_history
from relcore.study.advised_outlook import AdvisedOutlook
from relcore.study.periods import Ahead

OF_THE_FIT = ("first_lives_unknown", "ages_in_service_unknown", "unknown_starts_left_out")
"""The codes of the cautions which say that those lives are left out. A forecast on the advice counts them."""

MANY_LEFT_OUT = 0.5
"""With a larger share of the failures at unknown ages, the log is short beside the part's life."""

UNKNOWN_AGES_COUNTED = Caution(
    "Some parts were in place before their records began, so their age is not known. Their failures count towards the "
    "rate, and those that still run are taken to be at a random point of their lives.",
    "unknown_ages_counted",
    Severity.ASSUMPTION,
)
PLANNED_WORK_GOES_ON = Caution(
    "Too few parts failed at a known age to show what the planned renewals prevent. So this forecast holds while "
    "those go on as they did, and may be too low without them.",
    "planned_work_goes_on",
    Severity.CHANGES_ANSWER,
)


def with_unknown_ages_told(outlook: Ahead, cautions: list[Caution]) -> list[Caution]:
    records = outlook.study.records
    if not isinstance(records, FocusedRecords) or not records.focus.part:
        return cautions
    if not any(caution.code in OF_THE_FIT for caution in cautions):
        return cautions
    if not isinstance(outlook, AdvisedOutlook):
        return [*_left_out(outlook), *cautions]
    told = [caution for caution in cautions if caution.code not in OF_THE_FIT]
    fleet = outlook.fleet
    if whole_history(fleet) is not fleet:
        told.append(UNKNOWN_AGES_COUNTED)
    if records.practice.planned_renewals and arrays_of(fleet).replaces.sum() < TOO_FEW_FAILURES:
        told.append(PLANNED_WORK_GOES_ON)
    return told


def _left_out(outlook: Ahead) -> list[Caution]:
    """One model is fitted to the lives of known age alone."""
    fleet = outlook.study.fleet
    failures = len(whole_history(fleet).events)
    left_out = failures - len(fleet.events)
    if left_out <= MANY_LEFT_OUT * failures:
        return []
    text = (
        f"This forecast leaves out {left_out:,} of the {count(failures, 'failure')}, which came at unknown ages, so it "
        "and the stock may be far too low. Let it rest on the advice, which counts them."
    )
    return [Caution(text, "unknown_ages_left_out", Severity.CHANGES_ANSWER)]
