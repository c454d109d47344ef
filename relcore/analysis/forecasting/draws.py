"""All that the simulation needs of one group of modes: draws of its models, its level and its units' states."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from relcore.analysis.advice.contest import CONSTANT, Stated, fit_each
from relcore.analysis.advice.findings import ModeEvidence
from relcore.analysis.advice.fits import Fit, leader_of, weights_of
from relcore.analysis.advice.rivals import LEAST_WEIGHT, Rival
from relcore.analysis.advice.wording import title_of
from relcore.analysis.forecasting.contender import Contender
from relcore.analysis.forecasting.curves import Curves
from relcore.analysis.forecasting.frailty import VARIANCES, Frailty
from relcore.analysis.forecasting.level import JEFFREYS, Level, gain_from_level, in_proportion
from relcore.analysis.forecasting.roster import NO_RECORD, Roster
from relcore.analysis.forecasting.track import Recording, Track
from relcore.core.arrays import Array

FRAILTY_PASSES = 3
"""The scales of the fits and the assets' multiples each depend on the other. So many passes settle them."""

OVERTAKEN = 0.5
"""A constant rate has overtaken the curves if it has this much weight, and has gained half as much."""


@dataclass(frozen=True, eq=False)
class Models:
    """The drawn models. Each array is by draw and class, and the first two then by whether a unit is blind."""

    row: Array
    """In `curves`."""
    multiple: Array
    repair_keeps: Array
    overhaul_keeps: Array
    whole_age: Array
    curves: Curves


@dataclass(frozen=True, eq=False)
class States:
    """Of the roster's units. The first three are by draw and unit."""

    age: Array
    age_after_job: Array
    """Virtual ages: now, and just after the last job."""
    blind: Array
    seen: Array
    expected: Array
    """The failures of the unit's asset on record, and those that an average asset would have had."""


@dataclass(frozen=True, eq=False)
class ModeDraws:
    name: str
    failures: dict[str, float]
    """On record, for each mode of the group."""
    replaces: bool
    recording: Recording
    month_factors: Array | None
    models: Models
    states: States
    level: Level
    variance: Array
    """Of the frailty, by draw."""
    weights: list[dict[str, float]]
    """For each class, the weight of each model by its title."""
    recent_rate: bool
    """Whether a constant rate has overtaken the advice's curves, by forecasting the past better."""


def draw_mode(
    track: Track,
    evidence: ModeEvidence,
    rivals: list[list[Rival]],
    *,
    roster: Roster,
    count: int,
    rng: np.random.Generator,
) -> ModeDraws:
    contenders, weights = _contenders(track, evidence, rivals)
    frailty, scales = _frailty(contenders, weights, track, found=evidence.frailty_variance > 0)
    chosen = _choose(contenders, weights, count, rng)

    classes = len(rivals)
    units = track.places_of(roster)
    row = np.zeros((count, classes, 2), int)
    multiple = np.zeros((count, classes, 2))
    repair_keeps, overhaul_keeps = np.zeros((2, count, classes))
    shift = np.zeros((count, len(roster.age)))
    blind = np.zeros(shift.shape, bool)
    expected = np.zeros((count, track.stretches))
    asset_multiples = frailty.multiples
    tables: list[Curves] = []
    for place, contender in enumerate(contenders):
        draws = np.flatnonzero((chosen == place).any(axis=1))
        if not len(draws):
            continue
        drawn = contender.draw(len(draws), units, rng)
        own, code = np.nonzero(chosen[draws] == place)
        cells = (draws[own], code)
        row[cells] = sum(len(each.table) for each in tables) + own[:, None] + len(draws) * np.arange(2)
        tables.append(drawn.curves)
        multiple[cells] = drawn.multiple[own, code] * scales[place]
        repair_keeps[cells] = drawn.repair_keeps[own]
        overhaul_keeps[cells] = drawn.overhaul_keeps[own]
        served = chosen[draws][:, roster.code] == place
        shift[draws] = np.where(served, drawn.shift, shift[draws])
        blind[draws] = np.where(served, drawn.blind, blind[draws])
        by_class = _by_class_and_stretch(contender, scales[place], asset_multiples)
        expected[draws] += ((chosen[draws] == place) * drawn.class_noise) @ by_class

    # The level is measured against the whole record, where 1 stands for the mean rate under Jeffreys's prior.
    seen = np.bincount(track.pieces.stretch, track.pieces.failures, track.stretches)
    failures = max(seen.sum(), 1)
    whole = expected.sum(axis=1, keepdims=True)
    has_record = roster.asset != NO_RECORD
    return ModeDraws(
        name=evidence.group.name,
        failures={mode: share * max(track.spells.count, 1) for mode, share in evidence.group.shares.items()},
        replaces=track.spells.replaces,
        recording=track.recording,
        month_factors=track.month_factors,
        models=Models(
            row=row,
            multiple=multiple * (failures + JEFFREYS) / whole[..., None],
            repair_keeps=repair_keeps,
            overhaul_keeps=overhaul_keeps,
            whole_age=np.array([each.fit.candidate.repair == "kijima2" for each in contenders])[chosen],
            curves=Curves.stacked(tables),
        ),
        states=States(
            age=(roster.age + shift).clip(0),
            age_after_job=(units.began + shift).clip(0),
            blind=blind,
            seen=frailty.seen[roster.asset] * has_record,
            expected=frailty.expected[roster.asset] * has_record,
        ),
        level=Level.of(seen, expected * failures / whole, kind=chosen[:, np.bincount(track.code).argmax()], rng=rng),
        variance=VARIANCES[in_proportion(frailty.weights, count, rng)],
        recent_rate=_is_overtaken(evidence, contenders, weights),
        weights=[_by_title(contenders, own) for own in weights.T],
    )


