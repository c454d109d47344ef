"""The candidates for one class and one mode: those that all classes share, and those fitted to it alone."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import logsumexp, softmax

from relcore.analysis.advice.classes import Classes, shapes_may_differ
from relcore.analysis.advice.contest import CONSTANT, Stated, compete, fit_each, follow
from relcore.analysis.advice.findings import ModeEvidence
from relcore.analysis.advice.fits import Fit, leader_of, weights_of
from relcore.analysis.advice.likelihood import Candidate
from relcore.analysis.advice.spells import Spells
from relcore.core.thresholds import TOO_FEW_FAILURES

OWN_LEAN = 5.0
OWN_LEAN_IF_SHAPES_DIFFER = 1.0
"""What it costs a class in log-likelihood to leave the others and have a curve of its own."""

LEAST_WEIGHT = 0.01
"""A candidate with less is not priced."""


@dataclass(frozen=True, eq=False)
class Rival:
    fit: Fit
    weight: float
    group: int | None = None
    """Whose multiple of the rate applies. None takes their mean, which is 1."""

    @property
    def multiple(self) -> float:
        return 1.0 if self.group is None else float(self.fit.multiples[self.group])


def rivals_by_class(evidence: ModeEvidence, classes: Classes) -> list[list[Rival]]:
    """For each class, its rivals by falling weight."""
    fits = evidence.fits
    weights = weights_of(fits)
    if len(classes.labels) == 1:
        return [_weighty([Rival(fit, weight) for fit, weight in zip(fits, weights, strict=True)])]

    spells = leader_of(fits).spells
    code = classes.code[spells.row]
    stated = evidence.group.stated
    by_group = [fit.likelihood.by_group(fit.point)[0][0] for fit in fits]
    lean = OWN_LEAN_IF_SHAPES_DIFFER if shapes_may_differ(fits, classes) else OWN_LEAN
    result = []
    for place in range(len(classes.labels)):
        own = replace(spells.take(code == place), group=None)
        if not own.exposure or spells.group is None:
            alone = _alone(own, stated) if (own.lower > own.start).any() and spells.count else fits
            result.append(_weighty([Rival(fit, weight) for fit, weight in zip(alone, weights_of(alone), strict=True)]))
            continue
        # A class bears its share of the parameters that it has in common with the others.
        shared = weights @ [
            values[place] - fit.penalty * own.count / spells.count for fit, values in zip(fits, by_group, strict=True)
        ]
        alone = _own_fits(own, fits, stated=stated, to_beat=shared + lean)
        evidences = [shared, *(fit.evidence - lean for fit in alone)]
        borrowed, *own_weights = softmax(evidences)
        rivals = [Rival(fit, borrowed * weight, place) for fit, weight in zip(fits, weights, strict=True)]
        result.append(_weighty([*rivals, *map(Rival, alone, own_weights)]))
    return result


def _own_fits(own: Spells, fits: list[Fit], *, stated: Stated, to_beat: float) -> list[Fit]:
    """All the candidates compete afresh only where a quick fit shows that the class stands apart."""
    if own.count < TOO_FEW_FAILURES:
        return []
    if stated != Stated():
        return follow(own, stated)
    # Beside a class that fails at random, repairs that renew look as if they restored only a part.
    repairs = [leader_of(fits).candidate.repair]
    if repairs[0].startswith("kijima"):
        repairs.append("renewal")
    quick = fit_each(own, [CONSTANT, *(Candidate("weibull", repair) for repair in repairs)])
    if logsumexp([fit.evidence for fit in quick]) < to_beat:
        return quick
    full = compete(own)
    return full if full[0].spells.count == own.count else quick


def _alone(own: Spells, stated: Stated) -> list[Fit]:
    return (follow(own, stated) if stated != Stated() else []) or compete(own)


def _weighty(rivals: list[Rival]) -> list[Rival]:
    kept = sorted((rival for rival in rivals if rival.weight >= LEAST_WEIGHT), key=lambda rival: -rival.weight)
    total = np.sum([rival.weight for rival in kept])
    return [replace(rival, weight=float(rival.weight / total)) for rival in kept]
