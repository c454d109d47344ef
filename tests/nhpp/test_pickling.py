"""Fits and results can be sent to another process, and still work there."""

import pickle

import pandas as pd
import pytest

import relcore as rc
from relcore.nhpp.compare import comparison
from relcore.nhpp.forms import FORMS
from relcore.nhpp.problem import NoEstimateError
from tests.helpers import example_fleet, system, wearing_fleet


def copied(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("options", [*({"form": form} for form in FORMS), {"frailty": "asset"}, {"method": "lse"}])
def test_a_used_fit_and_its_bootstrap_survive(options):
    fit = rc.fit_nhpp(example_fleet("flowmeter_plant"), **options)
    bootstrap = fit.bootstrap(20, rng=0)
    life = fit.model.mttf()
    interval = bootstrap.interval(lambda model: model.expected_failures(10))

    assert copied(fit).model.mttf() == life
    pd.testing.assert_frame_equal(copied(fit).bootstrap(20, rng=0).intervals, bootstrap.intervals)
    assert copied(bootstrap).interval(lambda model: model.expected_failures(10)) == interval


def test_the_results_that_build_on_a_fit_survive():
    fleet = wearing_fleet(20, 0, effect=0.5)
    fit = rc.fit_nhpp(fleet, covariates=["x"], frailty=True)
    for result in (rc.rate_ratios(fit, fit.bootstrap(20, rng=0)), rc.heterogeneity(fit), rc.fit_groups(fleet, "x")):
        pd.testing.assert_frame_equal(copied(result).as_table(), result.as_table())
    forms = comparison(fit, simulations=20, rng=0)
    assert copied(forms).recommended == forms.recommended


def test_cautions_keep_their_codes_through_a_grouping_and_a_pickle():
    groups = copied(rc.fit_groups(system([200.0, 700.0], 1000.0), "unit"))
    assert [caution.code for caution in groups.cautions] == ["too_few_failures"]


def test_a_missing_estimate_keeps_its_culprit():
    assert copied(NoEstimateError("frailty")).culprit == "frailty"
