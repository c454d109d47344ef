"""How forecasts fare in the simulated worlds. Run it as `python -m calibration.forecasts`."""

import argparse
import time
from itertools import product

import numpy as np
import pandas as pd

import relcore as rc
from calibration.advice import COSTS, SIZES
from calibration.worlds import WORLDS, Plant
from calibration.worlds.old_site import old_site

YEARS_AHEAD = 3
LEAST_HELD = 0.9

FUTURES = 200
TRUE_FUTURES = 20
"""Each interval is set against so many true futures of its plant, which costs less than further plants."""

COLUMNS = {
    "year": "Next year",
    "years": f"{YEARS_AHEAD} years",
    "year_planned": "Next year, as advised",
    "years_planned": f"{YEARS_AHEAD} years, as advised",
}

LIVES_IN_LOGS = {"A third": 1 / 3, "Once": 1, "Twice": 2, "Three times": 3}
OLD_PARTS = {"Random": (1, False), "Wearing": (3, False), "Wearing, with planned work": (3, True)}
"""On a site that is older than its log: the Weibull shape, and whether parts are renewed before they fail."""


def outcome(plant: Plant, seed: int) -> dict[str, float]:
    forecaster = rc.fit_forecaster(plant.fleet(), rng=seed)
    advice = forecaster.advise(COSTS)
    unplanned = _scores(plant, forecaster, None, seed)
    planned = _scores(plant, forecaster, advice, seed) if np.isfinite(advice.table["age"]).any() else unplanned
    return unplanned | {f"{name}_planned": planned[name] for name in ("year", "years")}


def _scores(plant: Plant, forecaster: rc.Forecaster, advice: rc.Advice | None, seed: int) -> dict[str, float]:
    """The share of true futures that each interval holds, and how far next year's median is from their mean."""
    forecast = forecaster.forecast(1, YEARS_AHEAD, advice=advice, futures=FUTURES, rng=seed).failures()
    plan = None if advice is None else advice.table
    rng = np.random.default_rng([seed, 1])
    year, years = (plant.future_failures(ahead, rng, advice=plan, futures=TRUE_FUTURES) for ahead in (1, YEARS_AHEAD))
    return {
        "year": _held(forecast.loc[1], year),
        "years": _held(forecast.loc["total"], years),
        "forecast": forecast.loc[1, "median"],
        "came": year.mean(),
    }


def old_site_outcome(life: str, part: str, seed: int) -> dict[str, float]:
    """From the raw export, through the focus on its bearings, when run to failure."""
    shape, planned = OLD_PARTS[part]
    rng = np.random.default_rng([list(LIVES_IN_LOGS).index(life), list(OLD_PARTS).index(part), seed])
    site = old_site(LIVES_IN_LOGS[life], shape, rng, planned=planned)
    fleet = rc.open_study(site.export).focused(part="bearing").fleet
    forecast = rc.fit_forecaster(fleet, rng=seed).forecast(1, YEARS_AHEAD, futures=FUTURES, rng=seed).failures()
    year, years = (site.future_failures(ahead, rng, futures=TRUE_FUTURES) for ahead in (1, YEARS_AHEAD))
    return {
        "year": _held(forecast.loc[1], year),
        "years": _held(forecast.loc["total"], years),
        "forecast": forecast.loc[1, "median"],
        "came": year.mean(),
    }


def print_old_sites(seeds: range) -> None:
    """Each cell has the shares held for one year and for several, and then the forecast over the truth."""
    print(f"| Mean life over the log's length | {' | '.join(OLD_PARTS)} |\n|---|---|---|---|")
    for life in LIVES_IN_LOGS:
        cells = []
        for part in OLD_PARTS:
            means = pd.DataFrame([old_site_outcome(life, part, seed) for seed in seeds]).mean()
            cells.append(f"{_cell(means['year'])}, {_cell(means['years'])}; {means['forecast'] / means['came']:.2f}")
        print(f"| {life} | {' | '.join(cells)} |", flush=True)


def _held(forecast: pd.Series, failures: np.ndarray) -> float:
    return float(np.mean((forecast["lower"] <= failures) & (failures <= forecast["upper"])))


def _cell(held: float) -> str:
    """A share that misses its target is bold."""
    text = f"{100 * held:.0f}"
    return text if held >= LEAST_HELD else f"**{text}**"


def print_table(outcomes: pd.DataFrame) -> None:
    """Each cell has the figure for the smaller size, and then for the larger."""
    print(f"| World | {' | '.join(COLUMNS.values())} | Forecast over truth |\n|---|---|---|---|---|---|")
    for world, rows in outcomes.groupby("world", sort=False):
        means = rows.drop(columns="world").groupby("size").mean()
        cells = [", ".join(map(_cell, means[column])) for column in COLUMNS]
        ratios = ", ".join(f"{ratio:.2f}" for ratio in means["forecast"] / means["came"])
        print(f"| `{world}` | {' | '.join(cells)} | {ratios} |")
    print(f"\nA cell has {len(rows) // len(SIZES)} data sets.")


def main() -> None:
    parser = argparse.ArgumentParser("python -m calibration.forecasts", description=__doc__)
    parser.add_argument("worlds", nargs="*", metavar="WORLD", help=", ".join(WORLDS))
    parser.add_argument("--data-sets", type=int, default=100, help="for each cell")
    parser.add_argument("--minutes", type=float, default=np.inf, help="stop after these, with fewer data sets")
    parser.add_argument("--first-seed", type=int, default=1000, help="the method was tuned on seeds below 1,000")
    parser.add_argument("--old-sites", action="store_true", help="in place of the worlds, sites older than their log")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.data_sets)
    if options.old_sites:
        print_old_sites(seeds)
        return
    deadline = time.monotonic() + 60 * options.minutes
    rows = []
    for seed in seeds:
        for world, size in product(options.worlds or WORLDS, SIZES):
            plant = WORLDS[world](size, np.random.default_rng([size, seed]))
            rows.append({"world": world, "size": size, **outcome(plant, seed)})
        if time.monotonic() > deadline:
            break
    print_table(pd.DataFrame(rows))


if __name__ == "__main__":
    main()
