"""Every public file as it is. The counts come from the csv module and plain loops, or from the data's notes."""

import csv
import re
from collections import Counter, defaultdict
from datetime import datetime

import pytest

import relcore as rc
from relcore.sections.catalogue import ANALYSES
from tests.helpers import example_fleet, reference

RULES = {"leak": ["leak"], "crack": ["crack"], "bucket": ["bucket", "teeth", "tooth"]}
ELEVATOR_FAILURES = [
    "Under Investigation",
    "Repair",
    "Warranty Repair",
    "Repair. The remaining Escalator is operating in the up direction.",
]


def rows_of(name, delimiter=","):
    with reference(name).open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream, delimiter=delimiter))


def test_location_f42xx_is_three_units():
    fleet = example_fleet("flowmeter_location")
    assert fleet.windows[["entry", "exit"]].to_numpy().ravel() == pytest.approx(
        [3.0007, 17.6509, 0, 5.1581, 0, 1.2731], abs=6e-5
    )
    assert fleet.events["age"].tolist() == pytest.approx([14.2971, 16.4572, 17.5359, 17.6509, 1.5551, 5.1581], abs=6e-5)
    assert fleet.events["mode"].tolist() == ["FM1", "FM1", "FM1", "FM2", "FM1", "FM2"]


def test_the_valves_age_from_their_start_day():
    fleet = example_fleet("valves")
    by_diameter = {
        d: (len(g.events), g.windows["size"].item(), g.oldest_age) for d, g in fleet.groups("diameter").items()
    }
    assert by_diameter == {4: (29, 8, 1244), 5: (11, 16, 1146), 7: (22, 24, 1307), 9: (20, 20, 1307), 12: (9, 26, 1174)}


@pytest.mark.parametrize(
    "name",
    [
        "amsaa_vehicles_windows",
        "braking_grids",
        "crow1975_three_systems_SIMULATED",
        "edp_turbines_modes",
        "grampus",
        "halfbeak",
        "offroad_engines_toledo",
        "offroad_engines_with_pm",
        "valve_seats",
    ],
)
def test_each_fleet_has_its_files_systems_failures_and_exposure(name):
    rows = rows_of(f"fleets/{name}.csv")
    exposure = 0
    last = {}
    for row in rows:
        time = float(row["time"])
        exposure += 0 if row["event"] == "start" else time - last.get(row["system"], 0)
        last[row["system"]] = time
    reading = rc.read(reference(f"fleets/{name}.csv"), freeze="last_event")
    assert len(reading.fleet.events) == sum(row["event"] == "failure" for row in rows)
    assert reading.fleet.windows["asset"].nunique() == len(last)
    assert reading.fleet.exposure == pytest.approx(exposure)
    assert reading.accounts["records"].rows_used == len(rows)


def test_a_planned_renewal_sets_an_engines_age_back_to_zero():
    ages = []
    renewed = {}
    for row in rows_of("fleets/offroad_engines_with_pm.csv"):
        if row["event"] == "pm":
            renewed[row["system"]] = float(row["time"])
        else:
            ages.append(float(row["time"]) - renewed.get(row["system"], 0))
    fleet = rc.read_fleet(reference("fleets/offroad_engines_with_pm.csv"), freeze="last_event")
    assert sorted(fleet.events["age"]) == pytest.approx(sorted(ages))


def test_ages_without_end_rows_get_a_question():
    with pytest.raises(rc.QuestionError, match="141 assets") as asked:
        rc.read_fleet(reference("fleets/offroad_engines_toledo.csv"))
    assert asked.value.option == "freeze"


@pytest.mark.parametrize(
    ("name", "column", "still_open"),
    [
        ("kidney", "time", 18),
        ("lanl_system20_downtime", "minutes", 0),
        ("transceiver", "hours", 0),
        ("verizon", "hours", 0),
    ],
)
def test_each_file_of_repairs_keeps_every_duration(name, column, still_open):
    table = rc.read_repairs(reference(f"repairs/{name}.csv")).table
    assert table["duration"].tolist() == [float(row[column]) for row in rows_of(f"repairs/{name}.csv")]
    assert table["censored"].sum() == still_open


def test_counts_and_their_units():
    regulator = rc.read_counts(reference("published/pressure_regulator.csv"))
    assert (regulator.table["failures"].sum(), regulator.table["exposure"].sum(), regulator.time_unit) == (
        13,
        978_180,
        "hours",
    )
    pumps = rc.read_counts(reference("rates/pumps.csv"), exposure="exposure_khours")
    assert (len(pumps.table), pumps.table["failures"].sum(), pumps.time_unit) == (10, 75, "thousand hours")


