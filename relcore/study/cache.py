"""Results kept in memory, under a digest of the data that they came from."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, NamedTuple, TypeVar

Result = TypeVar("Result")

SEED = 0
"""All that is random in a study starts from this, so the same study gives the same numbers again."""

_PENDING = object()


class DataSet(NamedTuple):
    """Whose data a result came from. `size` is that of the source files, and stands for the memory of their results."""

    owner: str
    digest: str
    size: int


@dataclass
class _Slot:
    lock: Lock = field(default_factory=Lock)
    value: Any = _PENDING


class Cache:
    """Holds at most so many `results`, of at most so many `source_bytes`. The least recently used go first.

    Each result has its own lock: one thread computes it, and only those that want the same result wait.
    """

    def __init__(self, results: int, source_bytes: int) -> None:
        self._most_results = results
        self._most_bytes = source_bytes
        self._slots: OrderedDict[tuple[DataSet, Hashable], _Slot] = OrderedDict()
        self._lock = Lock()

    def get(self, data: DataSet, key: Hashable, compute: Callable[[], Result]) -> Result:
        slot = self._slot(data, key)
        with slot.lock:
            if slot.value is _PENDING:
                slot.value = compute()
            return slot.value

    def forget(self, owner: str) -> None:
        with self._lock:
            self._drop(lambda data: data.owner == owner)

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
        stale = set()
        # The data in use stays, however large it is.
        while len(newest_first) > 1 and sum(data.size for data in newest_first) > self._most_bytes:
            stale.add(newest_first.pop())
        if stale:
            self._drop(lambda data: data in stale)

    def _drop(self, unwanted: Callable[[DataSet], bool]) -> None:
        for data, key in list(self._slots):
            if unwanted(data):
                del self._slots[data, key]


CACHE = Cache(results=1000, source_bytes=100 * 2**20)
