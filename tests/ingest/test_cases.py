"""Files that were once misread reach their right reading within four questions, and clean ones ask nothing."""

import json
from pathlib import Path

import pytest

import relcore as rc
from relcore.examples import EXAMPLES
from relcore.ingest.templates import TEMPLATES
from tests.helpers import reference
from tests.ingest.owner import answers_that_reach, counts_of, is_right

FOLDER = Path(__file__).with_name("cases")
CASES = {case["files"][0]: case for case in json.loads((FOLDER / "reading.json").read_text(encoding="utf-8"))}


@pytest.mark.parametrize("name", CASES)
def test_a_made_up_case_is_met(name):
    case = CASES[name]
    files = [FOLDER / file for file in case["files"]]
    assert answers_that_reach(case["right"], files, case.get("given"), case.get("owner")) is not None


# The counts are those that the files' owners publish, or that were worked out from the files with pandas alone.
FIELD = {
    "streetcar_delays_2014.xlsx": {"failures": 4817},
    "water_main_breaks.csv water_mains.csv": {"failures": 1968},
    "SIMULATED_refinery.xlsx": {"assets": 100, "failures": 128, "exposure": 99},
    "two_fleets_four_sheets.xlsx": {"assets": 13, "failures": 213},
    "cylinders.txt": {"assets": 120, "failures": 206},
    "heat_exchanger.txt": {"units": 300, "failures": 11, "intervals": 11},
    "turbine_wheels.txt": {"units": 432, "failures": 106, "intervals": 106},
    "excavators_labelled.csv": {"assets": 5, "failures": 5216, "modes": 1},
    "los_alamos.csv.xz": {"assets": 3576, "modes": 7},
}


@pytest.mark.parametrize("names", FIELD)
def test_the_likeliest_reading_of_a_field_file_is_right(names):
    reading = rc.read([reference(f"field/{name}") for name in names.split()], likeliest=True)
    assert is_right(reading, FIELD[names]), counts_of(reading)
    assert len(reading.questions) <= 4


def test_the_other_fleet_of_a_workbook_is_an_answer_away():
    assert answers_that_reach({"assets": 41, "failures": 48}, reference("field/two_fleets_four_sheets.xlsx"))


def test_the_cylinders_give_the_published_shape_as_repairs():
    fleet = rc.read_fleet(reference("field/cylinders.txt"))
    assert rc.fit_nhpp(fleet).estimates["all", "shape"] == pytest.approx(4.059137, rel=1e-5)
    assert rc.fit_nhpp(fleet, frailty=True).estimates["all", "frailty_variance"] == pytest.approx(0.779285, rel=1e-4)


def test_every_excavator_order_is_kept_with_its_cost():
    reading = rc.read(reference("logs/excavators_raw.csv"))
    orders = reading.orders
    assert orders["meaning"].value_counts().to_dict() == {"repair": 5217, "planned": 268}
    assert orders["cost"].sum() == pytest.approx(17_506_163, abs=1)
    assert orders.groupby("asset")["cost"].sum()["C"] == pytest.approx(6_229_217, abs=1)
    # The last orders of A and B are from 2008 and 2005, and those of the others from late 2011 on.
    assert [question.option for question in reading.questions] == ["meanings", "own_records"]
    assert reading.fleet.windows["exit"].nunique() == 5


CLEAN = [
    *(
        f"fleets/{name}.csv"
        for name in ("valve_seats", "braking_grids", "amsaa_vehicles_windows", "edp_turbines_modes")
    ),
    *(f"lives/{name}.csv" for name in ("bearing_cage", "shock_absorbers", "turbine_part_cracks", "aarset")),
    "logs/SIMULATED_azure_PdM_failures.csv logs/SIMULATED_azure_PdM_machines.csv",
    "logs/edp_htw-failures-2016.csv logs/edp_htw-failures-2017.csv",
    "published/flowmeter_location.csv",
    "published/pressure_regulator.csv",
]


@pytest.mark.parametrize("names", CLEAN)
def test_a_clean_public_file_asks_nothing(names):
    assert rc.read([reference(name) for name in names.split()]).questions == []


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_asks_nothing(name):
    assert rc.read(list(TEMPLATES[name].values())).questions == []


@pytest.mark.parametrize("key", EXAMPLES)
def test_an_example_asks_nothing(key):
    assert rc.read(EXAMPLES[key].paths, **EXAMPLES[key].choices).questions == []
