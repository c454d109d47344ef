"""Repairs under two conditions, rounded to a tenth of an hour, with the longest still open."""

from collections.abc import Iterator
from dataclasses import replace
from operator import methodcaller

import numpy as np
import pandas as pd

import relcore as rc
from calibration.outcomes import Outcome, alarm, covers
from relcore.examples.simulated import TRUCK_7

SINGLE = rc.RepairModel(rc.WeibullMixture([1], [1.5], [8]), {"x": -0.6})
AT = {"x": 1}
SHARES = {"median": 0.5, "90% time": 0.9}
QUANTITIES = {
    "median": methodcaller("median", AT),
    "90% time": methodcaller("quantile", 0.9, AT),
    "chance of a deadline": methodcaller("probability", 12, AT),
    "mean": methodcaller("mttr", AT),
}


def drawn(truth: rc.RepairModel, size: int, rng: np.random.Generator) -> rc.Repairs:
    n = np.arange(size)
    jobs = pd.DataFrame({"x": n % 2, "idle": n * 0.732 % 1, "asset": n // 2 % round(size**0.55)})
    table = truth.simulate(jobs, open_after=truth.quantile(0.95, AT), rng=rng).table
    return rc.Repairs(table.round({"duration": 1}), time_unit="hours")


def predictions(name: str, fit: rc.MaintainabilityFit, truth: rc.RepairModel) -> Iterator[Outcome]:
    for label, quantity in QUANTITIES.items():
        limits = (
            fit.quantile_interval(SHARES[label], AT)
            if label in SHARES
            else fit.interval(quantity, share="chance" in label)
        )
        yield covers(f"{name}: {label}", limits, quantity(truth))


def one_process(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    repairs = drawn(SINGLE, max(size, 14), rng)  # With fewer, the fit leaves the covariate out.
    fit = rc.fit_maintainability(repairs, 1, ["x"])
    if not fit.model.effects:
        return
    for name, value in (("shape_1", 1.5), ("x", -0.6)):
        yield covers(f"Repairs: {'effect' if name == 'x' else 'shape'}", fit.intervals().loc[name], value)
    yield from predictions("Repairs", fit, SINGLE)
    yield alarm("Repairs: proportionality", fit.proportionality_test()["pvalue"].item())
    yield alarm(
        "Repairs: effect",
        rc.fit_maintainability(repairs, 1, ["x", "idle"]).effect_tests()["pvalue"].get("idle", np.nan),
    )
    yield alarm("Repairs: frailty", rc.fit_maintainability(repairs, 1, ["x"], "individual").frailty_test()["pvalue"])


def repair_options(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """A shortest time of 2 hours; and a baseline for each level."""
    repairs = drawn(SINGLE, max(size, 14), rng)
    later = rc.Repairs(repairs.table.assign(duration=repairs.table["duration"] + 2), time_unit="hours")
    fit = rc.fit_maintainability(later, 1, ["x"], threshold=True)
    if fit.model.effects:
        yield covers("Repairs with a threshold: median", fit.quantile_interval(0.5, AT), SINGLE.median(AT) + 2)
    levels = rc.Repairs(repairs.table.assign(x=repairs.table["x"].map({0: "day", 1: "night"})), time_unit="hours")
    fit = rc.fit_maintainability(levels, 1, strata="x")
    yield covers("Repairs in strata: median", fit.quantile_interval(0.5, {"x": "night"}), SINGLE.median(AT))


def repair_frailty(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    for kind in ("individual", "shared"):
        truth = replace(SINGLE, frailty_variance=0.5, frailty=kind)
        fit = rc.fit_maintainability(
            drawn(truth, size, rng), 1, ["x"], kind, resolution=0 if kind == "shared" else None
        )
        if fit.frailty:
            yield covers(f"Repairs, {kind} frailty: variance", fit.intervals().loc["frailty_variance"], 0.5)
            yield covers(f"Repairs, {kind} frailty: median", fit.quantile_interval(0.5, AT), truth.median(AT))


def mixture(size: int, rng: np.random.Generator) -> Iterator[Outcome]:
    """Truck 7's two processes, with their number left to BIC as on the page."""
    truth = rc.RepairModel(TRUCK_7, {"x": -0.6})
    fit = rc.fit_maintainability(drawn(truth, max(size, 14), rng), covariates=["x"], rng=rng)
    if fit.model.effects:
        yield from predictions("Mixture", fit, truth)
    for name, value in (("weight_1", 0.43), ("shape_1", 4.189)) if fit.components == 2 else ():
        yield covers(f"Mixture, where two processes are found: {name}", fit.intervals().loc[name], value)


SCENARIOS = (one_process, repair_options, repair_frailty, mixture)
