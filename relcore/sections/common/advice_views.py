"""The advice in words, for every Section that rests on it or has to agree with it."""

from typing import Any

from relcore.analysis.advice.assessment import Assessment
from relcore.core.cautions import Caution, Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import chance, listing, quoted
from relcore.records.covariates import level_name
from relcore.study.advised import Advised, rests_on_advice
from relcore.study.study import Study

FINDINGS = {
    "classes": "the classes fail differently",
    "repair_renews": "each repair renews",
    "repair_restores_part": "a repair restores part of the wear",
    "overhaul_partial": "planned work leaves part of the age",
    "calendar": "the rate follows the date",
    "seasons": "the rate follows the seasons",
    "repeat_orders": "orders come in clusters",
    "inspection_rounds": "failures are only found on rounds",
    "early_failures": "new units fail more",
    "assets_differ": "the assets differ",
}
"""What each finding says, as a clause."""

IMITATE_WEAR = ("inspection_rounds", "calendar")
HIDE_WEAR = ("repair_renews", "repair_restores_part", "repeat_orders")
"""These findings make a plain curve by age, or a test of trend, mislead."""

MOST_MODES_TITLED = 2
"""With more, a title for each mode would fill a paragraph."""

METHOD = (
    "Relcore first looks for what imitates or hides wear: classes, repairs that renew, a drift with the date, clusters "
    "of orders and inspection rounds. Then NHPP forms, virtual ages and life distributions compete. Each is weighed by "
    "its likelihood, less a charge for every parameter, and all results are means by those weights."
)


def class_name(assessment: Assessment, label: Any) -> str:
    """Such as "Duty = critical", as a Figure's label has it."""
    if not assessment.columns:
        return "All units"
    return f"{', '.join(assessment.columns)} = {level_name(label)}"


def where_class(assessment: Assessment, label: Any) -> str:
    """Such as " where Duty is critical", to end a clause with. It is empty if there is only one class."""
    if not assessment.columns:
        return ""
    verb = "is" if len(assessment.columns) == 1 else "are"
    return f" where {listing(assessment.columns)} {verb} {level_name(label)}"


def found(assessment: Assessment, codes: Any = FINDINGS) -> list[str]:
    """The clauses of those of these findings that were made."""
    made = {caution.code for caution in assessment.cautions}
    return [FINDINGS[code] for code in codes if code in made]


def choice_in_words(advised: Advised) -> str:
    """What was chosen and why. It needs no costs."""
    assessment = advised.assessment
    label = max(assessment.outlooks, key=lambda label: assessment.outlooks[label].failures)
    outlook = assessment.outlooks[label]
    model = outlook.titles[0]
    if len(assessment.modes) > MOST_MODES_TITLED:
        model = "the curves that suit each mode best"
    if is_stated(advised):
        choice = f"As you chose, this rests on {model}."
    elif len(assessment.modes) > MOST_MODES_TITLED:
        choice = f"Of the models weighed, this rests on {model}."
    else:
        whose = where_class(assessment, label)
        choice = f"Of the models weighed, the best{whose} is {model}, with {chance(outlook.weights[0])} of the weight."
    findings = found(assessment)
    if findings:
        return f"{choice} The records show that {listing(findings, len(findings))}."
    return f"{choice} Nothing was found that imitates or hides wear."


def is_stated(advised: Advised) -> bool:
    return "form" in advised.options or "repair" in advised.options


def columns_unasked(advised: Advised) -> list[Caution]:
    """The columns that the user's choice of conditions keeps the advice from looking at."""
    records = advised.records
    chosen = [*advised.options.get("covariates", records.covariates), advised.options.get("by")]
    others = [name for name in records.covariates if name not in chosen]
    if not others:
        return []
    text = f"The advice did not look for classes in {quoted(others, len(others))}, which the chosen conditions omit."
    return [Caution(text, "column_not_chosen", Severity.ASSUMPTION)]


def what_advice_found(study: Study, *, hidden_wear: bool = True) -> list[Caution]:
    """For a page that takes the records at face value, so that it does not contradict the advice in silence.

    A page about the times between repairs has no `hidden_wear` to be told of.
    """
    if not rests_on_advice(study):
        return []
    try:
        assessment = Advised(study).assessment
    except RelcoreError:
        return []
    cautions = []
    if imitating := found(assessment, IMITATE_WEAR):
        text = f"A closer look shows that {listing(imitating)}. That can look like wear, and is not allowed for here."
        cautions.append(Caution(text, "wear_imitated", Severity.CHANGES_ANSWER))
    if hidden_wear and (hiding := found(assessment, HIDE_WEAR)):
        text = f"A closer look shows that {listing(hiding)}. That can hide wear, and is not allowed for here."
        cautions.append(Caution(text, "wear_hidden", Severity.CHANGES_ANSWER))
    return cautions
