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

PEAK = """
import sys, relcore as rc
rc.fit_nhpp(rc.read_fleet(sys.argv[1]), covariates=["Duty"])
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
"""


def work_orders(events: int) -> bytes:
    """A dated log with 50 failures an asset, in two modes, at a rate that rises with age."""
    rng, assets = np.random.default_rng(0), events // 50
    asset, installed = rng.integers(assets, size=events), rng.integers(0, 2000, assets)
    day = installed[asset] + 1 + ((7000 - installed[asset]) * rng.random(events) ** 0.7).astype(int)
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
        small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
        small.write_bytes(work_orders(100_000))
        large.write_bytes(work_orders(1_000_000))
        agree(len(rc.read_fleet(large).events), len(pd.read_csv(large)), 0)
        plain, ours = seconds(lambda: pd.read_csv(large)), seconds(lambda: rc.read_fleet(large))
        yield Result("A million events, CSV to Fleet", ours / plain, "× read_csv", most=20)
        fitted = seconds(lambda: rc.fit_nhpp(rc.read_fleet(large), covariates=["Duty"]))
        yield Result("A million events, CSV to fitted model", fitted / plain, "× read_csv", most=20)
        yield Result(
            "That reading: time against a tenth of the size", ours / seconds(lambda: rc.read_fleet(small)), "×"
        )
        if sys.platform == "linux":
            peak = int(subprocess.check_output([sys.executable, "-c", PEAK, large]))
            yield Result("That reading and fit: peak memory of the process", peak / 1024, " MB", most=2048)
