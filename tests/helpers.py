"""Data for the tests: public reference files, the papers' tables, and fleets made up on the spot."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import strategies

import relcore as rc
from relcore.examples import EXAMPLES

ROOT = Path(__file__).parents[1]
AWKWARD_NAMES = ["=1+1", "</script>", "![x](y)", "Load [kN]", "Temp.C"]


def reference(name):
    folder = os.environ.get("RELCORE_REFERENCE_DATA")
    if not folder:
        pytest.skip("RELCORE_REFERENCE_DATA does not name the folder of public reference data")
    return Path(folder).resolve() / name


def references(dataset, model):
    """Every (quantity, value) that other software or a publication gives."""
    table = pd.read_csv(reference("references.csv"))
    rows = table[(table["dataset"] == dataset) & (table["model"] == model)]
    assert len(rows)
    return list(zip(rows["quantity"], rows["value"], strict=True))


def assert_matches(ours, dataset, model, rel=2e-5, skip=()):
    """Each reference value, to `rel` or to the last digit that was printed."""
    for quantity, value in references(dataset, model):
        if quantity not in skip:
            digits = len(np.format_float_positional(value).split(".")[1])
            assert ours[quantity] == pytest.approx(value, rel=rel, abs=0.6 * 10.0 ** -max(digits, 3)), quantity


def public_fleet(name):
    return rc.read_fleet(reference(f"fleets/{name}.csv"), freeze="last_event")


def example_fleet(key):
    return rc.read_fleet(EXAMPLES[key].paths, **EXAMPLES[key].choices)


def system(failures, exit_, entry=0.0, time_unit="hours"):
    windows = pd.DataFrame({"unit": [1], "entry": [entry], "exit": [exit_]})
    return rc.Fleet(windows, pd.DataFrame({"unit": 1, "age": failures}), time_unit=time_unit)


def lifetimes(failed, running=()):
    windows = pd.DataFrame({"exit": [*failed, *running], "entry": 0.0}).reset_index(names="unit")
    events = pd.DataFrame({"unit": range(len(failed)), "age": list(failed)})
    return rc.Fleet(windows, events, time_unit="hours", replacing_modes=["all"] * bool(len(failed)))


def thinned_fleet(intensity, ceiling, units, seed, *, latest_entry=0.0, until=10.0, effect=0.0, variance=0.0):
    """Repairable units simulated by thinning, with none of Relcore's own simulator. Half have the covariate x."""
    rng = np.random.default_rng(seed)
    entry, exit_ = rng.uniform(0, latest_entry, units) * (rng.random(units) < 0.6), rng.uniform(0.7, 1, units) * until
    x = np.arange(units) % 2
    factor = np.exp(effect * x) * (rng.gamma(1 / variance, variance, units) if variance else 1)
    unit = np.repeat(np.arange(units), rng.poisson(ceiling * factor * (exit_ - entry)))
    age = rng.uniform(entry[unit], exit_[unit])
    kept = rng.random(len(age)) * ceiling < intensity(age)
    windows = pd.DataFrame({"unit": range(units), "entry": entry, "exit": exit_, "x": x})
    return rc.Fleet(windows, pd.DataFrame({"unit": unit[kept], "age": age[kept]}), time_unit="years")


def wearing_fleet(units, seed, **options):
    """A power law with shape 2 and scale 5."""
    return thinned_fleet(lambda age: 2 * age / 25, 0.8, units, seed, **options)


def remade(fleet, windows=None, events=None, **options):
    settings = {"time_unit": fleet.time_unit, "replacing_modes": fleet.replacing_modes} | options
    return rc.Fleet(
        fleet.windows if windows is None else windows, fleet.events if events is None else events, **settings
    )


def flowmeter_model(**options):
    """Table 1 of Liao, Xiang and Keedy."""
    modes = {
        "FM1": rc.PowerLaw(1.37, 17.04, effects={"critical": 0.09}),
        "FM2": rc.PowerLaw(1.31, 38.67, effects={"critical": 0.70}),
    }
    return rc.FailureModel(modes, replacing_modes=["FM2"], **options)


seeds = strategies.integers(0, 10_000)


def awkward_study():
    """Assets, modes and a covariate under names that could pass for markup, with costs entered."""
    rows = [
        (f"{name} {n}", age, "failure", name, n)
        for n in range(3)
        for name in AWKWARD_NAMES
        for age in np.sqrt(np.arange(9 + n, 1600, 190 - 50 * n)).round(2)
    ]
    log = pd.DataFrame(rows, columns=["Asset", "Hours", "Event", "Mode", "Load [kN]"])
    costs = {"preventive_cost": 100, "failure_costs": dict.fromkeys(AWKWARD_NAMES, 80)}
    return rc.open_study(log, freeze=40).set(terms=costs, currency="<i>")
