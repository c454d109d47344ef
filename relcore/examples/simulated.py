"""The truths behind the simulated examples. `python -m relcore.examples.simulated` writes their files again."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Seed
from relcore.examples import DATA, FLOWMETER_WATCH, STATION_RATES
from relcore.maintainability.mixture import WeibullMixture
from relcore.maintainability.model import RepairModel
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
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

TRUCK_7 = WeibullMixture([0.43, 0.57], [4.189, 0.982], [6.249, 21.166])
TRUCKS = RepairModel(
    TRUCK_7, {"Shift[night]": -0.5, "Precipitation (mm)": -0.1, "Crews[several]": -1.187}, 0.5, time_unit="hours"
)


def flowmeter_log(rng: Seed, locations: int = 75, model: FailureModel = FLOWMETERS) -> pd.DataFrame:
    """Work orders as a plant keeps them. A location that never failed has one row, with no date."""
    generator, year = np.random.default_rng(rng), pd.Timedelta(days=DAYS_IN["years"])
    start, freeze = (pd.Timestamp(FLOWMETER_WATCH[name]) for name in ("records_start", "freeze"))
    duty = np.where(np.arange(locations) % 5 < 2, "critical", "normal")
    plant = pd.DataFrame(
        {
            "Installation date": start + pd.to_timedelta(generator.integers(-4400, 1800, locations), "D"),
            "Fluid": [generator.choice(FLUIDS[level]) for level in duty],
            "Duty": duty,
        },
        pd.Index([f"F{101 + n}" for n in range(locations)], name="Location"),
    )
    first = plant["Installation date"]
    fleet = model.simulate(
        plant[["Duty"]], (freeze - first) / year, records_start=((start - first) / year).clip(0), rng=generator
    )
    units = fleet.windows.set_index("unit")
    # The installation on record is that of the unit in place when the records began.
    watched_from = first.clip(lower=start)[units["asset"]].set_axis(units.index)
    before = (units["exit"] - units["entry"]).groupby(units["asset"]).cumsum() - units["exit"]
    units["born"] = watched_from + before * year
    plant["Installation date"] = units.groupby("asset")["born"].first().dt.floor("D")
    events = fleet.events.join(units, on="unit")
    dates = (events["born"] + events["age"] * year).dt.ceil("D")
    orders = pd.DataFrame({"Location": events["asset"], "Date": dates, "Record": events["mode"]})
    return orders.merge(plant.reset_index(), how="right").sort_values(["Location", "Date"])


def truck_repairs(rng: Seed, repairs: int = 1050) -> pd.DataFrame:
    """Seven dump trucks, timed to a tenth of an hour. Weather and temperature have no effect."""
    generator = np.random.default_rng(rng)
    jobs = pd.DataFrame(
        {
            "Truck": [f"DT.{1 + n % 7}" for n in range(repairs)],
            "Shift": generator.choice(["morning", "afternoon", "night"], repairs, p=[0.45, 0.3, 0.25]),
            "Weather": generator.choice(
                ["sunny", "semi cloudy", "overcast", "dense fog"], repairs, p=[0.5, 0.25, 0.15, 0.1]
            ),
            "Precipitation (mm)": (generator.exponential(4, repairs) * (generator.random(repairs) < 0.3)).round(1),
            "Temperature (C)": generator.normal(9, 8, repairs).round().astype(int),
            "Crews": generator.choice(["one", "several"], repairs, p=[0.8, 0.2]),
        }
    )
    table = TRUCKS.simulate(jobs, open_after=720, rng=generator).table
    status = np.where(table["censored"], "open", "done")
    return jobs.assign(**{"Duration (hours)": table["duration"].round(1), "Status": status})


def station_lives(rng: Seed) -> pd.DataFrame:
    """The paper's 15 exposures. A part is renewed when it fails, and otherwise after seven years."""
    generator, rows = np.random.default_rng(rng), []
    for station, hours in enumerate(pd.read_csv(DATA / "pressure_regulator.csv")["exposure_hours"], 1):
        for component, rate in STATION_RATES.items():
            left = hours
            while left:
                lasts, allowed = int(np.ceil(generator.exponential(1 / rate))), min(left, 7 * 8760)
                rows.append(
                    (f"S{station:02}", component, min(lasts, allowed), "failed" if lasts <= allowed else "suspended")
                )
                left -= min(lasts, allowed)
    return pd.DataFrame(rows, columns=["Station", "Component", "Lifetime (hours)", "Status"])


if __name__ == "__main__":
    # The first seed whose 95% intervals show the wear-out and the effect that are truly there.
    flowmeter_log(rng=1).to_csv(DATA / "simulated_flowmeter_plant.csv", index=False, date_format="%Y-%m-%d")
    truck_repairs(rng=0).to_csv(DATA / "simulated_dump_trucks.csv", index=False)
    station_lives(rng=0).to_csv(DATA / "simulated_gas_stations.csv", index=False)
