"""The truths behind the simulated examples. `python -m relcore.examples.simulated` writes their files again."""

import numpy as np
import pandas as pd

from relcore.arrays import Seed
from relcore.examples import DATA, FLOWMETER_WATCH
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


def flowmeter_log(rng: Seed, locations: int = 75) -> pd.DataFrame:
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
    fleet = FLOWMETERS.simulate(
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


if __name__ == "__main__":
    # The first seed whose 95% intervals show the wear-out and the effect that are truly there.
    flowmeter_log(rng=1).to_csv(DATA / "simulated_flowmeter_plant.csv", index=False, date_format="%Y-%m-%d")
