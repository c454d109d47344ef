"""One group at one set of costs: its verdict, and the courses among which a budget chooses."""

import zlib
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from relcore.analysis.site_plan.courses import Course, course_of, merged
from relcore.analysis.site_plan.gains import DRAWS, Reckoner
from relcore.analysis.site_plan.pricing import Pricing
from relcore.analysis.site_plan.reasons import reason_for, without_evidence
from relcore.analysis.site_plan.survey import Group, Survey
from relcore.analysis.site_plan.terms import GroupTerms, SiteTerms
from relcore.analysis.site_plan.today import Policy
from relcore.analysis.site_plan.verdicts import (
    INVESTIGATE,
    MANY_PARTS,
    REPLACE,
    RUN_TO_FAILURE,
    Verdict,
    has_own_aim,
    needs_costs,
    verdict_of,
    without_plan,
)
from relcore.core.arrays import Array

DEPEND_ON_COSTS = ("needs_share", "needs_failure_cost", "no_plan_pays", "cannot_tell")
"""For these verdicts, a row says how cheap a planned job would have to be."""


@dataclass(frozen=True, eq=False)
class Row:
    """It keeps no draws of the curves, so that many pricings of a site fit in the memory."""

    group: Group
    advised: Course
    terms: GroupTerms = GroupTerms()  # noqa: RUF009 (It is frozen.)
    as_today: Course | None = None
    """None where the advised course changes nothing."""
    dropped: Course | None = None
    """With no planned work at all, where there is some today."""
    insisted: Course | None = None
    """The group's own advice, where the plan holds that back."""
    is_required: bool = False
    """Whether the user's cap or aim sets its age, so that no budget may leave it out."""
    pays_below: float = np.nan
    units: float = np.nan
    age_today: float = np.inf
    planned_today: float = 0.0
    cost_today: float = np.nan


def row_of(group: Group, survey: Survey, site: SiteTerms) -> Row:
    if group.evidence is None:
        return Row(group, Course(INVESTIGATE, "not_fitted", without_evidence(group)))
    return _Appraisal(Pricing(group, survey, site), survey).row()


class _Appraisal:
    def __init__(self, pricing: Pricing, survey: Survey) -> None:
        self._pricing = pricing
        self._group = pricing.group
        self._survey = survey
        self._terms = pricing.yardstick if pricing.lacking else pricing.terms
        plans = pricing.advice(self._terms).plans
        interval = self._terms.current_interval
        self._reckoners = {
            label: Reckoner(
                plans[label],
                cohort,
                survey.luck[self._group.key, label],
                today=Policy.at(interval) if interval else cohort.today,
                ages_per_year=pricing.ages_per_year,
            )
            for label, cohort in pricing.evidence.cohorts.items()
        }

    def row(self) -> Row:
        pricing = self._pricing
        verdicts = {label: self._verdict(own) for label, own in self._reckoners.items()}
        advised = self._course(verdicts)
        planned_today, cost_today = pricing.spent_today()
        row = Row(
            self._group,
            replace(advised, chance=np.nan) if pricing.lacking else advised,
            terms=pricing.terms,
            pays_below=max(self._pays_below(label, verdict) for label, verdict in verdicts.items()) or np.nan,
            units=pricing.units,
            age_today=np.inf if advised.code == MANY_PARTS else min(own.today.age for own in self._reckoners.values()),
            planned_today=planned_today,
            cost_today=cost_today or np.nan,
        )
        return row if pricing.lacking else self._with_alternatives(row, verdicts)

    def _verdict(self, reckoner: Reckoner) -> Verdict:
        if not self._pricing.lacking:
            return verdict_of(reckoner, self._group, self._rng())
        if needs_costs(reckoner, self._group):
            return Verdict(INVESTIGATE, self._pricing.lacking)
        return without_plan(reckoner, self._group)

    def _with_alternatives(self, row: Row, verdicts: dict[Any, Verdict]) -> Row:
        reckoners = self._reckoners
        insisted = verdicts | {
            label: verdict_of(own, self._group, self._rng(), insist=True)
            for label, own in reckoners.items()
            if own.units and own.plan.action == REPLACE and verdicts[label].action != REPLACE
        }
        if insisted != verdicts:
            row = replace(row, insisted=self._course(insisted, explained=False))
        changed = [label for label, verdict in verdicts.items() if verdict.gain or verdict.action == REPLACE]
        if not changed:
            return row
        planned = [label for label in changed if reckoners[label].today.plans]
        as_today = verdicts | dict.fromkeys(changed, Verdict(RUN_TO_FAILURE, "as_today"))
        as_today |= {label: Verdict(REPLACE, "as_today", reckoners[label].today.age) for label in planned}
        row = replace(
            row,
            as_today=replace(self._course(as_today, explained=False), chance=row.advised.chance),
            is_required=any(has_own_aim(reckoners[label]) for label in changed),
        )
        if not planned or row.advised.action != REPLACE:
            return row
        stops = {label: self._dropped(reckoners[label]) for label in planned}
        return replace(row, dropped=self._course(as_today | stops, explained=False))

    def _dropped(self, reckoner: Reckoner) -> Verdict:
        """Stopping was not found safe, so it is credited with no saving."""
        gain = reckoner.gain(np.inf, self._rng())
        return Verdict(RUN_TO_FAILURE, "dropped", gain=gain if gain.saving < 0 else None)

    def _course(self, verdicts: dict[Any, Verdict], *, explained: bool = True) -> Course:
        courses = {}
        for label, verdict in verdicts.items():
            reckoner = self._reckoners[label]
            courses[label] = course_of(label, reckoner, verdict, cost_factors=self._cost_factors)
            if explained:
                reason = reason_for(verdict, reckoner, self._group, pays_below=self._pays_below(label, verdict))
                courses[label] = replace(courses[label], reason=reason)
        return merged(courses, columns=self._pricing.evidence.assessment.columns, time_unit=self._survey.time_unit)

    def _pays_below(self, label: Any, verdict: Verdict) -> float:
        reckoner = self._reckoners[label]
        if verdict.code not in DEPEND_ON_COSTS or not reckoner.wear_is_believed:
            return 0.0
        return reckoner.break_even / self._pricing.failure_cost(self._terms)

    def _rng(self) -> np.random.Generator:
        """The group's own stream, so that the errors of different groups are independent."""
        return np.random.default_rng([self._survey.seed, zlib.crc32(ascii(self._group.key).encode())])

    @cached_property
    def _cost_factors(self) -> Array:
        """A mean of a few orders is itself unsure. What the user entered is taken as exact."""
        own = self._pricing.own
        group = self._group
        errors = np.array([[0 if own.failure_costs else group.failure_error], [group.planned_error]])
        factors = np.exp(errors * self._rng().spawn(1)[0].standard_normal((2, DRAWS)) - errors**2 / 2)
        if own.preventive_cost is not None:
            factors[1] = 1
        elif not group.planned_error:
            factors[1] = factors[0]  # It is a share of the failure's cost.
        return factors
