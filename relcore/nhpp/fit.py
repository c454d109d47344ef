"""Fit an NHPP to each failure mode of a fleet."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from relcore.core.arrays import Seed, firsts
from relcore.core.display import NotebookDisplay
from relcore.core.errors import RelcoreError, require_one_of
from relcore.core.words import count, number
from relcore.nhpp.bootstrap import Bootstrap, run_bootstrap
from relcore.nhpp.fallbacks import nearest_fit
from relcore.nhpp.forms import Form, form_named
from relcore.nhpp.least_squares import LeastSquaresFit, least_squares
from relcore.nhpp.mode_fit import ModeFit, maximum_likelihood
from relcore.nhpp.model import FailureModel
from relcore.records.columns import find_covariate
from relcore.records.covariates import Conditions, Covariate, choose_covariates
from relcore.records.design import blank_rows, distinct_columns
from relcore.records.fleet import Fleet, arrays_of, as_labels, events_of_mode

ESTIMATORS = {"mle": maximum_likelihood, "lse": least_squares}


@dataclass(frozen=True)
class NHPPFit(NotebookDisplay):
    """The fitted modes. `fleet` is the data that was used; `cautions` is empty when all is well."""

    fleet: Fleet
    method: str
    frailty: str | None
    cautions: tuple[str, ...]
    _modes: dict[str, ModeFit] = field(repr=False)
    covariates: tuple[Covariate, ...] = field(repr=False)

    @cached_property
    def estimates(self) -> pd.Series:
        """Indexed by mode and parameter. An effect is the logarithm of a rate ratio."""
        index = [(mode, name) for mode, fit in self._modes.items() for name in fit.problem.names]
        values = np.concatenate([fit.problem.estimates(fit.point[None])[0] for fit in self._modes.values()])
        return pd.Series(values, pd.MultiIndex.from_tuples(index, names=["mode", "parameter"]), name="estimate")

    @property
    def log_likelihood(self) -> float:
        return sum(fit.log_likelihood for fit in self._modes.values())

    @property
    def aic(self) -> float:
        return 2 * len(self.estimates) - 2 * self.log_likelihood

    @property
    def r_squared(self) -> pd.DataFrame:
        """For each mode of a least-squares fit: R² about the mean ("usual") and about 0 ("uncentred")."""
        rows = {
            mode: (fit.r_squared, fit.r_squared_uncentred)
            for mode, fit in self._modes.items()
            if isinstance(fit, LeastSquaresFit)
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=["usual", "uncentred"])

    @cached_property
    def model(self) -> FailureModel:
        return self._model_of({mode: fit.curve for mode, fit in self._modes.items()})

    def bootstrap(
        self,
        replicates: int = 2000,
        *,
        rng: Seed = None,
        confidence_level: float = 0.95,
        interval: Literal["normal", "percentile"] = "normal",
    ) -> Bootstrap:
        """Refit under one Gamma(1, 1) weight for each unit, or for each asset if the frailty is the asset's.

        "normal" intervals take the larger of the bootstrap's spread and the likelihood's. "percentile"
        gives the plain percentiles of the replicates, which are too narrow on small fleets.
        """
        return run_bootstrap(self._modes, self.estimates, self._model_of, replicates, rng, confidence_level, interval)

    def as_table(self) -> pd.DataFrame:
        return self.estimates.unstack(sort=False)

    def _model_of(self, curves: Mapping[str, Form]) -> FailureModel:
        return FailureModel(
            curves,
            [mode for mode in self.fleet.replacing_modes if mode in curves],
            frailty=self.frailty or "unit",
            time_unit=self.fleet.time_unit,
            oldest_age=self.fleet.oldest_age,
            origin_known=self.fleet.origin_known,
            covariates=self.covariates,
        )


def fit_nhpp(
    fleet: Fleet,
    form: str | Mapping[str, str] = "power_law",
    covariates: Iterable[str] = (),
    frailty: bool | str | None = False,
    method: str = "mle",
    *,
    reference: Conditions | None = None,
    late_entry: str = "exact",
) -> NHPPFit:
    """Fit each mode's intensity, form(age) · exp(Σ effect · covariate) · frailty, to the windows watched.

    `form` is "constant", "power_law", "log_linear", "s_shaped" or "s_shaped_free", or one for each mode.
    `frailty` is False, "unit" (or True) or "asset". `method` is "mle" or "lse". `reference` gives a
    covariate its reference level, and so makes a category of a number. `late_entry="published"` counts
    the years before the records as free of failures, as Liao, Xiang and Keedy do.
    """
    require_one_of("method", method, ESTIMATORS)
    require_one_of("frailty", frailty, (False, True, None, "unit", "asset"))
    require_one_of("late_entry", late_entry, ("exact", "published"))
    names = [find_covariate(name, fleet.covariates) for name in as_labels(covariates or ())]
    if method == "lse" and (names or frailty):
        raise RelcoreError("Least squares takes neither covariates nor frailty. Use maximum likelihood.")
    cautions = list(fleet.cautions)
    blank = blank_rows(fleet.windows, names, fleet.windows["unit"], "unit", cautions)
    fleet = fleet.subset(~blank) if blank.any() else fleet
    if late_entry == "published":
        fleet = _watched_from_new(fleet, cautions)
    require_failures(fleet)
    forms = dict.fromkeys(fleet.modes, form) if isinstance(form, str) else dict(form)
    for mode in forms:
        events_of_mode(fleet, mode)

    level = _frailty_level(fleet, frailty, cautions)
    chosen = choose_covariates(fleet.windows, fleet.covariates, names, reference or {})
    columns = distinct_columns(fleet.windows, chosen, "unit", cautions)
    modes = {
        mode: nearest_fit(
            ESTIMATORS[method], fleet, mode, form_named(forms.get(mode, "power_law")), columns, level, cautions
        )
        for mode in fleet.modes
    }
    return NHPPFit(fleet, method, level, tuple(cautions), modes, tuple(chosen))


def require_failures(fleet: Fleet) -> None:
    if not fleet.modes:
        raise RelcoreError(
            f"No failure occurred in {number(fleet.exposure)} {fleet.time_unit} of watch, so no curve can be "
            f"fitted. The failure rate is at most {-np.log(0.05) / fleet.exposure:.4g} (one-sided 95%). "
            "If there were failures, check what each record means."
        )


def _watched_from_new(fleet: Fleet, cautions: list[str]) -> Fleet:
    data = arrays_of(fleet)
    late = firsts(data.unit) & (data.entry > 0)
    if not late.any():
        return fleet
    cautions.append(
        f"The years before the records began count as free of failures for {count(late.sum(), 'unit')}, as in "
        "the papers. That inflates wear-out; use it for comparison only."
    )
    return fleet.with_tables(fleet.windows.assign(entry=np.where(late, 0, data.entry)), fleet.events)


def _frailty_level(fleet: Fleet, frailty: bool | str | None, cautions: list[str]) -> str | None:
    if not frailty:
        return None
    level = "asset" if frailty == "asset" else "unit"
    if (arrays_of(fleet).asset if level == "asset" else arrays_of(fleet).unit).max() > 0:
        return level
    cautions.append(f"One {level} cannot show how {level}s differ, so the fit is without frailty.")
    return None
