"""The step in which durations were recorded."""

import numpy as np

from relcore.core.arrays import Array

MOST_STEPS = 1e7  # Anything finer is as good as exact.
MANY = 30
MOSTLY = 0.9


def guess_resolution(durations: Array) -> float:
    """The largest step of which all durations are multiples, or of many at least nine in ten; 0 if there is none."""
    values, ties = np.unique(np.r_[0, durations], return_counts=True)
    if len(values) < 2:
        return 0.0
    noise = 1e-9 * values[-1]
    commonest = np.unique(np.r_[0, values[np.argsort(-ties, kind="stable")[:10]]])
    gaps, common_gaps = (np.diff(each)[np.diff(each) > noise] for each in (values, commonest))
    bases = [gaps.min(), np.quantile(gaps, 0.5, method="lower"), common_gaps.min(initial=values[-1])]
    steps = np.outer(bases, 1 / np.arange(1, 101)).ravel()
    steps = np.sort(steps[steps * MOST_STEPS > values[-1]])[::-1]
    sample = np.sort(durations[durations > 0])[:: 1 + len(durations) // 500]
    multiples = sample / steps[:, None]
    whole = (np.abs(multiples - multiples.round()) < 1e-4 + 2e-9 * multiples) & (multiples > 0.5)
    fits = whole.mean(axis=1) >= (MOSTLY if len(sample) >= MANY else 1)
    if not fits.any():
        return 0.0
    best = fits.argmax()
    return float(f"{sample[whole[best]].sum() / multiples[best, whole[best]].round().sum():.12g}")
