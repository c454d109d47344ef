"""The step in which durations were recorded."""

import numpy as np

from relcore.core.arrays import Array

MOST_STEPS = 1e7  # A step that goes more often than this into the longest duration is as good as exact.
MANY = 30  # From this many durations on, a few may be off the step, as when one clerk is more exact.
MOSTLY = 0.9  # The share that must then be on it.
MOST_CHECKED = 500  # A sample of this size settles the step.
COMMONEST_VALUES = 10  # The gaps among these are free of the odd exact entry.
LARGEST_DIVISOR = 100  # In sparse data, even the smallest gap may be many steps.
FLOAT_NOISE = 1e-9  # Durations that differ by less than this share of the longest are equal.
DIGITS_KEPT = 12  # So that a step of 0.1 comes out as 0.1.

# How far from whole a multiple may be: files cut steps such as 1/60 short, and large multiples gather rounding.
ABSOLUTE_SLACK = 1e-4
RELATIVE_SLACK = 2e-9


def guess_resolution(durations: Array) -> float:
    """The largest step of which all durations are multiples, or of many at least nine in ten; 0 if there is none."""
    if not durations.any():
        return 0.0
    steps = _candidate_steps(durations)
    checked = np.sort(durations[durations > 0])[:: 1 + len(durations) // MOST_CHECKED]
    multiples = checked / steps[:, None]
    nearest = multiples.round()
    on_step = (np.abs(multiples - nearest) < ABSOLUTE_SLACK + RELATIVE_SLACK * multiples) & (nearest >= 1)
    share_needed = MOSTLY if len(checked) >= MANY else 1
    fits = on_step.mean(axis=1) >= share_needed
    if not fits.any():
        return 0.0
    largest = fits.argmax()
    # Averaging over the durations gives more digits than the one gap that suggested the step.
    step = checked[on_step[largest]].sum() / nearest[largest, on_step[largest]].sum()
    return float(f"{step:.{DIGITS_KEPT}g}")


def _candidate_steps(durations: Array) -> Array:
    """Whole fractions of some typical gaps between the durations, largest first."""
    values, ties = np.unique(np.r_[0, durations], return_counts=True)
    longest = values[-1]

    def gaps_in(ordered: Array) -> Array:
        gaps = np.diff(ordered)
        return gaps[gaps > FLOAT_NOISE * longest]

    commonest = values[np.argsort(-ties, kind="stable")[:COMMONEST_VALUES]]
    gaps = gaps_in(values)
    common_gaps = gaps_in(np.unique(np.r_[0, commonest]))
    typical = [gaps.min(), np.quantile(gaps, 0.5, method="lower"), common_gaps.min(initial=longest)]
    steps = np.outer(typical, 1 / np.arange(1, LARGEST_DIVISOR + 1)).ravel()
    return np.flip(np.sort(steps[steps * MOST_STEPS > longest]))
