"""Fit a virtual-age model to each failure mode of a fleet."""

from collections.abc import Iterable

import numpy as np

from relcore.core.cautions import as_cautions
from relcore.core.errors import RelcoreError, require_one_of
from relcore.records.columns import find_covariate
from relcore.records.covariates import Conditions, choose_covariates
from relcore.records.design import blank_rows, distinct_columns
from relcore.records.fleet import Fleet, arrays_of, as_labels
from relcore.virtual_age.cautions import MOST_MODES, caution_for, mode_cautions
from relcore.virtual_age.history import overhauled_windows
from relcore.virtual_age.mode_fit import REPAIR_KEEPS, ModeFitter
from relcore.virtual_age.result import VirtualAgeFit


def fit_virtual_age(
    fleet: Fleet,
    repair: str = "kijima1",
    *,
    overhaul: bool = False,
    covariates: Iterable[str] = (),
    reference: Conditions | None = None,
) -> VirtualAgeFit:
    """Estimate what a repair, and a planned job, restores.

    Each mode fails at the Weibull hazard of its own virtual age v, times exp(Σ effect · covariate). After a gap x, a
    repair that restores the share ρ leaves v + (1 - ρ) x in Kijima's (1989) first model, and (1 - ρ) (v + x) in his
    second. An overhaul acts as the second, with a share of its own. A failure in a replacing mode renews the unit.

    Where the records begin late or have a break, the virtual age is unknown, and the time up to the next job adds
    nothing to the likelihood. A mode whose records cannot support the model gets a simpler one, with a caution.

    Parameters
    ----------
    fleet : Fleet
        The observation periods and failures.
    repair : {"kijima1", "kijima2", "minimal", "renewal"}, default "kijima1"
        The last two hold the share at 0 and at 1.
    overhaul : bool, default False
        Whether to estimate what a planned job restores, along each asset's units in their order. Otherwise it renews.
    covariates : iterable of str, optional
        The columns of `fleet.windows` that may change the rate.
    reference : mapping, optional
        The level that a covariate is compared against. Giving one for a number makes a category of it.

    Returns
    -------
    VirtualAgeFit
        The estimates, their intervals and tests, the model and any cautions.

    Examples
    --------
    >>> lives = 100 * np.random.default_rng(0).weibull(3, (20, 5))
    >>> windows = pd.DataFrame({"unit": range(20), "entry": 0, "exit": lives.sum(axis=1)})
    >>> events = pd.DataFrame({"unit": np.repeat(range(20), 5), "age": lives.cumsum(axis=1).ravel().round(1) - 0.1})
    >>> fit = rc.fit_virtual_age(rc.Fleet(windows, events, time_unit="days"))
    >>> print(f"{fit.estimates['all', 'repair_restores']:.1f}")
    1.0
    >>> (fit.tests.loc["all", "pvalue"] < 0.05).to_dict()
    {'minimal_repair': True, 'renewal': False}
    """
    require_one_of("repair", repair, REPAIR_KEEPS)
    require_one_of("overhaul", overhaul, (False, True))
    names = [find_covariate(name, fleet.covariates) for name in as_labels(covariates or ())]
    cautions: list[str] = list(fleet.cautions)
    described = []
    columns = {}
    if names:
        blank = blank_rows(fleet.windows, names, owner=fleet.windows["unit"], noun="unit", cautions=cautions)
        fleet = fleet.subset(~blank) if blank.any() else fleet
        described = choose_covariates(fleet.windows, fleet.covariates, names=names, reference=reference or {})
        columns = distinct_columns(fleet.windows, described, noun="unit", cautions=cautions)
    if not fleet.modes:
        raise RelcoreError(
            "No failure occurred, so nothing shows what a repair restores. If there were failures, check what each "
            "record means."
        )

    asked = _modes_to_ask(fleet, cautions) if repair != "minimal" or overhaul else fleet.modes
    has_overhauls = overhaul and bool(overhauled_windows(fleet).any())
    if overhaul and not has_overhauls:
        cautions.append(caution_for("no_overhauls"))
    fitters = {
        mode: ModeFitter(
            fleet,
            mode,
            repair=repair if mode in asked else "minimal",
            overhaul=has_overhauls and mode in asked,
            columns=columns,
        )
        for mode in fleet.modes
    }
    modes = {mode: fitter.fit() for mode, fitter in fitters.items()}
    cautions += mode_cautions(
        reasons={mode: fitter.reasons for mode, fitter in fitters.items()},
        dropped={mode: [covariate.name for covariate in fitter.dropped] for mode, fitter in fitters.items()},
    )
    if arrays_of(fleet).asset.max() == 0 and any(len(fit.likelihood.free) for fit in modes.values()):
        cautions.append(caution_for("single_asset"))
    origin_known = fleet.origin_known or all(fit.mode.repair_restores == 1 for fit in modes.values())
    if not origin_known:
        cautions.append(caution_for("origin_unknown"))
    return VirtualAgeFit(
        fleet=fleet,
        repair=repair,
        overhaul=overhaul,
        cautions=as_cautions(cautions),
        covariates=tuple(described),
        _modes=modes,
        _origin_known=origin_known,
    )


def _modes_to_ask(fleet: Fleet, cautions: list[str]) -> tuple[str, ...]:
    """Those that may get more than minimal repair."""
    data = arrays_of(fleet)
    if (data.size != 1).any():
        cautions.append(caution_for("grouped_items"))
        return ()
    if len(fleet.modes) <= MOST_MODES:
        return fleet.modes
    cautions.append(caution_for("many_modes"))
    failures = np.bincount(data.mode)
    # Modes that tie for the last place are all left out, so that their names do not decide.
    most_left_out = np.sort(failures)[-MOST_MODES - 1]
    return tuple(mode for mode, seen in zip(fleet.modes, failures, strict=True) if seen > most_left_out)
