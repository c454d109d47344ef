"""Page runs take turns. Side by side they contend for Python's one lock, and together take far longer."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Lock, Timer

LONGEST_TURN = 1.5  # seconds
_QUEUE = Lock()
_END: ContextVar[Callable[[], None]] = ContextVar("end", default=lambda: None)


@contextmanager
def turn(seconds: float = LONGEST_TURN) -> Iterator[None]:
    """A run that outlasts its turn goes on beside the next, so that a long fit freezes nobody."""
    ended = Lock()

    def end() -> None:
        if ended.acquire(blocking=False):
            _QUEUE.release()

    timer = Timer(seconds, end)
    _END.set(end)
    _QUEUE.acquire()
    try:
        timer.start()
        yield
    finally:
        timer.cancel()
        end()


def end_turn() -> None:
    """Before work that waits in a queue of its own."""
    _END.get()()
