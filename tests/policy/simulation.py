"""One position, event by event, with power laws. It shares no code with Relcore."""

import math
import random
from collections import Counter


def work_done(modes, replace_at, horizon, *, age=0.0, rng=random, variance=0.0, lasting=False):
    """How often each kind of work falls due. A mode is its shape, scale, rate ratio and whether it replaces."""

    def frailty():
        return {mode: rng.gammavariate(1 / variance, variance) if variance else 1 for mode in modes}

    work, clock, hidden = Counter(), 0.0, frailty()
    while True:
        ahead = {"planned": max(replace_at, age)}
        for mode, (shape, scale, ratio, _) in modes.items():
            ahead[mode] = scale * ((age / scale) ** shape - math.log(1 - rng.random()) / ratio / hidden[mode]) ** (
                1 / shape
            )
        kind = min(ahead, key=ahead.get)
        clock, age = clock + ahead[kind] - age, ahead[kind]
        if clock > horizon:
            return work
        work[kind] += 1
        if kind == "planned" or modes[kind][3]:
            age, hidden = 0.0, hidden if lasting else frailty()


CRITICAL_FLOWMETER = {"FM1": (1.37, 17.04, math.exp(0.09), False), "FM2": (1.31, 38.67, math.exp(0.70), True)}
