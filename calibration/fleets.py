"""Fleets with late entry, watches of unequal length, and units that differ in a covariate."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd

import relcore as rc
from calibration.outcomes import COST, Outcome, alarm, covers
from relcore.nhpp.bootstrap import limits
from relcore.nhpp.compare import fit_p
from relcore.nhpp.forms import FORMS
from relcore.policy.service import in_service

REPLICATES = 200
ASSETS = {10: 8, 50: 25, 500: 100}
AT = {"x": 1}
COSTS = rc.Costs(1, 6)
Rng = np.random.Generator


def watch(assets: int) -> tuple[np.ndarray, np.ndarray, pd.DataFrame]:
    n = np.arange(assets)
    return 4 * (n * 0.618 % 1) * (n % 3 > 0), 6 + 4 * (n * 0.414 % 1), pd.DataFrame({"x": n % 2, "idle": n * 0.732 % 1})


def repaired(
    size: int, rng: Rng, form: Callable[[float], rc.PowerLaw], **options: str
) -> tuple[rc.FailureModel, rc.Fleet]:
    """`form` takes a factor on its rate, which is set so that `size` failures are expected."""
    start, stop, assets = watch(ASSETS[size])
    unit = form(1)
    expected = (np.exp(unit.effects.get("x", 0) * assets["x"]) * (unit.cumulative(stop) - unit.cumulative(start))).sum()
    model = rc.FailureModel({"all": form(size / expected)}, time_unit="years", **options)
    return model, model.simulate(assets, stop, records_start=start, rng=rng)


def wearing(factor: float, shape: float = 1.5, **more: object) -> rc.PowerLaw:
    return rc.PowerLaw(shape, factor ** (-1 / shape), **more)


def replaced(size: int, rng: Rng, shape: float) -> tuple[rc.FailureModel, rc.Fleet]:
    model = rc.FailureModel({"all": rc.PowerLaw(shape, 4.5 if shape > 1 else 6.7)}, ["all"], time_unit="years")
    start, stop, _ = watch(round(size * (0.7 if shape > 1 else 1)))
    return model, model.simulate(len(start), stop, records_start=start, rng=rng)


def s_shaped(size: int, rng: Rng) -> tuple[rc.FailureModel, rc.Fleet]:
    start, stop, _ = watch(ASSETS[size])
    level = size / len(start) * 1.3
    truth = rc.FailureModel({"all": rc.SShaped(1 / level, 800 / level, time_unit="days")}, time_unit="days")
    return truth, truth.simulate(len(start), 130 * stop, records_start=130 * start, rng=rng)


def trend(size: int, rng: Rng) -> Iterator[Outcome]:
    """No trend, in units whose rates differ by a frailty of variance 0.5."""
    fleet = repaired(size, rng, partial(wearing, shape=1, frailty_variance=0.5))[1]
    lives = replaced(size, rng, 1)[1]
    for name, test in (
        ("Laplace", rc.laplace_test),
        ("MIL-HDBK-189", rc.mil_hdbk_test),
        ("Robust trend", rc.robust_trend_test),
    ):
        for kind, each in (("repaired", fleet), ("replaced", lives)):
            with suppress(rc.RelcoreError):
                yield alarm(f"{name}, {kind} units", test(each).pvalue)
    for by in ("unit", "x"):
        with suppress(rc.RelcoreError):
            yield alarm(
                f"Common shape, of {'units' if by == 'unit' else 'groups'}", rc.common_shape_test(fleet, by).pvalue
            )
    yield alarm("Cramér-von Mises", rc.cramer_von_mises_test(fleet, rng, simulations=99).pvalue)


def power_law(size: int, rng: Rng) -> Iterator[Outcome]:
    truth, fleet = repaired(size, rng, partial(wearing, effects={"x": 0.5}))
    fit, form = rc.fit_nhpp(fleet, covariates=["x"]), truth.modes["all"]
    bootstrap = fit.bootstrap(REPLICATES, rng=rng)
    for name, label, value in (("shape", "shape", form.shape), ("scale", "scale", form.scale), ("x", "effect", 0.5)):
        if ("all", name) in fit.estimates:
            yield covers(f"Power law: {label}", bootstrap.intervals.loc["all", name], value)
    for name, quantity in (
        ("failures by an age", lambda m: m.expected_failures(6, AT)),
        ("MTTF", lambda m: m.mttf(AT)),
    ):
        yield covers(f"Power law: {name}", bootstrap.interval(quantity), quantity(truth))
    units = in_service(fleet)
    coming = sum(
        np.diff(truth.expected_failures([age, age + 5], {"x": x})) for age, x in units[["age", "x"]].to_numpy()
    )
    total = rc.forecast(bootstrap.draws, fleet, 5, 1, futures=400, rng=rng).failures().loc[1]
    yield covers("Forecast of failures", total[["lower", "upper"]], rng.poisson(coming))
    yield alarm(
        "Effect of a covariate",
        rc.effect_tests(rc.fit_nhpp(fleet, covariates=["x", "idle"]))["pvalue"].get(("all", "idle"), np.nan),
    )
    yield alarm("Proportionality", rc.proportionality_test(fit)["pvalue"].item())
    yield alarm(
        "Frailty of units", rc.frailty_test(rc.fit_nhpp(fleet, covariates=["x"], frailty=True))["pvalue"].item()
    )


def other_forms(size: int, rng: Rng) -> Iterator[Outcome]:
    truth, fleet = repaired(size, rng, lambda factor: rc.LogLinear(factor, 0.15))
    true = truth.expected_failures(6)
    yield covers(
        "Mean cumulative function", rc.mean_cumulative_function(fleet, [6.0]).iloc[0][["lower", "upper"]], true
    )
    for name, method in (("Log-linear", "mle"), ("Log-linear by least squares", "lse")):
        bootstrap = rc.fit_nhpp(fleet, "log_linear", method=method).bootstrap(REPLICATES // 2, rng=rng)
        yield covers(f"{name}: failures by an age", bootstrap.interval(lambda m: m.expected_failures(6)), true)
    truth, fleet = s_shaped(size, rng)
    fit = rc.fit_nhpp(fleet, "s_shaped")
    limits_ = fit.bootstrap(REPLICATES // 2, rng=rng).interval(lambda m: m.expected_failures(800))
    yield covers("S-shaped: failures by an age", limits_, truth.expected_failures(800))


def free_s_curve(size: int, rng: Rng) -> Iterator[Outcome]:
    truth, fleet = s_shaped(size, rng)
    limits_ = (
        rc.fit_nhpp(fleet, "s_shaped_free")
        .bootstrap(REPLICATES // 4, rng=rng)
        .interval(lambda m: m.expected_failures(800))
    )
    yield covers("Free S-shaped: failures by an age", limits_, truth.expected_failures(800))


def tests_of_fit(size: int, rng: Rng) -> Iterator[Outcome]:
    """Each form on data of its own kind. The power law's test is Cramér-von Mises, among the trend tests."""
    for form, (_, fleet) in {
        "constant": repaired(size, rng, partial(wearing, shape=1)),
        "log_linear": repaired(size, rng, lambda factor: rc.LogLinear(factor, 0.15)),
        "s_shaped": s_shaped(size, rng),
    }.items():
        if len(fleet.events):
            yield alarm(f"Test of fit: {FORMS[form].title}", fit_p(fleet, "all", FORMS[form], 39, rng))


