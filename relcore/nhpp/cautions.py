"""Limits on what a fleet's records can support, whichever answer is drawn from them."""

from collections.abc import Iterable

import numpy as np

from relcore.core.cautions import Caution, Severity
from relcore.core.thresholds import FEW_FAILURES
from relcore.core.words import listing
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.forms.s_shaped import SCurve
from relcore.nhpp.lives import LifeEstimate
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.scales import duration

FAR_SHARE = 0.75  # A life beyond this share of the oldest age seen owes much to the curve past that age.


def few_failures(fleet: Fleet) -> tuple[Caution, ...]:
    """A caution in the regime where the calibration of docs/validation.md misses its aim."""
    failures = np.bincount(arrays_of(fleet).mode)
    scarce = [mode for mode, seen in zip(fleet.modes, failures, strict=True) if seen < FEW_FAILURES]
    if not scarce:
        return ()
    which = f" of {listing(scarce)}" if len(fleet.modes) > 1 else ""
    text = (
        f"With under {FEW_FAILURES} failures{which}, the intervals and tests are rough. Most err on the safe side, "
        "so a real effect can go unnoticed."
    )
    return (Caution(text, "few_failures", Severity.WORTH_KNOWING),)


def extrapolation_cautions(fit: NHPPFit, lives: Iterable[LifeEstimate] = ()) -> tuple[Caution, ...]:
    """Where an answer, or one of these lives, rests on ages that nobody saw."""
    fleet = fit.fleet
    cautions = []
    far = [life.name for life in lives if life.value > FAR_SHARE * fleet.oldest_age]
    if far:
        text = (
            f"The curve is carried past the oldest age seen ({duration(fleet.oldest_age, fleet.time_unit)}) to give "
            f"the {listing(dict.fromkeys(far))}. Nothing in the data shows that it goes on as it began."
        )
        cautions.append(Caution(text, "life_extrapolated", Severity.ASSUMPTION))
    if any(isinstance(curve, SCurve) for curve in fit.model.modes.values()):
        text = "An S-shaped curve levels off, so past the ages seen it expects failures to die out."
        cautions.append(Caution(text, "curve_levels_off", Severity.ASSUMPTION))
    if not fleet.origin_known:
        text = (
            "No installation date is known, so age here is time since the records began. A change over "
            "that time need not be wear."
        )
        cautions.append(Caution(text, "origin_unknown", Severity.WORTH_KNOWING))
    return tuple(cautions)


def unseen_age_cautions(fleet: Fleet, age: float) -> tuple[Caution, ...]:
    """A caution for an answer at an age that no unit has reached."""
    if age <= fleet.oldest_age:
        return ()
    text = (
        f"That age lies beyond the oldest age seen ({duration(fleet.oldest_age, fleet.time_unit)}). Ask about a "
        "younger one."
    )
    return (Caution(text, "age_not_seen", Severity.CHANGES_ANSWER),)
