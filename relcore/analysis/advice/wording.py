"""The candidates by name."""

from relcore.analysis.advice.fits import Fit
from relcore.life.distributions import DISTRIBUTIONS
from relcore.nhpp.forms import FORMS

_LIVES = {
    "competing": "two competing Weibull lives",
    "mixture": "a mixture of two Weibull lives",
}
_REPAIRS = {
    "minimal": " with repairs that restore nothing",
    "renewal": " that each repair renews",
    "kijima1": " with repairs that undo part of the latest wear (Kijima I)",
    "kijima2": " with repairs that undo part of all wear (Kijima II)",
}


def title_of(fit: Fit, *, shared: bool = False) -> str:
    """Such as "a Weibull life that each repair renews"."""
    candidate = fit.candidate
    title = _hazard_title(fit)
    if not fit.spells.replaces and not fit.is_constant:
        title += _REPAIRS[candidate.repair]
    if candidate.overhaul:
        title += ", and planned jobs that leave part of the age"
    if fit.spells.date is not None:
        title += ", changing with the date"
    if shared and not fit.is_constant:
        title += ", of one shape in all classes"
    if shared and fit.is_constant:
        title += " in every class"
    return title


def _hazard_title(fit: Fit) -> str:
    hazard = fit.candidate.hazard
    if fit.is_constant:
        return "a constant rate"
    if hazard in FORMS:
        title = FORMS[hazard].title
        return f"an {title} rate" if title.startswith("S-") else f"a {title} rate"
    if hazard == "weibull" and not fit.spells.replaces and fit.candidate.repair != "renewal":
        return "a power law"
    return _LIVES.get(hazard, f"a {DISTRIBUTIONS[hazard].title} life")
