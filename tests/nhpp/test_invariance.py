"""Time unit, row order, labels, a covariate's scale and splitting a window change no conclusion."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import relcore as rc
from tests.helpers import flowmeter_model, remade, seeds

forms = st.sampled_from(["constant", "power_law", "log_linear", "s_shaped"])


def plant(seed):
    assets = pd.DataFrame({"critical": np.arange(40) % 2})
    return flowmeter_model(time_unit="years").simulate(assets, 40, records_start=np.linspace(0, 12, 40), rng=seed)


def conclusions(fleet, form, frailty, per_year=1.0, critical=1):
    fit = rc.fit_nhpp(fleet, form, ["critical"], frailty)
    tests = (rc.laplace_test, rc.robust_trend_test, rc.mil_hdbk_test)
    return [
        *(test(fleet).statistic for test in tests),
        rc.cramer_von_mises_test(fleet, 0, simulations=20).statistic,
        rc.mean_cumulative_function(fleet, 15 * per_year)["upper"].item(),
        fit.log_likelihood + len(fleet.events) * np.log(per_year),
        fit.model.expected_failures(15 * per_year, {"critical": critical}),
    ]


@given(seeds, forms, st.booleans(), st.sampled_from([("days", 365.25), ("hours", 8766), ("seconds", 31_557_600)]))
def test_the_time_unit_changes_nothing(seed, form, frailty, unit):
    fleet, (name, factor) = plant(seed), unit
    windows = fleet.windows.assign(entry=lambda w: w["entry"] * factor, exit=lambda w: w["exit"] * factor)
    other = remade(fleet, windows, fleet.events.assign(age=lambda e: e["age"] * factor), time_unit=name)
    assert conclusions(other, form, frailty, factor) == pytest.approx(conclusions(fleet, form, frailty), rel=1e-4)


@given(seeds, forms, st.booleans())
def test_row_order_labels_and_a_covariates_scale_change_nothing(seed, form, frailty):
    fleet = plant(seed)

    def scrambled(table):
        return table.sample(frac=1, random_state=seed).assign(
            unit=lambda t: (t["unit"] * 7919 % 1009).map("u{}".format)
        )

    windows = scrambled(fleet.windows).assign(critical=lambda w: 5e6 + 1e4 * w["critical"])
    events = scrambled(fleet.events).replace({"mode": {"FM1": "z", "FM2": "a"}})
    other = remade(fleet, windows, events, replacing_modes=["a"])
    assert conclusions(other, form, frailty, critical=5.01e6) == pytest.approx(
        conclusions(fleet, form, frailty), rel=1e-4
    )


@given(seeds, forms, st.booleans(), st.floats(0.05, 0.95))
def test_splitting_every_window_in_two_changes_nothing(seed, form, frailty, share):
    fleet = plant(seed)
    windows = fleet.windows
    cut = windows["entry"] + share * (windows["exit"] - windows["entry"])
    other = remade(fleet, pd.concat([windows.assign(exit=cut), windows.assign(entry=cut)]))
    assert conclusions(other, form, frailty) == pytest.approx(conclusions(fleet, form, frailty), rel=1e-4)
