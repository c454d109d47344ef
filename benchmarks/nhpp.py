"""Failure models and their test of fit, beside surpyval."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from surpyval.recurrent import CrowAMSAA, ProportionalIntensityNHPP

import relcore as rc
from benchmarks.measure import Result, agree, faster, scaling, seconds
from relcore.examples import EXAMPLES

SIMULATIONS = 200


def run() -> Iterator[Result]:
    example = EXAMPLES["flowmeter_plant"]
    yield from _fits("flowmeter example", rc.read_fleet(example.paths, **example.choices), 20, 1)
    small, large = simulated_fleet(1_000), simulated_fleet(10_000)
    yield from _fits("10,000 units and 50,000 failures", large, 50, 5)
    yield from scaling("That fit", lambda: _ours(small), lambda: _ours(large))
    fits = _ours(small), _ours(large)
    yield from scaling("Those replicates", lambda: fits[0].bootstrap(rng=0), lambda: fits[1].bootstrap(rng=0))
    yield _goodness()


def simulated_fleet(units: int) -> rc.Fleet:
    """Five failures a unit, with late entry."""
    model = rc.FailureModel({"wear": rc.PowerLaw(1.5, 3.75, effects={"Duty[normal]": 0.4})}, time_unit="years")
    assets = pd.DataFrame({"Duty": np.resize(["critical", "normal"], units)})
    return model.simulate(assets, 10, records_start=np.resize([0, 0, 3], units), rng=0)


def _ours(fleet: rc.Fleet) -> rc.NHPPFit:
    return rc.fit_nhpp(fleet, covariates=["Duty"])


def _theirs(fleet: rc.Fleet) -> Callable[[], list[Any]]:
    """Their fit of each mode, from arrays made beforehand."""
    windows, inputs = fleet.windows.assign(item=lambda table: range(len(table))), []
    for _, events in fleet.events.groupby("mode"):
        rows = pd.concat([events.merge(windows).assign(c=0), windows.assign(age=windows["exit"], c=1)])
        rows = rows.sort_values(["item", "age", "c"])
        columns = {"x": "age", "i": "item", "c": "c", "tl": "entry"}
        normal = (rows[["Duty"]] == "normal").to_numpy(float)
        inputs.append({name: rows[column].to_numpy() for name, column in columns.items()} | {"Z": normal})
    return lambda: [ProportionalIntensityNHPP.fit(**each, baseline=CrowAMSAA) for each in inputs]


def _fits(name: str, fleet: rc.Fleet, least: float, most: float) -> Iterator[Result]:
    fit, theirs = _ours(fleet), _theirs(fleet)
    agree(fit.estimates, np.ravel([[*model.params[1::-1], *model.coeffs] for model in theirs()]), 2e-3)
    their_time = seconds(theirs)
    yield Result(f"Covariate fit, {name}", their_time / seconds(lambda: _ours(fleet)), "× faster", least=least)
    ratio = seconds(lambda: fit.bootstrap(2000, rng=0)) / their_time
    yield Result(f"2,000 replicates, {name}", ratio, " surpyval fits", most=most)


def _goodness() -> Result:
    fleet = rc.FailureModel({"wear": rc.PowerLaw(1.5, 1)}).simulate(1, 14, rng=0)
    ages = fleet.events["age"].to_numpy()
    model = CrowAMSAA.fit(np.r_[ages, 14], c=np.r_[0 * ages, 1])

    def ours() -> rc.TrendTest:
        return rc.cramer_von_mises_test(fleet, 0, simulations=SIMULATIONS)

    def theirs() -> Any:
        return model.cramer_von_mises(n_boot=SIMULATIONS, random_state=0)

    # Crow's statistic takes the unbiased shape and theirs the most likely one, so it is the shapes that must agree.
    agree(ours().shape, model.params[1] * (1 - 1 / len(ages)), 1e-3)
    return faster(f"Cramér-von Mises, {SIMULATIONS} simulations", ours, theirs, 100)
