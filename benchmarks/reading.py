"""A million work orders, beside a plain pandas.read_csv."""

import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import relcore as rc
from benchmarks.measure import Result, agree, seconds

FAILURES_PER_ASSET = 50
LAST_INSTALLATION_DAY = 2000
LAST_DAY = 7000
AGEING = 0.7  # Uniform draws to a power below 1 crowd towards the end, as failures do under a rising rate.

# The targets: a multiple of the time that pandas.read_csv takes, and megabytes.
MOST_TIMES_READ_CSV = 20
MOST_MEMORY = 2048

# Run in a process of its own, which prints its peak memory in kilobytes.
PEAK = """
import sys, relcore as rc
rc.fit_nhpp(rc.read_fleet(sys.argv[1]), covariates=["Duty"])
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
"""


def work_orders(events: int) -> bytes:
    """A dated log of failures in two modes, at a rate that rises with age."""
    rng = np.random.default_rng(0)
    assets = events // FAILURES_PER_ASSET
    asset = rng.integers(assets, size=events)
    installed = rng.integers(0, LAST_INSTALLATION_DAY, assets)
    days_in_service = LAST_DAY - installed[asset]
    age = 1 + (days_in_service * rng.random(events) ** AGEING).astype(int)
    day = installed[asset] + age
    start = np.datetime64("2000-01-01")
    columns = {
        "Asset": np.char.add("P-", asset.astype(str)),
        "Date": start + day,
        "Failure mode": rng.choice(["seal", "bearing"], events),
        "Installation date": start + installed[asset],
        "Duty": np.array(["acid", "water"])[asset % 2],
    }
    return pd.DataFrame(columns).sort_values("Date").to_csv(index=False).encode()


def run() -> Iterator[Result]:
    with TemporaryDirectory() as folder:
        small = Path(folder, "small.csv")
        large = Path(folder, "large.csv")
        small.write_bytes(work_orders(100_000))
        large.write_bytes(work_orders(1_000_000))
        agree(len(rc.read_fleet(large).events), len(pd.read_csv(large)), 0)

        read_csv = seconds(lambda: pd.read_csv(large))
        read_large = seconds(lambda: rc.read_fleet(large))
        yield Result("A million events, CSV to Fleet", read_large / read_csv, "× read_csv", most=MOST_TIMES_READ_CSV)

        fitted = seconds(lambda: rc.fit_nhpp(rc.read_fleet(large), covariates=["Duty"]))
        yield Result("A million events, CSV to fitted model", fitted / read_csv, "× read_csv", most=MOST_TIMES_READ_CSV)

        read_small = seconds(lambda: rc.read_fleet(small))
        yield Result("That reading: time against a tenth of the size", read_large / read_small, "×")

        if sys.platform == "linux":
            kilobytes = int(subprocess.check_output([sys.executable, "-c", PEAK, large]))
            yield Result("That reading and fit: peak memory of the process", kilobytes / 1024, " MB", most=MOST_MEMORY)
