"""Backtests on the public fleets in `RELCORE_REFERENCE_DATA`. Run it as `python -m calibration.backtests`."""

import argparse
import os
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import relcore as rc
from relcore.core.words import about

ELEVATOR_FAILURES = [
    "Under Investigation",
    "Repair",
    "Warranty Repair",
    "Repair. The remaining Escalator is operating in the up direction.",
]


@dataclass(frozen=True)
class PublicFleet:
    files: list[str]
    choices: dict[str, Any] = field(default_factory=dict)
    covariates: list[str] | None = None
    """Given where other columns describe the failures themselves, and so would tell of the future."""


FLEETS = {
    "Valve seats": PublicFleet(["fleets/valve_seats.csv"]),
    "Braking grids": PublicFleet(["fleets/braking_grids.csv"]),
    "Cylinders": PublicFleet(["field/cylinders.txt"]),
    "Grampus": PublicFleet(["fleets/grampus.csv"]),
    "Halfbeak": PublicFleet(["fleets/halfbeak.csv"]),
    "AMSAA vehicles": PublicFleet(["fleets/amsaa_vehicles_windows.csv"]),
    "Off-road engines": PublicFleet(["fleets/offroad_engines_toledo.csv"], {"freeze": "last_event"}),
    "The same with overhauls": PublicFleet(["fleets/offroad_engines_with_pm.csv"], {"freeze": "last_event"}),
    "Wind turbines": PublicFleet(["fleets/edp_turbines_modes.csv"]),
    "Azure machines (simulated)": PublicFleet(
        ["logs/SIMULATED_azure_PdM_failures.csv", "logs/SIMULATED_azure_PdM_machines.csv"]
    ),
    "Elevators": PublicFleet(
        ["logs/mta_elevators_outage-05-21.csv", "logs/mta_elevators_register.csv"],
        {"keep": {"reason": ELEVATOR_FAILURES}},
    ),
    "Excavators": PublicFleet(["logs/excavators_raw.csv"]),
    "Streetcars": PublicFleet(["field/streetcar_delays_2014.xlsx"]),
    "Water mains": PublicFleet(["field/water_main_breaks.csv", "field/water_mains.csv"], covariates=["MATERIAL"]),
    "Los Alamos nodes": PublicFleet(["field/los_alamos.csv.xz"], covariates=[]),
}


def backtests_of(public: PublicFleet, folder: Path) -> rc.Backtests:
    with warnings.catch_warnings(action="ignore", category=rc.RelcoreWarning):
        fleet = rc.read_fleet([folder / name for name in public.files], likeliest=True, **public.choices)
    return rc.fit_forecaster(fleet, covariates=public.covariates, rng=0).backtest(rng=0)


def main() -> None:
    parser = argparse.ArgumentParser("python -m calibration.backtests", description=__doc__)
    parser.add_argument("fleets", nargs="*", metavar="FLEET", help=", ".join(FLEETS))
    names = parser.parse_args().fleets or FLEETS
    folder = os.environ.get("RELCORE_REFERENCE_DATA") or parser.error("Set RELCORE_REFERENCE_DATA.")
    print("| Fleet | Failures after a cut | Held | Upper over lower limit | Error | Error of the simple rate |")
    print("|---|---|---|---|---|---|")
    for name in names:
        tests = backtests_of(FLEETS[name], Path(folder))
        table = tests.table
        cells = [
            about(table["observed"].mean()),
            f"{table['held'].sum()} of {len(table)}",
            about((table["upper"] / table["lower"].clip(lower=1)).median()),
            f"**{about(tests.error)}**" if tests.worse_than_simple else about(tests.error),
            about(tests.simple_error),
        ]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
