import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import cumulative_trapezoid

from relcore.analysis.site_plan.cash import Cash
from relcore.analysis.site_plan.courses import Course
from relcore.analysis.site_plan.evidence import Units
from relcore.analysis.site_plan.flows import MONTHS, Cycle, flows_of
from relcore.analysis.site_plan.today import Policy
from tests.analysis.site_plan.logs import GROUPS, key


def simulated(life, ages, planned_age, runs=4000):
    """The mean planned jobs and failures in each of five years, by following every part."""
    rng = np.random.default_rng(0)
    age = np.tile(ages, runs)
    time = np.zeros(len(age))
    counts = np.zeros((2, 5))
    while len(time):
        fails_at = life.isf(life.sf(age) * rng.random(len(age)))
        failed = fails_at < planned_age
        time = time + np.maximum(np.minimum(fails_at, planned_age) - age, 0)
        np.add.at(counts, (failed[time < 5].astype(int), time[time < 5].astype(int)), 1)
        time = time[time < 5]
        age = np.zeros(len(time))
    return counts / runs


@pytest.mark.parametrize("planned_age", [0.11, 0.7, np.inf])
def test_the_flows_are_those_of_following_every_part(planned_age):
    life = stats.weibull_min(2.5, scale=1.2)
    grid = np.geomspace(1e-4, 50, 400)
    cycle = Cycle(grid, life.sf(grid), life.cdf(grid), cumulative_trapezoid(life.sf(grid), grid, initial=0))
    ages = np.linspace(0, 1.6, 30)
    flows = flows_of(cycle, Policy.at(planned_age), Units(ages, ages, ages >= 0, np.ones(30)), 1)
    found = np.array([flows.jobs, flows.failures]).reshape(2, 5, 12).sum(axis=2)
    assert found == pytest.approx(simulated(life, ages, planned_age), rel=0.04, abs=0.06)
    assert flows.overdue == pytest.approx((ages >= planned_age).sum(), abs=1)


def test_the_outlay_is_the_first_years_planned_work_with_the_catching_up(plan):
    jobs = plan.schedule.query("part == 'seal'")
    age = plan.table.loc[key("seal"), "age"]
    first_year = simulated(GROUPS["seal"].life, jobs["age"].to_numpy(), age, runs=200)[0, 0]
    assert plan.table.loc[key("seal"), "outlay"] == pytest.approx(first_year * jobs["cost"].iloc[0], rel=0.05)
    assert plan.cash_flow["catching_up"].tolist()[1:] == [0] * 4
    assert plan.cash_flow["net"].iloc[1:].mean() == pytest.approx(plan.saving, rel=0.1)


def test_each_part_is_due_at_its_last_renewal_plus_its_age(site, plan):
    last = site.orders.query("part == 'liner'").groupby("asset")["date"].max()
    due = (last + pd.Timedelta(days=365.25 * plan.table.loc[key("liner"), "age"])).clip(lower=site.orders["date"].max())
    jobs = plan.schedule.query("part == 'liner'").set_index("asset")
    assert len(jobs) == 40 and plan.schedule["due"].is_monotonic_increasing
    assert (jobs["due"] - due).abs().max() <= pd.Timedelta(days=1)


def test_payback_and_present_value_are_those_of_the_textbook():
    course = Course("replace", "start", extra=np.append(1850, np.zeros(MONTHS - 1)), avoided=np.full(MONTHS, 100))
    assert Cash([course], 0).payback() == pytest.approx(18.5 / 12)
    annuity = 1200 * (1 - 1.1**-5) / np.log(1.1)
    assert Cash([course], 0.1).by_year()["balance"].iloc[-1] == pytest.approx(
        annuity - 1850 * 1.1 ** (-1 / 24), rel=1e-4
    )
    assert Cash([Course("replace", "start", extra=np.ones(MONTHS))], 0).payback() == np.inf
