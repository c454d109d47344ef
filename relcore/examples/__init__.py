"""The bundled data. Each example is raw files, which go through the same readers as an upload."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

DATA = Path(__file__).parent / "data"


@dataclass(frozen=True)
class Example:
    """`records` names what it yields. `choices` go to the reader, and `settings` to the Study."""

    title: str
    description: str
    credit: str
    files: tuple[str, ...]
    records: tuple[str, ...]
    choices: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)

    @property
    def paths(self) -> list[Path]:
        return [DATA / name for name in self.files]


FLOWMETER_WATCH: dict[str, Any] = {"records_start": "1999-01-01", "freeze": "2020-01-31", "replacing_modes": ["FM2"]}
STATION_RATES = {  # per hour
    "Pressure regulator": 1.64e-5,
    "Pilot": 2.18e-5,
    "Filter": 9.67e-5,
    "Pressure and temperature gauge": 5.17e-5,
    "Calculator": 1.37e-5,
    "Meter": 2.26e-5,
    "Remote control system": 2.67e-5,
    "Odorant tank": 1.08e-5,
    "Odorant pipeline": 7.55e-6,
    "Pump": 4.80e-5,
    "Boiler": 3.16e-5,
    "Water pipe": 7.40e-6,
}

EXAMPLES = {
    "flowmeter_plant": Example(
        "Flowmeter plant (simulated)",
        "A dated log of 75 locations, with two failure modes and a critical duty.",
        "Simulated from table 1 of Liao, Xiang and Keedy, Age-based Maintenance Scheduling for Flowmeters.",
        ("simulated_flowmeter_plant.csv",),
        ("fleet", "covariates"),
        FLOWMETER_WATCH,
    ),
    "flowmeter_location": Example(
        "Location F42XX",
        "Six real work orders of one flowmeter position, replaced twice.",
        "Published by Liao, Xiang and Keedy (2020).",
        ("flowmeter_location.csv",),
        ("fleet",),
        FLOWMETER_WATCH,
    ),
    "valves": Example(
        "Control valves",
        "Real failures of 94 valves in five diameters, with their register.",
        "Published by Erto and Lepore (2017).",
        ("valve_failures.csv", "valve_groups.csv"),
        ("fleet",),
        {"start_is": "installation", "size": "valves", "covariates": ["diameter", "medium", "temperature", "pressure"]},
        {
            "trend_by": "diameter",
            "alternative": "decreasing",
            "forms": {"all": "s_shaped"},
            "method": "lse",
            "group_by": "diameter",
            "between": (6, 8, 10, 11),
            "covariates": ("diameter",),
        },
    ),
    "dump_trucks": Example(
        "Dump trucks (simulated)",
        "1,050 repair times of seven trucks, with shift, weather and crews.",
        "Simulated from truck 7 of Zaki, Barabadi, Qarahasanlou and Garmabaki, with a frailty variance of 0.5.",
        ("simulated_dump_trucks.csv",),
        ("repairs",),
        settings={"repairs": {"frailty": "individual", "select": True, "deadline": 24}},
    ),
    "pressure_regulator": Example(
        "Pressure regulator",
        "13 failures from 15 sources, as counts.",
        "Published by Leoni and others (2021), from their simulation of a gas station.",
        ("pressure_regulator.csv",),
        ("counts",),
    ),
    "gas_station": Example(
        "Gas stations (simulated)",
        "The lives of twelve components at 15 stations, with their true rates.",
        "Simulated at the rates in table 4 of Leoni and others (2021).",
        ("simulated_gas_stations.csv",),
        ("counts",),
        {"asset": "", "mode": "", "covariates": ["Station", "Component"]},
        {"rates": {"source": "Station", "components": "Component", "true_rates": STATION_RATES}, "covariates": ()},
    ),
}
