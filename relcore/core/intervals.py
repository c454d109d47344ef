"""Intervals from the draws of a quantity."""

from typing import Any

import numpy as np

from relcore.core.arrays import Array
from relcore.core.thresholds import CONFIDENCE


def limits(draws: Array, confidence_level: float = CONFIDENCE) -> tuple[Any, Any]:
    """Central limits over the first axis. They are order statistics, so infinite draws do no harm."""
    ordered = np.sort(draws, axis=0)
    rank = int((1 - confidence_level) / 2 * (len(ordered) - 1) + 0.5)
    return ordered[rank], ordered[-1 - rank]
