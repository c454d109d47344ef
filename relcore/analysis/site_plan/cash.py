"""A plan's money over time, against today's practice."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from relcore.analysis.site_plan.courses import Course
from relcore.analysis.site_plan.flows import MONTHS, YEARS
from relcore.core.arrays import Array

ROUNDING = 1e-9
"""A balance under this share of all the money that moves is 0."""


class Cash:
    def __init__(self, courses: Sequence[Course], interest: float) -> None:
        self._extra = sum((course.extra for course in courses), np.zeros(MONTHS))
        self._avoided = sum((course.avoided for course in courses), np.zeros(MONTHS))
        self._catching_up = sum(course.catching_up for course in courses)
        self._worth = (1 + interest) ** -((np.arange(MONTHS) + 0.5) / 12)

    @property
    def balance(self) -> Array:
        """At the end of each month, in present value."""
        return np.cumsum(self._worth * (self._avoided - self._extra))

    def by_year(self) -> pd.DataFrame:
        def yearly(monthly: Array) -> Array:
            return monthly.reshape(YEARS, 12).sum(axis=1)

        catching_up = np.append(self._catching_up, np.zeros(YEARS - 1))
        columns = {
            "catching_up": catching_up,
            "planned": yearly(self._extra) - catching_up,
            "avoided": yearly(self._avoided),
            "net": yearly(self._avoided - self._extra),
            "balance": self.balance[11::12],
        }
        return pd.DataFrame(columns, pd.RangeIndex(1, YEARS + 1, name="year"))

    def payback(self) -> float:
        """The years until the balance is no longer below 0, for good."""
        balance = self.balance
        behind = np.flatnonzero(balance < -ROUNDING * (np.abs(self._extra).sum() + np.abs(self._avoided).sum()))
        if not len(behind):
            return 0.0
        last = int(behind[-1])
        if last == MONTHS - 1:
            return np.inf
        return float(last + 1 - balance[last] / (balance[last + 1] - balance[last])) / 12
