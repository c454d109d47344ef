"""What to fit when the model asked for has no finite estimate, and how to say so."""

from collections.abc import Callable

from relcore.core.arrays import Array
from relcore.core.errors import RelcoreError
from relcore.core.thresholds import TOO_FEW_FAILURES
from relcore.core.words import count
from relcore.nhpp.forms import ConstantRate, Form, PowerLaw, SShaped, SShapedFree
from relcore.nhpp.mode_fit import ModeFit, NoEstimate, Problem
from relcore.records.covariates import Covariate
from relcore.records.design import side_without_events
from relcore.records.fleet import ALL, Fleet, arrays_of, events_of_mode
from relcore.records.units import DAYS_IN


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
    windows = arrays_of(fleet).window[events_of_mode(fleet, mode)]
    lead = "" if mode == ALL else f"{mode}: "
    columns = dict(columns)
    for covariate, design in list(columns.items()):
        if empty := side_without_events(covariate, design, windows):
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
            asked, form = form, _stand_in(form, fleet)
            cautions.append(
                f"{lead}The {asked.title} form has no finite {lacking} for {count(len(windows), 'failure')}, "
                f"so the {form.title} form stands in for it. More failures, or a longer watch, may settle it."
            )
    if len(windows) < TOO_FEW_FAILURES:
        cautions.append(
            f"{lead}Only {count(len(windows), 'failure')}: too few to rely on the fit. "
            "Read the intervals, not the estimates, or merge this mode with a related one."
        )
    return fit


def _stand_in(form: type[Form], fleet: Fleet) -> type[Form]:
    """The nearest simpler form."""
    if form is SShapedFree and fleet.time_unit in DAYS_IN:
        return SShaped
    return ConstantRate if form is PowerLaw else PowerLaw
