"""Which groups lose more than luck explains, and how far down a ranking is firm."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtr, ndtri

from relcore.core.arrays import Array
from relcore.core.multiple_tests import holm
from relcore.core.thresholds import SIGNIFICANCE
from relcore.records.ledger import Ledger

INCIDENT_HOURS = 7 * 24
"""The orders of one asset and group within a week are one stroke of luck: follow-up orders are no new evidence."""

SIZES_PER_DOUBLING = 2
"""Amounts are rounded to so many sizes for each doubling, so that the test's work does not grow with the orders."""

LEAST_SCORE = 1.0
"""A group that lies fewer standard deviations above its share needs no closer look."""

BISECTIONS = 24
TILT_RANGE = (-6.0, 40.0)
"""Logarithms of the saddlepoint times the largest amount, within which it is sought."""


@dataclass(frozen=True)
class Incidents:
    """The group and the amount of each."""

    group: Array
    amount: Array


def incidents_of(ledger: Ledger, group: Array, amount: Array) -> Incidents:
    """`group` and `amount` have an element for each order. An incident that a credit cancels is none."""
    rows = np.flatnonzero(np.nan_to_num(amount))
    group = group[rows]
    amount = amount[rows]
    if ledger.dated and len(rows):
        is_placed = ~np.isnan(ledger.time[rows]) & (ledger.asset[rows] >= 0)
        week, weeks = pd.factorize(np.nan_to_num(ledger.time[rows]) // INCIDENT_HOURS)
        key = (group.astype(np.int64) * len(ledger.assets) + ledger.asset[rows]) * len(weeks) + week
        incident, distinct = pd.factorize(np.where(is_placed, key, -1 - rows))
        group_of_incident = np.zeros(len(distinct), int)
        group_of_incident[incident] = group
        group = group_of_incident
        amount = np.bincount(incident, amount)
    return Incidents(group[amount > 0], amount[amount > 0])


def excess_pvalues(incidents: Incidents, weights: Array) -> Array:
    """For each group, the chance that any would do so badly if incidents fell on the groups in proportion to `weights`.

    A group with no weight is not tested, and gets NaN.
    """
    pvalues = np.where(weights > 0, 1.0, np.nan)
    tested = weights[incidents.group] > 0
    if (weights > 0).sum() < 2 or not tested.any():
        return pvalues
    amount = incidents.amount[tested] / incidents.amount[tested].max()
    size, _ = pd.factorize(np.round(SIZES_PER_DOUBLING * np.log2(amount)))
    counts = np.bincount(size)
    sizes = np.bincount(size, amount) / counts
    shares = weights / weights.sum()

    # Half the smallest amount is the correction for continuity.
    totals = np.bincount(incidents.group[tested], sizes[size], minlength=len(weights)) - sizes.min() / 2
    spread = np.sqrt(shares * (1 - shares) * (counts @ sizes**2))
    high = np.flatnonzero((totals > shares * (counts @ sizes) + LEAST_SCORE * spread) & (weights > 0))
    pvalues[high] = _upper_tails(totals[high], shares[high], sizes=sizes, counts=counts)
    return holm(pvalues)


def _upper_tails(totals: Array, shares: Array, *, sizes: Array, counts: Array) -> Array:
    """The chance of at least each total, where each incident is taken with its share: Barndorff-Nielsen's r*."""
    odds = logit(shares)[:, None]
    low, high = (np.full(len(totals), end) for end in TILT_RANGE)
    for _ in range(BISECTIONS):
        middle = (low + high) / 2
        is_short = expit(odds + np.exp(middle)[:, None] * sizes) @ (counts * sizes) < totals
        low = np.where(is_short, middle, low)
        high = np.where(is_short, high, middle)
    tilt = np.exp(high)
    tilted = odds + tilt[:, None] * sizes
    cumulant = (np.logaddexp(0, tilted) - np.logaddexp(0, odds)) @ counts
    variance = (expit(tilted) * expit(-tilted)) @ (counts * sizes**2)
    root = np.sqrt(2 * (tilt * totals - cumulant))
    saddlepoint = ndtr(-root - np.log(tilt * np.sqrt(variance) / root) / root)
    return np.minimum(saddlepoint, np.exp(-(root**2) / 2))  # Chernoff's bound always holds.


def firm_places(incidents: Incidents, ranked: Array, groups: int) -> int:
    """How many of the `ranked` groups, from the first on, are each clearly ahead of the next.

    Testing down the list until a test fails needs no allowance for the number of groups (Hung and Fithian 2019).
    """
    totals = np.bincount(incidents.group, incidents.amount, minlength=groups)[ranked]
    squares = np.bincount(incidents.group, incidents.amount**2, minlength=groups)[ranked]
    is_ahead = -np.diff(totals) > ndtri(1 - SIGNIFICANCE / 2) * np.sqrt(squares[:-1] + squares[1:])
    return int(np.argmin(np.append(is_ahead, False)))
