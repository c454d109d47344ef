"""Policy serves any model that keeps the FailureProcess protocol."""

import math
import pickle
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.core.life import CycleModes
from tests.helpers import ROOT
from tests.test_layers import imported


@dataclass(frozen=True)
class UniformLife:
    """A life that is uniform up to `longest`. To stay short, it is its own mean function."""

    longest: float
    modes = replacing_modes = ("wear",)
    time_unit = "years"
    oldest_age = math.inf
    origin_known = True
    covariates = ()
    provenance = draw_count = None
    typical_age = 1.0

    def take_draws(self, rows):
        return self

    def survival(self, age, at=None):
        return np.clip(1 - np.asarray(age) / self.longest, 0, 1)

    reliability = survival

    def age_at_failure_chance(self, chance, at=None):
        return np.array([chance * self.longest])

    def cumulative(self, age):
        return -np.log(self.survival(age))

    def log_intensity(self, age):
        return -np.log(self.longest - age)

    def cycle_modes(self, at=None):
        return CycleModes({"wear": self})

    def unit_states(self, fleet, units):
        return UniformUnits(self, units["age"].to_numpy())


@dataclass
class UniformUnits:
    life: UniformLife
    ages: np.ndarray

    def sampler(self, *, draw, unit, size, generator):
        return UniformSampler(self.life.longest, generator)

    def risk(self, period):
        chance = np.minimum(period / (self.life.longest - self.ages), 1)[None]
        return chance, chance

    def conditions_as_draws(self):
        return self.life, np.zeros(len(self.ages), int)


@dataclass
class UniformSampler:
    longest: float
    generator: np.random.Generator

    def draw_lives(self, position, age):
        return {0: self.generator.uniform(age, self.longest)}

    def repairs(self, generation, ages):
        return {}

    def draw_counts(self, totals):
        return totals


class Metronome:
    """Repairs that are no Poisson process: one at each whole year of age."""

    modes = ("tick",)
    replacing_modes = covariates = ()
    time_unit = "years"
    oldest_age = math.inf
    provenance = draw_count = None

    def unit_states(self, fleet, units):
        return self

    def sampler(self, **positions):
        return self

    def draw_lives(self, position, age):
        return {}

    def repairs(self, generation, ages):
        return {0: np.diff(np.floor(ages), axis=0)}

    def draw_counts(self, totals):
        return totals


def running(ages):
    windows = pd.DataFrame({"entry": 0.0, "exit": ages}).reset_index(names="unit")
    return rc.Fleet(windows, pd.DataFrame(columns=["unit", "age"]), time_unit="years")


def test_a_hand_written_life_gets_its_closed_form_optimum():
    """With u = age / 10, the rate is (1 + 4u) / (10 (u - u²/2)). It is least where 2u² + u = 1, at u = 1/2."""
    plan = rc.optimal_replacement(UniformLife(10), rc.Costs(1, 5))
    assert plan.age == pytest.approx(5, rel=1e-3)
    assert plan.cost_rate == pytest.approx(0.8, rel=1e-5)
    assert plan.run_to_failure_rate == pytest.approx(5 / 5, rel=0.02)
    assert rc.optimal_replacement(UniformLife(10), rc.Costs(1, 5), max_failure_chance=0.2).age == pytest.approx(2)


def test_a_hand_written_life_gets_a_forecast_from_each_units_age():
    """With r years left at most, the failures expected within t years are 10 (exp(t / 10) - 1) / r."""
    ahead = rc.forecast(UniformLife(10), running([2.0, 6.0]), period=3, periods=1, futures=20_000, rng=0)
    assert ahead.failures().loc[1, "mean"] == pytest.approx(10 * math.expm1(0.3) * (1 / 8 + 1 / 4), rel=0.02)


def test_a_hand_written_life_gets_planned_ages_and_a_due_list():
    fleet = running([2.0, 6.0])
    ages = rc.planned_ages(UniformLife(10), fleet, rc.Costs(1, 5))
    due = rc.due_list(UniformLife(10), fleet, 1, replace_at=ages)
    assert due["due_in"].tolist() == pytest.approx([-1, 3], abs=0.01)
    assert due["chance"].tolist() == [1 / 4, 1 / 8]


def test_a_process_may_count_its_own_repairs():
    """The unit ticks at the ages 1, 2 and 3, is replaced at 3.25, and its successor ticks at the age 1."""
    ahead = rc.forecast(Metronome(), running([0.5]), period=4, periods=1, replace_at=3.25, rng=0)
    assert ahead.failures().loc[1].tolist() == [4, 4, 4]
    assert ahead.replacements().loc[1].tolist() == [1, 1, 1]


def test_policy_imports_no_model():
    paths = (ROOT / "relcore" / "policy").glob("*.py")
    assert [path.name for path in paths for name in imported(path) if name.startswith("relcore.nhpp")] == []


def test_models_and_results_pickle_after_use():
    truth = rc.FailureModel({"wear": rc.PowerLaw(2, 5, frailty_variance=0.5)}, ["wear"], frailty="asset")
    fleet = truth.simulate(20, 12, rng=0)
    fit = rc.fit_nhpp(fleet, frailty="asset")
    age = rc.optimal_replacement(fit.model, rc.Costs(1, 5)).age
    ahead = rc.forecast(fit.bootstrap(50, rng=0).draws, fleet, 1, futures=50, rng=0)
    test = rc.backtest(fleet, rng=0)
    model_again, ahead_again, test_again = pickle.loads(pickle.dumps((fit.model, ahead, test)))
    assert rc.optimal_replacement(model_again, rc.Costs(1, 5)).age == age
    assert ahead_again.failures().equals(ahead.failures())
    assert [caution.code for caution in ahead_again.cautions] == [caution.code for caution in ahead.cautions]
    assert test_again.table.equals(test.table)
