"""The expected lives are worked out by hand, or by a plain loop over each asset's orders."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relcore as rc
from relcore.analysis.focus.records import groups_of
from relcore.examples.simulated_site import PARTS, site_orders
from relcore.policy.service import in_service
from tests.helpers import reference

START = pd.Timestamp("2020-01-01")
RULES = {"seal": ["seal"], "motor": ["motor"]}
MEANINGS = {"CM": "repair", "PM": "planned"}


def site(orders, *, days=1000, **choices):
    """From rows of asset, day, type, description and cost. An asset's class is the letter of its name."""
    table = pd.DataFrame(orders, columns=["Asset", "Day", "Type", "Description", "Cost"])
    table = table.assign(Date=START + pd.to_timedelta(table.pop("Day"), "D"), Class=table["Asset"].str[0])
    told = {"asset": "Asset", "time": "Date", "event": "Type", "cost": "Cost", "asset_class": "Class"}
    told |= {"description": "Description", "part_rules": RULES, "time_unit": "days", "likeliest": True}
    told |= {"meanings": {label: MEANINGS[label] for label in set(table["Type"])}}
    told |= {"records_start": START, "freeze": START + pd.Timedelta(days=days)}
    return rc.read(table, **told | choices)


def lives(records):
    table = records.lifetimes.table
    return sorted(zip(table["lower"].round(6), np.isfinite(table["upper"]), strict=True))


def codes(records):
    return {caution.code: caution.severity for caution in records.cautions}


PUMPS = [
    ("P1", 100, "CM", "replace seal", 900),
    ("P1", 200, "CM", "seal leaking", 50),
    ("P1", 400, "CM", "replace seal", 0),
    ("P1", 650, "PM", "replace seal", 200),
    ("P1", 700, "PM", "inspect seal", 20),
    ("P2", 300, "CM", "replace seal", 1100),
    ("P2", 500, "CM", "replace motor", 5000),
    ("P3", 600, "CM", "motor noisy", 70),
    ("F1", 50, "CM", "replace motor", 3000),
]


def test_a_life_runs_from_one_renewal_to_the_next_and_only_a_corrective_one_is_a_failure():
    seals = rc.focus_on(site(PUMPS), part="seal")
    assert lives(seals) == [(250, False), (300, True), (350, False), (700, False)]
    assert seals.fleet.events[["age", "mode"]].to_numpy().tolist() == [[300, "failure"]]
    assert seals.fleet.replacing_modes == ("failure",)
    assert "2 of the 3 failures" in next(each for each in seals.cautions if each.code == "first_lives_unknown")


def test_repairs_that_are_not_minor_join_the_fleet_but_end_no_life():
    seals = rc.focus_on(site([*PUMPS, ("P2", 350, "CM", "repair seal", 700)]), part="seal")
    assert seals.fleet.events[["age", "mode"]].to_numpy().tolist() == [
        [100, "repair"],
        [300, "failure"],
        [50, "repair"],
    ]
    assert lives(seals) == [(250, False), (300, True), (350, False), (700, False)]
    assert seals.costs().repair == {"repair": 375}


def test_an_asset_of_the_class_with_no_order_counts_as_exposure_and_is_in_service():
    seals = rc.focus_on(site(PUMPS), part="seal")
    assert seals.counts.table.to_numpy().tolist() == [["P1", 2, 1000], ["P2", 1, 1000], ["P3", 0, 1000]]
    ages = in_service(seals.fleet).set_index("asset")["age"]
    assert ages.to_dict() == pytest.approx({"P1": 350, "P2": 700, "P3": 700}, abs=1e-3)
    assert seals.fleet.exposure == pytest.approx(1600)
    assert seals.fleet_over_time.exposure == 3000


def test_assets_that_are_silent_past_belief_are_taken_to_lack_the_part():
    orders = [(f"P{n}", day + n, "CM", "replace seal", 900) for n in range(5) for day in range(50, 950, 50)]
    seals = rc.focus_on(site([*orders, ("P9", 10, "CM", "motor noisy", 5)]), part="seal")
    assert "P9" not in set(seals.counts.table["source"])
    assert "assets_without_part" in codes(seals)


def test_costs_are_the_means_of_the_booked_ones_and_nothing_is_made_up():
    reading = site(PUMPS)
    seals = rc.focus_on(reading, part="seal")
    failure = seals.prices.failures["failure"]
    assert (failure.cost, failure.costed, failure.jobs, failure.hours) == (1000, 2, 3, None)
    assert (seals.costs().preventive, seals.costs().corrective) == (200, {"failure": 1000})
    assert seals.prices.failures["repair"].cost == 50
    practice = seals.practice
    assert (practice.planned_renewals, practice.planned_age, practice.other_planned.cost) == (1, 250, 20)

    motors = rc.focus_on(reading, part="motor")
    assert motors.prices.planned.cost is None
    with pytest.raises(rc.RelcoreError, match="No order gives the cost of a planned replacement"):
        motors.costs()


