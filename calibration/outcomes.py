"""What a scenario reports of one data set."""

from collections.abc import Iterable
from typing import Any

import numpy as np

COVERAGE, ALARMS, COST = "Coverage of 95% intervals (%)", "False alarms at 5% (%)", "True cost (%)"
AIMS = {COVERAGE: (93, 97), ALARMS: (3.5, 6.5)}
Outcome = tuple[str, str, Any]


def covers(check: str, limits: Iterable[Any], truth: Any) -> Outcome:
    lower, upper = limits
    return COVERAGE, check, np.mean((lower <= truth) & (truth <= upper))


def alarm(check: str, pvalue: float) -> Outcome:
    return ALARMS, check, np.nan if np.isnan(pvalue) else pvalue <= 0.05
