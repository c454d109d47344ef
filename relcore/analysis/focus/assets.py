"""The records of some whole assets: the site's own, for those assets alone."""

from functools import cached_property

import numpy as np

from relcore.analysis.focus.practice import Practice
from relcore.analysis.focus.prices import Price, ProposedCosts, failure_jobs, price_of, prices_by_mode
from relcore.analysis.focus.site import Site
from relcore.analysis.focus.tables import varying
from relcore.core.arrays import Array, lasts
from relcore.core.cautions import Caution
from relcore.records.counts import Counts, counts_of
from relcore.records.fleet import Fleet, arrays_of
from relcore.records.lifetimes import Lifetimes, lives_if_any
from relcore.records.repairs import Repairs


class AssetRecords:
    """`orders` are all those of the `assets`."""

    cautions: tuple[Caution, ...] = ()

    def __init__(self, site: Site, assets: Array, orders: Array) -> None:
        self._site = site
        self._assets = assets
        self._orders = orders
        self._is_whole = len(assets) == len(site.assets.labels)

    @cached_property
    def fleet(self) -> Fleet | None:
        whole = self._site.fleet
        if self._is_whole:
            return whole
        kept = np.isin(self._site.asset_of_window, self._assets)
        if not kept.any():
            return None
        windows = varying(whole.windows[kept], whole.covariates)
        return whole.with_tables(windows, whole.events[kept[arrays_of(whole).window]])

    @property
    def fleet_over_time(self) -> Fleet | None:
        return self.fleet

    @cached_property
    def lifetimes(self) -> Lifetimes | None:
        if self.fleet is None or not (self.fleet.replacing_modes or self._site.reading.layout == "lifetimes"):
            return None
        return lives_if_any(self.fleet)

    @cached_property
    def counts(self) -> Counts | None:
        return counts_of(self.fleet) if self.fleet else None

    @cached_property
    def repairs(self) -> Repairs | None:
        repairs = self._site.reading.repairs
        rows = self._site.service.repair[self._orders]
        if repairs is None or not (rows >= 0).any():
            return None
        table = varying(repairs.table.take(rows[rows >= 0]), repairs.covariates)
        return Repairs(table, time_unit=repairs.time_unit, cautions=repairs.cautions)

    @cached_property
    def prices(self) -> ProposedCosts:
        site = self._site
        corrective = self._work[site.corrective[self._work]]
        heads, cost, hours = failure_jobs(site, corrective)
        replaces = site.renews_unit[corrective[heads]]
        codes = site.modes.codes[corrective[heads]]
        failures: dict[str, Price] = {}
        for kind in (False, True):
            names = np.array([self._name_in_fleet(mode, replaces=kind) for mode in site.modes.labels])
            chosen = (replaces == kind) & (codes >= 0)
            failures |= prices_by_mode(names[codes[chosen]], cost[chosen], hours[chosen])
        planned = self._work[site.planned[self._work] & site.renews_unit[self._work]]
        return ProposedCosts(
            planned=price_of(site.cost[planned], site.hours[planned]),
            failures={mode: price for mode, price in failures.items() if mode in site.fleet.modes},
        )

    @cached_property
    def practice(self) -> Practice:
        site = self._site
        other = self._work[site.planned[self._work] & ~site.renews_unit[self._work]]
        failures = 0
        repairs = 0
        ages = np.zeros(0)
        if self.fleet:
            data = arrays_of(self.fleet)
            failures = int(data.replaces.sum())
            repairs = len(data.age) - failures
            is_followed = lasts(data.unit) & ~lasts(data.asset)
            is_followed[data.window[data.replaces]] = False
            ages = data.exit[is_followed]
        return Practice(
            exposure=self.fleet.exposure if self.fleet else 0.0,
            failures=failures,
            repairs=repairs,
            planned_renewals=self.prices.planned.jobs,
            planned_age=float(np.median(ages)) if len(ages) else None,
            other_planned=price_of(site.cost[other], site.hours[other]),
        )

    @cached_property
    def _work(self) -> Array:
        return self._orders[self._site.in_service[self._orders]]

    def _name_in_fleet(self, mode: str, *, replaces: bool) -> str:
        """A mode that is sometimes repaired and sometimes replaces the unit has two names there."""
        renamed = f"{mode} (replaced)"
        return renamed if replaces and renamed in self._site.fleet.replacing_modes else mode
