"""The simulated plants of the calibration must know their own truth."""

import numpy as np
import pytest

from calibration.worlds import FAILURE_COST, NOTHING_TO_GAIN, PLANNED_COST, WORLDS, Advice
from calibration.worlds.assets import Assets, run


@pytest.mark.parametrize("name", WORLDS)
def test_a_plant_is_read_whole_and_knows_whether_a_plan_pays(name):
    plant = WORLDS[name](300, np.random.default_rng(0))
    failures = (plant.log["Event"] == "Failure").sum()
    assert 150 < failures < 500
    assert len(plant.read().events) >= 0.95 * failures
    pays = any(advice.action == "replace" for advice in plant.best_advice.values())
    assert pays == (name not in NOTHING_TO_GAIN)


@pytest.mark.parametrize(
    ("name", "clock"),
    [
        ("repair_renews", "any"),
        ("repair_restores_part", "planned"),
        ("repair_restores_part", "any"),
        ("repair_restores_part_of_gap", "planned"),
        ("overhaul_partial", "planned"),
        ("bathtub", "any"),
    ],
)
def test_the_true_cost_is_what_the_plan_costs_when_it_is_followed(name, clock):
    rng = np.random.default_rng(0)
    costs = WORLDS[name](50, rng).costs["all"]
    jobs = run(Assets.new(costs.kind, np.zeros(200)), 600, rng, interval=1.5, clock=clock)
    paid = np.where(jobs.planned, PLANNED_COST, FAILURE_COST).sum() / (200 * 600)
    assert costs.of(Advice("replace", 1.5, clock)) == pytest.approx(paid, rel=0.015)


def test_the_future_of_a_constant_rate_is_poisson():
    rng = np.random.default_rng(0)
    plant = WORLDS["constant_rate"](300, rng)
    expected = 2 * plant.cost({"all": Advice("run_to_failure")}) / FAILURE_COST
    futures = plant.future_failures(2, rng, futures=1000)
    assert futures.mean() == pytest.approx(expected, rel=0.02)
    assert futures.var() == pytest.approx(expected, rel=0.15)
