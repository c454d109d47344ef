"""What to fit when the model asked for has no finite estimate, and how to say so."""

from collections.abc import Callable

import numpy as np

from relcore.arrays import Array
from relcore.errors import RelcoreError
from relcore.nhpp.forms import ConstantRate, Form, PowerLaw
from relcore.nhpp.mode_fit import ModeFit, NoEstimate, Problem
from relcore.records.covariates import Covariate
from relcore.records.fleet import ALL, Fleet
from relcore.words import count, quoted

FEW_FAILURES = 5


def distinct_columns(fleet: Fleet, covariates: list[Covariate], cautions: list[str]) -> dict[Covariate, Array]:
    """The design, less each covariate that is constant or that follows from those before it."""
    kept: dict[Covariate, Array] = {}
    for covariate in covariates:
        columns = covariate.columns(fleet._windows[covariate.name])
        if not np.ptp(columns, axis=0).any():
            cautions.append(
                f'"{covariate.name}" is the same for every unit, so it can explain nothing and was left out. '
                "Remove it, or add units that differ in it."
            )
        elif kept and _collinear(np.column_stack([*kept.values(), columns])):
            cautions.append(
                f'"{covariate.name}" repeats what {quoted(c.name for c in kept)} already tell, so its effect '
                "cannot be told apart and it was left out. Keep only one of them."
            )
        else:
            kept[covariate] = columns
    return kept


def nearest_fit(
    estimator: Callable[[Problem], ModeFit],
    fleet: Fleet,
    mode: str,
    form: type[Form],
    columns: dict[Covariate, Array],
    frailty: str | None,
    cautions: list[str],
) -> ModeFit:
    """Fit one mode, giving up the parts of the model that its failures cannot support, each with a caution."""
    windows = fleet._arrays.window[fleet._of_mode(mode)]
    lead = "" if mode == ALL else f"{mode}: "
    columns = dict(columns)
    for covariate, design in list(columns.items()):
        if empty := _side_without_failures(covariate, design, windows):
            del columns[covariate]
            cautions.append(
                f'{lead}No failure occurred {empty}, so the effect of "{covariate.name}" has no finite estimate '
                "and was left out. Group its levels, or merge this mode with another."
            )
    while True:
        try:
            fit = estimator(Problem(fleet, mode, form, columns, frailty))
            break
        except NoEstimate as failure:
            culprit = failure.culprit
        if culprit == "form" and form is ConstantRate:
            culprit = "frailty" if frailty else next(reversed(columns), "form")
        if isinstance(culprit, Covariate):
            del columns[culprit]
            cautions.append(
                f'{lead}The effect of "{culprit.name}" has no finite estimate beside the other terms and was '
                "left out. Use fewer covariates, or group their levels."
            )
        elif culprit == "frailty":
            frailty = None
            cautions.append(f"{lead}The frailty variance has no finite estimate, so the fit is without frailty.")
        elif form is ConstantRate:
            raise RelcoreError(f'Not even a constant rate could be fitted to "{mode}". Check the ages for slips.')
        else:
            lacking = "shape" if form is PowerLaw else "estimate"
            asked, form = form, ConstantRate if form is PowerLaw else PowerLaw
            cautions.append(
                f"{lead}The {asked.title} form has no finite {lacking} for these {count(len(windows), 'failure')}, "
                f"so a {form.title} stands in for it. More failures, or a longer watch, may settle it."
            )
    if len(windows) < FEW_FAILURES:
        cautions.append(
            f"{lead}Only {count(len(windows), 'failure')}: too few to rely on the fit. "
            "Read the intervals, not the estimates, or merge this mode with a related one."
        )
    return fit


def _collinear(design: Array) -> bool:
    return bool(np.linalg.eigvalsh(np.corrcoef(design, rowvar=False))[0] < 1e-9)


def _side_without_failures(covariate: Covariate, design: Array, windows: Array) -> str | None:
    failed = design[windows]
    if covariate.levels:
        failures = [len(failed) - failed.sum(), *failed.sum(axis=0)]
        empty = [level for level, n in zip(covariate.levels, failures, strict=True) if not n]
        return f"where {covariate.name} is {quoted(empty)}" if empty else None
    if failed.min() == design.max():
        return f"where {covariate.name} is below {design.max():g}"
    return f"where {covariate.name} is above {design.min():g}" if failed.max() == design.min() else None
