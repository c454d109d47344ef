"""All that a study's replacement decision rests on: the model, the fleet, the costs and the calendar."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import listing
from relcore.examples.simulated import CRITICAL, FLOWMETERS
from relcore.ingest.reading import trace_of
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.policy.costs import Costs
from relcore.policy.replacement import ReplacementPlan, optimal_replacement, require_origin
from relcore.policy.service import factors, in_service, known_rows, term_columns
from relcore.records.covariates import Conditions
from relcore.records.fleet import ALL
from relcore.records.units import DAYS_IN
from relcore.study.conditions import Level
from relcore.study.fitted import Fitted, full_model
from relcore.study.settings import Terms, TypedMode, TypedModel
from relcore.study.study import Study

# Those of Liao, Xiang and Keedy. They stand in for costs not yet entered, and are always marked so.
PREVENTIVE, CORRECTIVE, REPAIR = 300.0, 2000.0, 50.0
MOST_PROFILES = 8
CALENDAR_UNITS = ("days", "weeks", "months", "years")

FLOWMETER_CASE: dict[str, Any] = {
    "typed_model": TypedModel(
        modes=tuple(
            TypedMode(
                name=name,
                shape=form.shape,
                scale=form.scale,
                replaces=name == "FM2",
                critical_ratio=math.exp(form.effects[CRITICAL]),
            )
            for name, form in FLOWMETERS.modes.items()
            if isinstance(form, PowerLaw)
        ),
        units=45,
        critical_units=30,
    ),
    "terms": Terms(preventive_cost=PREVENTIVE, failure_costs={"FM1": REPAIR, "FM2": CORRECTIVE}),
}


class CostsNeededError(RelcoreError):
    """Where placeholders may not stand in."""


Mix = list[tuple[Conditions, float]]


@dataclass(frozen=True)
class Decision:
    """`fitted` is None for a model typed in. `mix` is the fleet in service: conditions, and the units under each."""

    study: Study
    model: FailureModel
    fitted: Fitted | None
    levels: list[Level]
    mix: Mix
    terms: Terms

    @property
    def costs(self) -> Costs:
        terms, model = self.terms, self.model
        if not self.priced:
            raise CostsNeededError(f"Costs are needed: those of {listing(map(work_name, self.unentered))}.")
        kinds = [[mode for mode in model.modes if (mode in model.replacing_modes) == kind] for kind in (True, False)]
        direct = [{mode: terms.failure_costs.get(mode, placeholder(model, mode)) for mode in modes} for modes in kinds]
        hours = [{mode: terms.failure_hours.get(mode, 0.0) for mode in modes} for modes in kinds]
        return Costs(
            PREVENTIVE if terms.preventive_cost is None else terms.preventive_cost,
            *direct,
            downtime_per_hour=terms.downtime_per_hour,
            preventive_hours=terms.preventive_hours,
            corrective_hours=hours[0],
            repair_hours=hours[1],
        )

    @property
    def unentered(self) -> list[str | None]:
        """The modes whose cost is a placeholder. None is the planned replacement."""
        modes = [mode for mode in self.model.modes if mode not in self.terms.failure_costs]
        return [*[None] * (self.terms.preventive_cost is None), *modes]

    @property
    def priced(self) -> bool:
        return self.study.placeholders or not self.unentered

    @property
    def options(self) -> dict[str, Any]:
        """The keyword arguments of `optimal_replacement`."""
        return self.terms.model_dump(include={"formula", "aim", "max_failure_chance"})

    def plan(self, at: Conditions, model: FailureModel | None = None) -> ReplacementPlan:
        require_origin(self.model)  # Before the costs are asked for, since they would not help.
        return optimal_replacement(model or self.model, self.costs, at, **self.options)

    @property
    def needs_usage(self) -> bool:
        """Hours in a file of ages are running hours, which like miles say nothing of the calendar."""
        return not (self.model.time_unit in CALENDAR_UNITS or (self.fitted and trace_of(self.study.reading).dated))

    @property
    def ages_per_year(self) -> float | None:
        usage = self.study.settings.usage_per_year
        return usage if self.needs_usage else DAYS_IN["years"] / DAYS_IN[self.model.time_unit]

    @property
    def python(self) -> str:
        terms = f"costs = rc.{self.costs!r}\noptions = {self.options}"
        if self.fitted:
            return f"{self.fitted.python}\nmodel = fit.model\n{terms}"
        modes = "".join(
            f"    {mode!r}: rc.PowerLaw({form.shape!r}, {form.scale!r}, effects={form.effects!r}),\n"
            for mode, form in self.model.modes.items()
            if isinstance(form, PowerLaw)
        )
        rest = f"{list(self.model.replacing_modes)!r}, time_unit={self.model.time_unit!r}"
        return f"import relcore as rc\n\nmodel = rc.FailureModel({{\n{modes}}}, {rest})\n{terms}"


def work_name(mode: str | None) -> str:
    return "a planned replacement" if mode is None else "a failure" if mode == ALL else f"“{mode}”"


def placeholder(model: FailureModel, mode: str) -> float:
    return CORRECTIVE if mode in model.replacing_modes else REPAIR


def decision_of(study: Study) -> Decision:
    typed = study.settings.typed_model
    return fitted_decision(study) if typed is None else _typed_decision(study, typed)


def fitted_decision(study: Study) -> Decision:
    fitted = full_model(study)
    mix = fitted.remember("mix", lambda: _mix(fitted.model, known_rows(fitted.model, in_service(study.fleet))))
    return Decision(study, fitted.model, fitted, fitted.levels, mix, study.settings.terms)


def _typed_decision(study: Study, typed: TypedModel) -> Decision:
    names = [mode.name for mode in typed.modes]
    if len(set(names)) < len(names) or not all(mode.critical_ratio > 0 for mode in typed.modes):
        raise RelcoreError("Give each mode its own name, and a ratio for critical duty above 0.")
    split = any(mode.critical_ratio != 1 for mode in typed.modes)
    forms = {
        mode.name: PowerLaw(mode.shape, mode.scale, effects={CRITICAL: math.log(mode.critical_ratio)} if split else {})
        for mode in typed.modes
    }
    model = FailureModel(forms, [mode.name for mode in typed.modes if mode.replaces], time_unit=typed.time_unit)
    levels = [Level(f"Duty = {x}", {"Duty": x}) for x in ("normal", "critical")] if split else [Level("All units", {})]
    units = (typed.units, typed.critical_units) if split else (typed.units + typed.critical_units,)
    mix: Mix = [(level.at, n) for level, n in zip(levels, units, strict=True) if n > 0]
    return Decision(study, model, None, levels, mix, study.settings.terms)


def _mix(model: FailureModel, units: pd.DataFrame) -> Mix:
    """Each set of conditions in service; or, of many, a few that stand evenly spaced in the order of risk."""
    names, total = [covariate.name for covariate in model.covariates], float(units["size"].sum())
    if not names or not total:
        return [({}, total)] * bool(total)
    profiles = units.groupby(names, as_index=False, observed=True)["size"].sum()
    if len(profiles) > MOST_PROFILES:
        values = term_columns(model, profiles)
        risk = sum(
            factors(f, values, len(profiles)) * f.cumulative(np.array(model.oldest_age)) for f in model.modes.values()
        )
        profiles = profiles.iloc[np.argsort(risk)]
        picks = np.searchsorted(profiles["size"].cumsum(), total * (np.arange(MOST_PROFILES) + 0.5) / MOST_PROFILES)
        profiles = profiles.iloc[picks].assign(size=total / MOST_PROFILES)
    return list(zip(profiles[names].to_dict("records"), profiles["size"].tolist(), strict=True))
