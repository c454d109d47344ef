"""The questions of the replacement page, and what their answers share whichever model they rest on."""

import numpy as np

from relcore.study.prices import Prices

BEST_AGE = "When should we replace, and what if costs change?"
WHOLE_FLEET = "What is that worth to the whole fleet?"
WHAT_IF = "What would change our mind?"
SCENARIOS = "How do the scenarios compare?"
BY_RATIO = "How does the best age depend on the costs?"

COST_FORMULA = r"C(\tau) = \frac{c_{PM}\,R(\tau) + \sum_k c_k \int_0^\tau \lambda_k R\,dt}{\int_0^\tau R\,dt}"
NO_FLEET = "No unit is in service at the end of these records, so there is no fleet to add up."

FIGURES_IN_A_ROW = 4
"""As many as fit side by side on a laptop."""

RATIOS_NAMED = (3, 10, 30)
"""From a failure that is a nuisance to one that stops the plant."""

RATIOS_LISTED = (1, 2, 3, 5, 10, 20, 30, 50, 100)
RATIOS_DRAWN = np.geomspace(1, 100, 49)
RATIO_TITLE = "Cost of a failure over that of a planned replacement"
RATIO_METHOD = "Only the ratio of the costs matters to the best age, so it is worked out for each ratio."


def ratio_notes(prices: Prices) -> list[str]:
    """How to read an answer that has only a ratio of costs to go on."""
    notes = []
    if len(prices.replaces) > 1:
        notes.append("Until then, every kind of failure counts the same here, whether it is cheap or dear.")
    if not prices.by_cost:
        notes.append("For the highest availability, read the ratio as that of the hours down.")
    return notes
