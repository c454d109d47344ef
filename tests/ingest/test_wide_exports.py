"""Exports with rival columns and rows that are no failures. The right reading is the likeliest, or an answer away."""

import numpy as np
import pandas as pd
import pytest

import relcore as rc
from relcore.ingest.explicit import explicit_choices
from tests.ingest.owner import answers_that_reach
from tests.ingest.test_questions import dated


def later(log, **lengths):
    return log["Date"] + pd.Timedelta(**lengths)


def options_asked(data, **choices):
    return [question.option for question in rc.read(data, likeliest=True, **choices).questions]


@pytest.mark.parametrize("header", ["Cause", "Reason code", "Event type"])
def test_a_long_list_of_codes_gets_a_tick_for_each(header):
    codes = [f"K{number}" for number in range(101)]
    log = dated("AB", 303, every="1D", **{header: codes})
    [question] = rc.read(log).questions
    assert len(question.labels) == 101
    assert len(rc.read(log, strict=True, **question.choices_for_failures(codes[:10])).fleet.events) == 30


def test_planned_work_is_seen_in_a_column_beside_the_modes():
    log = dated("AB", 42, Failure=["seal", "belt", "motor"], Nature=["Xa", "Xb", "Xc", "Xd", "Xe", "Xf", "Scheduled"])
    assert options_asked(log) == ["meanings"]
    assert answers_that_reach({"failures": 36, "modes": 3}, log)


@pytest.mark.parametrize(("header", "failures"), [("is_planned", 20), ("Unscheduled", 10)])
def test_a_flag_of_planned_work_is_the_record_type(header, failures):
    reading = rc.read(dated("AB", 30, **{header: ["Y", "N", "N"]}))
    assert len(reading.fleet.events) == failures
    assert [question.option for question in reading.questions] == ["event"]


def test_descriptions_of_planned_work_are_asked_about():
    log = dated("AB", 30, Description=["seal leaks", "monthly inspection", "belt torn"])
    assert answers_that_reach({"failures": 20}, log)
    assert answers_that_reach({"failures": 30}, log)


def test_a_second_date_is_asked_about_only_if_it_differs():
    log = dated("AB", 30)
    assert options_asked(log.assign(Noticed=log["Date"] - pd.to_timedelta(np.arange(30) % 7 * 5, unit="D"))) == ["time"]
    assert options_asked(log.assign(Noticed=later(log, hours=-2))) == []


def test_a_duration_is_checked_against_the_finish():
    log = dated("AB", 30, **{"Downtime (h)": [1, 2, 3]})
    agreeing = log.assign(Completed=log["Date"] + pd.to_timedelta(log["Downtime (h)"], unit="h"))
    assert options_asked(agreeing) == []
    closed_late = log.assign(Completed=later(log, days=4))
    assert options_asked(closed_late) == ["finish"]
    assert answers_that_reach({"repair_time": 60}, closed_late)


def test_two_durations_that_tie_are_asked_about():
    log = dated("AB", 30, **{"Repair (h)": [1, 2, 3], "Downtime (h)": [5, 7, 9]})
    assert answers_that_reach({"repair_time": 60}, log)
    assert answers_that_reach({"repair_time": 210}, log)


@pytest.mark.parametrize("failures", [20, 40])
def test_many_rows_at_the_same_minute_may_be_one_failure(failures):
    log = dated("AB", 20, start="2021-01-13 08:41")
    assert answers_that_reach({"failures": failures}, pd.concat([log, log]).assign(Meters=np.arange(40) / 7))


def test_the_rows_of_one_numbered_outage_may_be_one_failure():
    log = dated("A", 9, every="1D", **{"Outage ID": np.repeat([41, 42, 43], 3)})
    assert answers_that_reach({"failures": 3}, log)


def test_an_open_question_takes_the_place_of_the_caution_on_its_point():
    two_tables = rc.read([dated("AB", 30), pd.DataFrame({"Zz": [1.5, 2.5], "Yy": [7.5, 9.5]})])
    assert [caution.code for caution in two_tables.fleet.cautions] == ["open_question"]


