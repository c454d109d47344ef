"""Simulated plants whose best advice is known. Only the reading of their records uses Relcore.

    plant = WORLDS["repair_renews"](300, np.random.default_rng(0))
    plant.regret({"all": Advice("replace", 1.4, "any")})

`python -m calibration.worlds` shows how the plain power law fares in each.
"""

from calibration.worlds.catalogue import CONTROLS, NOTHING_TO_GAIN, WORLDS
from calibration.worlds.costs import FAILURE_COST, PLANNED_COST, Advice
from calibration.worlds.plant import Plant

__all__ = ["CONTROLS", "FAILURE_COST", "NOTHING_TO_GAIN", "PLANNED_COST", "WORLDS", "Advice", "Plant"]
