"""Small simulated sites with a known truth. Lives are in years."""

import numpy as np
from scipy import stats

import relcore as rc
from calibration.sites import Group, Site, as_export

SHARE = 0.2


def pumps(part, shape, mean=1.0, *, assets=40, cost=1000, **practice):
    life = stats.weibull_min(shape, scale=mean / stats.weibull_min.mean(shape))
    return Group(asset_class="Pump", part=part, assets=assets, life=life, failure_cost=cost, **practice)


GROUPS = {
    group.part: group
    for group in (
        pumps("seal", 3, cost=4000),
        pumps("liner", 2.5, 1.5),
        pumps("motor", 1),
        pumps("bearing", 0.5),
        pumps("valve", 1, interval=0.5),
        pumps("belt", 3.5, interval=1.1, by_calendar=True),
        pumps("shaft", 3, 60),
    )
}


def export(groups=None, *, years=8, seed=0, **options):
    return as_export(Site(list(groups or GROUPS.values()), years), np.random.default_rng(seed), **options)


def reading(groups=None, **options):
    return rc.read(export(groups, **options), time_unit="years", likeliest=True)


def key(part):
    return "Pump", part
