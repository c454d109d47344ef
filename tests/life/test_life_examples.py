"""The simulated life data are what their generators write, and a fit finds their truths."""

import numpy as np
import pandas as pd

import relcore as rc
from relcore.examples import DATA, simulated_lives
from tests.life.made import lives


def test_the_files_come_from_their_generators():
    for name, table in {
        "simulated_pump_bearings.csv": simulated_lives.bearing_lives(rng=0),
        "simulated_conveyor_rollers.csv": simulated_lives.roller_inspections(rng=0),
    }.items():
        assert (DATA / name).read_text(encoding="utf-8") == table.to_csv(index=False, lineterminator="\n")


def test_the_bearings_show_their_modes_and_their_suppliers():
    table = pd.read_csv(DATA / "simulated_pump_bearings.csv")
    upper = table["Life (hours)"].where(table["Status"] == "Failed", np.inf)
    made = lives(table["Life (hours)"], upper, mode=table["Failure mode"], Supplier=table["Supplier"])
    modes = rc.fit_life_groups(made, "mode").table
    for mode, (shape, _) in simulated_lives.BEARING_MODES.items():
        assert modes.loc[mode, "shape_lower"] < shape < modes.loc[mode, "shape_upper"]
    assert rc.fit_life_groups(made, "Supplier").differ


def test_the_rollers_show_their_weibull():
    table = pd.read_csv(DATA / "simulated_conveyor_rollers.csv")
    bounds = rc.fit_life(lives(table["Last seen good (days)"], table["Found failed (days)"])).intervals()
    truth = [simulated_lives.ROLLER_SHAPE, simulated_lives.ROLLER_SCALE_DAYS]
    assert ((bounds["lower"] < truth) & (truth < bounds["upper"])).all()
