"""Thirty visitors on one server, against a lone one. Every third has an upload of their own."""

import asyncio
import random
import re
import time
from collections.abc import Awaitable, Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.client import Client, server
from benchmarks.measure import Result
from relcore.examples.simulated import flowmeter_log

VISITORS = 30
PAUSE = 10.0
SECONDS = 200
Action = Callable[[], Awaitable[float]]


def run() -> Iterator[Result]:
    with server() as (host, pid):
        asyncio.run(_in_turn(host, [100]))  # The trainer has been through it once.
        lone = asyncio.run(_in_turn(host, [99, 101, 103]))
        times, memory = asyncio.run(_room(host, pid))
    ratio = np.quantile(times, 0.95) / np.quantile(lone, 0.95)
    yield Result(
        f"{VISITORS} visitors, {len(times)} actions: 95th-percentile response", ratio, "× a lone visitor's", most=5
    )
    yield Result("The same: median response", np.median(times) / np.median(lone), "× a lone visitor's")
    if memory:
        yield Result("The same: peak memory of the server", max(memory), " MB", most=2048)
        yield Result(
            "The same: growth of memory in the last quarter", 100 * (memory[-1] / memory[-len(memory) // 4] - 1), "%"
        )


def _walk(client: Client, number: int) -> Iterator[Action]:
    """Seventeen actions. Costs differ between visitors, so no change of cost finds its answer ready."""
    rng = random.Random(number)
    if number % 3:
        yield lambda: client.set("Example: Flowmeter plant", trigger_value=True)
    else:
        log = flowmeter_log(number).to_csv(index=False).encode()
        yield lambda: client.upload(f"own_{number}.csv", log)
    yield lambda: client.go("trend_tests")
    yield lambda: client.set("Test each", string_value="Duty")
    for page in ("nhpp_fit", "covariate_fit", "pm_optimization"):
        yield lambda page=page: client.go(page)
    for label in ("Cost of a planned", "Cost of “FM2”", "Cost of a planned"):
        yield lambda label=label: client.set(label, double_value=rng.uniform(100, 400) * (8 if "FM2" in label else 1))
    yield lambda: client.go("forecast")
    yield lambda: client.set("Service level", double_value=90)
    yield lambda: client.go("rate_comparison")
    for lesson in ("luck", "late_entry"):
        yield lambda lesson=lesson: client.go("workshop", f"lesson={lesson}&seed=1")
        yield lambda: client.set("True shape", double_array_value={"data": [rng.randrange(8, 30) / 10]})
    yield lambda: client.go("upload")


async def _visit(host: str, number: int, pause: float, until: float) -> list[float]:
    client, rng, times = Client(host), random.Random(number), []
    await asyncio.sleep(rng.uniform(0, 3 * pause))
    await client.connect()
    await client.go("upload")
    while True:
        for action in _walk(client, number):
            times.append(await action())
            own = {str(number)} if number % 3 == 0 else set()
            if set(re.findall(r"own_(\d+)", client.text)) != own:
                raise AssertionError(f"Visitor {number} saw another's data, or lost their own.")
            await asyncio.sleep(max(0, rng.uniform(0.5, 1.5) * pause - times[-1]))
            if time.monotonic() > until > 0:
                return times
        if not until:
            return times


async def _in_turn(host: str, numbers: list[int]) -> list[float]:
    return [seconds for number in numbers for seconds in await _visit(host, number, 0, 0)]


async def _room(host: str, pid: int) -> tuple[list[float], list[float]]:
    until, memory, status = time.monotonic() + SECONDS, [], Path(f"/proc/{pid}/status")
    visits = asyncio.gather(*(_visit(host, number, PAUSE, until) for number in range(VISITORS)))
    while not visits.done():
        if status.exists() and time.monotonic() < until:
            memory.append(int(status.read_text().split("VmRSS:")[1].split()[0]) / 1024)
        await asyncio.sleep(1)
    return [seconds for times in await visits for seconds in times], memory
