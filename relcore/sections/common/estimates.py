"""An estimate with its interval, as a figure. The verdict takes its number from the figure, so the two agree."""

import math

from relcore.core.words import about, between, percent, rounded
from relcore.rates.estimate import RateEstimate, mttf_at
from relcore.records.scales import Scale, time_scale
from relcore.sections.parts import Figure

INTERVAL = "95% interval:"

SAID_AS_MULTIPLE = 2
"""From here on, "3 times as often" reads better than "200% more often"."""

LARGEST_AS_CHANGE = 10
"""Nobody can picture "+2,400%"."""


def interval_note(lower: float, upper: float, scale: Scale | None = None) -> str:
    return f"{INTERVAL} {scale.span(lower, upper) if scale else between(lower, upper)}"


def share_note(lower: float, upper: float) -> str:
    return f"{INTERVAL} {percent(lower)} to {percent(upper)}"


def change_in_words(ratio: float, *, more: str, less: str, times: str) -> str:
    """Such as "40% longer", "25% shorter" or "3 times as long"."""
    if ratio >= SAID_AS_MULTIPLE:
        return f"{about(ratio)} times {times}"
    if ratio > 1:
        return f"{percent(ratio - 1)} {more}"
    return f"{percent(1 - ratio)} {less}"


def ratio_note(ratio: float, lower: float, upper: float) -> str:
    """The interval of a ratio, in the terms in which `change_in_words` gives the ratio."""
    if ratio < SAID_AS_MULTIPLE and upper < LARGEST_AS_CHANGE:
        return f"{INTERVAL} {lower - 1:+.0%} to {upper - 1:+.0%}"
    if rounded(lower, 2) == 1 and upper < math.inf:  # The side of 1 on which it ends is the whole point.
        return f"{INTERVAL} {lower:.2f} to {about(upper)} times"
    return f"{INTERVAL} {between(lower, upper)} times"


def mtbf_figure(estimate: RateEstimate, unit: str, *, variable: str, caption: str = "MTBF") -> Figure:
    """For a rate above 0. `variable` is the estimate's name in the Section's Python."""
    scale = time_scale(estimate.mttf, unit)
    interval = (mttf_at(estimate.upper), mttf_at(estimate.lower))
    return Figure(
        label="MTBF",
        caption=caption,
        text=scale.text(estimate.mttf, interval),
        note=interval_note(*interval, scale),
        value=estimate.mttf,
        expression=f"{variable}.mttf",
    )
