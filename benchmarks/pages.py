"""Every page on 100,000 events, and a change of cost, as a visitor waits for them."""

import asyncio
import statistics
from collections.abc import Iterator
from io import BytesIO

import numpy as np
import pandas as pd

from benchmarks.client import Client, server
from benchmarks.measure import Result
from benchmarks.reading import work_orders

PAGES = (
    "trend_tests",
    "nhpp_fit",
    "covariate_fit",
    "maintainability",
    "rate_comparison",
    "pm_optimization",
    "forecast",
    "report",
)


def large_log() -> bytes:
    log = pd.read_csv(BytesIO(work_orders(100_000)))
    log["Repair time (hours)"] = np.random.default_rng(0).lognormal(1, 1, len(log)).round(1)
    return log.to_csv(index=False).encode()


def run() -> Iterator[Result]:
    with server() as (host, _):
        yield from asyncio.run(_visit(Client(host)))


async def _visit(client: Client) -> list[Result]:
    await client.connect()
    await client.go("pm_optimization")
    await client.set("Example: Flowmeter plant", trigger_value=True)
    changes = [await client.set("Cost of a planned", double_value=cost) for cost in range(200, 400, 20)]
    results = [Result("A change of cost on the flowmeter example", statistics.median(changes), " s", most=0.3)]
    await client.go("upload")
    results.append(Result("100,000 events: upload", await client.upload("large.csv", large_log()), " s"))
    for page in PAGES:
        first = await client.go(page)
        again = await client.go(page)
        results.append(Result(f"100,000 events: {page}, first visit (a later one: {again:.1f} s)", first, " s"))
    return results
