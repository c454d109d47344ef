"""The failures seen, against those that a fit expects in the same windows."""

import numpy as np
import pandas as pd

from relcore.core.arrays import Array, blocks
from relcore.nhpp.bootstrap import Bootstrap, limits
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.forms import Form
from relcore.nhpp.mode_fit import ModeFit
from relcore.records.columns import find_covariate
from relcore.records.covariates import Conditions
from relcore.records.fleet import arrays_of, events_of_mode

AGES = 80
MOST_DRAWS = 400


def observed_and_expected(
    fit: NHPPFit, bootstrap: Bootstrap | None = None, *, mode: str | None = None, where: Conditions | None = None
) -> pd.DataFrame:
    """Failures up to each age, summed over the fleet: `age, observed, expected`, and with a bootstrap its band.

    Each window adds Λ(min(age, exit)) - Λ(min(age, entry)): equation 13 of Liao, Xiang and Keedy, with late
    entry allowed for. `where` keeps only the windows with these values of the covariates.
    """
    fleet, data = fit.fleet, arrays_of(fit.fleet)
    kept = np.ones(len(data.unit), bool)
    for name, value in (where or {}).items():
        kept &= (fleet.windows[find_covariate(name, fleet.covariates)] == value).to_numpy()
    ages = np.linspace(0, data.exit[kept].max(initial=0), AGES + 1)
    observed = np.searchsorted(np.sort(data.age[events_of_mode(fleet, mode) & kept[data.window]]), ages, "right")
    modes = {name: own for name, own in fit._modes.items() if mode in (None, name)}
    expected = sum(_expected(own, own.curve, kept, ages)[0] for own in modes.values())
    table = pd.DataFrame({"age": ages, "observed": observed, "expected": expected})
    if bootstrap:
        draws, parts = bootstrap.draws, []
        for block in blocks(min(draws.draw_count or 1, MOST_DRAWS), int(kept.sum())):
            curves = draws.take_draws(block).modes
            parts.append(sum(_expected(own, curves[name], kept, ages) for name, own in modes.items()))
        table["lower"], table["upper"] = limits(np.vstack(parts), bootstrap.confidence_level)
    return table


def _expected(own: ModeFit, curve: Form, kept: Array, ages: Array) -> Array:
    """One row for each draw in `curve`."""
    problem, data = own.problem, arrays_of(own.problem.fleet)
    weight = data.size.astype(float)
    if problem.frailty and data.replaces[problem.chosen].any():
        # The frail are replaced early, so those still watched are sturdier than the average.
        variance, likelihood = own.curve.frailty_variance, problem.likelihood
        posterior = (1 + variance * likelihood.failures) / (1 + variance * likelihood.expected(own.point[None])[0])
        weight = weight * posterior[data.asset if problem.frailty == "asset" else data.unit]
    edges = np.r_[data.entry[kept], data.exit[kept]]
    order = np.argsort(edges)
    passed = np.searchsorted(edges[order], ages, "right")
    with np.errstate(all="ignore"):
        factor = np.exp(curve._log_factor(dict(zip(problem.terms, problem.design[kept].T, strict=True))))
        rate = np.atleast_2d(weight[kept] * factor)
        signed = np.hstack([rate, -rate])[:, order]
        at_risk, closed = (
            np.pad(np.cumsum(terms, axis=1), ((0, 0), (1, 0)))[:, passed]
            for terms in (signed, signed * curve.cumulative(edges[order]))
        )
        return at_risk * curve.cumulative(ages) - closed