def frailty(size: int, rng: Rng) -> Iterator[Outcome]:
    start, stop, _ = watch(ASSETS[size])
    hidden = rng.gamma(2, 0.5, len(start))
    form = wearing(size / (stop**1.5 - start**1.5).sum(), effects={"hidden": 1})
    fleet = rc.FailureModel({"all": form}).simulate(
        pd.DataFrame({"hidden": np.log(hidden)}), stop, records_start=start, rng=rng
    )
    fit = rc.fit_nhpp(fleet, frailty="asset")
    yield covers("Frailty of assets: variance", rc.frailty_test(fit).iloc[0][["lower", "upper"]], 0.5)
    actors = rc.bad_actors(fit).sort_values("asset")
    yield covers("Frailty of assets: each asset's", actors[["lower", "upper"]].to_numpy().T, hidden)


def decision(size: int, rng: Rng) -> Iterator[Outcome]:
    """Shape 2.5, and a failure that costs six planned replacements."""
    truth, fleet = replaced(size, rng, 2.5)
    fit, best = rc.fit_nhpp(fleet), rc.optimal_replacement(truth, COSTS)
    age, draws = rc.optimal_replacement(fit.model, COSTS).age, fit.bootstrap(REPLICATES, rng=rng).draws
    plans, own = rc.optimal_replacement(draws, COSTS), rc.cost_rate(truth, COSTS, age)
    yield COST, "The recommended age, over the true best", own / best.cost_rate
    yield COST, "The recommended age, over running to failure", own / best.run_to_failure_rate
    yield covers("Best age", limits(plans.age), best.age)
    yield covers("Cost at an age", limits(rc.cost_rate(draws, COSTS, 3)), rc.cost_rate(truth, COSTS, 3))
    savings = plans.run_to_failure_rate - rc.cost_rate(draws, COSTS, age)
    yield covers("Saving of the plan", limits(savings), best.run_to_failure_rate - own)
    costs = rc.forecast(draws, fleet, 5, 1, replace_at=age, futures=200, rng=rng).cost(COSTS).loc[1]
    came = rc.forecast(truth, fleet, 5, 1, replace_at=age, futures=40, rng=rng)._work[0, :, 0] @ [1, 6]
    yield covers("Forecast of cost", costs[["lower", "upper"]], came)


def spares(size: int, rng: Rng) -> Iterator[Outcome]:
    """A stock is a whole number, so it can only meet its level or exceed it."""
    truth, fleet = repaired(size, rng, wearing)
    draws, ages = rc.fit_nhpp(fleet).bootstrap(REPLICATES, rng=rng).draws, in_service(fleet)["age"].to_numpy()
    stock = rc.forecast(draws, fleet, 2, 1, futures=400, rng=rng).spares(0.95)["stock"].item()
    demand = rng.poisson((truth.expected_failures(ages + 2) - truth.expected_failures(ages)).sum())
    yield covers("Spares for a service level of 95%", (0, stock), demand)


def backtest(size: int, rng: Rng) -> Iterator[Outcome]:
    last = rc.backtest(repaired(size, rng, wearing)[1], rng=rng).table.iloc[-1]
    yield covers("Backtest", last[["lower", "upper"]], last["observed"])


SCENARIOS = (trend, power_law, other_forms, free_s_curve, tests_of_fit, frailty, spares, decision, backtest)
