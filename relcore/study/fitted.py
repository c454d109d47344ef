"""A study's failure model, fitted once and resampled once."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.thresholds import FEW_FAILURES, SIGNIFICANCE
from relcore.core.words import listing
from relcore.nhpp.bootstrap import Bootstrap, limits
from relcore.nhpp.compare import comparison, fit_p
from relcore.nhpp.fit import NHPPFit, fit_nhpp
from relcore.nhpp.forms import FORMS
from relcore.nhpp.mode_fit import ModeFit
from relcore.nhpp.model import FailureModel
from relcore.records.fleet import Fleet, arrays_of
from relcore.study.cache import SEED, Result
from relcore.study.conditions import Level, chosen_conditions, levels, references, usable_covariates
from relcore.study.study import Study

REPLICATES = (100, 2000)
WORK = 40_000_000  # Rows times replicates: about a second for a power law.
SIMULATIONS = 199
DRAWS = 400  # The replicates behind bands and decisions.


class Fitted:
    """`options` are the arguments of `fit_nhpp`."""

    def __init__(self, study: Study, **options: Any) -> None:
        self.study, self.options = study, options
        self.fit: NHPPFit = self.remember("fit", lambda: fit_nhpp(study.fleet, **options))
        self.model = self.fit.model

    def remember(self, key: object, compute: Callable[[], Result]) -> Result:
        return self.study.remember(repr((sorted(self.options.items()), key)), compute)

    def varied(self, **options: Any) -> "Fitted":
        return Fitted(self.study, **(self.options | options))

    @property
    def bootstrap(self) -> Bootstrap:
        interval, replicates = self.study.settings.interval, replicates_for(self.fit)
        return self.remember(interval, lambda: self.fit.bootstrap(replicates, rng=SEED, interval=interval))

    @property
    def draws(self) -> FailureModel:
        most = DRAWS // 4 if self.fit.frailty == "asset" else DRAWS  # There each draw is worked out at many frailties.
        return self.remember(("draws", self.study.settings.interval), lambda: self.bootstrap.first(most))

    def estimate(self, quantity: Callable[[FailureModel], Any]) -> tuple[Any, Any, Any]:
        """A quantity's estimate, and its lower and upper 95% limits."""
        return quantity(self.model), *limits(np.asarray(quantity(self.draws)))

    @property
    def levels(self) -> list[Level]:
        return levels(self.fit.fleet.windows, self.fit.covariates, self.study.settings)

    @property
    def conditions(self) -> dict[str, Any]:
        return chosen_conditions(self.fit.fleet.windows, self.fit.covariates, self.study.settings.conditions)

    @property
    def cautions(self) -> tuple[str, ...]:
        return *self.fit.cautions, *self.bootstrap.cautions, *few_failures(self.fit.fleet)

    @property
    def python(self) -> str:
        arguments = "".join(f", {name}={value!r}" for name, value in self.options.items())
        interval = self.study.settings.interval
        return (
            f"{self.study.python('fleet')}\nfit = rc.fit_nhpp(fleet{arguments})\n"
            f"bootstrap = fit.bootstrap({self.bootstrap.replicates}, rng={SEED}, interval={interval!r})"
        )


def few_failures(fleet: Fleet) -> list[str]:
    """A caution in the regime where the calibration of docs/validation.md misses its aim."""
    few = [mode for mode, n in zip(fleet.modes, np.bincount(arrays_of(fleet).mode), strict=True) if n < FEW_FAILURES]
    which = f" of {listing(few)}" * (len(fleet.modes) > 1)
    return [
        f"With under {FEW_FAILURES} failures{which}, intervals and p-values are rough. Most err on the safe side, "
        "so a real effect can go unnoticed."
    ] * bool(few)


def replicates_for(fit: NHPPFit) -> int:
    rows = len(fit.fleet.windows) + len(fit.fleet.events) / 8
    work = sum(rows * len(own.point) * (1 if own.curve.name == "power_law" else 5) for own in fit._modes.values())
    return int(np.clip(round(WORK / work / (3 if fit.frailty else 1), -2), *REPLICATES))


def chosen_forms(study: Study) -> dict[str, str]:
    forms = study.settings.forms
    return {mode: forms[mode] if forms.get(mode) in FORMS else "power_law" for mode in study.fleet.modes}


def chosen_covariates(study: Study) -> tuple[str, ...]:
    fleet, told = study.fleet, study.settings.covariates
    if told is not None:
        return tuple(name for name in told if name in fleet.covariates)
    per_mode = len(fleet.events) // max(len(fleet.modes), 1)
    return study.remember("covariates", lambda: usable_covariates(fleet.windows, fleet.covariates, per_mode))


def age_model(study: Study) -> Fitted:
    """By age alone, with the method that the user chose."""
    settings = study.settings
    return Fitted(study, form=chosen_forms(study), method=settings.method, late_entry=settings.late_entry)


def full_model(study: Study) -> Fitted:
    """With covariates and frailty, by maximum likelihood: the model behind every decision."""
    settings, names, windows = study.settings, chosen_covariates(study), study.fleet.windows
    reference = study.remember(
        repr((names, settings.reference)), lambda: references(windows, names, settings.reference)
    )
    options = {"covariates": list(names), "reference": reference, "frailty": settings.frailty}
    given = {name: value for name, value in options.items() if value}
    return Fitted(study, form=chosen_forms(study), **given, late_entry=settings.late_entry)


def _plainest(study: Study) -> Fitted:
    return Fitted(study, form="constant", late_entry=study.settings.late_entry)


def form_comparison(study: Study) -> tuple[pd.DataFrame, dict[tuple[str, str], ModeFit]]:
    base = _plainest(study)
    return base.remember("forms", lambda: comparison(base.fit, simulations=SIMULATIONS, rng=SEED))


def rejected_modes(study: Study) -> list[str]:
    """Those whose chosen form fails its test in `form_comparison`, which this spares the other forms."""
    base, forms = _plainest(study), chosen_forms(study)
    pvalues = base.remember(
        ("fit", forms),
        lambda: {m: fit_p(base.fit.fleet, m, FORMS[form], SIMULATIONS, SEED) for m, form in forms.items()},
    )
    return [mode for mode, pvalue in pvalues.items() if pvalue < SIGNIFICANCE]


def recommended_forms(study: Study) -> dict[str, str]:
    table, _ = form_comparison(study)
    return dict(table.index[table["recommended"]].tolist())
