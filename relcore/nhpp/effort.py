"""How many replicates and draws are worth their time while a person waits."""

import numpy as np

from relcore.nhpp.bootstrap import Bootstrap
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.forms import PowerLaw
from relcore.nhpp.likelihood import FAILURES_PER_ROW
from relcore.nhpp.model import FailureModel

FEWEST_WORTHWHILE = 100  # Enough for a spread, which is all that the default intervals take from the replicates.
MOST_WORTHWHILE = 2000  # More would not change a digit that is shown.
WORK_IN_A_SECOND = 40_000_000  # Rows times parameters times replicates, for a power law.
NUMERICAL_SLOWDOWN = 5  # Every form but the power law takes its derivatives by differences.
FRAILTY_SLOWDOWN = 3  # A frailty takes more steps, and more work in each.
BAND_DRAWS = 400  # Ten draws lie beyond each 95% limit, which steadies a band or a decision enough.
ASSET_FRAILTY_DRAWS = 100  # With a frailty for each asset, every draw is worked out at many frailties.


def affordable_replicates(fit: NHPPFit) -> int:
    """As many bootstrap replicates as take about a second, in round hundreds."""
    rows = len(fit.fleet.windows) + len(fit.fleet.events) / FAILURES_PER_ROW
    work = 0.0
    for mode_fit in fit._modes.values():
        slowdown = 1 if mode_fit.problem.form is PowerLaw else NUMERICAL_SLOWDOWN
        work += rows * len(mode_fit.point) * slowdown
    replicates = WORK_IN_A_SECOND / work
    if fit.frailty:
        replicates /= FRAILTY_SLOWDOWN
    return int(np.clip(round(replicates, -2), FEWEST_WORTHWHILE, MOST_WORTHWHILE))


def affordable_draws(bootstrap: Bootstrap) -> FailureModel:
    """The draws behind bands and decisions."""
    return bootstrap.first(ASSET_FRAILTY_DRAWS if bootstrap.draws.frailty == "asset" else BAND_DRAWS)
