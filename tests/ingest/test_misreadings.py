"""Files that could pass for something else. Each is read rightly, cautioned about, or refused."""

from datetime import date

import pandas as pd
import pytest

import relcore as rc

TIMED = "Machine,Start date,Start time,End date,End time\n"
LIVES = "Serial,Hours,Status\nA,1200,Failed\nB,3000,{0}\nC,2200,{0}\nD,1800,Failed\n"


def cautions(text, **choices):
    return " ".join(rc.read(text, **choices).cautions)


@pytest.mark.parametrize("word", ["In service", "OK", "Still running", "Not failed", "No failure", "in Betrieb"])
def test_survivors_are_no_failures(word):
    reading = rc.read(LIVES.format(word))
    assert reading.fleet.events["age"].tolist() == [1200, 1800]
    assert reading.fleet.exposure == 8200


def test_an_unknown_word_beside_failed_is_queried_until_it_has_a_meaning():
    [question] = rc.read(LIVES.format("Shelved")).questions
    assert [label.name for label in question.labels] == ["Failed", "Shelved"]
    assert not cautions(LIVES.format("Shelved"), meanings={"Shelved": "end"})


@pytest.mark.parametrize(("header", "ages"), [("Suspended", [1200, 1800]), ("Failed", [3000, 2200])])
def test_a_blank_is_the_opposite_of_a_tick(header, ages):
    fleet = rc.read(f"Serial,Hours,{header}\nA,1200,\nB,3000,X\nC,2200,X\nD,1800,\n").fleet
    assert (fleet.events["age"].tolist(), fleet.exposure) == (ages, 8200)


@pytest.mark.parametrize(
    ("header", "yes", "no"), [("Failed", "Yes", "No"), ("Breakdown", "X", ""), ("Type", "Failure", "OK")]
)
def test_a_record_of_no_failure_among_others_does_not_end_the_watch(header, yes, no):
    rows = zip("AAABBB", [1, 2, 3] * 2, [no, yes, no, no, no, yes], strict=True)
    text = f"Asset,Date,{header}\n" + "".join(f"{a},2021-0{m}-15,{flag}\n" for a, m, flag in rows)
    fleet = rc.read(text, records_start="2021-01-01", time_unit="days").fleet
    assert (fleet.events["age"].tolist(), fleet.exposure) == ([45, 73], 2 * 73)


@pytest.mark.parametrize(
    ("header", "open_", "cancelled"),
    [("STATUS", "CLOSE", "CAN"), ("Status", "can wait", "Storniert"), ("Deletion flag", "", "X")],
)
def test_cancelled_orders_are_left_out(header, open_, cancelled):
    text = f"Asset,Date,{header}\nA,2021-01-13,{open_}\nA,2021-03-13,{cancelled}\nB,2021-04-13,{open_}\n"
    reading = rc.read(text)
    assert len(reading.fleet.events) == 2
    assert reading.accounts["records"].set_aside["line"].tolist() == [3]


def test_a_filter_brings_cancelled_orders_back():
    text = "Asset,Date,Status\nA,2021-01-13,CLOSE\nA,2021-03-13,CAN\nB,2021-04-13,CLOSE\n"
    assert len(rc.read(text, keep={"Status": ["CLOSE", "CAN"]}).fleet.events) == 3


@pytest.mark.parametrize(
    ("header", "exposure", "unit"),
    [
        ("Operating time (10^6 h)", 165e6, "hours"),
        ("Exposure (10⁶ h)", 165e6, "hours"),
        ("Exposure (million hours)", 165e6, "hours"),
        ("Exposure (1,000,000 h)", 165e6, "hours"),
        ("Operating hours (x1000)", 165e3, "hours"),
        ("Operating hours (000s)", 165e3, "hours"),
        ("Betriebsstunden (Tsd.)", 165e3, "hours"),
        ("Exposure (1000 km)", 165e3, "km"),
        ("Exposure (1000 h)", 165, "thousand hours"),
        ("Operating hours 2000", 165, "hours"),
    ],
)
def test_a_multiple_in_the_header_counts(header, exposure, unit):
    counts = rc.read_counts(f'Source,Failures,"{header}"\nA,12,125\nB,3,40\n')
    assert (counts.table["exposure"].sum(), counts.time_unit) == (exposure, unit)


