"""Interest and the fixed interval, against values by quadrature, by relife 3.0 and by the Smith-Leadbetter series."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relcore as rc
from relcore.sections.catalogue import ANALYSES
from relcore.study.settings import TypedMode, TypedModel

LIFE = rc.FailureModel({"wear": rc.PowerLaw(2.5, 10)}, ["wear"], time_unit="years")
REPAIRED = rc.FailureModel({"leak": rc.PowerLaw(2.5, 10)}, time_unit="years")
DISCOUNTED = [(0.04, 5.0736295, 0.32139166, 0.48781097), (0.1, 5.3026736, 0.28613781, 0.39455949)]


@pytest.fixture(scope="module")
def advice():
    """Of 4,000 lives at the quantiles of LIFE."""
    ages = 10 * (-np.log1p(-(np.arange(4000) + 0.5) / 4000)) ** (1 / 2.5)
    lives = rc.Lifetimes(pd.DataFrame({"lower": ages, "upper": ages}), time_unit="years")
    return rc.advise(lives, rc.Costs(1, 5), form="weibull", rng=0)


@pytest.mark.parametrize(("rate", "age", "cost", "never"), DISCOUNTED)
def test_interest_gives_the_check_values(rate, age, cost, never):
    costs = rc.Costs(1, 5, interest=math.expm1(rate))
    plan = rc.optimal_replacement(LIFE, costs)
    assert (plan.age, plan.cost_rate, plan.run_to_failure_rate) == pytest.approx((age, cost, never), rel=2e-6)
    assert rc.cost_rate(LIFE, costs, age) == pytest.approx(cost, rel=2e-6)
    assert rc.cost_breakdown(LIFE, costs, age).sum() == pytest.approx(cost, rel=2e-6)


def test_interest_under_minimal_repair_gives_the_check_values():
    plan = rc.optimal_replacement(REPAIRED, rc.Costs(5, repair=1, interest=math.expm1(0.04)))
    assert (plan.age, plan.cost_rate) == pytest.approx((17.819749, 0.39469242), rel=2e-6)


@pytest.mark.parametrize(("rate", "age", "cost", "never"), DISCOUNTED)
def test_the_advice_with_interest_gives_the_check_values(advice, rate, age, cost, never):
    plan = advice.priced(rc.Costs(1, 5, interest=math.expm1(rate))).plans["all"]
    assert (plan.age, plan.cost_rate(age), plan.cost_rate(np.inf)) == pytest.approx((age, cost, never), rel=0.003)
    assert plan.failure_chance(10) == pytest.approx(1 - math.exp(-1), rel=0.003)


def test_the_fixed_interval_gives_the_check_values(advice):
    expected = (4.784131, 0.3643524, 0.3643524 / 0.34620427 - 1)
    block = rc.fixed_interval(LIFE, rc.Costs(1, 5))
    assert (block.interval, block.cost_rate, block.extra) == pytest.approx(expected, rel=1e-4)
    advised = advice.plans["all"].fixed_interval()
    assert (advised.interval, advised.cost_rate) == pytest.approx(expected[:2], rel=0.003)


def test_a_fixed_interval_with_interest_costs_what_a_simulation_does():
    costs = rc.Costs(1, 5, interest=math.expm1(0.1))
    block = rc.fixed_interval(LIFE, costs)
    failed_at = (10 * np.random.default_rng(0).weibull(2.5, (400_000, 5))).cumsum(axis=1)
    failures = (5 * np.exp(-0.1 * failed_at) * (failed_at < block.interval)).sum(axis=1).mean()
    end = math.exp(-0.1 * block.interval)
    assert block.cost_rate == pytest.approx(0.1 * (end + failures) / (1 - end), rel=0.005)


def test_where_no_failure_renews_the_interval_is_the_age():
    block = rc.fixed_interval(REPAIRED, rc.Costs(5, repair=1))
    assert (block.interval, block.extra) == (pytest.approx(16.186446), 0)


def test_mild_wear_can_pay_by_age_and_not_by_the_calendar():
    costs = rc.Costs(1, 2)
    assert rc.optimal_replacement(LIFE, costs).age < math.inf == rc.fixed_interval(LIFE, costs).interval


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.floats(1.5, 5), st.floats(4, 50), st.floats(0.01, 0.3))
def test_interest_puts_the_job_off_and_a_fixed_interval_is_never_cheaper(shape, failure_cost, interest):
    model = rc.FailureModel({"wear": rc.PowerLaw(shape, 10)}, ["wear"], time_unit="years")
    costs = rc.Costs(1, failure_cost, interest=interest)
    plan = rc.optimal_replacement(model, costs)
    assert plan.age > rc.optimal_replacement(model, rc.Costs(1, failure_cost)).age
    assert rc.fixed_interval(model, costs).cost_rate >= plan.cost_rate * (1 - 1e-4)


def test_interest_on_a_unit_of_use_needs_the_usage():
    by_distance = rc.FailureModel({"wear": rc.PowerLaw(2.5, 10_000)}, ["wear"], time_unit="km")
    with pytest.raises(rc.RelcoreError, match="usage per year"):
        rc.optimal_replacement(by_distance, rc.Costs(1, 5, interest=0.05))
    costs = rc.Costs(1, 5, interest=math.expm1(0.04), usage_per_year=1000)
    assert rc.optimal_replacement(by_distance, costs).age == pytest.approx(5073.6295, rel=2e-6)


def test_an_interest_in_per_cent_is_refused():
    with pytest.raises(rc.RelcoreError, match=r"0\.08 is 8%"):
        rc.Costs(1, 5, interest=8)


def test_the_page_gives_the_interest_and_the_fixed_interval():
    typed = TypedModel(modes=[TypedMode(name="wear", shape=2.5, scale=10, replaces=True)])
    terms = {"preventive_cost": 1, "failure_costs": {"wear": 5}}
    section = ANALYSES["replacement"](rc.Study().set(typed_model=typed, terms=terms))
    assert "a fixed interval of 4.8 years costs 5% more" in section.details[0]
    section = ANALYSES["replacement"](rc.Study().set(typed_model=typed, terms=terms | {"interest": math.expm1(0.04)}))
    assert section.figures[0].value == pytest.approx(5.0736295, rel=2e-6)
    assert "interest 4.08108% a year" in section.details[-1]
