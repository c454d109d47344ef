"""By how much each condition multiplies the failure rate, and whether that stands up to the checks."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from relcore.analysis.contrasts import Contrast, contrasts
from relcore.core.cautions import Caution, Severity
from relcore.core.display import NotebookDisplay
from relcore.core.multiple_tests import holm
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import listing
from relcore.nhpp.bootstrap import Bootstrap
from relcore.nhpp.effects import andersen_gill, effect_tests, proportionality_test
from relcore.nhpp.fit import NHPPFit, covariates_in
from relcore.nhpp.forms.base import bounded_exp
from relcore.records.covariates import level_name
from relcore.records.fleet import ALL, arrays_of, events_of_mode


@dataclass(frozen=True)
class RateRatios(NotebookDisplay):
    """The effects of a fit as rate ratios, as `rate_ratios` returns them.

    Attributes
    ----------
    table : DataFrame
        Indexed by mode and term, with these columns.

        - `covariate`, `step`, `label`: the change that the ratio is for, and the same in words.
        - `ratio`, `lower`, `upper`: the rate ratio and its interval. `clear` is true where that leaves out 1.
        - `never_failed`: the level, of the two compared, at which the mode never occurred, or else "". Only one end of
          the interval then rests on the data.
        - `z`: how many standard errors the effect lies from none.
        - `pvalue`, `adjusted_p`: from `effect_tests`, before and after Holm's allowance for many tests.
        - `proportionality_p`, `proportionality_adjusted_p`: likewise from `proportionality_test`.
        - `andersen_gill`: the ratio with no form of curve assumed.
        - `firm`: whether the effect is clear, stays so among many tests, and does not depend on the form of curve.
    cautions : tuple of Caution
        One for each check that some effect fails.
    """

    table: pd.DataFrame
    cautions: tuple[Caution, ...]

    def as_table(self) -> pd.DataFrame:
        """The ratios as a notebook shows them.

        Returns
        -------
        DataFrame
            The `table`.
        """
        return self.table


def rate_ratios(fit: NHPPFit, bootstrap: Bootstrap) -> RateRatios:
    """Each effect as a rate ratio, exp(effect · step), with its interval and its checks.

    A level is set against the reference level, and a number with two values at one against the other. Any other
    number takes a step of the power of ten nearest to its standard deviation.

    Parameters
    ----------
    fit : NHPPFit
        A fit with covariates.
    bootstrap : Bootstrap
        That fit's bootstrap, which gives the intervals.

    Returns
    -------
    RateRatios
        The table of ratios, and cautions.

    Examples
    --------
    >>> path = "relcore/examples/data/simulated_flowmeter_plant.csv"
    >>> fleet = rc.read_fleet(path, records_start="1999-01-01", freeze="2020-01-31", replacing_modes=["FM2"])
    >>> fit = rc.fit_nhpp(fleet, covariates=["Duty"], reference={"Duty": "normal"})
    >>> ratios = rc.rate_ratios(fit, fit.bootstrap(200, rng=0))
    >>> ratios.table.loc["FM2", ["label", "ratio", "clear"]].round(1).to_dict("records")
    [{'label': 'Duty = critical (against normal)', 'ratio': 2.3, 'clear': True}]
    """
    tests = _with_allowance(effect_tests(fit))
    proportionality = _with_allowance(proportionality_test(fit))
    form_free = andersen_gill(fit)
    rows = []
    for mode in fit.model.modes:
        failed = fit.fleet.windows.iloc[np.unique(arrays_of(fit.fleet).window[events_of_mode(fit.fleet, mode)])]
        for contrast in contrasts(fit.fleet.windows, covariates_in(fit, mode)):
            term = (mode, contrast.term)
            covariate = (mode, contrast.covariate)
            lower, upper = bounded_exp(bootstrap.intervals.loc[term].to_numpy() * contrast.step)
            rows.append(
                {
                    "mode": mode,
                    "covariate": contrast.covariate,
                    "term": contrast.term,
                    "step": contrast.step,
                    "label": contrast.label,
                    "ratio": bounded_exp(fit.estimates[term] * contrast.step),
                    "lower": lower,
                    "upper": upper,
                    "clear": lower > 1 or upper < 1,
                    "never_failed": _never_failed(contrast, failed[contrast.covariate]),
                    "z": np.abs(fit.estimates[term]) / bootstrap.standard_errors[term],
                    "pvalue": tests.loc[covariate, "pvalue"],
                    "adjusted_p": tests.loc[covariate, "adjusted_p"],
                    "proportionality_p": proportionality.loc[covariate, "pvalue"],
                    "proportionality_adjusted_p": proportionality.loc[covariate, "adjusted_p"],
                    "andersen_gill": bounded_exp(form_free.loc[term, "estimate"] * contrast.step),
                }
            )
    table = pd.DataFrame(rows)
    table["firm"] = table["clear"] & ~_depends_on_form(table) & ~_weakened(table)
    return RateRatios(table.set_index(["mode", "term"]), _cautions(table))


def _never_failed(contrast: Contrast, at_failures: pd.Series) -> str:
    if not contrast.value:
        return ""
    seen = {level_name(value) for value in at_failures.unique()}
    if at_failures.dtype.kind in "biuf":
        seen |= {f"{value:g}" for value in at_failures.unique()}
    return next((level for level in (contrast.value, contrast.reference) if level not in seen), "")


def _with_allowance(tests: pd.DataFrame) -> pd.DataFrame:
    return tests.assign(adjusted_p=holm(tests["pvalue"].to_numpy()))


def _depends_on_form(table: pd.DataFrame) -> pd.Series:
    return (table["andersen_gill"] < table["lower"]) | (table["andersen_gill"] > table["upper"])


def _weakened(table: pd.DataFrame) -> pd.Series:
    """Whether the allowance for many tests leaves an effect short of significance."""
    return (table["adjusted_p"] >= SIGNIFICANCE) & (table["adjusted_p"] > table["pvalue"])


def _cautions(table: pd.DataFrame) -> tuple[Caution, ...]:
    cautions = []
    changing = table[table["proportionality_adjusted_p"] < SIGNIFICANCE]
    if len(changing):
        text = (
            f"The effect of {_named(changing)} changes with age, so one ratio is only an average. "
            "Fit a curve for each group."
        )
        cautions.append(Caution(text, "effect_changes_with_age", Severity.WORTH_KNOWING))

    form_dependent = table[_depends_on_form(table)]
    if len(form_dependent):
        text = (
            f"The size of the effect of {_named(form_dependent)} depends on the form of curve: a check that assumes "
            "no form finds another size. Try another form of curve."
        )
        cautions.append(Caution(text, "effect_depends_on_form", Severity.CHANGES_ANSWER))

    maybe_chance = table[table["clear"] & _weakened(table)]
    if len(maybe_chance):
        text = (
            f"Among this many tests, an effect as clear as that of {_named(maybe_chance)} may well turn up by chance."
        )
        cautions.append(Caution(text, "effect_may_be_chance", Severity.WORTH_KNOWING))
    return tuple(cautions)


def _named(rows: pd.DataFrame) -> str:
    pairs = rows[["covariate", "mode"]].drop_duplicates().to_numpy()
    return listing(name if mode == ALL else f"{name} on {mode}" for name, mode in pairs)
