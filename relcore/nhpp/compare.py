"""Which form suits each mode."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.core.arrays import Seed
from relcore.core.errors import RelcoreError
from relcore.core.progress import announce
from relcore.core.thresholds import SIGNIFICANCE
from relcore.nhpp.fit import NHPPFit, fit_nhpp
from relcore.nhpp.forms import FORMS, Form
from relcore.nhpp.goodness import goodness_of_fit
from relcore.nhpp.mode_fit import maximum_likelihood
from relcore.nhpp.problem import NoEstimateError, Problem
from relcore.records.fleet import Fleet

AS_GOOD = 2.0  # AIC differences below this are no evidence.
COLUMNS = ["parameters", "log_likelihood", "aic", "aic_above_best", "fit_p", "recommended", "note"]


@dataclass(frozen=True)
class Grounds:
    """Why a mode's form is recommended."""

    form: str
    lowest_aic_form: str
    aic_above_best: float
    fit_p: float
    rejected: bool
    """The test of fit rejects even this form."""
    won_by_test: bool
    """The test of fit passes this form, and rejects the one with the lowest AIC."""


@dataclass(frozen=True)
class FormComparison:
    """The table of `compare_forms`, with the data and the curves behind it."""

    table: pd.DataFrame
    fleet: Fleet
    curves: dict[tuple[str, str], Form]
    """By mode and form, for those that could be fitted."""

    @property
    def recommended(self) -> dict[str, str]:
        """The form for each mode."""
        return dict(self.table.index[self.table["recommended"]].tolist())

    def grounds(self, mode: str) -> Grounds:
        forms = self.table.loc[mode]
        form = self.recommended[mode]
        lowest = forms["aic"].idxmin()
        pvalue = forms.loc[form, "fit_p"]
        return Grounds(
            form=form,
            lowest_aic_form=lowest,
            aic_above_best=forms.loc[form, "aic_above_best"],
            fit_p=pvalue,
            rejected=pvalue < SIGNIFICANCE,
            won_by_test=forms.loc[lowest, "fit_p"] < SIGNIFICANCE <= pvalue,
        )


def compare_forms(
    fleet: Fleet, covariates: Iterable[str] = (), *, late_entry: str = "exact", simulations: int = 499, rng: Seed = None
) -> pd.DataFrame:
    """Fit every form to every mode by maximum likelihood, and recommend one for each mode.

    The recommended form is the simplest whose AIC is within 2 of the best, among those that the Cramér-von Mises
    test does not reject at 5% (or among all, if it rejects all).

    Parameters
    ----------
    fleet : Fleet
        The observation periods and failures.
    covariates : iterable of str, optional
        The covariates of every fit.
    late_entry : {"exact", "published"}, default "exact"
        As in `fit_nhpp`.
    simulations : int, default 499
        The samples behind each test of fit.
    rng : int or numpy.random.Generator, optional
        The seed.

    Returns
    -------
    DataFrame
        Indexed by mode and form: `parameters`, `log_likelihood`, `aic`, `aic_above_best`, `fit_p` (the test's
        p-value), `recommended`, and a `note` that says why a form could not be fitted.

    Examples
    --------
    >>> path = "relcore/examples/data/simulated_flowmeter_plant.csv"
    >>> fleet = rc.read_fleet(path, records_start="1999-01-01", freeze="2020-01-31", replacing_modes=["FM2"])
    >>> table = rc.compare_forms(fleet, simulations=39, rng=0)
    >>> table.index[table["recommended"]].tolist()
    [('FM1', 'power_law'), ('FM2', 'power_law')]
    """
    base = fit_nhpp(fleet, "constant", covariates, late_entry=late_entry)
    return comparison(base, simulations, rng).table


def comparison(base: NHPPFit, simulations: int, rng: Seed) -> FormComparison:
    """Every form on the data and the covariates of `base`."""
    rows = []
    curves = {}
    for mode, base_fit in base._modes.items():
        columns = base_fit.problem.columns
        for name, form in FORMS.items():
            announce(f"Trying the {form.title} form on {mode}")
            row: dict[str, object] = {"mode": mode, "form": name, "note": ""}
            try:
                fit = maximum_likelihood(Problem(base.fleet, mode, form=form, columns=columns, frailty=None))
            except NoEstimateError:
                row["note"] = "no finite estimate"
            except RelcoreError:
                row["note"] = "needs ages in a unit of time"
            else:
                curves[mode, name] = fit.curve
                row["parameters"] = len(fit.point)
                row["log_likelihood"] = fit.log_likelihood
                row["fit_p"] = fit_p(base.fleet, mode, form, simulations=simulations, rng=rng)
            rows.append(row)

    table = pd.DataFrame(rows).set_index(["mode", "form"])
    table["aic"] = 2 * table["parameters"] - 2 * table["log_likelihood"]
    table["aic_above_best"] = table["aic"] - table.groupby("mode")["aic"].transform("min")
    table["recommended"] = table.index.isin([_recommended(forms) for _, forms in table.groupby("mode")])
    return FormComparison(table[COLUMNS], base.fleet, curves)


def fit_p(fleet: Fleet, mode: str, form: type[Form], simulations: int, rng: Seed) -> float:
    """The p-value of the test of fit; NaN where the failures are too few for it."""
    try:
        return goodness_of_fit(fleet, mode, form, simulations=simulations, rng=rng).pvalue
    except RelcoreError:
        return np.nan


def modes_with_rejected_form(fleet: Fleet, forms: Mapping[str, str], *, simulations: int, rng: Seed) -> list[str]:
    """The modes whose form fails its test of fit. It is the test of `comparison`, without the other forms."""
    return [
        mode
        for mode, name in forms.items()
        if fit_p(fleet, mode, FORMS[name], simulations=simulations, rng=rng) < SIGNIFICANCE
    ]


def _recommended(forms: pd.DataFrame) -> tuple[str, str]:
    """The mode and form of the row to recommend, among those of one mode."""
    candidates = forms.dropna(subset="aic")
    rejected = candidates["fit_p"] < SIGNIFICANCE
    if not rejected.all():
        candidates = candidates[~rejected]
    as_good = candidates[candidates["aic"] < candidates["aic"].min() + AS_GOOD]
    # Among equally simple ones, the order of FORMS prefers the one that engineers know best.
    return as_good["parameters"].idxmin()
