"""Why a cohort gets its action, in a sentence or two."""

import numpy as np

from relcore.analysis.advice.plan import decision_of
from relcore.analysis.advice.reasons import why
from relcore.analysis.advice.result import LOOK_AGAIN
from relcore.analysis.site_plan.gains import Reckoner
from relcore.analysis.site_plan.survey import Group
from relcore.analysis.site_plan.verdicts import FEWEST_TO_STOP, Verdict
from relcore.core.cautions import Severity
from relcore.core.words import about, chance, count, percent
from relcore.records.scales import duration

NO_FAILURE_COST = "No order gives the cost of its failures. Enter it."

MOSTLY_PLANNED = 0.5
"""If planned work takes out more of the parts than this, most of a life has never been seen."""

DOUBTS = {
    "dear_repairs": "Some dear repairs may have been renewals: check its orders.",
    "renewals_without_position": "Several renewals name no position, so it fails more often than is counted.",
}


def reason_for(verdict: Verdict, reckoner: Reckoner, group: Group, *, pays_below: float) -> str:
    """`pays_below` is the planned job's share of a failure's cost under which replacing would pay, or 0."""
    if verdict.action == "replace" or verdict.code == "stop":
        sentences = [_on_change(verdict, reckoner, group), *_doubts(group)]
    else:
        sentences = [_on_obstacle(verdict.code, reckoner, group, pays_below)]
    if verdict.code == "start" and reckoner.cohort.lives < FEWEST_TO_STOP:
        sentences.append("From so few failures, the age and the saving are rough.")
    evidence = group.evidence
    assert evidence is not None
    if verdict.code != "bad_asset" and evidence.bad_asset:
        sentences.append(_on_bad_asset(group))
    if reckoner.cohort.fails_early and (verdict.gain or verdict.code == "bad_asset"):
        sentences.append("New parts fail early too: look at the workmanship.")
    return " ".join(sentences)


def without_evidence(group: Group) -> str:
    practice = group.practice
    if practice is None or practice.failures + practice.repairs:
        return f"It cannot be fitted. {group.problem}"
    if practice.planned_renewals >= FEWEST_TO_STOP:
        return (
            f"None has failed, against {count(practice.planned_renewals, 'planned renewal')}. They may come far too "
            "early: stretch the interval by half on some assets, and look again."
        )
    return "No failure is on record, so there is nothing to plan against."


def _age(group: Group, age: float) -> str:
    assert group.evidence is not None
    return duration(age, group.evidence.assessment.time_unit)


def _on_change(verdict: Verdict, reckoner: Reckoner, group: Group) -> str:
    plan = reckoner.plan
    failures = count(reckoner.cohort.lives, "failure")
    if verdict.code == "start":
        return why(plan) if plan.capped else f"It wears, as {failures} show. {why(plan)}"
    today = _age(group, reckoner.today.age)
    if verdict.code == "stop":
        text = f"The planned renewals at about {today} buy nothing."
        if reckoner.wear_is_believed and plan.action == "run_to_failure" and reckoner.break_even:
            text = f"It wears, but the planned renewals at about {today} cost more than the failures that they avoid."
        if plan.failure_chance(plan.oldest_age) > 1 - MOSTLY_PLANNED:
            return f"{text} Stop them."
        step = _age(group, LOOK_AGAIN * reckoner.today.age)
        return f"{text} Stop them in steps, since older parts have not been seen: first stretch to {step}."
    if verdict.code == "step":
        return (
            f"Today's {today} is too early, but the best age lies beyond those seen. Stretch by this one step, and "
            "look again."
        )
    if verdict.code == "keep" and plan.age < np.inf and verdict.gain is None:
        own = _age(group, plan.age)
        return f"It wears. Its own advice is {own}, but allowing for luck that gains nothing on today's {today}."
    if verdict.code == "keep":
        return f"It wears, as {failures} show, and today's {today} is about right."
    too = "late" if verdict.code == "shorten" else "early"
    return f"It wears, as {failures} show, but today's {today} is too {too}. {why(plan)}"


def _on_obstacle(code: str, reckoner: Reckoner, group: Group, pays_below: float) -> str:
    would_pay = f"replacing would pay if a planned job cost under {percent(pays_below)} of a failure"
    if code == "needs_share" and pays_below:
        return f"It wears: {would_pay}. No order gives that cost."
    if code == "needs_failure_cost" and pays_below:
        return f"It wears: {would_pay}. {NO_FAILURE_COST}"
    if code in ("needs_share", "needs_failure_cost"):
        return "It is renewed by plan, though no wear is shown. Enter its costs, to see whether that should stop."
    if code in ("no_plan_pays", "cannot_tell") and pays_below:
        return f"It wears, but the planned job is too dear: {would_pay}."
    if code == "no_plan_pays":
        failures = count(reckoner.cohort.lives, "failure")
        return f"Its {failures} show no clear wear, so a planned age buys nothing. Go on inspecting and repairing it."
    return _on_doubt(code, reckoner, group)


def _on_doubt(code: str, reckoner: Reckoner, group: Group) -> str:
    if code in ("too_few_failures", "first_lives_unknown"):
        return _on_few(reckoner, group)
    if code == "bad_asset":
        return f"{_on_bad_asset(group)} Find out why before planning for all."
    if code == "luck":
        return (
            f"By itself it looks worn, and its own advice is to replace at {_age(group, reckoner.plan.age)}. But among "
            f"so many groups that can be luck: the chance of wear is {chance(reckoner.luck.chance_of_wear)}."
        )
    if code == "unproven_work":
        return (
            f"These records cannot tell whether the planned renewals at about {_age(group, reckoner.today.age)} pay. "
            "Keep them, and stretch the interval on some assets to find out."
        )
    if code == "cannot_tell" and decision_of(reckoner.plan).rests_on_tail:
        return f"It may wear, but a plan would pay only beyond the {_age(group, reckoner.plan.oldest_age)} seen."
    return {
        "none_in_service": "None is in service at the end of the records.",
        "many_like_parts": "An asset seems to have several, which hides any wear. Naming the position would tell.",
        "early_failures": "It fails most when new or just repaired. Look at the workmanship and the parts.",
        "assets_differ": "It fails far more often on some assets than on others. Find out why.",
        "cannot_tell": "The records hint at wear, but too weakly to plan on. More failures would tell.",
    }[code]


def _on_few(reckoner: Reckoner, group: Group) -> str:
    practice = group.practice
    assert practice is not None
    lives = reckoner.cohort.lives
    if practice.failures > lives:
        text = f"Of its {count(practice.failures, 'renewal')} after a failure, {lives:,.0f} came at a known age."
    elif practice.failures and practice.repairs:
        text = f"It has {count(lives, 'renewal')} after a failure, beside {count(practice.repairs, 'repair')}."
    else:
        text = f"It has {count(lives, 'failure')} to go by."
    text += " That is too few to judge wear."
    if practice.planned_renewals > 1:
        text += f" Nothing here speaks against its {practice.planned_renewals:,} planned renewals."
    return text


def _on_bad_asset(group: Group) -> str:
    assert group.evidence is not None and group.evidence.bad_asset is not None
    name, failures, expected = group.evidence.bad_asset
    return f'"{name}" has {count(failures, "failure")}, where the others\' rate would give {about(expected)}.'


def _doubts(group: Group) -> list[str]:
    serious = [caution.code for caution in group.cautions if caution.severity == Severity.CHANGES_ANSWER]
    return [DOUBTS[code] for code in serious if code in DOUBTS]
