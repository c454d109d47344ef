"""A page's first screen and a change of cost, against the whole page of an earlier release on the same machine."""

import asyncio
import statistics
import subprocess
import sys
import tarfile
from collections.abc import Awaitable, Iterator
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.client import Client, server, summed
from benchmarks.measure import Result
from benchmarks.reading import work_orders

ROOT = Path(__file__).parents[1]
RELEASE = "a0c6f70"

SLOWEST = {"nhpp_fit": "Flowmeter plant", "covariate_fit": "Flowmeter plant", "maintainability": "Dump trucks"}
"""The three slowest pages of that release, each with the example that it is shown on."""

OTHERS = ("trend_tests", "rate_comparison", "pm_optimization", "forecast", "report")
LARGE = "100,000 events"
COST_CHANGE = "A change of cost on the flowmeter example"
COSTS_TRIED = range(110, 290, 20)
MOST_FOR_FIRST_SCREEN = 0.33
MOST_FOR_COST_CHANGE = 0.5

# A server's first fit and first chart pay for imports, which no later visitor does. This takes that out of both sides.
WARM_UP = b"Repair time (minutes)\n10\n15\n20\n45\n70\n"


def large_log() -> bytes:
    log = work_orders(100_000)
    log["Repair time (hours)"] = np.random.default_rng(0).lognormal(1, 1, len(log)).round(1)
    return log.to_csv(index=False).encode()


def run() -> Iterator[Result]:
    log = large_log()
    now = _measured(None, log, pages=[*SLOWEST, *OTHERS])
    for measure, seconds in now.items():
        yield Result(measure, seconds, " s")
    with TemporaryDirectory() as folder:
        if not _export_release(Path(folder)):
            print(f"The ratios are skipped: they need git, and a clone that holds {RELEASE}.", file=sys.stderr)
            return
        before = _measured(Path(folder), log, pages=list(SLOWEST))
    for measure, seconds in before.items():
        most = MOST_FOR_COST_CHANGE if measure == COST_CHANGE else MOST_FOR_FIRST_SCREEN
        yield Result(f"{measure}, against {RELEASE} ({seconds:.2f} s)", now[measure] / seconds, "×", most=most)


def _export_release(folder: Path) -> bool:
    try:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return False
    with tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder)
    return True


def _measured(checkout: Path | None, log: bytes, pages: list[str]) -> dict[str, float]:
    with server(checkout) as (host, pid):
        return asyncio.run(_visit(Client(host), pid, log=log, pages=pages))


async def _visit(client: Client, pid: int, *, log: bytes, pages: list[str]) -> dict[str, float]:
    """The processor seconds of the server and its workers for each first visit. They leave out other programs."""

    async def cost_of(action: Awaitable[float]) -> float:
        start = _processor_seconds(pid)
        await action
        return _processor_seconds(pid) - start

    await client.connect()
    await client.go("upload")
    await client.upload("warm_up.csv", WARM_UP)
    for page in SLOWEST:
        await client.go(page)

    seconds = {}
    for page, example in SLOWEST.items():
        await _open_example(client, example)
        seconds[f"{example}: {page}"] = await cost_of(client.go(page))

    await _open_example(client, "Flowmeter plant")
    await client.go("pm_optimization")
    changes = [await cost_of(client.set("Cost of a planned", double_value=cost)) for cost in COSTS_TRIED]
    seconds[COST_CHANGE] = statistics.mean(changes)  # The kernel counts in ticks too coarse for a median.

    await client.go("upload")
    await client.upload("large.csv", log)
    for page in pages:
        seconds[f"{LARGE}: {page}"] = await cost_of(client.go(page))
    return seconds


async def _open_example(client: Client, title: str) -> None:
    await client.go("upload")
    await client.set(f"Example: {title}", trigger_value=True)


def _processor_seconds(pid: int) -> float:
    return summed(pid, lambda process: process.cpu_times().user + process.cpu_times().system)
