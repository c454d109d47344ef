"""Pages run one at a time. Side by side they contend for Python's one lock, and together take far longer."""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from threading import Condition

from relcore.core.waiting import GIVE_WAY, STEP_ASIDE, holding

LONGEST_HOLD = 1.5
"""Seconds for which a run may hold up the queue. An ordinary page is done by then."""


@dataclass(eq=False)
class _Run:
    seconds: float
    turn_ends: float = 0.0


class _Queue:
    def __init__(self) -> None:
        self._changed = Condition()
        self._waiting: deque[_Run] = deque()
        self._running: _Run | None = None

    def enter(self, run: _Run, *, first: bool = False) -> None:
        with self._changed:
            self._waiting.insert(0 if first else len(self._waiting), run)
            while self._waiting[0] is not run or self._seconds_left() > 0:
                self._changed.wait(self._seconds_left() if self._waiting[0] is run else None)
            self._running = self._waiting.popleft()
            run.turn_ends = time.monotonic() + run.seconds
            self._changed.notify_all()

    def leave(self, run: _Run) -> None:
        with self._changed:
            if self._running is run:
                self._running = None
                self._changed.notify_all()

    def _seconds_left(self) -> float:
        return self._running.turn_ends - time.monotonic() if self._running else 0


_QUEUE = _Queue()
_HAS_TURN = ContextVar("has turn", default=False)


@contextmanager
def queued(seconds: float = LONGEST_HOLD) -> Iterator[None]:
    """Waits in the run queue. The next run starts while this one waits for a worker, or else after `seconds`."""
    if _HAS_TURN.get():  # A part of a page that can also run alone has its turn already.
        yield
        return
    run = _Run(seconds)

    @contextmanager
    def step_aside() -> Iterator[None]:
        _QUEUE.leave(run)
        try:
            yield
        finally:
            _QUEUE.enter(run, first=True)  # It has queued once already.

    def give_way() -> None:
        _QUEUE.leave(run)
        _QUEUE.enter(run)

    _QUEUE.enter(run)
    try:
        with holding(_HAS_TURN, True), holding(STEP_ASIDE, step_aside), holding(GIVE_WAY, give_way):
            yield
    finally:
        _QUEUE.leave(run)
