"""The worlds. Each draws its parameters afresh, so that nothing can be tuned to one set."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.random import Generator

from calibration.worlds import lives
from calibration.worlds.assets import YEARS, AssetClass
from calibration.worlds.plant import Design, Plant, build

# With these, the best age lies well inside the ages seen.
SHAPES = (2.2, 4.0)
SCALES = (2.0, 4.0)

BEFORE_THE_RECORDS = (-15.0, -5.0)
MANY_AGES = (-15.0, 5.0)
ONE_AGE = (0.0, 0.0)


def _wearing(rng: Generator) -> lives.Life:
    return lives.weibull(rng.uniform(*SHAPES), rng.uniform(*SCALES))


def _repaired(rng: Generator, restores: float = 0.0) -> AssetClass:
    return AssetClass(_wearing(rng), repair_restores=restores, wears_without_limit=True)


def _random(rng: Generator) -> AssetClass:
    return AssetClass(lives.weibull(1, rng.uniform(*SCALES)))


def minimal_repair(rng: Generator) -> Design:
    return Design([_repaired(rng)])


def weibull_life(rng: Generator) -> Design:
    return Design([AssetClass(_wearing(rng))], replaces=True)


def repair_renews(rng: Generator) -> Design:
    life = lives.weibull(rng.uniform(2.6, 3.4), rng.uniform(*SCALES))
    return Design([AssetClass(life)], cause="repair_renews", installed=(0, 1))


def repair_renews_old_assets(rng: Generator) -> Design:
    return replace(repair_renews(rng), installed=BEFORE_THE_RECORDS)


def replaced_on_old_assets(rng: Generator) -> Design:
    return replace(repair_renews_old_assets(rng), replaces=True, cause=None)


def repair_restores_part(rng: Generator) -> Design:
    kind = AssetClass(_wearing(rng), repair_restores=2 / 3, whole_age=True)
    return Design([kind], cause="repair_restores_part", installed=(0, 1))


def repair_restores_part_of_gap(rng: Generator) -> Design:
    return Design([_repaired(rng, 2 / 3)], cause="repair_restores_part", installed=(0, 1))


def overhaul_partial(rng: Generator) -> Design:
    kind = replace(_repaired(rng), overhaul_restores=0.5)
    return Design([kind], cause="overhaul_partial", overhaul_every=2, installed=(0, 1))


def bathtub(rng: Generator) -> Design:
    early = lives.weibull(rng.uniform(0.4, 0.6), rng.uniform(40, 100))
    return Design([AssetClass(lives.competing(early, _wearing(rng)))], replaces=True, cause="early_failures")


def lognormal_life(rng: Generator) -> Design:
    return Design([AssetClass(lives.lognormal(rng.uniform(*SCALES), rng.uniform(0.3, 0.5)))], replaces=True)


def weak_fifth(rng: Generator) -> Design:
    weak = lives.weibull(rng.uniform(1, 2), rng.uniform(0.1, 0.4))
    return Design([AssetClass(lives.mixture(0.2, weak, _wearing(rng)))], replaces=True, cause="early_failures")


def weak_fifth_renewed(rng: Generator) -> Design:
    """The log calls each failure a repair."""
    return replace(weak_fifth(rng), replaces=False, also=("repair_renews",))


def seven_classes(rng: Generator) -> Design:
    shape = rng.uniform(*SHAPES)
    scales = rng.permutation(rng.uniform(*SCALES) * np.geomspace(8**-0.5, 8**0.5, 7))
    classes = [
        AssetClass(lives.weibull(shape, scale), name=f"Type {letter}")
        for letter, scale in zip("ABCDEFG", scales, strict=True)
    ]
    return Design(classes, replaces=True, cause="classes", installed=(0, 1))


def one_class_wears(rng: Generator) -> Design:
    classes = [AssetClass(_wearing(rng), name="Type A"), replace(_random(rng), name="Type B")]
    return Design(classes, replaces=True, cause="classes")


def assets_differ(rng: Generator) -> Design:
    # Overhauls keep the failures of one asset few, and so the assets many.
    return Design([_repaired(rng)], cause="assets_differ", frailty_variance=rng.uniform(0.5, 1), overhaul_every=4)


def assets_of_one_age(rng: Generator) -> Design:
    return Design([_repaired(rng)], cause="age_or_calendar", installed=ONE_AGE)


def constant_rate(rng: Generator) -> Design:
    return Design([_random(rng)])


def needless_overhauls(rng: Generator) -> Design:
    return Design([_random(rng)], overhaul_every=2, installed=(0, 1))


def repeat_orders(rng: Generator) -> Design:
    return Design([_random(rng)], cause="repeat_orders", follow_up_chance=rng.uniform(0.25, 0.5))


def better_logging(rng: Generator) -> Design:
    return Design([_random(rng)], cause="calendar", installed=(-8, 5), logged_at_first=rng.uniform(0.15, 0.35))


def yearly_round(rng: Generator) -> Design:
    kind = replace(_random(rng), found_on_rounds=True)
    return Design([kind], replaces=True, cause="inspection_rounds", installed=ONE_AGE)


def young_lognormal(rng: Generator) -> Design:
    life = lives.lognormal(3 * YEARS * rng.uniform(0.9, 1.1), rng.uniform(0.85, 0.95))
    return Design([AssetClass(life)], replaces=True, cause="beyond_ages_seen", installed=(0, 1))


def seasons(rng: Generator) -> Design:
    return Design([replace(_random(rng), seasons=rng.uniform(0.5, 0.8))], cause="seasons", installed=MANY_AGES)


def early_failures(rng: Generator) -> Design:
    life = lives.weibull(rng.uniform(0.5, 0.7), rng.uniform(*SCALES))
    return Design([AssetClass(life)], replaces=True, cause="early_failures")


_CONTROLS = (minimal_repair, weibull_life)
_SOMETHING_TO_GAIN = (
    repair_renews,
    repair_renews_old_assets,
    replaced_on_old_assets,
    repair_restores_part,
    repair_restores_part_of_gap,
    overhaul_partial,
    bathtub,
    lognormal_life,
    weak_fifth,
    weak_fifth_renewed,
    seven_classes,
    one_class_wears,
    assets_differ,
    assets_of_one_age,
)
_NOTHING_TO_GAIN = (
    constant_rate,
    needless_overhauls,
    repeat_orders,
    better_logging,
    yearly_round,
    young_lognormal,
    seasons,
    early_failures,
)


def _plant(design: Callable[[Generator], Design], failures: int, rng: Generator) -> Plant:
    return build(design(rng), failures, rng)


WORLDS: dict[str, Callable[[int, Generator], Plant]] = {
    design.__name__: partial(_plant, design) for design in (*_CONTROLS, *_SOMETHING_TO_GAIN, *_NOTHING_TO_GAIN)
}
"""By name, a function from the number of failures wanted and a generator to a plant."""

CONTROLS = tuple(design.__name__ for design in _CONTROLS)
NOTHING_TO_GAIN = tuple(design.__name__ for design in _NOTHING_TO_GAIN)
