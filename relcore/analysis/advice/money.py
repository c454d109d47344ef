"""An outlook with interest, and under a fixed interval. Both follow from its rates, so nothing is fitted again."""

from dataclasses import replace

import numpy as np

from relcore.analysis.advice.outlook import LAST_SEEN, MOST_FROM_TAIL, Outlook, Rates
from relcore.core.arrays import Array
from relcore.policy.cycle import solve_renewal_equation


@np.errstate(all="ignore")
def discounted(outlook: Outlook, replaces: Array, discount: float) -> Outlook:
    """Its rates as steady payments of the same present value. `discount` is a continuous rate per unit of age."""
    if not discount:
        return outlook
    return replace(
        outlook,
        candidates=_discounted(outlook.candidates, outlook.ages, candidate_ends(outlook, replaces), discount),
        draws=_discounted(outlook.draws, outlook.ages, (replaces | (outlook.clock == "any"))[:, None], discount),
    )


def failures_by(outlook: Outlook, replaces: Array, times: Array) -> Array:
    """By group of modes, the weighted failures up to each of these evenly spaced times, through all renewals."""
    counted = outlook.shares > 0
    ends = candidate_ends(outlook, replaces)
    _, counts = one_cycle(outlook.candidates, ends)
    # The counts grow like powers of the age, so they are close to straight on log scales.
    logs = np.log(np.maximum(counts[1:, counted], np.finfo(float).tiny))
    first_cycle = np.exp([[np.interp(np.log(times), np.log(outlook.ages), row) for row in mode] for mode in logs])
    ended = np.diff((first_cycle * ends[:, counted, None]).sum(axis=0), prepend=0)
    return np.tensordot(solve_renewal_equation(first_cycle, ended), outlook.shares[counted], (1, 0))


def candidate_ends(outlook: Outlook, replaces: Array) -> Array:
    """By group of modes and candidate, whether a failure ends the cycle."""
    return replaces[:, None] | (np.array(outlook.clocks) == "any")


def one_cycle(rates: Rates, ends: Array) -> tuple[Array, Array]:
    """The mean length of a cycle, and its work of each kind. Just one job or one failure ends it."""
    planned = rates.planned.astype(float)
    length = 1 / (planned[0] + (planned[1:] * ends[..., None]).sum(axis=0))
    return length, planned * length


def _discounted(rates: Rates, ages: Array, ends: Array, discount: float) -> Rates:
    length, counts = one_cycle(rates, ends)
    survival = counts[0]
    alive = np.diff(length, prepend=0).clip(0)
    failures = np.diff(counts[1:], prepend=0).clip(0)
    middles = (ages + np.append(0, ages[:-1])) / 2

    def present(rate: float) -> tuple[Array, Array, Array]:
        """The present values of the time alive, of the failures, and of the job at the end."""
        worth = np.exp(-rate * middles)
        return np.cumsum(worth * alive, -1), np.cumsum(worth * failures, -1), survival * np.exp(-rate * ages)

    def level_from(place: int, rate: float) -> Array:
        """The rates of failures with no plan, were every hazard to stay level from this place on."""
        time, work, left = (values[..., place] for values in present(rate))
        slopes = np.nan_to_num(failures[..., place] / alive[:, place], posinf=0)
        hazard = (slopes * ends).sum(axis=0) + rate
        return np.where(left > 0, (hazard * work + left * slopes) / (hazard * time + left), work / time)

    def scaled(plain: Array, place: int) -> Array:
        factors = np.nan_to_num(level_from(place, discount) / level_from(place, 0), nan=1, posinf=1)
        return np.vstack([plain[:1], plain[1:] * factors])

    time, work, job = present(discount)
    held = scaled(rates.held, LAST_SEEN)
    far = np.minimum(scaled(rates.never, -1), MOST_FROM_TAIL * held)
    follows_tail = ~rates.unlimited & (rates.never < MOST_FROM_TAIL * rates.held)
    return replace(
        rates,
        planned=np.vstack([job[None], work]) / time,
        never=np.where(follows_tail, far, scaled(rates.never, LAST_SEEN)),
        held=held,
    )
