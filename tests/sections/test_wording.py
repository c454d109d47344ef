"""Sentences that must follow from the data."""

import numpy as np
import pandas as pd

import relcore as rc
from relcore.sections.catalogue import ANALYSES
from relcore.study.repair_fit import repair_hours


def counts(rows, **settings):
    table = pd.DataFrame(rows, columns=["Component", "Source", "Failures", "Exposure (hours)"])
    return rc.open_study(table).set(rates=settings)


def test_a_component_that_never_failed_is_ranked_nowhere():
    rows = [("new", "A", 0, 200), ("pump", "A", 20, 50_000), ("pump", "B", 25, 50_000)]
    section = ANALYSES["rate_components"](counts(rows, true_rates={"new": 1e-3, "pump": 5e-4}))
    assert "pump fails most often" in section.verdict and "no failure of new" in section.cautions[0]
    assert round(section.figures[1].value) == round(100_000 / 45 - 2000)


def test_the_prior_is_named_where_it_and_not_the_data_makes_the_difference():
    alike = counts([("pump", source, 1, 50_000) for source in "ABCDEFGHIJ"], prior="paper")
    assert "The data alone do not show that" in ANALYSES["rate_pictures"](alike).verdict
    assert "watched for less time" not in " ".join(ANALYSES["rates"](alike).details)
    none = counts([("pump", "A", 0, 900), ("pump", "B", 0, 900)], prior="handbook", handbook_rate=1e-5)
    leaning = ANALYSES["rates"](none).details[-1]
    assert "the default by" in leaning and "paper" not in leaning


def test_a_repair_that_runs_into_another_shift_stays_in_its_group():
    rows = []
    for repair, hours in enumerate(np.random.default_rng(0).weibull(1.5, 80) * 5):
        shifts = ["day", "night"][:: 1 if repair % 2 else -1]
        rows += [(repair, min(hours, 4), shifts[0])] + [(repair, hours - 4, shifts[1])] * bool(hours > 4)
    study = rc.open_study(pd.DataFrame(rows, columns=["Repair", "Duration (hours)", "Shift"]))
    section = ANALYSES["repair_groups"](study.set(repairs={"group_by": "Shift", "components": 1}))
    assert section.tables[0].frame["Repairs"].tolist() == [40, 40]


def test_the_downtime_offered_is_the_mean_that_the_page_shows():
    minutes = (
        60
        * rc.RepairModel(rc.WeibullMixture([1], [1.2], [4]), frailty_variance=1).simulate(150, rng=5).table["duration"]
    )
    study = rc.open_study(minutes.to_frame("Duration (minutes)")).set(
        repairs={"frailty": "individual", "components": 1}
    )
    mean = ANALYSES["repair_times"](study).figures[-1]
    assert "counting up to" in mean.label
    assert repair_hours(study, ["all"]) == {"all": float(f"{mean.value / 60:.3g}")}