@pytest.mark.parametrize(
    ("installed", "first"), [("2020-01-01", [(100, True), (300, True), (1000, False)]), ("2010-01-01", [])]
)
def test_the_first_life_counts_only_where_the_records_cover_the_asset_from_new(installed, first):
    register = pd.DataFrame({"Asset": ["P1", "P2", "P3", "F1"], "Installed": installed})
    seals = rc.focus_on(site(PUMPS, register=register), part="seal")
    assert lives(seals) == sorted([(250, False), (300, True), (350, False), (700, False), *first])


def test_each_position_has_its_own_lives_and_an_order_for_both_renews_each():
    orders = [
        ("P1", 100, "CM", "replace LH seal", 900),
        ("P1", 150, "CM", "replace R/H seal", 900),
        ("P1", 400, "CM", "replace left seal", 900),
        ("P1", 700, "PM", "replace both seals", 400),
    ]
    seals = rc.focus_on(site(orders), part="seal")
    assert lives(seals) == [(300, False), (300, False), (300, False), (300, True), (550, False)]
    assert seals.prices.planned.cost == 200
    assert seals.counts.table["exposure"].tolist() == [2000]


def test_a_renewal_with_no_position_breaks_off_the_lives_on_its_asset():
    orders = [
        ("P1", 100, "CM", "replace LH seal", 900),
        ("P1", 150, "CM", "replace RH seal", 900),
        ("P1", 400, "CM", "replace seal", 900),
        ("P1", 700, "CM", "replace LH seal", 900),
        ("P1", 900, "CM", "replace LH seal", 900),
    ]
    seals = rc.focus_on(site(orders), part="seal")
    assert lives(seals) == [(100, False), (200, True), (250, False), (300, False)]
    assert codes(seals)["renewals_without_position"] == rc.Severity.CHANGES_ANSWER


def test_the_types_of_order_say_what_is_renewed_where_there_are_no_words():
    log = b"""Asset,Date,Kind,Part
A,2020-01-11,swap,seal
A,2020-01-21,swap,motor
A,2020-01-31,swap,seal
B,2020-01-31,swap,seal
B,2020-01-31,swap,motor
A,2020-02-10,overhaul,
A,2020-02-15,swap,seal
B,2020-02-20,fix,seal
"""
    meanings = {"swap": "replacement", "overhaul": "preventive", "fix": "repair"}
    reading = rc.read(log, event="Kind", part="Part", mode="", time_unit="days", meanings=meanings, likeliest=True)
    # The motor's change leaves the seal's age, the overhaul renews it, and the fix ends no life.
    expected = [(5, False), (5, True), (10, False), (10, False), (20, False), (20, True)]
    assert lives(rc.focus_on(reading, part="seal")) == expected


def test_a_class_or_an_asset_has_the_sites_own_records_for_it():
    reading = site(PUMPS)
    pumps = rc.focus_on(reading, asset_class="p")
    assert (pumps.fleet.units, len(pumps.fleet.events), len(pumps.orders), pumps.fleet.covariates) == (3, 6, 8, ())
    assert pumps.prices.failures["all"].cost == (900 + 50 + 1100 + 5000 + 70) / 5
    assert rc.focus_on(reading, asset="P2").fleet.events["age"].tolist() == [300, 500]


@pytest.mark.parametrize(
    ("focus", "message"),
    [
        ({"part": "seel"}, 'no part "seel". Choose another, such as "seal"'),
        ({"asset_class": "F", "part": "seal"}, "no order for seal on F"),
        ({"asset_class": "F", "asset": "P1"}, "not of the class"),
        ({"part": "seal", "renewals": "some"}, "renewals cannot be"),
    ],
)
def test_a_focus_that_the_records_lack_is_refused_by_name(focus, message):
    with pytest.raises(rc.RelcoreError, match=message):
        rc.focus_on(site(PUMPS), **focus)


ORDERS = st.lists(
    st.tuples(st.sampled_from(["P1", "P2", "P3"]), st.integers(1, 1000), st.sampled_from(["CM", "PM"])),
    min_size=1,
    max_size=25,
    unique_by=lambda order: order[:2],
)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(ORDERS)
def test_the_lives_are_those_of_a_plain_loop(orders):
    orders = [("P0", 500, "CM"), *orders]
    expected = []
    for asset in {order[0] for order in orders}:
        own = sorted((day, kind) for name, day, kind in orders if name == asset)
        for (day, _), (later, kind) in zip(own, [*own[1:], (1000, "end")], strict=True):
            expected += [(later - day, kind == "CM")] if later > day else []
    seals = rc.focus_on(site([(*order, "replace seal", 10) for order in orders]), part="seal")
    assert lives(seals) == sorted(expected)
    assert seals.counts.table["failures"].sum() == sum(kind == "CM" for *_, kind in orders)
    assert len(in_service(seals.fleet)) == len({order[0] for order in orders})


