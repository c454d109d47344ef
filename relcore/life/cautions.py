"""What limits the trust in a fitted life distribution."""

from collections.abc import Iterator

import numpy as np

from relcore.core.cautions import Caution, Severity
from relcore.core.thresholds import CONFIDENCE, FEW_FAILURES, TOO_FEW_FAILURES
from relcore.core.words import count, number, percent
from relcore.life.distributions.exponential import Exponential
from relcore.life.sample import Sample
from relcore.life.solution import Outcome, Solution
from relcore.life.without_shape import failed_share_bounds

B10 = 0.1
"""The share failed at the life that engineers quote."""

FAILURES_PER_ROUND = 3
COARSE_STEP = 0.15
"""Exact ages look like inspections if so many share each age, and the ages lie this share of a typical life apart."""

RANK_REGRESSION = Caution(
    "The line is a rank regression, which makes little use of the survivors. Its bounds and draws are those of maximum "
    "likelihood, so they need not centre on it.",
    "rank_regression",
    Severity.WORTH_KNOWING,
)


def fit_cautions(solution: Solution, b10: float, time_unit: str) -> Iterator[Caution]:
    sample = solution.sample
    if solution.outcome is Outcome.NO_ESTIMATE:
        yield no_estimate(solution, time_unit)
        return
    shape = solution.likelihood.shape
    if shape is not None and not isinstance(solution.distribution, Exponential):
        text = f"The shape is held at {shape:g}. The bounds allow for no doubt about it."
        yield Caution(text, "shape_held", Severity.ASSUMPTION)
    if solution.outcome is Outcome.NO_FAILURES:
        yield no_estimate(solution, time_unit)
        return
    if solution.outcome is Outcome.PLAIN_WEIBULL:
        text = (
            "No maximum could be verified for this distribution: its likelihood rises without bound, or the lives "
            "show no second part. The figures are those of the plain Weibull."
        )
        yield Caution(text, "maximum_not_verified", Severity.CHANGES_ANSWER)
    yield from _few_failures(sample.failures)
    yield from _inspection_rounds(sample, time_unit)
    yield from _beyond_ages_seen(sample, b10, time_unit)


def no_estimate(solution: Solution, time_unit: str) -> Caution:
    """Why there is no estimate, what can be said without one, and the next step."""
    sample = solution.sample
    code = "no_shape" if sample.failures else "no_failures"
    if solution.outcome is Outcome.NO_FAILURES:
        text = "No unit has failed, so the life has a lower bound and no estimate. That bound is one-sided."
        return Caution(text, code, Severity.CHANGES_ANSWER)
    next_step = "If you know the shape from like parts, hold a Weibull's shape at that value."
    if solution.likelihood.shape is not None:
        next_step = "Add the units that were found working."
    text = " ".join(filter(None, [_reason(sample, time_unit), _what_can_be_said(sample, time_unit), next_step]))
    return Caution(text, code, Severity.CHANGES_ANSWER)


def _reason(sample: Sample, time_unit: str) -> str:
    failed = sample.take(sample.failed)
    if not sample.failures:
        return "No unit has failed, so no distribution can be fitted."
    if sample.failures == 1:
        return "One failure cannot show how the lives spread."
    if np.ptp(failed.lower) > 0 or np.ptp(failed.upper) > 0:
        return "The likelihood has no maximum that could be verified, so these lives do not fix a distribution."
    when = f"at {number(failed.upper[0])}"
    if failed.has_intervals:
        when = f"between {number(failed.lower[0])} and {number(failed.upper[0])}"
    return f"All {count(sample.failures, 'failure')} came {when} {time_unit}, which cannot show how the lives spread."


def _what_can_be_said(sample: Sample, time_unit: str) -> str:
    age = np.median(np.where(sample.failed, sample.upper, sample.lower))
    if not age or sample.entry.all():
        return ""
    least, most = failed_share_bounds(sample, np.array(age), CONFIDENCE)
    return f"By {number(float(age))} {time_unit}, from {percent(float(least))} to {percent(float(most))} of units fail."


def _few_failures(failures: float) -> Iterator[Caution]:
    if failures < TOO_FEW_FAILURES:
        text = f"With {count(failures, 'failure')} the estimates are rough, and the bounds are too narrow."
        yield Caution(text, "few_failures", Severity.CHANGES_ANSWER)
    elif failures < FEW_FAILURES:
        text = f"With {count(failures, 'failure')}, go by the bounds more than by the estimates."
        yield Caution(text, "few_failures", Severity.WORTH_KNOWING)


def _inspection_rounds(sample: Sample, time_unit: str) -> Iterator[Caution]:
    ages = np.unique(sample.lower[sample.exact])
    if len(ages) < 2 or sample.count @ sample.exact < FAILURES_PER_ROUND * len(ages):
        return
    step = np.diff(ages).min()
    if step >= COARSE_STEP * sample.reference:
        text = (
            f"The failures fall on just {len(ages)} ages, {number(step)} {time_unit} or more apart. If they were found "
            "at inspections, give each as an interval: taken as exact, they look like wear that may not be there."
        )
        yield Caution(text, "inspection_rounds", Severity.CHANGES_ANSWER)


def _beyond_ages_seen(sample: Sample, b10: float, time_unit: str) -> Iterator[Caution]:
    if sample.oldest_age < b10 < np.inf:
        text = (
            f"B10 lies beyond the oldest age seen ({number(sample.oldest_age)} {time_unit}), so it rests on the "
            "distribution going on as it began."
        )
        yield Caution(text, "b10_beyond_data", Severity.WORTH_KNOWING)
    if sample.entry.min() > b10:
        text = (
            f"No unit was observed before the age of {number(sample.entry.min())} {time_unit}, so B10 and any early "
            "failures rest on the distribution alone."
        )
        yield Caution(text, "early_life_unseen", Severity.WORTH_KNOWING)
