"""What to do with one cohort, given its advice, today's practice and what the rest of the site shows."""

from dataclasses import dataclass

import numpy as np

from relcore.analysis.advice.outlook import AGES
from relcore.analysis.advice.plan import amounts_of
from relcore.analysis.advice.pricing import LEAST_CHANCE
from relcore.analysis.advice.result import LOOK_AGAIN
from relcore.analysis.site_plan.gains import Gain, Reckoner
from relcore.analysis.site_plan.survey import Group
from relcore.core.cautions import Severity
from relcore.core.thresholds import CONFIDENCE, TOO_FEW_FAILURES

REPLACE = "replace"
RUN_TO_FAILURE = "run_to_failure"
INVESTIGATE = "investigate"

WEAR_POSSIBLE = 0.25
"""With less chance of wear than this, planned work is not worth keeping even at a longer interval."""

SAFE_CHANGE = 0.8
"""Planned work is stopped, or stretched with no curve of wear to go by, only with this chance that it pays."""

FEWEST_TO_RULE_OUT = 20
"""Fewer failures miss even clear wear too often to say that there is none."""

FEWEST_TO_STOP = 10
"""With fewer failures, the draws are too rough to stop planned work on."""

SAME_AGE = 1.15
"""An age within this factor of today's costs about 1% more or less, and so is no change."""

MANY_PARTS = "many_like_parts"
BLOCKING = (MANY_PARTS, "first_lives_unknown")
"""Where one of these changes the answer, the lives are not those of one part, or are too few to give an age."""


@dataclass(frozen=True, eq=False)
class Verdict:
    action: str
    code: str
    """Why: for a change "start", "shorten", "keep", "stretch", "step" or "stop", and else what stands in the way."""
    age: float = np.inf
    gain: Gain | None = None
    """None where nothing changes."""


def verdict_of(reckoner: Reckoner, group: Group, rng: np.random.Generator, *, insist: bool = False) -> Verdict:
    """With `insist`, the cohort's own advice is followed in spite of any doubt."""
    plan = reckoner.plan
    if not reckoner.units:
        return without_plan(reckoner, group)
    blocking = _blocking(group)
    if plan.action == REPLACE:
        gain = reckoner.gain(plan.age, rng)
        advised = Verdict(REPLACE, _change(reckoner, plan.age), plan.age, gain)
        if insist or has_own_aim(reckoner):
            return advised
        if blocking:
            return Verdict(INVESTIGATE, blocking)
        if not reckoner.wear_is_believed:
            return _on_todays_work(reckoner, rng) if reckoner.today.plans else Verdict(INVESTIGATE, "luck")
        if gain.saving > 0:
            return advised
        return _keep(reckoner) if reckoner.today.plans else Verdict(INVESTIGATE, "luck")
    if reckoner.today.plans and blocking != MANY_PARTS:
        return _on_todays_work(reckoner, rng)
    return without_plan(reckoner, group)


def without_plan(reckoner: Reckoner, group: Group) -> Verdict:
    """For a cohort on which nothing is planned, today or by the advice."""
    evidence = group.evidence
    assert evidence is not None
    codes = {caution.code for caution in evidence.assessment.cautions}
    if not reckoner.units:
        return Verdict(INVESTIGATE, "none_in_service")
    if reckoner.cohort.lives < TOO_FEW_FAILURES:
        return Verdict(INVESTIGATE, "too_few_failures")
    if blocking := _blocking(group):
        return Verdict(INVESTIGATE, blocking)
    if evidence.bad_asset:
        return Verdict(INVESTIGATE, "bad_asset")
    for code in ("early_failures", "assets_differ"):
        if code in codes:
            return Verdict(INVESTIGATE, code)
    if reckoner.cohort.lives < FEWEST_TO_RULE_OUT and not reckoner.wear_is_believed:
        return Verdict(INVESTIGATE, "too_few_failures")
    if reckoner.plan.action != RUN_TO_FAILURE or reckoner.plan.chance * reckoner.luck.belief >= LEAST_CHANCE:
        return Verdict(INVESTIGATE, "cannot_tell")
    return Verdict(RUN_TO_FAILURE, "no_plan_pays")


def needs_costs(reckoner: Reckoner, group: Group) -> bool:
    """Whether the verdict would depend on the costs."""
    if _blocking(group) or not reckoner.units:
        return False
    return reckoner.today.plans or (reckoner.wear_is_believed and reckoner.break_even > 0)


def has_own_aim(reckoner: Reckoner) -> bool:
    """Whether the user's cap or aim sets the age, and not the money."""
    return reckoner.plan.capped or amounts_of(reckoner.plan).aim != "cost"


def _blocking(group: Group) -> str:
    serious = {caution.code for caution in group.cautions if caution.severity == Severity.CHANGES_ANSWER}
    return next((code for code in BLOCKING if code in serious), "")


def _change(reckoner: Reckoner, age: float) -> str:
    if not reckoner.today.plans:
        return "start"
    if age < reckoner.today.age / SAME_AGE:
        return "shorten"
    return "stretch" if age > reckoner.today.age * SAME_AGE else "keep"


def _keep(reckoner: Reckoner) -> Verdict:
    return Verdict(REPLACE, "keep", reckoner.today.age)


def _on_todays_work(reckoner: Reckoner, rng: np.random.Generator) -> Verdict:
    """There is no age to believe. Planned work hides the later ages, so it is stopped only on evidence."""
    changes = [each for each in (_stop(reckoner, rng), _step(reckoner, rng)) if each]
    if changes:
        return max(changes, key=lambda each: each.gain.saving if each.gain else 0)
    if reckoner.wear_is_believed and reckoner.plan.action == INVESTIGATE:
        return _keep(reckoner)
    return Verdict(INVESTIGATE, "unproven_work")


def _stop(reckoner: Reckoner, rng: np.random.Generator) -> Verdict | None:
    if reckoner.cohort.lives < FEWEST_TO_STOP:
        return None
    may_wear = reckoner.plan.action != RUN_TO_FAILURE and reckoner.luck.chance_of_wear >= WEAR_POSSIBLE
    gain = reckoner.gain(np.inf, rng)
    if gain.saving > 0 and gain.chance >= (CONFIDENCE if may_wear else SAFE_CHANGE):
        return Verdict(RUN_TO_FAILURE, "stop", gain=gain)
    return None


def _step(reckoner: Reckoner, rng: np.random.Generator) -> Verdict | None:
    if reckoner.luck.chance_of_wear < WEAR_POSSIBLE:
        return None
    age = LOOK_AGAIN * reckoner.today.age
    if reckoner.cohort.lives < TOO_FEW_FAILURES:
        gain = reckoner.blind_gain(LOOK_AGAIN, rng)
    else:
        age = _cheapest_until(reckoner, age)
        gain = reckoner.gain(age, rng)
    least_chance = LEAST_CHANCE if reckoner.wear_is_believed else SAFE_CHANGE
    if age > SAME_AGE * reckoner.today.age and gain.saving > 0 and gain.chance >= least_chance:
        return Verdict(REPLACE, "step", age, gain)
    return None


def _cheapest_until(reckoner: Reckoner, limit: float) -> float:
    ages = AGES * reckoner.plan.oldest_age
    ages = np.append(ages[ages < limit], limit)
    return float(ages[reckoner.plan.cost_rate(ages).argmin()])
