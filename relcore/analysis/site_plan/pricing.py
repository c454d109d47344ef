"""One group's costs, and its advice at them. Nothing is fitted."""

from dataclasses import replace
from functools import cached_property

from relcore.analysis.advice.result import Advice, advice_from
from relcore.analysis.focus.part import FAILURE
from relcore.analysis.site_plan.evidence import Evidence
from relcore.analysis.site_plan.luck import YARDSTICK
from relcore.analysis.site_plan.survey import Group, Survey
from relcore.analysis.site_plan.terms import (
    GroupTerms,
    SiteTerms,
    as_costs,
    from_orders,
    from_site,
    main_modes,
    mean_over,
)
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.records.fleet import Fleet
from relcore.records.units import CALENDAR_UNITS, DAYS_IN


def needs_usage(survey: Survey) -> bool:
    return not survey.is_dated and survey.time_unit not in CALENDAR_UNITS


def ages_per_year(survey: Survey, site: SiteTerms) -> float:
    if not needs_usage(survey):
        return DAYS_IN["years"] / DAYS_IN[survey.time_unit]
    if not site.usage_per_year:
        raise RelcoreError(
            f"A plan counts money by the year. Give the usage per year: the {survey.time_unit} of one asset."
        )
    return site.usage_per_year


class Pricing:
    """For a group that has evidence. `own` are the user's figures for it, and `terms` all that are known."""

    def __init__(self, group: Group, survey: Survey, site: SiteTerms) -> None:
        assert group.evidence and group.prices and isinstance(group.evidence.assessment.records, Fleet)
        self.group = group
        self.evidence: Evidence = group.evidence
        self.fleet: Fleet = group.evidence.assessment.records
        self.ages_per_year = ages_per_year(survey, site)
        self.own = site.costs.get(group.key, GroupTerms())
        if unknown := {*self.own.failure_costs, *self.own.failure_hours} - {*self.fleet.modes, *group.prices.failures}:
            raise RelcoreError(f"The {group.focus} has no mode {quoted(unknown)}. It has {quoted(self.fleet.modes)}.")
        self.terms = from_site(
            from_orders(self.own, group.prices),
            self.fleet,
            group.prices,
            share=site.planned_cost_share,
            downtime_per_hour=site.downtime_per_hour,
        )
        self._interest = site.interest
        self._usage = self.ages_per_year if needs_usage(survey) else None

    @cached_property
    def lacking(self) -> str:
        """The code of the cost that nothing gives. It is empty if all are known."""
        if not set(self.fleet.modes) <= self.terms.failure_costs.keys() or not self.failure_cost(self.terms):
            return "needs_failure_cost"
        return "" if self.planned_cost else "needs_share"

    @property
    def planned_cost(self) -> float:
        """Downtime included. It is 0 if it is not known."""
        terms = self.terms
        if terms.preventive_cost is None:
            return 0.0
        return terms.preventive_cost + (terms.preventive_hours or 0) * (terms.downtime_per_hour or 0)

    def failure_cost(self, terms: GroupTerms) -> float:
        """Downtime included."""
        modes = main_modes(self.fleet)
        hours = mean_over(modes, terms.failure_hours, self.fleet)
        return mean_over(modes, terms.failure_costs, self.fleet) + (terms.downtime_per_hour or 0) * hours

    def advice(self, terms: GroupTerms) -> Advice:
        """The same that `advise` gives on the group's own records."""
        costs = as_costs(terms, self.fleet, interest=self._interest, usage_per_year=self._usage)
        return advice_from(self.evidence.assessment, costs, aim=terms.aim, max_failure_chance=terms.max_failure_chance)

    @property
    def yardstick(self) -> GroupTerms:
        """Stands in for costs that are lacking, only to find the share at which replacing would pay."""
        terms = replace(self.terms, aim="cost", max_failure_chance=None, preventive_hours=0)
        if self.lacking == "needs_failure_cost":
            costs = {mode: float(mode in main_modes(self.fleet)) for mode in self.fleet.modes}
            terms = replace(terms, failure_costs=costs, failure_hours={})
        return replace(terms, preventive_cost=YARDSTICK * self.failure_cost(terms))

    @cached_property
    def units(self) -> float:
        return float(sum(cohort.units.size.sum() for cohort in self.evidence.cohorts.values()))

    def spent_today(self) -> tuple[float, float]:
        """A year, at the log's rates and for the units in service: on planned renewals, and in all with downtime."""
        practice = self.group.practice
        assert practice is not None
        terms = self.terms
        if self.group.focus.part:
            repaired = next((mode for mode in self.fleet.modes if mode != FAILURE), "")
            counts = {FAILURE: practice.failures, repaired: practice.repairs}
        else:
            counts = self.fleet.events["mode"].value_counts().to_dict()
        per_hour = terms.downtime_per_hour or 0
        failures = sum(
            number * (terms.failure_costs.get(mode, 0) + per_hour * terms.failure_hours.get(mode, 0))
            for mode, number in counts.items()
        )
        a_year = self.units * self.ages_per_year / practice.exposure
        planned = a_year * practice.planned_renewals
        return planned * (terms.preventive_cost or 0), planned * self.planned_cost + a_year * failures
