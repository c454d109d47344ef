"""The places where a part sits: an asset, and a position on it where the orders name one."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc

from relcore.analysis.focus.site import Site
from relcore.core.arrays import Array, firsts

MOST_UNPLACED = 1 / 3
"""If a larger share of the renewals name no position, too few lives could be followed by position."""

USUAL_POSITION = 1 / 4
"""A position with this share of the mean number of renewals is on every asset of its class."""

IMPOSSIBLE_SILENCE = 1e-6
"""Assets with no order for a part are taken to lack it only if so many would otherwise have less chance than this."""

FEWEST_TO_EXPECT = 3
"""Where the typical asset has fewer orders than this, silence is too common to say anything."""

EITHER_SIDE = ("left", "right")
NOWHERE = -1


@dataclass(frozen=True)
class Places:
    """The places, by asset and position, and each job on them. An order for both sides is two jobs."""

    asset: Array
    position: list[str]
    """Empty where the part has no positions."""
    named: int
    """How many positions the renewals name, whether or not the places go by them."""

    # One element for each job.
    order: Array
    place: Array
    """`NOWHERE` for a renewal that does not say which of its asset's places it was at."""
    share: Array
    """Of its order's cost."""

    @property
    def by_position(self) -> bool:
        return any(self.position)


def with_the_part(site: Site, assets: Array, orders: Array) -> Array:
    """Those of the assets that have the part. One with no order for it counts too, unless that is past belief."""
    owner, stretch = site.stretches_of(assets)
    stretches = site.service.stretches
    time = np.bincount(owner, stretches.stop[stretch] - stretches.start[stretch], len(assets))
    seen = np.bincount(np.searchsorted(assets, site.service.asset[orders]), minlength=len(assets))
    silent = (seen == 0) & (time > 0)
    has_orders = seen > 0
    if not silent.any() or np.median(seen[has_orders]) < FEWEST_TO_EXPECT:
        return assets[time > 0]
    # The median rate, so that one bad asset does not make the sound ones look as if they lacked the part.
    chance = np.exp(-np.median(seen[has_orders] / time[has_orders]) * time)
    doubted = silent & (chance < np.exp(-FEWEST_TO_EXPECT))
    trials = int(doubted.sum() + has_orders.sum())
    if doubted.any() and bdtrc(doubted.sum() - 1, trials, chance[doubted].mean()) < IMPOSSIBLE_SILENCE:
        return assets[(time > 0) & ~doubted]
    return assets[time > 0]


def whole_assets(site: Site, assets: Array, orders: Array, *, named: int = 0) -> Places:
    """One place on each asset."""
    return Places(
        asset=assets,
        position=[""] * len(assets),
        named=named,
        order=orders,
        place=np.searchsorted(assets, site.service.asset[orders]),
        share=np.ones(len(orders)),
    )


def places_of(site: Site, assets: Array, orders: Array, renews: Array) -> Places:
    """`renews` marks those of the orders that renew the part. Only they can show which positions it has."""
    if not renews.any():
        return whole_assets(site, assets, orders)
    labels = site.positions.labels
    codes = site.positions.codes[orders]
    in_renewals = [labels[code] for code in np.unique(codes[renews]) if code >= 0]
    sides = {label: _each_of(label, in_renewals) for label in in_renewals}
    names = sorted({name for each in sides.values() for name in each})
    if len(names) < 2 or np.mean(codes[renews] < 0) > MOST_UNPLACED:
        return whole_assets(site, assets, orders, named=len(names))

    number = {name: place for place, name in enumerate(names)}
    numbers = [[number[name] for name in sides.get(labels[code], ())] if code >= 0 else [] for code in codes]
    jobs = np.array([max(len(each), 1) for each in numbers])
    position = np.array([place for each in numbers for place in each or [NOWHERE]])
    owner = np.searchsorted(assets, site.service.asset[orders]).repeat(jobs)
    job_renews = renews.repeat(jobs)

    exists = _existing(site.classes.codes[assets], owner[job_renews], position[job_renews], len(names))
    of_asset, of_position = np.nonzero(exists)
    place_at = np.full((len(assets), len(names) + 1), NOWHERE)  # The last column is that of no position.
    place_at[of_asset, of_position] = np.arange(len(of_asset))
    place = place_at[owner, position]

    # A repair with no position goes to each of its asset's places in turn, which keeps the rate of repairs right.
    places_on = exists.sum(axis=1)
    loose = np.flatnonzero((place == NOWHERE) & (~job_renews | (places_on[owner] == 1)))
    loose = loose[np.lexsort((site.time[orders.repeat(jobs)[loose]], owner[loose]))]
    place[loose] = np.flatnonzero(firsts(of_asset))[owner[loose]] + np.arange(len(loose)) % places_on[owner[loose]]
    return Places(
        asset=assets[of_asset],
        position=[[*names, ""][each] for each in of_position],
        named=len(names),
        order=orders.repeat(jobs),
        place=place,
        share=1 / jobs.repeat(jobs),
    )


def _each_of(label: str, others: list[str]) -> list[str]:
    """The positions that a label stands for. "both" is the two that the other renewals name, or left and right."""
    words = label.split()
    if "both" not in words:
        return [label]
    single = [other for other in others if "both" not in other.split()]
    if words == ["both"] and len(single) == len(EITHER_SIDE):
        return single
    return [" ".join(side if word == "both" else word for word in words) for side in EITHER_SIDE]


def _existing(classes: Array, owner: Array, position: Array, positions: int) -> Array:
    """For each asset and position, whether the part sits there. A last column is for an asset with no positions."""
    renewals = np.zeros((len(classes), positions + 1))
    np.add.at(renewals, (owner[position != NOWHERE], position[position != NOWHERE]), 1)
    exists = renewals > 0
    for each in np.unique(classes):
        totals = renewals[classes == each].sum(axis=0)
        if totals.any():
            exists[classes == each] |= totals >= USUAL_POSITION * totals[totals > 0].mean()
    exists[:, -1] = ~exists.any(axis=1)
    return exists