def test_subtotals_are_no_sources():
    text = "Plant,Failures,Hours\nA,2,80\nA,1,82\nA Total,3,162\nB,4,70\nB subtotal,4,70\nC Total,1,9\n"
    assert rc.read_counts(text).table.set_index("source")["failures"].to_dict() == {"A": 3, "B": 4, "C Total": 1}


def test_a_column_of_units_is_heeded():
    text = "Equipment,Date,Downtime,UoM\nA,2021-01-13,45,min\nA,2021-03-15,2,{}\n"
    assert rc.read(text.format("min")).repairs.time_unit == "minutes"
    with pytest.raises(rc.RelcoreError, match='"Downtime" mixes "hours" and "minutes"'):
        rc.read(text.format("h"))


@pytest.mark.parametrize(
    "text",
    [
        TIMED + "A,2021-01-13,2230,2021-01-14,115\nA,2021-03-15,800,2021-03-15,930\n",
        TIMED + "A,2021-01-13,22.30,2021-01-14,01.15\nA,2021-03-15,8.00,2021-03-15,09.30\n",
        "Date,Machine,From,To\n13/01/2021,A,22:30,01:15\n15/03/2021,A,08:00,09:30\n",
        "Machine,Start date,End date,Start time,End time\nA,2021-01-13,2021-01-14,22:30,01:15\n"
        "A,2021-03-15,2021-03-15,08:00,09:30\n",
        "Machine,Downtime (hh.mm)\nA,2.45\nA,1.30\n",
    ],
)
def test_clock_times_give_the_right_durations(text):
    repairs = rc.read_repairs(text)
    assert (repairs.table["duration"].tolist(), repairs.time_unit) == (pytest.approx([2.75, 1.5]), "hours")


def test_minutes_and_seconds_are_not_hours_and_minutes():
    repairs = rc.read_repairs("Machine,Downtime (mm:ss)\nA,12:30\nA,05:45\n")
    assert (repairs.table["duration"].tolist(), repairs.time_unit) == ([12.5, 5.75], "minutes")


@pytest.mark.parametrize("header", ["Hours since last failure", "Time between failures (h)"])
def test_gaps_are_added_up(header):
    fleet = rc.read(f"Pump,{header}\nA,100\nA,50\nA,80\nB,200\nB,30\n", freeze="last_event").fleet
    assert fleet.events["age"].tolist() == [100, 150, 230, 200, 230]


@pytest.mark.parametrize(
    ("written", "meant"),
    [("Feb 2017", "2017-02-15"), ("03/2015", "2015-03-15"), ("2019-03", "2019-03-15"), ("2016", "2016-07-01")],
)
def test_a_month_or_year_alone_is_taken_at_its_middle(written, meant):
    reading = rc.read(f"Asset,Date,Installed\nA,2020-03-14,{written}\nA,2021-08-14,{written}\n")
    assert reading.fleet.windows["installed"].tolist() == [pd.Timestamp(meant)]
    assert "alone taken as" in str(reading)


@pytest.mark.parametrize(
    "text",
    [
        "Serial,Install date,Removal date,Status\nA,2020-01-01,2020-01-31,failed\n"
        "B,2020-02-01,2020-03-31,suspended\nC,2020-03-01,2020-03-21,failed\n",
        "Install date,Date,Status\n2020-01-01,2020-01-31,failed\n"
        "2020-02-01,2020-03-31,suspended\n2020-03-01,2020-03-21,failed\n",
        "Serial,Installed,Removed\nA,2020-01-01,2020-01-31\nB,2020-02-01,\nC,2020-03-01,2020-03-21\n",
        "Position,Installed,Removed\nP,2020-01-01,2020-01-31\nP,2020-02-01,\nQ,2020-03-01,2020-03-21\n",
    ],
)
def test_lives_between_two_dates(text):
    fleet = rc.read(text, freeze=date(2020, 3, 31), time_unit="days").fleet
    assert (fleet.units, fleet.exposure, fleet.events["age"].tolist()) == (3, 30 + 59 + 20, [30, 20])
    assert fleet.replacing_modes == fleet.modes


