"""Jobs in their order, here or on an executor."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future
from typing import TypeVar

from relcore.core.errors import RelcoreError

Result = TypeVar("Result")

MOST_WAITING = 256
"""So many jobs are handed over at a time: enough for a large cluster, and few enough to spare the memory."""


def results_of(jobs: Iterable[Callable[[], Result]], executor: Executor | None) -> Iterator[Result]:
    """It asks no more of an executor than `submit`, so a Dask client serves too."""
    if executor is None:
        yield from (job() for job in jobs)
        return
    if not callable(getattr(executor, "submit", None)):
        raise RelcoreError(f"The executor is {executor!r}. Give one such as concurrent.futures.ProcessPoolExecutor().")
    waiting: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            waiting.append(executor.submit(job))
            if len(waiting) >= MOST_WAITING:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()
    except BrokenExecutor as error:
        raise RelcoreError("A worker stopped, perhaps for lack of memory. Try again with fewer workers.") from error
    finally:
        for future in waiting:
            future.cancel()