def test_excavator_orders_become_failures_by_mode():
    def mode(text):
        found = (name for name, words in RULES.items() if re.search(rf"(?<![A-Z0-9])({'|'.join(words)})", text, re.I))
        return next(found, "other")

    corrective = [row for row in rows_of("logs/excavators_raw.csv") if row["PMType"] == "PM01"]
    reading = rc.read(reference("logs/excavators_raw.csv"), mode_rules=RULES, keep={"PMType": ["PM01"]})
    assert Counter(reading.fleet.events["mode"]) == Counter(mode(row["OriginalShorttext"]) for row in corrective)
    assert str(reading.accounts["records"]) == "5,485 rows read = 5,217 used + 268 set aside"


def test_the_shifted_excavator_row_is_reported_by_its_line():
    reading = rc.read(reference("logs/excavators_raw_one_shifted_row.csv"))
    [fault] = reading.accounts["records"].sentences(chosen=False)
    assert fault.startswith("Line 3454") and fault in reading.fleet.cautions


def test_two_years_of_turbine_failures_become_one_fleet():
    files = [reference(f"logs/edp_htw-failures-{year}.csv") for year in (2016, 2017)]
    fleet = rc.read_fleet(files, origin="2016-01-01", records_start="2016-01-01", freeze="2018-01-01", time_unit="days")
    derived = [row for row in rows_of("fleets/edp_turbines_modes.csv") if row["event"] == "failure"]
    assert sorted(fleet.events["age"]) == pytest.approx(sorted(float(row["time"]) for row in derived), abs=1e-4)
    assert Counter(fleet.events["mode"]) == Counter(row["mode"] for row in derived)
    assert fleet.exposure == 5 * 731


def test_the_two_machines_that_never_fail_count_as_exposure():
    files = [reference(f"logs/SIMULATED_azure_PdM_{part}.csv") for part in ("failures", "machines")]
    counts = rc.read_counts(files).table
    assert (len(counts), (counts["failures"] == 0).sum()) == (100, 2)
    assert counts["failures"].sum() == len(rows_of("logs/SIMULATED_azure_PdM_failures.csv"))
    assert counts["exposure"].nunique() == 1
    assert rc.read_fleet(files).covariates == ("model", "age (covariate)")


def test_elevator_outages_give_failures_and_repairs_with_overlaps_merged():
    outages = defaultdict(list)
    for row in rows_of("logs/mta_elevators_outage-05-21.csv"):
        if row["reason"] in ELEVATOR_FAILURES:
            finish = row["first_missed"] and datetime.fromisoformat(row["first_missed"]).timestamp()
            outages[row["elevator"]].append((datetime.fromisoformat(row["out_of_service"]).timestamp(), finish))
    merged = []
    for spans in outages.values():
        runs = []
        for start, finish in sorted(spans, key=lambda span: (span[0], -(span[1] or 0))):
            if runs and start < runs[-1]["finish"]:
                runs[-1] |= {"finish": max(runs[-1]["finish"], finish or start), "open": runs[-1]["open"] or not finish}
            else:
                runs.append({"start": start, "finish": finish or start, "open": not finish})
        merged += runs
    hours = sorted(
        (run["finish"] - run["start"]) / 3600 for run in merged if not run["open"] and run["finish"] >= run["start"]
    )

    files = [reference(f"logs/mta_elevators_{part}.csv") for part in ("outage-05-21", "register")]
    reading = rc.read(files, keep={"reason": ELEVATOR_FAILURES})
    repairs = reading.repairs.table
    assert len(reading.fleet.events) == len(merged) < sum(map(len, outages.values()))
    assert sorted(repairs["duration"][~repairs["censored"]]) == pytest.approx(hours, abs=1e-6)
    assert repairs["censored"].any()
    assert "lacks 10 assets" in " ".join(reading.cautions)
    [thin_start] = reading.questions
    assert thin_start.answers.keys() and "2018-02-20" in thin_start.answers.values()  # Polling began a day later.
    meanings = {label.name: label.meaning for label in rc.read(files).questions[0].labels}
    assert (meanings["Repair"], meanings["Inspection"]) == ("repair", "planned")


def test_the_elevators_typical_repair_is_near_the_median_of_their_outages():
    files = [reference(f"logs/mta_elevators_{part}.csv") for part in ("outage-05-21", "register")]
    study = rc.open_study(files, keep={"reason": ELEVATOR_FAILURES})
    section = ANALYSES["repair_times"](study)
    assert section.verdict.startswith("A typical repair takes")
    assert section.figures[0].value == pytest.approx(study.reading.repairs.table["duration"].median(), rel=0.15)
