"""The bundled data. Each example is raw files, which go through the same readers as an upload."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

DATA = Path(__file__).parent / "data"


@dataclass(frozen=True)
class Example:
    """`records` names what it yields. `choices` go to the reader, and `settings` to the Study.

    The first page goes on to `leads_to`, where there is one.
    """

    title: str
    teaches: str
    description: str
    credit: str
    files: tuple[str, ...]
    records: tuple[str, ...]
    choices: Mapping[str, Any] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
    leads_to: str = ""

    @property
    def paths(self) -> list[Path]:
        return [DATA / name for name in self.files]


FLOWMETER_WATCH: dict[str, Any] = {"records_start": "1999-01-01", "freeze": "2020-01-31", "replacing_modes": ["FM2"]}
FLOWMETER_COSTS: dict[str, Any] = {"preventive_cost": 300, "failure_costs": {"FM1": 50, "FM2": 2000}}
"""Those of Liao, Xiang and Keedy, who name no currency. The other examples' costs are made up."""

CURRENCY = "USD"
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
    "quarry": Example(
        title="Quarry (simulated)",
        teaches="Where a whole site loses most",
        description="Six years of raw work orders on 62 pumps, conveyors, trucks and compressors, with text and costs.",
        credit="Some parts wear, some fail at random, and one change worked.",
        files=("simulated_quarry.csv",),
        records=("fleet", "repairs", "orders"),
        choices={"part_rules": "suggest"},
        settings={"currency": CURRENCY},
        leads_to="losses",
    ),
    "flowmeter_plant": Example(
        title="Flowmeter plant (simulated)",
        teaches="When to replace, and what it saves",
        description="A dated log of 75 locations, with two failure modes and a critical duty.",
        credit="Simulated from table 1 of Liao, Xiang and Keedy, Age-based Maintenance Scheduling for Flowmeters.",
        files=("simulated_flowmeter_plant.csv",),
        records=("fleet", "covariates"),
        choices=FLOWMETER_WATCH,
        settings={"terms": FLOWMETER_COSTS, "currency": CURRENCY},
    ),
    "flowmeter_location": Example(
        title="Location F42XX",
        teaches="How little six failures can tell",
        description="Six real work orders of one flowmeter position, replaced twice.",
        credit="Published by Liao, Xiang and Keedy (2020).",
        files=("flowmeter_location.csv",),
        records=("fleet",),
        choices=FLOWMETER_WATCH,
        settings={"terms": FLOWMETER_COSTS, "currency": CURRENCY},
    ),
    "valves": Example(
        title="Control valves",
        teaches="Failures that slow down with age",
        description="Real failures of 94 valves in five diameters, with their register.",
        credit="Published by Erto and Lepore (2017).",
        files=("valve_failures.csv", "valve_groups.csv"),
        records=("fleet",),
        choices={
            "start_is": "installation",
            "size": "valves",
            "covariates": ["diameter", "medium", "temperature", "pressure"],
        },
        settings={
            "trend_by": "diameter",
            "alternative": "decreasing",
            "forms": {"all": "s_shaped"},
            "method": "lse",
            "group_by": "diameter",
            "between": (6, 8, 10, 11),
            "covariates": ("diameter",),
            "terms": {"preventive_cost": 1500, "failure_costs": {"all": 400}},
            "currency": CURRENCY,
        },
    ),
    "pump_bearings": Example(
        title="Pump bearings (simulated)",
        teaches="A Weibull plot and B10, with suspensions",
        description="The lives of 129 bearings, 70 still running, with two failure modes and two suppliers.",
        credit="Simulated: fatigue has a Weibull shape of 3, and comes 30% sooner with supplier B.",
        files=("simulated_pump_bearings.csv",),
        records=("lifetimes",),
        settings={
            "terms": {"preventive_cost": 900, "failure_costs": {"Fatigue": 6000, "Lubrication": 6000}},
            "currency": CURRENCY,
            "usage_per_year": 8000,
        },
    ),
    "conveyor_rollers": Example(
        title="Conveyor rollers (simulated)",
        teaches="Lives from inspection rounds",
        description="206 rollers whose failures are only found on a quarterly round.",
        credit="Simulated from a Weibull life with a shape of 2.4 and a scale of 900 days.",
        files=("simulated_conveyor_rollers.csv",),
        records=("lifetimes",),
        settings={"terms": {"preventive_cost": 120, "failure_costs": {"all": 900}}, "currency": CURRENCY},
    ),
    "dump_trucks": Example(
        title="Dump trucks (simulated)",
        teaches="What makes repairs take longer",
        description="1,050 repair times of seven trucks, with shift, weather and crews.",
        credit="Simulated from truck 7 of Zaki, Barabadi, Qarahasanlou and Garmabaki, with a frailty variance of 0.5.",
        files=("simulated_dump_trucks.csv",),
        records=("repairs",),
        settings={"repairs": {"frailty": "individual", "select": True, "deadline": 24}},
    ),
    "pressure_regulator": Example(
        title="Pressure regulator",
        teaches="A failure rate from few failures",
        description="13 failures from 15 sources, as counts.",
        credit="Published by Leoni and others (2021), from their simulation of a gas station.",
        files=("pressure_regulator.csv",),
        records=("counts",),
    ),
    "gas_station": Example(
        title="Gas stations (simulated)",
        teaches="Which estimate of a rate to trust",
        description="The lives of twelve components at 15 stations, with their true rates.",
        credit="Simulated at the rates in table 4 of Leoni and others (2021).",
        files=("simulated_gas_stations.csv",),
        records=("counts",),
        choices={"asset": "", "mode": "", "covariates": ["Station", "Component"]},
        settings={
            "rates": {"source": "Station", "components": "Component", "true_rates": STATION_RATES},
            "covariates": (),
            "terms": {"preventive_cost": 300, "failure_costs": {"all": 1500}},
            "currency": CURRENCY,
        },
    ),
}
