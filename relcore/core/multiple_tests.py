"""Allowance for many tests."""

import numpy as np

from relcore.core.arrays import Array


def holm(pvalues: Array) -> Array:
    """Holm's adjusted p-values. NaN stays NaN, and counts as no test."""
    order = np.argsort(pvalues)
    remaining = np.isfinite(pvalues).sum() - np.arange(len(pvalues))
    return np.maximum.accumulate(pvalues[order] * remaining).clip(max=1)[np.argsort(order)]
