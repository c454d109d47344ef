"""The candidates that fit too poorly to count, priced only so that the user can see what they would have said."""

from dataclasses import replace

import numpy as np

from relcore.analysis.advice.assessment import Assessment
from relcore.analysis.advice.fits import Fit, weights_of
from relcore.analysis.advice.outlook import Drawer, Outlook, outlook_of
from relcore.analysis.advice.rivals import LEAST_WEIGHT, Rival
from relcore.analysis.advice.wording import title_of

MOST_SHOWN = 12
UNUSED_DRAWS = 2
"""An outlook needs some draws, though only its estimate is shown here."""


@np.errstate(all="ignore")
def ruled_out(assessment: Assessment, label: object) -> dict[str, Outlook]:
    """By title, the outlook of one class under each such candidate, with the other modes left to their leaders."""
    outlook = assessment.outlooks[label]
    place = list(assessment.outlooks).index(label)
    names = [mode.group.name for mode in assessment.modes]
    drawer = Drawer(UNUSED_DRAWS, np.random.default_rng(0))
    outlooks = {}
    for position, mode in enumerate(assessment.modes):
        for fit in _poor(mode.fits)[: max(MOST_SHOWN // len(names), 1)]:
            group = place if assessment.columns and fit.spells.group is not None else None
            rivals = [[replace(leader, weight=1.0)] for leader in outlook.leaders]
            rivals[position] = [Rival(fit, 1.0, group)]
            title = title_of(fit) if len(names) == 1 else f"{title_of(fit)} for {names[position]}"
            outlooks[title] = outlook_of(rivals, names, failures=outlook.failures, drawer=drawer)
    return outlooks


def _poor(fits: list[Fit]) -> list[Fit]:
    """The least poor first."""
    poor = [fit for fit, weight in zip(fits, weights_of(fits), strict=True) if weight < LEAST_WEIGHT]
    return sorted(poor, key=lambda fit: -fit.evidence)