def test_a_true_under_preventive_is_no_failure():
    assert len(rc.read(dated("AB", 30, preventive=["TRUE", "TRUE", "FALSE"])).fleet.events) == 10


def test_the_column_that_says_preventive_beats_a_type_that_does_not():
    log = dated("AB", 30, Type=["Xa", "Xb", "Xc"], Zz=["CORR", "CORR", "CORR", "CORR", "PREV"])
    assert len(rc.read(log).fleet.events) == 24


@pytest.mark.parametrize("header", ["Minutes", "Qx"])
def test_a_column_that_could_be_the_repair_time_is_asked_about(header):
    log = dated("AB", 40, **{header: [0.5, 1.5, 0.25, 20, 2.75]})
    assert options_asked(log) == ["duration"]
    assert answers_that_reach({"repair_time": 200}, log)


def test_a_name_that_recurs_in_a_few_places_may_be_several_assets():
    places = [f"Town {letter}" for letter in "ABCDEFGHIJKLMNOP"]
    names = [*(f"G{number}" for number in range(12)), "G99", "G99", "G99", "G99"]
    assert answers_that_reach({"assets": 16}, dated(names, 64, Zz=places))


def test_modes_that_are_spelt_alike_may_be_one():
    log = dated("AB", 30, **{"Failure mode": ["Mécanique", "Mecanique", "Fuite", "Fuites", "Fuite"]})
    assert answers_that_reach({"modes": 2}, log)
    assert answers_that_reach({"modes": 4}, log)
    assert options_asked(dated("AB", 30, **{"Failure mode": ["Mode A", "Mode B", "comp1", "comp2", "Inner"]})) == []


def test_counts_are_not_added_up_by_site_in_silence():
    text = "Conveyor,Site,Days,Failures\nC1,north,300,5\nC2,north,400,7\nC3,south,350,1\n"
    assert answers_that_reach({"assets": 3}, text)


def test_a_row_that_ends_an_outage_gives_its_length_and_is_no_failure():
    down = dated("AB", 12, Event=["fault_start"])
    log = pd.concat([down, down.assign(Date=later(down, hours=3), Event="fault_end")])
    reading = rc.read(log)
    assert (len(reading.orders), reading.repairs.table["duration"].tolist()) == (12, [3] * 12)
    assert answers_that_reach({"failures": 12, "repair_time": 36}, log)
    assert rc.read(log, strict=True, **explicit_choices(reading)).repairs.table["duration"].tolist() == [3] * 12


def test_kinds_of_equipment_under_asset_have_a_rival_in_a_column_of_numbers():
    assert answers_that_reach({"assets": 11}, dated(["Inverter", "Tracker"], 44, qz=np.arange(11) * 7))


def test_a_data_dictionary_is_no_register():
    lives = pd.DataFrame(
        {"Serial": list("ABC"), "Life (h)": [120, 340, 560], "Status": ["failed", "running", "failed"]}
    )
    notes = pd.DataFrame({"Column": lives.columns, "Meaning": ["its name", "its age", "what became of it"]})
    assert len(rc.read([lives, notes]).fleet.events) == 2


@pytest.mark.parametrize(("header", "labels"), [("Failure mode", ["seal", "None", "rod"]), ("Qz", [1, 0, 2])])
def test_a_cause_of_nothing_may_mark_the_survivors(header, labels):
    lives = pd.DataFrame({"Life (h)": np.arange(9) ** 2 + 100, header: np.resize(labels, 9)})
    assert answers_that_reach({"units": 9, "failures": 6, "modes": 2}, lives)


def test_a_table_of_repairs_with_two_times_asks_which():
    text = "Downtime (h),Active repair (h)\n5,1\n9,4\n7,2\n30,3\n"
    assert answers_that_reach({"repair_time": 10}, text)
    assert answers_that_reach({"repair_time": 51}, text)


def wide(log):
    """With spare columns that say nothing."""
    return log.assign(**{f"Load {letter}": np.arange(len(log)) % 7 + 0.5 for letter in "abcd"})


