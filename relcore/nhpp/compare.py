"""Which form suits each mode."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from relcore.core.arrays import Seed
from relcore.core.errors import RelcoreError
from relcore.core.progress import announce
from relcore.core.thresholds import SIGNIFICANCE
from relcore.nhpp.fit import NHPPFit, fit_nhpp
from relcore.nhpp.forms import FORMS, Form
from relcore.nhpp.goodness import goodness_of_fit
from relcore.nhpp.mode_fit import ModeFit, NoEstimate, Problem, maximum_likelihood
from relcore.records.fleet import Fleet

AS_GOOD = 2.0  # AIC differences below this are no evidence.


def compare_forms(
    fleet: Fleet, covariates: Iterable[str] = (), *, late_entry: str = "exact", simulations: int = 499, rng: Seed = None
) -> pd.DataFrame:
    """Every form fitted to every mode by maximum likelihood, indexed by mode and form.

    `fit_p` is the Cramér-von Mises p-value. The `recommended` form is the simplest whose AIC is within 2 of
    the best, among those that this test does not reject at 5% (or among all, if it rejects all). Where a
    form cannot be fitted, `note` says why.
    """
    return comparison(fit_nhpp(fleet, "constant", covariates, late_entry=late_entry), simulations, rng)[0]


def comparison(base: NHPPFit, simulations: int, rng: Seed) -> tuple[pd.DataFrame, dict[tuple[str, str], ModeFit]]:
    """The table, and the fits behind it. `base` supplies the data and the covariates."""
    rows, fits = [], {}
    for mode, plain in base._modes.items():
        for name, form in FORMS.items():
            announce(f"Trying the {form.title} form on {mode}")
            row: dict[str, object] = {"mode": mode, "form": name, "note": ""}
            try:
                fit = fits[mode, name] = _fit(plain.problem, form)
                row |= {"parameters": len(fit.point), "log_likelihood": fit.log_likelihood}
                row["fit_p"] = fit_p(base.fleet, mode, form, simulations, rng)
            except NoEstimate:
                row["note"] = "no finite estimate"
            except RelcoreError:
                row["note"] = "needs ages in a unit of time"
            rows.append(row)
    table = pd.DataFrame(rows).set_index(["mode", "form"])
    table["aic"] = 2 * table["parameters"] - 2 * table["log_likelihood"]
    table["aic_above_best"] = table["aic"] - table.groupby("mode")["aic"].transform("min")
    table["recommended"] = table.index.isin([_recommended(forms) for _, forms in table.groupby("mode")])
    return table[["parameters", "log_likelihood", "aic", "aic_above_best", "fit_p", "recommended", "note"]], fits


def _fit(problem: Problem, form: type[Form]) -> ModeFit:
    return maximum_likelihood(Problem(problem.fleet, problem.mode, form, problem.columns, None))


def fit_p(fleet: Fleet, mode: str, form: type[Form], simulations: int, rng: Seed) -> float:
    try:
        return goodness_of_fit(fleet, mode, form, simulations, rng).pvalue
    except RelcoreError:
        return np.nan


def _recommended(forms: pd.DataFrame) -> tuple[str, str]:
    forms = forms.dropna(subset="aic")
    passing = forms[~(forms["fit_p"] < SIGNIFICANCE)]
    forms = passing if len(passing) else forms
    # Among equally simple ones, the order of FORMS prefers the one that engineers know best.
    return forms[forms["aic"] < forms["aic"].min() + AS_GOOD]["parameters"].idxmin()