def _contenders(track: Track, evidence: ModeEvidence, rivals: list[list[Rival]]) -> tuple[list[Contender], Array]:
    """The advice's rivals, and their weights by contender and class. Those that all classes share are weighed anew."""
    shared, shared_weights = _weighed_on_the_past(track, evidence)
    own: list[Contender] = []
    own_weights = []
    for code, of_class in enumerate(rivals):
        alone = [rival for rival in of_class if rival.fit not in evidence.fits]
        class_track = track.of_class(code) if alone else track
        own += [Contender(rival.fit, class_track, shared=False) for rival in alone]
        own_weights += [rival.weight * (np.arange(len(rivals)) == code) for rival in alone]
    left = (1 - sum(own_weights, np.zeros(len(rivals)))).clip(0)
    return [*shared, *own], np.vstack([np.outer(shared_weights, left), *own_weights])


def _weighed_on_the_past(track: Track, evidence: ModeEvidence) -> tuple[list[Contender], Array]:
    """A constant rate competes unless the user stated a model. With a level that drifts, it is a recent rate."""
    weights = weights_of(evidence.fits)
    fits = [fit for fit, weight in zip(evidence.fits, weights, strict=True) if weight >= LEAST_WEIGHT]
    if evidence.group.stated == Stated() and not any(fit.is_constant and fit.spells.date is None for fit in fits):
        fits += _constant(evidence.fits)
    contenders = [Contender(fit, track, shared=True) for fit in fits]
    seen, expected = zip(*(contender.past() for contender in contenders), strict=True)
    weights = softmax([fit.evidence for fit in fits] + gain_from_level(seen[0], np.array(expected)))
    kept = np.flatnonzero(weights >= LEAST_WEIGHT)
    return [contenders[place] for place in kept], weights[kept] / weights[kept].sum()


def _constant(fits: list[Fit]) -> list[Fit]:
    """Large records keep only a short list of fits, which may lack it."""
    listed = [fit for fit in fits if fit.is_constant and fit.spells.date is None]
    return listed or fit_each(leader_of(fits).spells, [CONSTANT])


def _is_overtaken(evidence: ModeEvidence, contenders: list[Contender], weights: Array) -> bool:
    advised = weights_of(evidence.fits) @ [fit.is_constant for fit in evidence.fits]
    now = weights.mean(axis=1) @ [each.shared and each.fit.is_constant for each in contenders]
    return bool(now > max(OVERTAKEN, advised + OVERTAKEN / 2))


def _frailty(contenders: list[Contender], weights: Array, track: Track, *, found: bool) -> tuple[Frailty, Array]:
    """The frailty under the weighted models, and each contender's scales with it."""
    frailty = Frailty.none(track.assets)
    if track.timeline and track.spells.is_recurrent:
        seen = np.bincount(track.spells.asset, track.spells.failures, track.assets)
        for _ in range(FRAILTY_PASSES):
            multiples = frailty.multiples
            expected = np.zeros(track.assets)
            for contender, by_class in zip(contenders, weights, strict=True):
                own = contender.track
                scale = contender.scales(multiples).take(contender.blind) * by_class[own.code][own.pieces.spell]
                expected += np.bincount(own.spells.asset[own.pieces.spell], contender.expected * scale, track.assets)
            frailty = Frailty.of(seen, expected, found=found)
    multiples = frailty.multiples
    return frailty, np.array([contender.scales(multiples) for contender in contenders])


def _choose(contenders: list[Contender], weights: Array, count: int, rng: np.random.Generator) -> Array:
    """The contender of each draw and class. In one draw, all classes that share a fit share the same."""
    shared = sum(contender.shared for contender in contenders)
    common = in_proportion(weights[:shared].sum(axis=1) + np.finfo(float).tiny, count, rng)
    chosen = np.empty((count, weights.shape[1]), int)
    for code, own in enumerate(weights.T):
        pick = in_proportion(np.append(own[:shared].sum(), own[shared:]), count, rng)
        chosen[:, code] = np.where(pick == 0, common, shared + pick - 1)
    return chosen


def _by_class_and_stretch(contender: Contender, scales: Array, asset_multiples: Array) -> Array:
    """The failures expected of the assets as they are."""
    track = contender.track
    pieces = track.pieces
    expected = contender.expected * scales.take(contender.blind) * asset_multiples[track.spells.asset[pieces.spell]]
    cell = track.code[pieces.spell] * track.stretches + pieces.stretch
    return np.bincount(cell, expected, len(track.classes.labels) * track.stretches).reshape(-1, track.stretches)


def _by_title(contenders: list[Contender], weights: Array) -> dict[str, float]:
    by_title: dict[str, float] = {}
    for contender, weight in zip(contenders, weights, strict=True):
        if weight >= LEAST_WEIGHT / 2:
            title = title_of(contender.fit)
            by_title[title] = by_title.get(title, 0.0) + float(weight)
    return dict(sorted(by_title.items(), key=lambda pair: -pair[1]))
