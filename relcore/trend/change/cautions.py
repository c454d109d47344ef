"""What else could have made the rate before a change differ from that after it."""

import numpy as np
from scipy.special import bdtrc, exprel

from relcore.core.cautions import Caution, Severity
from relcore.core.thresholds import FEW_FAILURES, SIGNIFICANCE
from relcore.core.words import about, count, percent
from relcore.trend.change.history import History
from relcore.trend.change.ratio import Comparison
from relcore.trend.change.search import step_statistic

DRIFTS = np.linspace(-12, 12, 481)
"""The logarithms of the last rate over the first, among which the best steady drift is sought."""

LAST_SHARE = 0.25
"""A bad run is looked for in this last share of the exposure before the change."""

OTHER_RATIO = 1.25
"""A ratio that differs from ours by less than this factor tells the same story."""

MOST_NEWCOMERS = 0.5
"""Where a larger share of the exposure after is that of new assets, the old rate says little of what they would do."""

WIDE_SCATTER = 2.0
"""From this multiple of Poisson's variance on, the interval is visibly wider than the counts suggest."""


def change_cautions(history: History, moment: float, comparison: Comparison, *, is_clear: bool) -> list[Caution]:
    cautions = _of_other_assets(history, moment, comparison)
    before, after = comparison.failures / comparison.exposures
    if is_clear:
        cautions += _of_drift(history, comparison)
    if is_clear and after < before:
        cautions.append(_of_bad_run(history, comparison))
    if comparison.factor > WIDE_SCATTER:
        text = (
            f"The failures scatter {about(comparison.factor)} times as much as chance alone would make them, between "
            "assets or in time. The interval allows for that."
        )
        cautions.append(Caution(text, "scatter_allowed_for", Severity.WORTH_KNOWING))
    if comparison.failures.sum() < FEW_FAILURES and not is_clear:
        text = f"With {count(comparison.failures.sum(), 'failure')}, only a very large change would show."
        cautions.append(Caution(text, "few_failures", Severity.WORTH_KNOWING))
    return cautions


def _of_other_assets(history: History, moment: float, comparison: Comparison) -> list[Caution]:
    """Mantel and Haenszel's ratio compares each asset only with itself."""
    failures, exposures = history.by_asset(moment)
    after, before = (failures[::-1] * exposures / exposures.sum(axis=0).clip(min=np.finfo(float).tiny)).sum(axis=1)
    rates = comparison.failures / comparison.exposures
    recurs = failures.sum(axis=0).max() > 1  # An asset that is observed only until it fails cannot be its own measure.
    newcomers = exposures[1, exposures[0] == 0].sum() / exposures[1].sum()
    if recurs and newcomers > MOST_NEWCOMERS:
        text = (
            f"{percent(newcomers)} of the time after is that of assets which were not observed before, so this largely "
            "compares some assets with others."
        )
        return [Caution(text, "assets_changed", Severity.CHANGES_ANSWER)]
    if not (recurs and before and after and rates.all()):
        return []
    if abs(np.log(after / before * rates[0] / rates[1])) < np.log(OTHER_RATIO):
        return []
    text = (
        "The assets in service were not the same before and after. With each compared only with itself, the rate "
        f"after is {about(after / before)} times that before."
    )
    return [Caution(text, "assets_changed", Severity.CHANGES_ANSWER)]


def _of_drift(history: History, comparison: Comparison) -> list[Caution]:
    shares = history.exposure_before(history.time) / history.exposure
    drift = 2 * (DRIFTS * shares.sum() - len(shares) * np.log(exprel(DRIFTS))).max()
    step = step_statistic(comparison.failures[0], len(shares), comparison.exposures[0] / history.exposure)
    if drift <= step:
        return []
    text = (
        "A steady drift of the rate, as ageing or gradual improvement would give, fits the failures better than a "
        "step at this point. The difference may not be the work of the change."
    )
    return [Caution(text, "drift_not_step", Severity.CHANGES_ANSWER)]


def _of_bad_run(history: History, comparison: Comparison) -> Caution:
    failures = comparison.failures[0]
    last_begins = history.moments_at((1 - LAST_SHARE) * comparison.exposures[:1])
    earlier = history.failures_before(last_begins)[0]
    earlier_exposure = history.exposure_before(last_begins)[0]
    last_share = 1 - earlier_exposure / comparison.exposures[0]
    if earlier and bdtrc(failures - earlier - 1, failures, last_share) < SIGNIFICANCE / comparison.factor:
        ratio = comparison.failures[1] / comparison.exposures[1] / (earlier / earlier_exposure)
        text = (
            "The change followed a bad run, which might have ended by itself. Against the time before that run, the "
            f"rate after is {about(ratio)} times as high."
        )
        return Caution(text, "after_bad_run", Severity.WORTH_KNOWING)
    text = "Assets tend to be worked on after a bad run. If these were, part of the gain is luck."
    return Caution(text, "regression_to_the_mean", Severity.ASSUMPTION)
