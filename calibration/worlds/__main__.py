"""How the plain power law, with one age for all assets, fares in each world."""

import argparse

import numpy as np

import relcore as rc
from calibration.worlds import FAILURE_COST, PLANNED_COST, WORLDS, Advice


def plain_advice(fleet: rc.Fleet) -> Advice:
    model = rc.fit_nhpp(fleet).model
    plan = rc.optimal_replacement(model, rc.Costs(PLANNED_COST, FAILURE_COST, FAILURE_COST))
    verdict = rc.replacement_verdict(model, [plan])
    return Advice(verdict.action, verdict.age)


def main() -> None:
    parser = argparse.ArgumentParser("python -m calibration.worlds", description=__doc__)
    parser.add_argument("--data-sets", type=int, default=100)
    parser.add_argument("--failures", type=int, default=300)
    options = parser.parse_args()
    print("| World | Failures | Mean regret | Told to replace |\n|---|---|---|---|")
    for name, world in WORLDS.items():
        rows = []
        for seed in range(options.data_sets):
            plant = world(options.failures, np.random.default_rng(seed))
            fleet = plant.read()
            advice = plain_advice(fleet)
            rows.append((len(fleet.events), plant.regret({"all": advice}), advice.action == "replace"))
        failures, regret, told = np.mean(rows, axis=0)
        print(f"| {name} | {failures:.0f} | {regret:.1%} | {told:.0%} |", flush=True)


if __name__ == "__main__":
    main()
