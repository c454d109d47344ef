"""A study's forecast on one model: the papers', or a life distribution."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from relcore.analysis.backtest import Backtest, backtest
from relcore.core.arrays import Array
from relcore.core.lazy import cached_property
from relcore.life.result import LifeFit
from relcore.policy.costs import Costs
from relcore.policy.due import due_list, planned_ages
from relcore.policy.forecast import Forecast, forecast
from relcore.records.fleet import Fleet
from relcore.study.cache import SEED
from relcore.study.decision import fitted_decision
from relcore.study.fitted import Fitted
from relcore.study.periods import Ahead, backtest_cut
from relcore.study.request import Request
from relcore.study.study import Study


class Outlook(Ahead):
    """Making one only fits the model. `Outlook.of` also forecasts, and follows the forecast's choice of curves."""

    def __init__(self, study: Study, *, as_chosen: "Outlook | None" = None) -> None:
        self.decision = fitted_decision(study)
        assert self.decision.basis
        self.fitted = self.decision.basis
        super().__init__(study, self.decision, _fleet_of(study, self.fitted.fit_request))
        self._as_chosen = as_chosen or self

    @classmethod
    def of(cls, study: Study) -> "Outlook":
        """Where the forecast takes a rate as constant, so do the plan, the due list and the account of the model."""
        outlook = cls(study)
        constant_modes = outlook.run_to_failure.constant_modes
        if not constant_modes:
            return outlook
        forms = study.settings.forms | dict.fromkeys(constant_modes, "constant")
        return cls(study.set(forms=forms), as_chosen=outlook)

    @property
    def planned(self) -> bool:
        """There is no plan without costs, nor while ages do not count from new."""
        return self.decision.priced and self.decision.model.origin_known

    @property
    def ages(self) -> Array | float:
        """The planned age of each unit in service."""
        return self.study.result(self._ages_request) if self.planned else np.inf

    @cached_property
    def run_to_failure(self) -> Forecast:
        return self._forecast(ages=None)

    @cached_property
    def plan(self) -> Forecast | None:
        if not np.isfinite(self.ages).any():
            return None
        return self._forecast(ages=self._ages_request)

    @property
    def due(self) -> pd.DataFrame:
        return due_list(self.fitted.draws, self.fleet, self.period, replace_at=self.ages)

    @property
    def guarded(self) -> Forecast:
        """The forecast from the curves that the study chose. It tells which of them gave way, and why."""
        return self._as_chosen.run_to_failure

    @property
    def python(self) -> str:
        setup = self.decision.python if self.decision.priced else self.fitted.python
        ages = "rc.planned_ages(model, fleet, costs, **options)" if self.planned else "float('inf')"
        arguments = self._periods_python
        if self._chosen_curves:
            arguments += f", keep_curves={self._chosen_curves!r}"
        return (
            f"{setup}\n"
            f"draws = bootstrap.first({self.fitted.draws.draw_count})\n"
            f"ages = {ages}\n"
            f"plan = rc.forecast(draws, fleet, {arguments}, replace_at=ages)\n"
            f"never = rc.forecast(draws, fleet, {arguments})"
        )

    @property
    def due_python(self) -> str:
        return f"{self.python}\ndue = rc.due_list(draws, fleet, {self.period!r}, replace_at=ages)"

    @property
    def _chosen_curves(self) -> list[str]:
        """The modes whose form the settings name, which the forecast must then follow."""
        return [mode for mode in self.decision.model.modes if mode in self.study.settings.forms]

    @property
    def _ages_request(self) -> Request[Array]:
        return Request(_planned_ages, self.fitted.fit_request, self.decision.costs, self.decision.options)

    def _forecast(self, ages: Request[Array] | None) -> Forecast:
        request = Request(
            _forecast,
            fit=self.fitted.fit_request,
            draws=self.fitted.draws_request,
            ages=ages,
            period=self.period,
            periods=self.settings.periods,
            lead_time=self.lead_time,
            keep_curves=self._chosen_curves,
        )
        return self.study.result(request)


def backtest_of(study: Study, fitted: Fitted) -> Backtest:
    return study.result(Request(_backtest, backtest_cut(study), fitted.options))


def _fleet_of(study: Study, fit_request: Request[Any]) -> Fleet:
    """The records that say what is in service. A fit by age may have left out units whose conditions are blank."""
    fit = study.result(fit_request)
    return fit.fleet if isinstance(fit, LifeFit) else study.fleet


def _planned_ages(study: Study, fit: Request[Any], costs: Costs, plan_options: Mapping[str, Any]) -> Array:
    return planned_ages(study.result(fit).model, _fleet_of(study, fit), costs, **plan_options)


def _forecast(
    study: Study, /, *, fit: Request[Any], draws: Request[Any], ages: Request[Array] | None, **arguments: Any
) -> Forecast:
    replace_at = np.inf if ages is None else study.result(ages)
    return forecast(study.result(draws), _fleet_of(study, fit), replace_at=replace_at, rng=SEED, **arguments)


def _backtest(study: Study, cut: str | float | None, options: Mapping[str, Any]) -> Backtest:
    return backtest(study.fleet, cut, rng=SEED, **options)