def test_a_wide_export_asks_about_an_asset_that_is_only_mentioned_in_a_header():
    log = wide(dated("AB", 60))
    assert options_asked(log) == []
    assert options_asked(log.rename(columns={"Asset": "Pump bore"})) == ["asset"]


def test_a_flag_of_faults_is_offered_beside_one_that_only_sounded_like_the_record_type():
    log = wide(dated("AB", 60, Service=["FALSE"] * 9 + ["TRUE"], FaultMsg=["TRUE", "FALSE", "FALSE"]))
    assert answers_that_reach({"failures": 20}, log)


def test_a_stray_flag_does_not_switch_off_the_question_on_types():
    log = dated("AB", 30, Zz=["Y", "N", "N"], Qq=["Unscheduled stop"] * 4 + ["Scheduled stop"])
    assert answers_that_reach({"failures": 24}, log) is not None
    assert "event" not in options_asked(log)


def test_orders_booked_on_vehicle_0_may_be_of_no_asset():
    log = dated([0] * 24 + list(range(701, 713)), 72, every="1D").sample(frac=1, random_state=0)
    assert answers_that_reach({"assets": 12, "failures": 24}, log.assign(Date=sorted(log["Date"])))


def test_two_clocks_in_any_order_may_be_the_repair():
    log = dated("AB", 30).assign(Out=["23:00", "10:15", "14:30"] * 10, Back=["01:00", "11:15", "17:30"] * 10)
    assert answers_that_reach({"failures": 30, "repair_time": 60}, log)
    assert answers_that_reach({"failures": 30, "repair_time": 60}, log[["Back", "Asset", "Out", "Date"]])


def test_a_finish_that_cannot_be_read_leaves_the_failure():
    text = "Asset,Start date,Start time,End date,End time\n" + "".join(
        f"A,2021-0{month}-13,08:00,2021-0{month}-13,{end}\n" for month, end in enumerate(["09:00", "soon", "10:00"], 1)
    )
    reading = rc.read(text)
    assert (len(reading.fleet.events), reading.repairs.table["duration"].tolist()) == (3, [1, 2])


def test_dated_counts_beside_hours_may_be_a_log():
    log = dated("AB", 12, Failures=[2, 1, 3], **{"Design life (h)": [9000, 8000]})
    assert answers_that_reach({"assets": 2, "failures": 24}, log)


def test_a_summary_named_breakdown_does_not_beat_a_longer_log(tmp_path):
    summary = pd.DataFrame({"Date": pd.date_range("2021-01-13", periods=5), "Share": np.arange(5) / 7})
    summary.to_csv(tmp_path / "hourly breakdown.csv", index=False)
    dated("AB", 30).to_csv(tmp_path / "stops.csv", index=False)
    assert len(rc.read(sorted(tmp_path.iterdir())).fleet.events) == 30


def test_a_time_with_no_unit_that_goes_up_and_down_may_be_the_repair_time():
    assert answers_that_reach({"repair_time": 1200}, dated("AB", 40, TiempoPNP=[10, 50, 20, 40, 30]))


def test_calendar_years_do_not_pass_for_ages_in_silence():
    reading = rc.read("Vehicle,Year,Reason\nV1,2016,tyre\nV1,2016,brake\nV2,2018,tyre\n", likeliest=True)
    assert "years_as_ages" in {caution.code for caution in reading.cautions}


def test_whole_days_between_two_dates_do_not_pass_for_hours_with_the_same_mean():
    log = dated("AB", 30, **{"Downtime (h)": [4, 8, 12]})
    log["Completed"] = log["Date"] + pd.to_timedelta(np.resize([0, 0, 1], 30), unit="D")
    assert options_asked(log) == ["finish"]


def test_a_shorter_table_under_other_headers_may_hold_more_failures():
    older = dated("AB", 10, start="2020-10-13").rename(columns={"Asset": "Machine", "Date": "Day of fault"})
    assert answers_that_reach({"assets": 2, "failures": 40}, [older, dated("AB", 30)])
