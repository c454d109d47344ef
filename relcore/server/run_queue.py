"""Pages run one at a time. Side by side they contend for Python's one lock, and together take far longer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock, Timer

LONGEST_HOLD = 1.5
"""Seconds for which a run may hold up the queue. An ordinary page is done by then."""

_QUEUE = Lock()
_RELEASE: ContextVar[Callable[[], None] | None] = ContextVar("release", default=None)


@contextmanager
def queued(seconds: float = LONGEST_HOLD) -> Iterator[None]:
    """Waits in the run queue. After `seconds` the next run starts beside this one, so a long fit freezes nobody."""
    if _RELEASE.get():  # A part of a page that can also run alone has its turn already.
        yield
        return
    released = Lock()

    def release() -> None:
        # The timer and the run itself may both get here, and only the first may open the queue.
        if released.acquire(blocking=False):
            _QUEUE.release()

    timer = Timer(seconds, release)
    outside = _RELEASE.set(release)
    _QUEUE.acquire()
    try:
        timer.start()
        yield
    finally:
        timer.cancel()
        release()
        _RELEASE.reset(outside)


def end_turn() -> None:
    """Lets the next run start at once. Call it before work that waits in a queue of its own."""
    if release := _RELEASE.get():
        release()
