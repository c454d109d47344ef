"""One position, event by event, with power laws. It shares no code with Relcore."""

import math
import random
from collections import Counter

CRITICAL_FLOWMETER = {"FM1": (1.37, 17.04, math.exp(0.09), False), "FM2": (1.31, 38.67, math.exp(0.70), True)}


def work_done(modes, replace_at, horizon, *, age=0.0, rng=random, variance=0.0, lasting=False):
    """How often each kind of work falls due. A mode is its shape, scale, rate ratio and whether it replaces.

    `variance` is that of each mode's gamma frailty. A `lasting` frailty stays with the position through replacements.
    """

    def draw_frailty():
        return {mode: rng.gammavariate(1 / variance, variance) if variance else 1 for mode in modes}

    renewing = {"planned"} | {mode for mode, (_, _, _, replaces) in modes.items() if replaces}
    work = Counter()
    clock = 0.0
    frailty = draw_frailty()
    while True:
        next_ages = {"planned": max(replace_at, age)}
        for mode, (shape, scale, ratio, _) in modes.items():
            exponential = -math.log(1 - rng.random())
            cumulative = (age / scale) ** shape + exponential / ratio / frailty[mode]
            next_ages[mode] = scale * cumulative ** (1 / shape)
        kind = min(next_ages, key=next_ages.get)
        clock = clock + next_ages[kind] - age
        age = next_ages[kind]
        if clock > horizon:
            return work
        work[kind] += 1
        if kind in renewing:
            age = 0.0
            if not lasting:
                frailty = draw_frailty()
