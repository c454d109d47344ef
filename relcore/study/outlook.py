"""What a study's forecast rests on: the periods, the plan, and the simulated futures."""

from functools import cached_property

import numpy as np
import pandas as pd

from relcore.core.arrays import Array
from relcore.core.thresholds import FEW_FAILURES, TOO_FEW_FAILURES
from relcore.core.words import count, rounded
from relcore.policy.due import planned_ages
from relcore.policy.forecast import Forecast, forecast
from relcore.policy.service import last_date
from relcore.records.units import DAYS_IN
from relcore.study.cache import SEED
from relcore.study.decision import fitted_decision
from relcore.study.study import Study

YEARS_IN = {"year": 1.0, "quarter": 1 / 4, "month": 1 / 12, "week": 7 / DAYS_IN["years"]}
PLAN, NEVER = "The plan", "Run to failure"


class Outlook:
    """`period` and `lead_time` are in the unit of age. `name` is the period's, where the calendar is known.

    `steadied` are the sparse modes, which are forecast at a constant rate once the curve of any has run away.
    """

    def __init__(self, study: Study) -> None:
        self.study, self.settings, self.decision = study, study.settings.forecast, fitted_decision(study)
        assert self.decision.fitted
        self.fitted, per_year, oldest = self.decision.fitted, self.decision.ages_per_year, study.fleet.oldest_age
        self.name: str | None = None
        self.steadied: list[str] = []
        if per_year:
            fitting = (name for name, years in YEARS_IN.items() if 5 * years * per_year <= oldest)
            self.name = self.settings.period or next(fitting, "week")
            self.period = YEARS_IN[self.name] * per_year
            self.lead_time = self.settings.lead_weeks * YEARS_IN["week"] * per_year
        else:
            self.period = self.settings.period_length or rounded(oldest / 20)
            self.lead_time = self.settings.lead_time or self.period

    @classmethod
    def of(cls, study: Study) -> "Outlook":
        outlook, fleet = cls(study), study.fleet
        seen, kept = fleet.events["mode"].value_counts(), (*fleet.replacing_modes, *study.settings.forms)
        sparse = [mode for mode in fleet.modes if seen[mode] < TOO_FEW_FAILURES and mode not in kept]
        if any(mode in outlook.runaways for mode in sparse):
            outlook = cls(study.set(forms=study.settings.forms | dict.fromkeys(sparse, "constant")))
            outlook.steadied = sparse
        return outlook

    @cached_property
    def runaways(self) -> list[str]:
        """The modes with so few failures that their forecast reaches ten times what their past rate would give."""
        fleet, never = self.study.fleet, self._forecast(NEVER, np.inf)
        ahead = never.units * self.period * self.settings.periods / fleet.exposure
        seen = fleet.events["mode"].value_counts()
        return [
            mode
            for mode in never.model.modes
            if seen[mode] < FEW_FAILURES and never.failures(mode).loc["total", "upper"] > 10 * (1 + seen[mode] * ahead)
        ]

    def span(self, periods: int) -> str:
        """As it reads after "the next"."""
        if not self.name:
            return f"{periods * self.period:,g} {self.decision.model.time_unit}"
        return self.name if periods == 1 else count(periods, self.name)

    @property
    def today(self) -> pd.Timestamp | None:
        return None if self.decision.needs_usage else last_date(self.study.fleet)

    @property
    def planned(self) -> bool:
        """There is no plan without costs, nor while ages do not count from new."""
        return self.decision.priced and self.decision.model.origin_known

    @cached_property
    def ages(self) -> Array | float:
        decision = self.decision
        if not self.planned:
            return np.inf
        return self.fitted.remember(
            ("ages", decision.terms),
            lambda: planned_ages(decision.model, self.study.fleet, decision.costs, **decision.options),
        )

    @property
    def forecasts(self) -> dict[str, Forecast]:
        """The plan's comes first, unless the plan is to run to failure."""
        policies = ({PLAN: self.ages} if np.isfinite(self.ages).any() else {}) | {NEVER: np.inf}
        return {name: self._forecast(name, ages) for name, ages in policies.items()}

    def _forecast(self, name: str, ages: Array | float) -> Forecast:
        draws, fleet, periods = self.fitted.draws, self.study.fleet, self.settings.periods
        key = self.period, periods, self.lead_time, self.study.settings.interval, name == PLAN and self.decision.terms
        return self.fitted.remember(
            key,
            lambda: forecast(draws, fleet, self.period, periods, replace_at=ages, lead_time=self.lead_time, rng=SEED),
        )

    @property
    def python(self) -> str:
        """Leaves the first of the forecasts in `plan`, and that of running to failure in `never`."""
        ages = "rc.planned_ages(model, fleet, costs, **options)" if self.planned else "float('inf')"
        arguments = f"{self.period!r}, {self.settings.periods}, lead_time={self.lead_time!r}, rng={SEED}"
        return (
            f"{self.decision.python if self.decision.priced else self.fitted.python}\n"
            f"draws = bootstrap.first({self.fitted.draws.draw_count})\nages = {ages}\n"
            f"plan = rc.forecast(draws, fleet, {arguments}, replace_at=ages)\n"
            f"never = rc.forecast(draws, fleet, {arguments})"
        )
