"""A line of news from long work, for whoever is listening."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LISTENER: ContextVar[Callable[[str], object] | None] = ContextVar("listener", default=None)


def announce(step: str) -> None:
    """Tell the listener, if there is one, which step is beginning."""
    if listener := _LISTENER.get():
        listener(step)


@contextmanager
def listening(listener: Callable[[str], object]) -> Iterator[None]:
    """Within this block, each step that this thread announces is passed to `listener`."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)
