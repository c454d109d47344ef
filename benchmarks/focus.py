"""A change of focus, beside the time to read the file; and the records of every class and part."""

import itertools
import time
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import relcore as rc
from benchmarks.measure import Result, seconds
from relcore.analysis.focus.records import groups_of
from relcore.examples.simulated_site import CLASSES, site_orders
from relcore.ingest.files.sources import File

ORDERS = 100_000


def _seconds(work: Callable[[], object]) -> float:
    return seconds(work, budget=0.3, clock=time.process_time)


def _quarries(orders: int, *, classes_apart: bool = False) -> bytes:
    """Copies of the simulated quarry, each with its own assets."""
    one = site_orders(rng=0)
    copies = [
        one.assign(Asset=one["Asset"] + f"-{copy}", **{"Asset class": one["Asset class"] + f" {copy}"})
        if classes_apart
        else one.assign(Asset=one["Asset"] + f"-{copy}")
        for copy in range(-(-orders // len(one)))
    ]
    table = pd.concat(copies).sort_values("Date", kind="stable")
    return table.assign(**{"Work order": np.arange(len(table))}).to_csv(index=False).encode()


def _use(study: rc.Study) -> object:
    records = study.records
    return records.fleet, records.lifetimes, records.repairs, records.counts, study.terms


def run() -> Iterator[Result]:
    log = _quarries(ORDERS)
    reading = _seconds(lambda: rc.read(log))
    owners = map(str, itertools.count())  # The cache keeps owners apart, so each new one starts with nothing.

    first = []
    later = []
    for owner in itertools.islice(owners, 3):
        study = rc.Study((File("log.csv", log),), choices={"part_rules": "suggest"}, owner=owner)
        rc.losses(study.reading, by="part")  # As the page does on which a focus is chosen.
        foci = [{"part": "seal"}, {"part": "roller"}, {"part": "brake"}, {"part": "chute"}, {"asset": "PU-07-0"}]
        times = []
        for focus in [*foci, *({"asset_class": name} for name in CLASSES)]:
            start = time.process_time()
            _use(study.focused(**focus))
            times.append(time.process_time() - start)
        first.append(times[0])
        later.append(times[1:])
    measure = "A change of focus on 100,000 orders, with all its records and costs"
    yield Result(
        f"{measure}: the slowest of eight against reading", np.median(later, axis=0).max() / reading, "×", most=0.2
    )
    yield Result(f"{measure}: the first against reading", float(np.median(first)) / reading, "×")

    each = {}
    for orders in (ORDERS // 10, ORDERS):
        site = rc.read(_quarries(orders, classes_apart=True), part_rules="suggest")
        groups = list(groups_of(site))
        start = time.process_time()
        for group in groups:
            _ = group.fleet, group.prices, group.practice
        each[len(groups)] = (time.process_time() - start) / len(groups)
    (few, small), (many, large) = each.items()
    yield Result(f"The fleet, costs and practice of each of {many:,} classes and parts", 1000 * large, " ms")
    yield Result(f"That time for each, against a site of {few:,}", large / small, "×")
