"""Lives for the tests, and their distributions written with SciPy alone."""

import numpy as np
import pandas as pd
from scipy import stats

import relcore as rc
from tests.helpers import reference

TRUTHS = {
    "exponential": {"scale": 900},
    "weibull": {"shape": 2.5, "scale": 1000},
    "lognormal": {"median": 800, "sigma": 0.45},
    "loglogistic": {"shape": 4, "scale": 800},
    "gamma": {"shape": 4, "scale": 220},
    "weibull3": {"shape": 1.6, "scale": 500, "threshold": 400},
    "defective": {"shape": 3, "scale": 600, "fraction": 0.6},
    "competing": {"shape_1": 12, "scale_1": 1000, "shape_2": 0.6, "scale_2": 5000},
    "mixture": {"weight_1": 0.25, "shape_1": 2, "scale_1": 150, "shape_2": 9, "scale_2": 1000},
}


def survival_of(name, values):
    def weibull(age, suffix=""):
        return np.exp(-((np.maximum(age, 0) / values["scale" + suffix]) ** values["shape" + suffix]))

    return {
        "exponential": lambda age: np.exp(-age / values["scale"]),
        "weibull": weibull,
        "lognormal": lambda age: stats.lognorm.sf(age, values["sigma"], scale=values["median"]),
        "loglogistic": lambda age: 1 / (1 + (age / values["scale"]) ** values["shape"]),
        "gamma": lambda age: stats.gamma.sf(age, values["shape"], scale=values["scale"]),
        "weibull3": lambda age: weibull(age - values["threshold"]),
        "defective": lambda age: 1 - values["fraction"] * (1 - weibull(age)),
        "competing": lambda age: weibull(age, "_1") * weibull(age, "_2"),
        "mixture": lambda age: values["weight_1"] * weibull(age, "_1") + (1 - values["weight_1"]) * weibull(age, "_2"),
    }[name]


def log_likelihood(survival, table):
    lower, upper, entry = (table[name].to_numpy() for name in ("lower", "upper", "entry"))
    lower = np.maximum(lower, entry)
    density = (survival(lower * (1 - 1e-5)) - survival(lower * (1 + 1e-5))) / (2e-5 * np.maximum(lower, 1e-300))
    chance = survival(lower) - np.where(upper < np.inf, survival(np.where(upper < np.inf, upper, 0)), 0)
    with np.errstate(all="ignore"):
        return table["count"].to_numpy() @ np.log(np.where(lower == upper, density, chance) / survival(entry))


def draw_lives(survival, size, rng, age=0.0):
    """By inverting the survival on a fine grid. What lies beyond it never fails."""
    grid = np.geomspace(1e-4, 1e5, 20_000)
    return np.interp(-rng.random(size) * survival(np.asarray(age)), -survival(grid), grid, right=np.inf)


def lives(lower, upper=None, **columns):
    table = pd.DataFrame({"lower": lower, "upper": lower if upper is None else upper, **columns})
    return rc.Lifetimes(table, time_unit="hours")


def suspended(name, size, seed):
    rng = np.random.default_rng(seed)
    life = draw_lives(survival_of(name, TRUTHS[name]), size, rng)
    seen = rng.uniform(300, 2500, size)
    return lives(np.minimum(life, seen), np.where(life < seen, life, np.inf))


def of_every_kind(name, size, seed):
    """A third enter late, and a third are inspected every 120 hours."""
    rng = np.random.default_rng(seed)
    entry = np.where(np.arange(size) % 3 == 0, rng.uniform(0, 600, size), 0)
    life = draw_lives(survival_of(name, TRUTHS[name]), size, rng, entry)
    seen = 120 * rng.integers(6, 20, size)
    inspected = np.arange(size) % 3 == 1
    lower = np.where(inspected, 120 * np.floor(life / 120), life)
    upper = np.where(inspected, lower + 120, life)
    return lives(np.where(life < seen, lower, seen), np.where(life < seen, upper, np.inf), entry=entry)


def public(name):
    return rc.Lifetimes(pd.read_csv(reference(f"lives/{name}.csv")), time_unit="hours")


def codes(result):
    return {caution.code for caution in result.cautions}
