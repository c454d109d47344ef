"""Timing, memory, and one line of results."""

import statistics
import time
import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from relcore.core.words import number


@dataclass(frozen=True)
class Result:
    """One measurement. Its target, if it has one, is to be at `least` or at `most` so much."""

    measure: str
    value: float
    unit: str
    least: float | None = None
    most: float | None = None

    def __str__(self) -> str:
        """A row of the Markdown table."""
        measured = f"| {self.measure} | {number(self.value, 2)}{self.unit} |"
        if self.most is not None:
            return f"{measured} at most {self.most:,g} | {_yes_or_no(self.value <= self.most)} |"
        if self.least is not None:
            return f"{measured} at least {self.least:,g} | {_yes_or_no(self.value >= self.least)} |"
        return f"{measured}  |  |"


def _yes_or_no(met: bool) -> str:
    return "yes" if met else "**no**"


def seconds(work: Callable[[], Any], budget: float = 1.5, clock: Callable[[], float] = time.perf_counter) -> float:
    """The median of at least three runs, and of as many more as fit the budget."""
    times: list[float] = []
    while len(times) < 3 or sum(times) < budget:
        start = clock()
        work()
        times.append(clock() - start)
    return statistics.median(times)


def faster(measure: str, ours: Callable[[], Any], theirs: Callable[[], Any], least: float) -> Result:
    return Result(measure, seconds(theirs) / seconds(ours), "× faster", least=least)


def scaling(measure: str, small: Callable[[], Any], large: Callable[[], Any]) -> Iterator[Result]:
    """`large` is ten times the size of `small`."""
    yield Result(f"{measure}: time against a tenth of the size", seconds(large) / seconds(small), "×")
    tracemalloc.start()
    large()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    yield Result(f"{measure}: peak memory allocated", peak / 2**20, " MB")


def agree(ours: Any, theirs: Any, tolerance: float) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=tolerance, err_msg="The answers differ, so the times mean nothing.")
