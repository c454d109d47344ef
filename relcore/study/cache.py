"""Results kept in memory, under a digest of the data that they came from."""

import math
import time
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextlib import ExitStack
from copy import copy
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, NamedTuple, TypeVar

from relcore.core.waiting import wait_until

Result = TypeVar("Result")

SEED = 0
"""All that is random in a study starts from this, so the same study gives the same numbers again."""

_PENDING = object()


class DataSet(NamedTuple):
    """Whose data a result came from. `size` is that of the source files, and stands for the memory of their results."""

    owner: str
    digest: str
    size: int


class Refusal(NamedTuple):
    """It can be `put` in the place of a result, so that no worker is asked the same again before it `expires`."""

    error: Exception
    expires: float = math.inf


@dataclass
class _Slot:
    lock: Lock = field(default_factory=Lock)
    value: Any = _PENDING

    @property
    def is_pending(self) -> bool:
        if isinstance(self.value, Refusal):
            return self.value.expires < time.monotonic()
        return self.value is _PENDING

    def await_lock(self, held: ExitStack) -> None:
        """`held` releases it, even if the wait is broken off just after it was taken."""

        def is_taken(seconds: float) -> bool:
            taken = self.lock.acquire(timeout=seconds)
            if taken:
                held.callback(self.lock.release)
            return taken

        wait_until(is_taken)


class Cache:
    """Holds at most so many `results`, of at most so many `source_bytes`. The least recently used go first.

    Each result has its own lock: one thread computes it, and only those that want the same result wait.
    Whatever else holds an owner's data adds itself to `on_forget`.
    """

    def __init__(self, results: int, source_bytes: int) -> None:
        self._most_results = results
        self._most_bytes = source_bytes
        self._slots: OrderedDict[tuple[DataSet, Hashable], _Slot] = OrderedDict()
        self._lock = Lock()
        self._charges: dict[DataSet, int] = {}
        self.on_forget: list[Callable[[str], None]] = []

    def get(self, data: DataSet, key: Hashable, compute: Callable[[], Result]) -> Result:
        slot = self._slot(data, key)
        if slot.is_pending:
            with ExitStack() as held:
                slot.await_lock(held)
                if slot.is_pending:
                    slot.value = compute()
        if isinstance(slot.value, Refusal):
            raise copy(slot.value.error)  # The error itself would gather a traceback at each call.
        return slot.value

    def held(self, data: DataSet, key: Hashable) -> Any:
        """A result that is ready. Raises KeyError for any other."""
        with self._lock:
            slot = self._slots[data, key]
            self._slots.move_to_end((data, key))
        if slot.is_pending:
            raise KeyError(key)
        return slot.value

    def put(self, data: DataSet, key: Hashable, value: Any) -> None:
        """Takes a result that was worked out elsewhere, unless it has one."""
        slot = self._slot(data, key)
        if slot.is_pending:
            slot.value = value

    def charge(self, data: DataSet, size: int) -> None:
        """Counts this data as so many source bytes larger, for results that take far more memory than most.

        It is never more than half the bound, or other visitors' work would push such results out while they are in use.
        """
        with self._lock:
            self._charges[data] = min(size, self._most_bytes // 2)
            self._trim()

    def forget(self, owner: str) -> None:
        for forget in self.on_forget:  # These come first, so that none of them puts a result back.
            forget(owner)
        with self._lock:
            self._drop(lambda data: data.owner == owner)

    def clear(self) -> None:
        with self._lock:
            self._slots.clear()

    def _slot(self, data: DataSet, key: Hashable) -> _Slot:
        """The place of this result, which is made if need be, and counts as the most recently used."""
        with self._lock:
            slot = self._slots.get((data, key))
            if slot is None:
                slot = _Slot()
                self._slots[data, key] = slot
                self._trim()
            else:
                self._slots.move_to_end((data, key))
            return slot

    def _trim(self) -> None:
        if len(self._slots) > self._most_results:
            self._slots.popitem(last=False)
        newest_first = list(dict.fromkeys(data for data, _ in reversed(self._slots)))
        self._charges = {data: self._charges[data] for data in self._charges.keys() & newest_first}
        stale = set()
        # The data in use stays, however large it is.
        while len(newest_first) > 1 and sum(map(self._size_of, newest_first)) > self._most_bytes:
            stale.add(newest_first.pop())
        if stale:
            self._drop(lambda data: data in stale)

    def _size_of(self, data: DataSet) -> int:
        return data.size + self._charges.get(data, 0)

    def _drop(self, unwanted: Callable[[DataSet], bool]) -> None:
        for data, key in list(self._slots):
            if unwanted(data):
                del self._slots[data, key]


CACHE = Cache(results=1000, source_bytes=100 * 2**20)
