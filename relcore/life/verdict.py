"""Early failure, random or wear-out, and how sure that is."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from relcore.core.display import NotebookDisplay
from relcore.core.thresholds import CONFIDENCE, TOO_FEW_FAILURES
from relcore.life.compare import REJECTED, LifeComparison
from relcore.life.fit import fit_life
from relcore.life.result import LifeFit

NEARLY_RANDOM = (2 / 3, 1.5)
"""Within these shapes age matters too little to act on: at 1.5, and a cost ratio of 5, replacing saves under 8%."""

_PATTERN_OF_BEND = {"bathtub": "bathtub", "mixture": "mixed", "defective": "mixed"}
"""With any other bend, the verdict of the shape stands."""


@dataclass(frozen=True)
class LifeVerdict(NotebookDisplay):
    """How failures depend on age, judged by the Weibull shape. `life_verdict` makes it.

    Attributes
    ----------
    pattern : {"early_failure", "random", "wear_out", "undecided", "bathtub", "mixed", "unknown"}
        The first three say that the shape's 95% bounds lie below 1, around it or above it. It is "undecided" if they
        lie around 1 but the shape itself is not within 2/3 and 1.5. "bathtub" and "mixed" (two kinds of unit, or a
        defective fraction) come from a bend. "unknown" means that the lives show no shape.
    firmness : {"firm", "tentative", "assumed", "unsupported"}
        A shape other than 1 is firm at p < 0.01, and "random" if its bounds lie within 2/3 and 1.5. It is tentative
        otherwise, and also with under five failures, with a bend that has rival explanations, or where the failures
        look like inspections. A held shape is assumed, and "undecided" and "unknown" are unsupported.
    shape, lower, upper : float
        The Weibull shape, with its likelihood bounds.
    pvalue : float
        Of the likelihood-ratio test that the shape is 1.
    """

    pattern: str
    firmness: str
    shape: float
    lower: float
    upper: float
    pvalue: float


def life_verdict(fit: LifeFit, comparison: LifeComparison | None = None) -> LifeVerdict:
    """Say whether the lives show early failure, random failure or wear-out.

    Parameters
    ----------
    fit : LifeFit
        Whatever its distribution and method, the verdict rests on the Weibull of maximum likelihood for its lives.
        A Weibull's held shape is taken as given.
    comparison : LifeComparison, optional
        That of the same lives. Give it, since a bathtub can have a shape near 1 and pass for random failure.

    Returns
    -------
    LifeVerdict

    Examples
    --------
    >>> ages = 1000 * np.random.default_rng(0).weibull(3, 30)
    >>> lives = rc.Lifetimes(pd.DataFrame({"lower": ages, "upper": ages}), time_unit="hours")
    >>> verdict = rc.life_verdict(rc.fit_life(lives), rc.compare_life_models(lives))
    >>> verdict.pattern, verdict.firmness
    ('wear_out', 'firm')
    """
    held = fit._solution.likelihood.shape
    if fit.distribution == "weibull" and held is not None:
        pattern = _pattern(held, held)
        return LifeVerdict(pattern=pattern, firmness="assumed", shape=held, lower=held, upper=held, pvalue=np.nan)
    weibull = fit_life(fit.lives)
    shape, lower, upper = weibull.intervals(CONFIDENCE).loc["shape"].tolist()
    gain = weibull.log_likelihood - fit_life(fit.lives, "exponential").log_likelihood
    pvalue = float(chdtrc(1, 2 * np.maximum(gain, 0)))
    pattern = _pattern(lower, upper)
    is_firm = pvalue < REJECTED
    if pattern == "random":
        is_firm = NEARLY_RANDOM[0] < lower and upper < NEARLY_RANDOM[1]
    if comparison and comparison.bends:
        patterns = [_PATTERN_OF_BEND.get(bend, pattern) for bend in comparison.bends]
        shape_is_firm = is_firm and pattern != "random"  # A random life plots straight.
        is_firm = len(set(patterns)) == 1 and (patterns[0] != pattern or shape_is_firm)
        pattern = patterns[0]
    if fit.lives.failures < TOO_FEW_FAILURES or any(each.code == "inspection_rounds" for each in weibull.cautions):
        is_firm = False
    firmness = "firm" if is_firm else "tentative"
    if pattern == "random" and not NEARLY_RANDOM[0] < shape < NEARLY_RANDOM[1]:
        pattern = "undecided" if weibull.verified else "unknown"
        firmness = "unsupported"
    return LifeVerdict(pattern=pattern, firmness=firmness, shape=shape, lower=lower, upper=upper, pvalue=pvalue)


def _pattern(lower: float, upper: float) -> str:
    if lower > 1:
        return "wear_out"
    return "early_failure" if upper < 1 else "random"
