"""How `advise` fares in the simulated worlds. Run it as `python -m calibration.advice`."""

import argparse
import time
from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

import relcore as rc
from calibration.worlds import CONTROLS, FAILURE_COST, NOTHING_TO_GAIN, PLANNED_COST, WORLDS, Advice, Plant

COSTS = rc.Costs(PLANNED_COST, FAILURE_COST, FAILURE_COST)
SIZES = (50, 300)

FINDINGS = {
    "classes",
    "assets_differ",
    "repair_renews",
    "repair_restores_part",
    "overhaul_partial",
    "calendar",
    "seasons",
    "repeat_orders",
    "inspection_rounds",
    "early_failures",
    "beyond_ages_seen",
}

MOST_REGRET = {50: 0.06, 300: 0.03}
MOST_REGRET_IF_HARD = {50: 0.12, 300: 0.03}
HARD = ("seven_classes", "overhaul_partial")
MOST_REGRET_OF_CONTROLS = 0.02
MOST_TOLD_TO_REPLACE = 0.1
LEAST_NAMED = 0.8
MOST_FALSE_FINDINGS = 0.15


def outcome(plant: Plant, seed: int) -> dict[str, float]:
    advice = rc.advise(plant.fleet(), COSTS, rng=seed)
    table = advice.table
    codes = {caution.code for caution in advice.cautions}
    firm = list(_firm_advice_pays(plant, table))
    return {
        "regret": plant.regret(table),
        "told": (table["action"] == "replace").any(),
        "named": plant.cause in codes if plant.cause else np.nan,
        "false": bool(codes & FINDINGS - {plant.cause, *plant.design.also}),
        "firm": len(firm),
        "firm_pays": sum(firm),
    }


def _firm_advice_pays(plant: Plant, table: pd.DataFrame) -> Iterator[bool]:
    for label, row in table[table["firmness"] == "firm"].iterrows():
        names = list(plant.costs) if label == "all" else [label]
        plan = Advice(row["action"], row["age"], row["clock"])
        yield sum(plant.costs[name].of(plan) - plant.costs[name].run_to_failure for name in names) < 0


def _cell(share: float, *, most: float = np.inf, least: float = -np.inf, digits: int = 0) -> str:
    """A share that misses its target is bold."""
    if np.isnan(share):
        return ""
    text = f"{100 * share:z.{digits}f}"
    return text if least <= share <= most else f"**{text}**"


def _cells(world: str, size: int, mean: pd.Series) -> list[str]:
    most_regret = (MOST_REGRET_IF_HARD if world in HARD else MOST_REGRET)[size]
    nothing_to_gain = world in NOTHING_TO_GAIN
    return [
        _cell(mean["regret"], most=MOST_REGRET_OF_CONTROLS if world in CONTROLS else most_regret, digits=1),
        _cell(mean["told"], most=MOST_TOLD_TO_REPLACE if nothing_to_gain else 1),
        _cell(mean["named"], least=LEAST_NAMED if nothing_to_gain and size == max(SIZES) else 0),
        _cell(mean["false"], most=MOST_FALSE_FINDINGS if world in CONTROLS else 1),
    ]


def print_table(outcomes: pd.DataFrame) -> None:
    """Each cell has the figure for the smaller size, and then for the larger."""
    print("| World | Mean regret | Told to replace | Cause named | Another finding |\n|---|---|---|---|---|")
    for world, rows in outcomes.groupby("world", sort=False):
        means = rows.drop(columns="world").astype(float).groupby("size").mean()
        cells = [_cells(world, size, means.loc[size]) for size in SIZES]
        pairs = [", ".join(filter(None, pair)) for pair in zip(*cells, strict=True)]
        print(f"| `{world}` | {' | '.join(pairs)} |")
    firm, pays = outcomes[["firm", "firm_pays"]].sum()
    print(f"\nA cell has {len(rows) // len(SIZES)} data sets. Of {firm:,} pieces of firm advice, {pays:,} pay.")


def main() -> None:
    parser = argparse.ArgumentParser("python -m calibration.advice", description=__doc__)
    parser.add_argument("worlds", nargs="*", metavar="WORLD", help=", ".join(WORLDS))
    parser.add_argument("--data-sets", type=int, default=100, help="for each cell")
    parser.add_argument("--minutes", type=float, default=np.inf, help="stop after these, with fewer data sets")
    parser.add_argument("--first-seed", type=int, default=2000, help="the method was developed on seeds below 2,000")
    parser.add_argument("--save", metavar="CSV", help="write each data set's outcome, to look into the worst")
    options = parser.parse_args()
    deadline = time.monotonic() + 60 * options.minutes
    rows = []
    for seed in range(options.first_seed, options.first_seed + options.data_sets):
        for world, size in product(options.worlds or WORLDS, SIZES):
            plant = WORLDS[world](size, np.random.default_rng([size, seed]))
            rows.append({"world": world, "size": size, "seed": seed, **outcome(plant, seed)})
        if time.monotonic() > deadline:
            break
    outcomes = pd.DataFrame(rows)
    if options.save:
        outcomes.to_csv(options.save, index=False)
    print_table(outcomes)


if __name__ == "__main__":
    main()
