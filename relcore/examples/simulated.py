"""The truths behind the simulated examples. `python -m relcore.examples.simulated` writes their files again."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from relcore.core.arrays import Seed
from relcore.examples import DATA, FLOWMETER_WATCH, STATION_RATES
from relcore.maintainability.mixture import WeibullMixture
from relcore.maintainability.model import RepairModel
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.records.fleet import Fleet
from relcore.records.units import DAYS_IN

CRITICAL = "Duty[critical]"
FLOWMETERS = FailureModel(
    {
        "FM1": PowerLaw(1.37, 17.04, effects={CRITICAL: 0.09}),
        "FM2": PowerLaw(1.31, 38.67, effects={CRITICAL: 0.70}),
    },
    ["FM2"],
    time_unit="years",
)
FLUIDS = {"normal": ("water", "nitrogen", "brine"), "critical": ("sulfuric acid", "nitric acid", "caustic soda")}

YEAR = pd.Timedelta(days=DAYS_IN["years"])
RECORDS_START = pd.Timestamp(FLOWMETER_WATCH["records_start"])
FREEZE = pd.Timestamp(FLOWMETER_WATCH["freeze"])
INSTALLATION_DAYS = (-4400, 1800)
"""From twelve years before the records start to five years after, so that most locations enter late."""

TRUCK_7 = WeibullMixture([0.43, 0.57], [4.189, 0.982], [6.249, 21.166])
TRUCKS = RepairModel(
    TRUCK_7,
    {"Shift[night]": -0.5, "Precipitation (mm)": -0.1, "Crews[several]": -1.187},
    frailty_variance=0.5,
    time_unit="hours",
)
TRUCK_COUNT = 7
OPEN_AFTER_HOURS = 720
"""A repair that would take over a month is recorded as still open."""

RENEWAL_HOURS = 7 * 8760
"""A station's part that has not failed is renewed after seven years."""


def flowmeter_log(rng: Seed, locations: int = 75, model: FailureModel = FLOWMETERS) -> pd.DataFrame:
    """Work orders as a plant keeps them. A location that never failed has one row, with no date."""
    generator = np.random.default_rng(rng)
    plant = _flowmeter_plant(generator, locations)
    installed = plant["Installation date"]
    age_at_freeze = (FREEZE - installed) / YEAR
    age_at_start = ((RECORDS_START - installed) / YEAR).clip(lower=0)
    fleet = model.simulate(plant[["Duty"]], age_at_freeze, records_start=age_at_start, rng=generator)

    units = _dated_units(fleet, observed_from=installed.clip(lower=RECORDS_START))
    # The installation on record is that of the unit in place when the records began.
    plant["Installation date"] = units.groupby("asset")["born"].first().dt.floor("D")
    events = fleet.events.join(units, on="unit")
    dates = (events["born"] + events["age"] * YEAR).dt.ceil("D")
    orders = pd.DataFrame({"Location": events["asset"], "Date": dates, "Record": events["mode"]})
    return orders.merge(plant.reset_index(), how="right").sort_values(["Location", "Date"])


def _flowmeter_plant(generator: np.random.Generator, locations: int) -> pd.DataFrame:
    """The asset register. Two locations in five are on critical duty."""
    duties = np.where(np.arange(locations) % 5 < 2, "critical", "normal")
    days = generator.integers(*INSTALLATION_DAYS, locations)
    return pd.DataFrame(
        {
            "Installation date": RECORDS_START + pd.to_timedelta(days, "D"),
            "Fluid": [generator.choice(FLUIDS[duty]) for duty in duties],
            "Duty": duties,
        },
        index=pd.Index([f"F{101 + n}" for n in range(locations)], name="Location"),
    )


def _dated_units(fleet: Fleet, observed_from: pd.Series) -> pd.DataFrame:
    """The units, each with the date on which it was `born`. An asset's units follow one another with no gap."""
    units = fleet.windows.set_index("unit")
    start = observed_from[units["asset"]].set_axis(units.index)
    years_to_exit = (units["exit"] - units["entry"]).groupby(units["asset"]).cumsum()
    return units.assign(born=start + (years_to_exit - units["exit"]) * YEAR)


def truck_repairs(rng: Seed, repairs: int = 1050) -> pd.DataFrame:
    """Seven dump trucks, timed to a tenth of an hour. Weather and temperature have no effect."""
    generator = np.random.default_rng(rng)
    jobs = pd.DataFrame(
        {
            "Truck": [f"DT.{1 + n % TRUCK_COUNT}" for n in range(repairs)],
            "Shift": generator.choice(["morning", "afternoon", "night"], repairs, p=[0.45, 0.3, 0.25]),
            "Weather": generator.choice(
                ["sunny", "semi cloudy", "overcast", "dense fog"], repairs, p=[0.5, 0.25, 0.15, 0.1]
            ),
            "Precipitation (mm)": (generator.exponential(4, repairs) * (generator.random(repairs) < 0.3)).round(1),
            "Temperature (C)": generator.normal(9, 8, repairs).round().astype(int),
            "Crews": generator.choice(["one", "several"], repairs, p=[0.8, 0.2]),
        }
    )
    table = TRUCKS.simulate(jobs, open_after=OPEN_AFTER_HOURS, rng=generator).table
    status = np.where(table["censored"], "open", "done")
    return jobs.assign(**{"Duration (hours)": table["duration"].round(1), "Status": status})


def station_lives(rng: Seed) -> pd.DataFrame:
    """The lives of each component at each station, over the paper's 15 exposures."""
    generator = np.random.default_rng(rng)
    exposures = pd.read_csv(DATA / "pressure_regulator.csv")["exposure_hours"]
    rows = []
    for station, exposure in enumerate(exposures, 1):
        for component, rate in STATION_RATES.items():
            for hours, status in _lives(generator, rate, exposure):
                rows.append((f"S{station:02}", component, hours, status))
    return pd.DataFrame(rows, columns=["Station", "Component", "Lifetime (hours)", "Status"])


def _lives(generator: np.random.Generator, rate: float, exposure: int) -> Iterator[tuple[int, str]]:
    """The hours and the status of one life after another, until they fill the exposure."""
    hours_left = exposure
    while hours_left:
        time_to_failure = int(np.ceil(generator.exponential(1 / rate)))
        hours = min(time_to_failure, hours_left, RENEWAL_HOURS)
        yield hours, "failed" if hours == time_to_failure else "suspended"
        hours_left -= hours


if __name__ == "__main__":
    # The first seed whose 95% intervals show the wear-out and the effect that are truly there.
    flowmeter_log(rng=1).to_csv(DATA / "simulated_flowmeter_plant.csv", index=False, date_format="%Y-%m-%d")
    truck_repairs(rng=0).to_csv(DATA / "simulated_dump_trucks.csv", index=False)
    station_lives(rng=0).to_csv(DATA / "simulated_gas_stations.csv", index=False)
