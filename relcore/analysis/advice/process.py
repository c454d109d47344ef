"""A fit as the failure process that forecasts and the other tools of policy take."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from relcore.analysis.advice.contest import CONSTANT, fit_each
from relcore.analysis.advice.findings import ModeEvidence
from relcore.analysis.advice.fits import Fit
from relcore.analysis.advice.hazards import FormHazard, LifeHazard
from relcore.analysis.advice.likelihood import Candidate
from relcore.analysis.advice.rivals import Rival
from relcore.core.arrays import Array
from relcore.life.curves import LifeCurve
from relcore.life.distributions import DISTRIBUTIONS
from relcore.life.model import LifeModel
from relcore.nhpp.forms import Form, PowerLaw
from relcore.nhpp.model import FailureModel
from relcore.virtual_age.mode import VirtualAge
from relcore.virtual_age.model import VirtualAgeModel

Process = FailureModel | LifeModel | VirtualAgeModel

WILDEST_SHAPES = (0.05, 200)
WILDEST_SCALES = (1e-100, 1e100)
"""Draws from very few failures are kept within what can be computed."""


def virtual_age_of(fit: Fit, points: Array, multiple: Array | float) -> VirtualAge:
    """A Weibull fit at these points, with each parameter as a column."""
    shape, scale = fit.likelihood.hazard.shape_and_scale(fit.likelihood.of_hazard(points))
    shape = shape.clip(*WILDEST_SHAPES)
    repair_keeps, overhaul_keeps = fit.likelihood.keeps(points)
    return VirtualAge(
        shape,
        np.clip(scale * multiple ** (-1 / shape), *WILDEST_SCALES),
        repair_restores=1 - repair_keeps,
        overhaul_restores=1 - overhaul_keeps,
        repair="kijima2" if fit.candidate.repair == "kijima2" else "kijima1",
    )


def process_of(
    modes: Sequence[ModeEvidence], leaders: Sequence[Rival], *, clock: str, oldest_age: float, origin_known: bool
) -> Process:
    """That of the leaders. Where no one kind of model can hold them all, each mode has its best Weibull."""
    time_unit = modes[0].group.spells.time_unit
    replacing = [name for mode in modes if mode.group.spells.replaces for name in mode.group.shares]
    parts = [
        (name, share, mode, leader)
        for mode, leader in zip(modes, leaders, strict=True)
        for name, share in mode.group.shares.items()
    ]
    fits = [leader.fit for leader in leaders]
    if all(_is_nhpp(fit) for fit in fits):
        return FailureModel(
            {name: _form(leader, share, mode.frailty_variance) for name, share, mode, leader in parts},
            replacing,
            frailty="asset",
            time_unit=time_unit,
            oldest_age=oldest_age,
            origin_known=origin_known,
        )
    if all(fit.spells.replaces and isinstance(fit.likelihood.hazard, LifeHazard) for fit in fits):
        curves = {name: _life_curve(leader, share) for name, share, _, leader in parts}
        return LifeModel(curves, time_unit=time_unit, oldest_age=oldest_age, origin_known=origin_known)
    return VirtualAgeModel(
        {name: _single_virtual_age(_as_weibull(leader), share) for name, share, mode, leader in parts},
        replacing,
        clock=clock,
        time_unit=time_unit,
        oldest_age=oldest_age,
        origin_known=origin_known,
    )


def _is_nhpp(fit: Fit) -> bool:
    is_form = fit.is_weibull or isinstance(fit.likelihood.hazard, FormHazard)
    return is_form and fit.candidate.repair == "minimal" and not fit.candidate.overhaul


def _form(leader: Rival, share: float, frailty_variance: float) -> Form:
    fit = leader.fit
    hazard = fit.likelihood.hazard
    if isinstance(hazard, LifeHazard):
        mode = _single_virtual_age(leader, share)
        return PowerLaw(mode.shape, mode.scale, frailty_variance=frailty_variance)
    point = fit.likelihood.of_hazard(fit.point).copy()
    point[0, 0] += np.log(share * leader.multiple)
    form = hazard.form(point)
    values = {name: getattr(form, name).item() for name in form.parameters}
    return replace(form, **values, frailty_variance=frailty_variance)


def _life_curve(leader: Rival, share: float) -> LifeCurve:
    fit = leader.fit
    hazard = fit.likelihood.hazard
    assert isinstance(hazard, LifeHazard)
    points = fit.likelihood.of_hazard(fit.point)
    return LifeCurve(DISTRIBUTIONS[hazard.name], points, hazard.typical_age, share * leader.multiple)


def _as_weibull(leader: Rival) -> Rival:
    if leader.fit.is_weibull:
        return leader
    spells = leader.fit.spells
    fits = fit_each(spells, [CONSTANT, Candidate("weibull", leader.fit.candidate.repair)])
    return replace(leader, fit=fits[-1])


def _single_virtual_age(leader: Rival, share: float) -> VirtualAge:
    mode = virtual_age_of(leader.fit, leader.fit.point, share * leader.multiple)
    names = ("shape", "scale", "repair_restores", "overhaul_restores")
    return replace(mode, **{name: getattr(mode, name).item() for name in names})
