"""Runs every scenario, or those named, and prints Markdown tables."""

import argparse
import os
import warnings
from concurrent.futures import ProcessPoolExecutor
from itertools import product

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # The processes already fill the cores.

import numpy as np
import pandas as pd

import relcore as rc
from calibration import fleets, rates, repairs
from calibration.outcomes import AIMS, COST

SIZES = (10, 50, 500)
SCENARIOS = {scenario.__name__: scenario for module in (fleets, repairs, rates) for scenario in module.SCENARIOS}
CHUNK = 50


def chunk(name: str, size: int, first: int) -> list[tuple[str, str, int, float]]:
    """A data set that is refused, or a check that is not offered on it, is not counted."""
    warnings.simplefilter("ignore")
    rows = []
    for seed in range(first, first + CHUNK):
        try:
            for kind, check, value in SCENARIOS[name](size, np.random.default_rng([size, seed])):
                rows.append((kind, check, size, float(value)))
        except rc.RelcoreError:
            continue
    return rows


def cell(kind: str, values: pd.Series) -> str:
    share = 100 * values.mean()
    if kind == COST:
        return f"{share:.1f} (worst tenth: {100 * values.quantile(0.9):.0f})"
    low, high = AIMS[kind]
    text = f"{share:.1f}" if low <= round(share, 1) <= high else f"**{share:.1f}**"
    return text + f" of {len(values)}" * (len(values) % 100 > 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m calibration", description=__doc__)
    parser.add_argument("scenarios", nargs="*", metavar="SCENARIO", help=", ".join(SCENARIOS))
    parser.add_argument("--data-sets", type=int, default=1000, help="for each cell; mixtures get three tenths of it")
    options = parser.parse_args()
    if unknown := set(options.scenarios) - set(SCENARIOS):
        parser.error(f"there is no scenario {', '.join(unknown)}")
    jobs = [
        (name, size, first)
        for name, size in product(options.scenarios or SCENARIOS, SIZES)
        for first in range(0, options.data_sets * (3 if name == "mixture" else 10) // 10, CHUNK)
    ]
    with ProcessPoolExecutor() as pool:
        found = [row for rows in pool.map(chunk, *zip(*jobs, strict=True)) for row in rows]
    table = pd.DataFrame(found, columns=["kind", "check", "size", "value"]).dropna()
    for kind, rows in table.groupby("kind"):
        print(f"\n| {kind} | {' | '.join(f'About {size}' for size in SIZES)} |\n|---|---|---|---|")
        for check, own in rows.groupby("check", sort=False):
            cells = {size: cell(kind, values) for size, values in own.groupby("size")["value"]}
            print(f"| {check} | {' | '.join(cells.get(size, '') for size in SIZES)} |")
