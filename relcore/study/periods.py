"""The periods of a study's forecast, whatever model it rests on."""

from abc import ABC, abstractmethod

import pandas as pd

from relcore.analysis.focus.part import REPAIR
from relcore.core.lazy import cached_property
from relcore.core.words import count, rounded
from relcore.policy.forecast import Forecast
from relcore.policy.service import birth_days, last_date
from relcore.records.fleet import ALL, Fleet
from relcore.records.units import DAYS_IN
from relcore.study.cache import SEED
from relcore.study.prices import Prices
from relcore.study.study import Study

YEARS_IN = {"year": 1.0, "quarter": 1 / 4, "month": 1 / 12, "week": 7 / DAYS_IN["years"]}

CALENDAR_PERIODS_SEEN = 5
"""The default period is the longest of which the oldest age holds so many, so the default horizon stays within it."""

UNDATED_PERIODS_SEEN = 20
"""Without a calendar, the default period is about this part of the oldest age."""


class Ahead(ABC):
    """`period` and `lead_time` are in the unit of age. `name` is the period's, where the calendar is known.

    `fleet` says what is in service.
    """

    def __init__(self, study: Study, prices: Prices, fleet: Fleet) -> None:
        self.study = study
        self.settings = study.settings.forecast
        self.prices = prices
        self.fleet = fleet

        ages_per_year = prices.ages_per_year
        oldest_age = self.fleet.oldest_age
        self.name: str | None = None
        if ages_per_year:
            self.name = self.settings.period or _default_period(oldest_age, ages_per_year)
            self.period = YEARS_IN[self.name] * ages_per_year
            self.lead_time = self.settings.lead_weeks * YEARS_IN["week"] * ages_per_year
        else:
            self.period = self.settings.period_length or rounded(oldest_age / UNDATED_PERIODS_SEEN)
            self.lead_time = self.settings.lead_time or self.period

    @property
    @abstractmethod
    def run_to_failure(self) -> Forecast: ...

    @property
    @abstractmethod
    def plan(self) -> Forecast | None:
        """None if the plan is to run to failure."""

    @property
    @abstractmethod
    def due(self) -> pd.DataFrame:
        """The due list."""

    @property
    @abstractmethod
    def python(self) -> str:
        """Leaves the forecast of the plan in `plan`, and that of running to failure in `never`."""

    @property
    @abstractmethod
    def due_python(self) -> str:
        """Leaves the due list in `due`."""

    def span(self, periods: int) -> str:
        """As it reads after "the next"."""
        if not self.name:
            return f"{periods * self.period:,g} {self.prices.time_unit}"
        return self.name if periods == 1 else count(periods, self.name)

    @property
    def today(self) -> pd.Timestamp | None:
        return None if self.prices.needs_usage else last_date(self.fleet)

    @cached_property
    def parts(self) -> list[str]:
        """The modes that name a part, or renew the one in focus. Any other may be a symptom, and needs no spare."""
        modes = [mode for mode in self.prices.replaces if mode != ALL]
        if self.study.focus.part:
            return [mode for mode in modes if mode != REPAIR]
        orders = self.study.reading.orders if modes else None
        if orders is None:
            return []
        names = {str(part).casefold() for part in orders["part"].dropna().unique()}
        return [mode for mode in modes if mode.casefold() in names]

    @property
    def _periods_python(self) -> str:
        return f"{self.period!r}, {self.settings.periods}, lead_time={self.lead_time!r}, rng={SEED}"


def backtest_cut(study: Study) -> str | float | None:
    """The cut that the settings give: a date where the records have dates, and otherwise an age."""
    settings = study.settings.forecast
    if birth_days(study.fleet) is None:
        return settings.backtest_age
    return settings.backtest_date.isoformat() if settings.backtest_date else None


def _default_period(oldest_age: float, ages_per_year: float) -> str:
    for name, years in YEARS_IN.items():
        if CALENDAR_PERIODS_SEEN * years * ages_per_year <= oldest_age:
            return name
    return "week"
