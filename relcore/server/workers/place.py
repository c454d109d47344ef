"""The workers as the place where work is done: a caller hands over a task, and waits with its progress."""

import warnings
from collections.abc import Callable
from concurrent.futures import Executor, Future
from functools import cache, partial
from threading import Lock
from typing import Any

from relcore.core.waiting import CHECK_WANTED, GIVE_WAY, wait_until
from relcore.server.workers.bounds import Bounds
from relcore.server.workers.pool import Pool
from relcore.server.workers.worker import DroppedError
from relcore.study.cache import DataSet, Result
from relcore.study.elsewhere import Place, Task, Weight, WorkerDiedError

_STARTING = Lock()


class Workers(Place):
    def __init__(self, bounds: Bounds) -> None:
        self.pool = Pool(bounds)

    def run(self, task: Task[Result]) -> Result:
        if task.weight is Weight.LIGHT:
            return task.call()
        return _Pending(self.pool, task).result()

    def executor(self, data: DataSet, owner: str) -> Executor:
        return _Batch(self.pool, partial(Task, data=data, owner=owner, weight=Weight.LENGTHY))


def workers(bounds: Bounds) -> Place:
    """Those of this process. The first call starts them."""
    with _STARTING:
        return _workers(bounds)


@cache
def _workers(bounds: Bounds) -> Place:
    return Workers(bounds) if bounds.workers else Place()


class _Pending(Future[Result]):
    """It serves one caller, who either takes its `result` or cancels it."""

    def __init__(self, pool: Pool, task: Task[Result]) -> None:
        super().__init__()
        self._pool = pool
        self._job = pool.join(task)

    def result(self, timeout: float | None = None) -> Result:
        """The pool's bound takes the place of a `timeout`."""
        job = self._job
        try:
            if job.task.weight is Weight.LENGTHY:
                GIVE_WAY.get()()
            wait_until(job.over.wait, lambda: job.step)
        finally:
            self._pool.leave(job)
        value, error, warned = job.outcome
        if isinstance(error, DroppedError):
            CHECK_WANTED.get()()
            raise WorkerDiedError("The work was stopped because one of your studies was deleted. Try again.")
        if error:
            raise error
        for warning in warned:
            warnings.warn(warning, stacklevel=2)
        return value

    def cancel(self) -> bool:
        self._pool.leave(self._job)
        return super().cancel()


class _Batch(Executor):
    def __init__(self, pool: Pool, as_task: Callable[[Callable[[], Any]], Task[Any]]) -> None:
        self._pool = pool
        self._as_task = as_task

    def submit(self, function: Callable[..., Result], /, *arguments: Any, **keywords: Any) -> Future[Result]:
        GIVE_WAY.get()()  # Its caller prepares hundreds of parts, one after another.
        return _Pending(self._pool, self._as_task(partial(function, *arguments, **keywords)))