def worn_site(*, parts_each=1, inspect_every=None, assets=40):
    """Weibull lives of shape 3 and scale 500 days, running since long before the records. The orders have no words."""
    generator = np.random.default_rng(0)
    rows = []
    for asset in range(assets):
        for _ in range(parts_each):
            days = (500 * generator.weibull(3, 30)).cumsum().round() - 3000
            rows += [(f"P{asset}", day, "CM", "seal", 1000) for day in days if 0 < day <= 2500]
        if inspect_every:
            rows += [(f"P{asset}", day, "PM", "seal", 200) for day in range(1 + asset, 2500, inspect_every)]
    return site(rows, days=2500, description="", part="Description", part_rules=None)


def test_wear_is_found_on_assets_older_than_their_records_and_inspections_renew_nothing():
    seals = rc.focus_on(worn_site(inspect_every=90), part="seal")
    assert "planned_work_renews_nothing" in codes(seals)
    assert "many_like_parts" not in codes(seals)
    fit = rc.fit_life(seals.lifetimes)
    assert fit.estimates["shape"] == pytest.approx(3, rel=0.15)
    assert fit.estimates["scale"] == pytest.approx(500, rel=0.06)
    assert rc.laplace_test(seals.fleet, "increasing").pvalue < 0.001
    advice = rc.advise(seals.fleet, seals.costs(200), rng=0).table.loc["all"]
    # The best age for a shape of 3 and costs of 1 to 5 is 0.50 of the scale, by Glasser's (1967) equation.
    assert (advice["action"], advice["age"]) == ("replace", pytest.approx(250, rel=0.15))


def test_many_like_parts_on_an_asset_are_said_to_look_random():
    seals = rc.focus_on(worn_site(parts_each=8, assets=5), part="seal")
    assert codes(seals)["many_like_parts"] == rc.Severity.CHANGES_ANSWER


def test_the_groups_of_a_site_are_its_foci():
    reading = site(PUMPS)
    groups = list(groups_of(reading))
    assert [str(group.focus) for group in groups] == ["motor on F", "motor on P", "seal on P"]
    for group in groups:
        alone = rc.focus_on(reading, asset_class=group.focus.asset_class, part=group.focus.part)
        assert (group.prices, group.practice) == (alone.prices, alone.practice)
        pd.testing.assert_frame_equal(pickle.loads(pickle.dumps(group.fleet)).windows, alone.fleet.windows)


@pytest.mark.filterwarnings("ignore::relcore.RelcoreWarning")
def test_the_excavators_engines_have_their_own_few_changes_and_none_of_their_accessories():
    reading = rc.read(reference("logs/excavators_raw.csv"), likeliest=True, part_rules="suggest")
    engines = rc.focus_on(reading, part="engine")
    assert (engines.practice.failures, engines.practice.planned_renewals) == (5, 6)
    # Only the two failures on D follow a change on record: 2007-07-10 to 2009-12-11, 2007-05-15 to 2011-05-23.
    assert [age * 365.25 for age, failed in lives(engines) if failed] == pytest.approx([885, 1469])
    assert engines.fleet.modes == ("failure",)
    assert rc.advise(engines.fleet, engines.costs(), rng=0).table.loc["all", "firmness"] == "unsupported"
    assert engines.prices.failures["failure"].cost == pytest.approx(575027.52 / 5)


def test_the_quarry_example_is_its_generators_and_shows_its_truth():
    study = rc.Study.of_example("quarry")
    assert study.files[0].data.decode() == site_orders(rng=0).to_csv(index=False, date_format="%Y-%m-%d")
    for name in ("seal", "belt", "brake", "hose", "valve", "bearing"):
        fit = rc.fit_life(study.focused(part=name).lifetimes)
        lower, upper = fit.quantile_interval(0.5, confidence_level=0.99)
        assert lower < PARTS[name].scale * np.log(2) ** (1 / PARTS[name].shape) < upper, name
    assert study.focused(part="brake").terms.preventive_cost == pytest.approx(PARTS["brake"].planned_cost, rel=0.1)
    assert codes(study.focused(part="roller").focused_records)["many_like_parts"] == rc.Severity.CHANGES_ANSWER
