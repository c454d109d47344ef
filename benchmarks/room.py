"""Thirty visitors on one server, against a lone one. Every third has an upload of their own."""

import asyncio
import random
import re
import time
from collections.abc import Awaitable, Callable, Iterable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.client import Client, server
from benchmarks.measure import Result
from relcore.examples.simulated import flowmeter_log

VISITORS = 30
PAUSE = 10.0
"""The mean seconds from one of a visitor's actions to the next."""

SECONDS = 200
"""Long enough for a visitor to get through the whole walk."""

# Each visitor has a number, which seeds their data and their costs. These lie outside the room's.
TRAINER = 100
LONE_VISITORS = (99, 101, 103)

Action = Callable[[], Awaitable[float]]


def run() -> Iterator[Result]:
    with server() as (host, pid):
        asyncio.run(_one_by_one(host, [TRAINER]))  # The trainer has been through it once, which warms the server.
        lone = asyncio.run(_one_by_one(host, LONE_VISITORS))
        times, memory = asyncio.run(_room(host, pid))
    ratio = np.quantile(times, 0.95) / np.quantile(lone, 0.95)
    yield Result(
        f"{VISITORS} visitors, {len(times)} actions: 95th-percentile response", ratio, "× a lone visitor's", most=5
    )
    yield Result("The same: median response", np.median(times) / np.median(lone), "× a lone visitor's")
    if memory:
        yield Result("The same: peak memory of the server", max(memory), " MB", most=2048)
        last_quarter = memory[3 * len(memory) // 4 :]
        growth = last_quarter[-1] / last_quarter[0] - 1
        yield Result("The same: growth of memory in the last quarter", 100 * growth, "%")


def _uploads(number: int) -> bool:
    return number % 3 == 0


def _walk(client: Client, number: int) -> Iterator[Action]:
    """About twenty actions. Costs differ between visitors, so no change of cost finds its answer ready."""
    rng = random.Random(number)
    if _uploads(number):
        log = flowmeter_log(number).to_csv(index=False).encode()
        yield lambda: client.upload(f"own_{number}.csv", log)
    else:
        yield lambda: client.set("Example: Flowmeter plant", trigger_value=True)
    yield lambda: client.go("trend_tests")
    yield lambda: client.set("Test each", string_value="Duty")
    for page in ("nhpp_fit", "covariate_fit", "pm_optimization"):
        yield lambda page=page: client.go(page)
    if _uploads(number):
        yield lambda: client.set("Cost of “FM1”", double_value=50)
    for label in ("Cost of a planned", "Cost of “FM2”", "Cost of a planned"):
        yield lambda label=label: client.set(label, double_value=rng.uniform(100, 400) * (8 if "FM2" in label else 1))
    yield lambda: client.go("forecast")
    yield lambda: client.go("rate_comparison")
    yield lambda: client.go("forecast", "forecast_tab=Spares")
    yield lambda: client.set("Service level", double_value=90)
    for lesson in ("luck", "late_entry"):
        yield lambda lesson=lesson: client.go("workshop", f"lesson={lesson}&seed=1")
        yield lambda: client.set("True shape", double_array_value={"data": [rng.randrange(8, 30) / 10]})
    yield lambda: client.go("upload")


async def _visit(host: str, number: int, *, pause: float = 0, until: float | None = None) -> list[float]:
    """The seconds that each action took. The visitor walks once, or over and over `until` that time."""
    client = Client(host)
    rng = random.Random(number)
    times = []
    await asyncio.sleep(rng.uniform(0, 3 * pause))
    await client.connect()
    await client.go("upload")
    while True:
        for action in _walk(client, number):
            seconds = await action()
            times.append(seconds)
            _require_own_data(client, number)
            await asyncio.sleep(max(0, rng.uniform(0.5, 1.5) * pause - seconds))
            if until is not None and time.monotonic() > until:
                return times
        if until is None:
            return times


def _require_own_data(client: Client, number: int) -> None:
    names_its_file = _uploads(number) and client.page != "workshop"  # The workshop uses none of the visitor's data.
    own = {str(number)} if names_its_file else set()
    if set(re.findall(r"own_(\d+)", client.text)) != own:
        raise AssertionError(f"Visitor {number} saw another's data, or lost their own.")


async def _one_by_one(host: str, numbers: Iterable[int]) -> list[float]:
    return [seconds for number in numbers for seconds in await _visit(host, number)]


async def _room(host: str, pid: int) -> tuple[list[float], list[float]]:
    """The seconds that each action took, and the server's memory in MB at each second (on Linux only)."""
    until = time.monotonic() + SECONDS
    status = Path(f"/proc/{pid}/status")
    memory = []
    visits = asyncio.gather(*(_visit(host, number, pause=PAUSE, until=until) for number in range(VISITORS)))
    while not visits.done():
        if status.exists() and time.monotonic() < until:
            (kilobytes,) = re.findall(r"VmRSS:\s*(\d+)", status.read_text())
            memory.append(int(kilobytes) / 1024)
        await asyncio.sleep(1)
    return [seconds for times in await visits for seconds in times], memory
