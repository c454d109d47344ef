"""Thirty visitors on one server, against a lone one: by themselves, and while one of them builds site plans."""

import asyncio
import random
import re
import time
from collections.abc import Awaitable, Callable, Iterable, Iterator

import numpy as np

from benchmarks.client import Client, server, summed
from benchmarks.measure import Result
from calibration.sites import as_export, draw_site
from relcore.examples.simulated import flowmeter_log

VISITORS = 30
PAUSE = 10.0
"""The mean seconds from one of a visitor's actions to the next."""

SECONDS = 200
"""Long enough for a visitor to get through the whole walk."""

SITE_CLASSES = 100
"""Each has six parts, with about 100 failures each."""

ACCEPT = "Use the likeliest for all"

# Each visitor has a number, which seeds their data and their costs. These lie outside the room's.
TRAINER = 100
LONE_VISITORS = (99, 101, 103)

Action = Callable[[], Awaitable[float]]


def run() -> Iterator[Result]:
    yield from _measure(f"{VISITORS} visitors", site=None)
    rng = np.random.default_rng(0)
    site = as_export(draw_site(rng, planned_share=1 / 3, assets=(20, 70), classes=SITE_CLASSES), rng)
    yield from _measure(f"{VISITORS} visitors, of whom one builds site plans", site=site)


def _measure(name: str, site: bytes | None) -> Iterator[Result]:
    with server() as (host, pid):
        asyncio.run(_one_by_one(host, [TRAINER]))  # The trainer has been through it once, which warms the server.
        lone = asyncio.run(_one_by_one(host, LONE_VISITORS))
        times, plans, memory = asyncio.run(_room(host, pid, site))
    slow = np.quantile(times, 0.95)
    ratio = slow / np.quantile(lone, 0.95)
    yield Result(f"{name}, {len(times)} actions: 95th-percentile response", ratio, "× a lone visitor's", most=3)
    yield Result("The same: that response", slow, " s")
    yield Result("The same: median response", np.median(times) / np.median(lone), "× a lone visitor's")
    if plans:
        yield Result(f"The same: median wait for one of {len(plans)} plans", np.median(plans), " s")
    yield Result("The same: peak memory of all processes", max(memory), " MB", most=2048)
    last_quarter = memory[3 * len(memory) // 4 :]
    yield Result("The same: growth of memory in the last quarter", 100 * (last_quarter[-1] / last_quarter[0] - 1), "%")


def _uploads(number: int) -> bool:
    """Every third visitor has a log of their own."""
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
    own = {str(number)} if _uploads(number) else set()
    if set(re.findall(r"own_(\d+)", " ".join([client.text, *client.widgets]))) != own:
        raise AssertionError(f"Visitor {number} saw another's data, or lost their own.")


async def _one_by_one(host: str, numbers: Iterable[int]) -> list[float]:
    return [seconds for number in numbers for seconds in await _visit(host, number)]


async def _build_plans(host: str, site: bytes, until: float) -> list[float]:
    """The seconds that each plan took. The file gets a new name each time, so nothing of it is found in the cache."""
    client = Client(host)
    await client.connect()
    times: list[float] = []
    while time.monotonic() < until:
        await client.go("upload")
        await client.upload(f"site_{len(times)}.csv", site)
        seconds = await client.go("site_plan")
        if ACCEPT in client.widgets:
            seconds += await client.set(ACCEPT, trigger_value=True)
        times.append(seconds)
        if not any(label.startswith("Budget") for label in client.widgets):
            raise AssertionError(f"No plan was built. The page says: {client.text}")
    return times


async def _room(host: str, pid: int, site: bytes | None) -> tuple[list[float], list[float], list[float]]:
    """The seconds that each action took, those of each plan, and the resident MB of all processes at each second."""
    until = time.monotonic() + SECONDS
    walkers = range(VISITORS - 1 if site else VISITORS)
    visits = asyncio.gather(*(_visit(host, number, pause=PAUSE, until=until) for number in walkers))
    plans = asyncio.create_task(_build_plans(host, site, until)) if site else None
    memory = []
    while time.monotonic() < until and not visits.done():
        memory.append(summed(pid, lambda process: process.memory_info().rss) / 2**20)
        await asyncio.sleep(1)
    return [seconds for times in await visits for seconds in times], await plans if plans else [], memory
