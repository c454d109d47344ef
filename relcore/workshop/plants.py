"""The plants behind the mystery: each one's truth, its log, and what its owner knows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.words import listing, percent
from relcore.examples import FLOWMETER_WATCH
from relcore.examples.simulated import flowmeter_log
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.virtual_age.mode import VirtualAge
from relcore.virtual_age.model import VirtualAgeModel
from relcore.workshop import histories

CLASSIC = "classic"
VARIED = "varied"

PUMPS = 60
TAGS = np.array([f"P{101 + n}" for n in range(PUMPS)])
BAD_PUMPS = 12

CLASSIC_COSTS = Costs(preventive=1000, corrective=8000, repair=300)
CLASSIC_BRIEF = (
    f"A plant has {PUMPS} pump positions. Its records begin on {FLOWMETER_WATCH['records_start']}, though many pumps "
    f"are older, and are complete up to {FLOWMETER_WATCH['freeze']}. A seal is repaired for {CLASSIC_COSTS.repair}. A "
    f"cracked casing means a new pump, at {CLASSIC_COSTS.corrective} in all. A planned replacement costs "
    f"{CLASSIC_COSTS.preventive}. At what age should a pump be replaced?"
)

VARIED_COSTS = Costs(preventive=1000, repair=5000)
PERIOD = {"records_start": "2014-01-01", "freeze": "2024-01-01"}
VARIED_BRIEF = (
    f"A plant has {PUMPS} pumps. Its records begin on {PERIOD['records_start']}, though many pumps are older, and end "
    f"on {PERIOD['freeze']}. A failure is repaired for {VARIED_COSTS.repair}. A planned replacement costs "
    f"{VARIED_COSTS.preventive}, and none has been made so far. Nobody can say what a repair restores, whether the "
    "pumps are alike, or how well the log was kept. Should pumps be replaced by plan, and at what age?"
)
"""It is the same for every world, so that it gives none away."""


@dataclass(frozen=True, kw_only=True)
class Plant:
    """`brief`, `log`, `choices` and `costs` are what its owner knows. The rest is the truth."""

    brief: str
    log: pd.DataFrame
    choices: Mapping[str, Any]
    """The reading choices that follow from the brief."""
    costs: Costs
    kinds: list[tuple[int, VirtualAgeModel]]
    """How many pumps there are of each kind, and how those fail."""
    story: str
    finding: str = ""
    """The code of the finding of `advise` that explains the log."""


def classic_truth(seed: int) -> FailureModel:
    """The casing always wears clearly, so that there is a best age to find."""
    between = partial(_between, np.random.default_rng([seed, 1]))
    modes = {
        "seal": PowerLaw(shape=between(1, 1.6), scale=between(4, 8)),
        "casing": PowerLaw(shape=between(1.8, 3.5), scale=between(9, 22)),
    }
    return FailureModel(modes, ["casing"], time_unit="years")


def classic_plant(seed: int) -> Plant:
    """Trainers have printed seeds of this plant, so what a seed draws here must never change."""
    truth = classic_truth(seed)
    log = flowmeter_log(seed, PUMPS, truth).drop(columns=["Fluid", "Duty"])
    log["Location"] = log["Location"].str.replace("F", "P")  # The tags of flowmeters become those of pumps.
    forms: Mapping[str, Any] = truth.modes
    modes = {name: VirtualAge(form.shape, form.scale) for name, form in forms.items()}
    return Plant(
        brief=CLASSIC_BRIEF,
        log=log,
        choices=FLOWMETER_WATCH | {"replacing_modes": ["casing"]},
        costs=CLASSIC_COSTS,
        kinds=[(PUMPS, VirtualAgeModel(modes, ["casing"], time_unit="years"))],
        story=" ".join(f"The {name} has {_life(mode)}." for name, mode in modes.items())
        + " A repair restores nothing.",
    )


def varied_plant(seed: int) -> Plant:
    """Each run of five seeds, from 1 on, holds every world once, in an order that cannot be guessed."""
    run, place = divmod(seed - 1, len(WORLDS))
    order = np.random.default_rng([run + 1, 2]).permutation(len(WORLDS))
    return WORLDS[order[place]](np.random.default_rng([seed, 3]))


def _repairs_renew(rng: np.random.Generator) -> Plant:
    wear = _wearing(rng, restores=1)
    story = f"The pumps wear, with {_life(wear)}. Each repair makes a pump as good as new."
    return _plant(wear, rng, story=story, finding="repair_renews")


def _repairs_restore_part(rng: np.random.Generator) -> Plant:
    wear = _wearing(rng, restores=_between(rng, 0.45, 0.75))
    story = f"The pumps wear, with {_life(wear)}. Each repair takes away {percent(wear.repair_restores)} of the age."
    return _plant(wear, rng, story=story, finding="repair_restores_part")


def _found_on_rounds(rng: np.random.Generator) -> Plant:
    wear = _at_random(rng)
    story = f"{_random_story(wear)} A failure is only found on the yearly round, which looks like wear."
    recorded = partial(histories.found_on_rounds, interval=1)
    return _plant(wear, rng, story=story, finding="inspection_rounds", recorded=recorded)


def _ever_better_logged(rng: np.random.Generator) -> Plant:
    wear = _at_random(rng)
    at_first = _between(rng, 0.1, 0.3)
    story = (
        f"{_random_story(wear)} The log held {percent(at_first)} of the failures at first and all of them in the end, "
        "which looks like wear."
    )
    recorded = partial(histories.ever_better_logged, at_first=at_first, rng=rng)
    return _plant(wear, rng, story=story, finding="calendar", recorded=recorded)


def _pumps_differ(rng: np.random.Generator) -> Plant:
    wear = _wearing(rng, restores=1)
    ratio = int(rng.integers(6, 13))
    is_bad = rng.permutation(PUMPS) < BAD_PUMPS
    story = (
        f"The pumps wear, with {_life(wear)}, and each repair makes one as good as new. But {BAD_PUMPS} fail {ratio} "
        f"times as often at any age: {listing(TAGS[is_bad], most=BAD_PUMPS)}."
    )
    plant = _plant(wear, rng, story=story, finding="assets_differ", multiples=np.where(is_bad, ratio, 1))
    bad = replace(wear, scale=wear.scale / ratio ** (1 / wear.shape))
    return replace(plant, kinds=[(PUMPS - BAD_PUMPS, _model(wear)), (BAD_PUMPS, _model(bad))])


WORLDS = (_repairs_renew, _repairs_restore_part, _found_on_rounds, _ever_better_logged, _pumps_differ)
"""A further world would change the plant of every seed, so it needs a new entry in `PLANTS`."""

PLANTS = {CLASSIC: classic_plant, VARIED: varied_plant}
"""Links refer to them by these keys."""


def _plant(
    wear: VirtualAge,
    rng: np.random.Generator,
    *,
    story: str,
    finding: str,
    recorded: Callable[[pd.DataFrame], pd.DataFrame] | None = None,
    multiples: Array | float = 1,
) -> Plant:
    installed = histories.installations(PUMPS, rng)
    history = histories.true_history(wear, installed, rng, multiples)
    if recorded:
        history = recorded(history)
    orders = pd.DataFrame(
        {"Location": TAGS[history["unit"]], "Date": histories.dates_of(history["year"]), "Record": "failure"}
    )
    register = pd.DataFrame({"Location": TAGS, "Installation date": histories.dates_of(installed)})
    return Plant(
        brief=VARIED_BRIEF,
        log=orders.merge(register, how="right"),
        choices=PERIOD,
        costs=VARIED_COSTS,
        kinds=[(PUMPS, _model(wear))],
        story=story,
        finding=finding,
    )


def _between(rng: np.random.Generator, lowest: float, highest: float) -> float:
    return float(np.round(rng.uniform(lowest, highest), 1))


def _wearing(rng: np.random.Generator, restores: float) -> VirtualAge:
    """With these shapes and scales, the best age lies well inside the ages seen."""
    return VirtualAge(_between(rng, 2.2, 3.6), _between(rng, 2, 4), restores, repair="kijima2")


def _at_random(rng: np.random.Generator) -> VirtualAge:
    """Without wear it makes no difference what a repair restores."""
    return VirtualAge(1, _between(rng, 1.2, 2.4), repair_restores=1)


def _model(wear: VirtualAge) -> VirtualAgeModel:
    return VirtualAgeModel({"failure": wear}, time_unit="years")


def _life(wear: VirtualAge) -> str:
    return f"a shape of {wear.shape:g} and a scale of {wear.scale:g} years"


def _random_story(wear: VirtualAge) -> str:
    return f"The pumps do not wear: each fails at random, once in {wear.scale:g} years."
