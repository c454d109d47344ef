"""What a program can rely on in a reading: codes and severities, the order of units, and pickling."""

import pickle

import pandas as pd
import pytest

import relcore as rc
from relcore.ingest.files.workbook import write_workbook
from relcore.ingest.layouts.prepared import ABOUT, prepared_workbook

RENEWED = "Asset,Hours,Event\nA,100,replacement\nA,300,end\nB,250,end\n"
NEVER_RENEWED = "Asset,Hours,Event\nA,100,failure\nA,300,end\nB,250,end\n"
ALIKE_NAMES = "Asset,Date\nP-01,2020-03-01\nP-01,2020-05-01\nP1,2020-12-31\n"


def kinds(cautions):
    return [(caution.code, caution.severity) for caution in cautions]


def test_assumptions_are_cautions_of_their_own_severity():
    codes = ["end_of_records", "start_of_records", "origin_unknown"]
    assert kinds(rc.read(ALIKE_NAMES).assumptions) == [(code, rc.Severity.ASSUMPTION) for code in codes]


def test_a_sign_of_misreading_reaches_the_fleet_with_its_code():
    reading = rc.read(ALIKE_NAMES)
    assert kinds(reading.cautions) == [("alike_assets", rc.Severity.CHANGES_ANSWER)]
    assert kinds(reading.fleet.cautions) == [("alike_assets", rc.Severity.CHANGES_ANSWER)]


def test_a_prepared_workbook_keeps_codes_and_severities():
    first = rc.read(ALIKE_NAMES)
    again = rc.read(prepared_workbook(first))
    assert kinds(again.assumptions) == kinds(first.assumptions)
    assert kinds(again.fleet.cautions) == [("alike_assets", rc.Severity.CHANGES_ANSWER)]


@pytest.mark.parametrize(("text", "in_order"), [(RENEWED, True), (NEVER_RENEWED, False)])
def test_a_log_with_renewals_has_its_units_in_order_also_when_prepared(text, in_order):
    reading = rc.read(text)
    assert reading.fleet.units_in_order is in_order
    assert rc.read(prepared_workbook(reading)).fleet.units_in_order is in_order


@pytest.mark.parametrize(("units", "in_order"), [(["A #1", "A #2"], True), (["A #1", "spare"], False)])
def test_a_workbook_that_does_not_state_the_order_of_units_shows_it_by_their_names(units, in_order):
    fleet = '{"time_unit": "hours", "cautions": ["Mind the gap."], "replacing_modes": [], "origin_known": true}'
    about = [("format", "1"), ("assumptions", '["All is well."]'), ("fleet", fleet)]
    tables = {
        "windows": pd.DataFrame({"unit": units, "entry": 0.0, "exit": [100.0, 200.0], "asset": "A"}),
        "events": pd.DataFrame({"unit": ["A #1"], "age": [50.0], "mode": ["all"]}),
        ABOUT: pd.DataFrame(about, columns=["item", "value"]),
    }
    reading = rc.read(write_workbook(tables))
    assert reading.fleet.units_in_order is in_order
    assert reading.cautions == ("Mind the gap.",)
    assert kinds(reading.assumptions) == [("noted", rc.Severity.ASSUMPTION)]


def test_a_reading_pickles_after_use():
    reading = rc.read(ALIKE_NAMES + "P1,some day\n" + "P1,2020-06-01\n")
    account = str(reading)
    copy = pickle.loads(pickle.dumps(reading))
    assert str(copy) == account
    assert kinds(copy.cautions) == kinds(reading.cautions)