def test_one_dated_failure_for_each_of_many_assets_is_a_question():
    text = "Serial,Installed,Failure date\n" + "".join(f"S{n},2020-01-01,2020-01-{n}\n" for n in range(11, 21))
    with pytest.raises(rc.QuestionError, match="No asset has two rows"):
        rc.read(text)
    assert [rc.read(text, layout=each, time_unit="days").fleet.exposure for each in ("lifetimes", "log")] == [145, 190]


@pytest.mark.parametrize("header", ["Scrapped", "Disposal date", "Out of service", "Stillgelegt", "Fecha de baja"])
def test_a_register_ends_the_watch_of_an_asset_that_left(header):
    register = f"Machine,Installed,{header}\nA,2021-01-01,2021-01-21\nB,2021-01-01,\n"
    log = "Machine,Date\nA,2021-01-13\nB,2021-01-31\n"
    assert rc.read(log, register=register, time_unit="days").fleet.exposure == 20 + 30
    assert '"Gone" in the register' in cautions(log, register=register.replace(header, "Gone"))


def test_ditto_marks_name_the_asset_above():
    assert rc.read("Pump,Date\nA,2021-01-13\n-do-,2021-02-13\nB,2021-03-13\n").fleet.events["unit"].tolist() == list(
        "AAB"
    )


def test_rough_downtimes_are_no_failure_modes():
    reading = rc.read("Pump,Date,Downtime (h)\nA,2021-01-13,<1\nA,2021-02-13,2-3\nB,2021-03-13,>24\nB,2021-04-13,4\n")
    assert len(reading.fleet.modes) == 1
    assert "Not used: Downtime (h)" in str(reading)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Asset,Date\n000010001,2021-01-13\n10001,2021-02-13\n", "look alike"),
        ("Asset,Date\np101,2021-01-13\nP-101,2021-02-13\n", "look alike"),
        ("Asset,Date\nA,2021-01-03\nA,2021-05-04\nA,2021-12-05\nA,15/03/2021\n", "swapped their days and months"),
        ("Pump,Gap 1,Gap 2,Gap 3\nA,5,6,9+\nB,4,,7+\n", "Line 3: a gap is blank"),
        ("Source,Failures per year,Years\nA,2,10\nB,3,5\n", "sounds like a rate"),
        ("Source,Cumulative failures,Hours\nA,1,80\nA,3,160\nB,2,70\n", "running totals"),
        ("Source,Failures,Units,Years\nA,3,10,5\nB,1,20,4\n", "multiply the two"),
        ("Source,Failures,Hours\nA,3,10\nB,1,20\nAll sites,4,30\n", "equals all other rows"),
    ],
)
def test_a_doubtful_reading_is_cautioned_about(text, doubt):
    assert doubt in cautions(text)


def test_a_meter_that_falls_as_the_dates_rise_is_cautioned_about():
    text = "Truck,Date,Hour meter\nA,2021-01-13,12000\nA,2021-06-13,14100\nA,2021-12-13,{}\n"
    found = [cautions(text.format(hours), time="Hour meter", freeze=20000) for hours in (600, 15000)]
    assert "on line 4" in found[0]
    assert not found[1]


def test_a_file_named_for_planned_work_holds_no_failures(tmp_path):
    for name in ("Breakdowns", "PM"):
        (tmp_path / f"{name}.csv").write_text(f"Asset,Date\nA,2021-01-{10 + len(name)}\n")
    reading = rc.read(sorted(tmp_path.iterdir()))
    assert reading.orders["meaning"].tolist() == ["repair", "planned"]
    assert len(reading.fleet.events) == 1


@pytest.mark.parametrize(("header", "done", "cancelled"), [("Status", "Closed", "CAN"), ("Deletion flag", "", "X")])
def test_cancelled_orders_are_no_repairs_either(header, done, cancelled):
    repairs = rc.read_repairs(f"Machine,Downtime (h),{header}\nA,2,{done}\nA,9,{cancelled}\nB,3,{done}\n")
    assert repairs.table["duration"].tolist() == [2, 3]


def test_an_open_order_does_not_end_the_watch_though_another_has_failed():
    text = "Asset,Date,Status\nA,2021-01-13,Closed\nA,2021-02-13,Open\nA,2021-02-23,Failed\n"
    assert len(rc.read(text).fleet.events) == 3
