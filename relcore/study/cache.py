"""Results kept in memory, under a digest of the data that they came from."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, TypeVar

Result = TypeVar("Result")
_PENDING = object()


@dataclass
class _Slot:
    lock: Lock = field(default_factory=Lock)
    value: Any = _PENDING


class Cache:
    """The least recently used go first. One thread computes a result while others that want just it wait."""

    def __init__(self, data_sets: int, source_bytes: int, results_each: int) -> None:
        self._data_sets, self._source_bytes, self._results_each = data_sets, source_bytes, results_each
        self._shelves: OrderedDict[tuple[str, int], OrderedDict[Hashable, _Slot]] = OrderedDict()
        self._lock = Lock()

    def get(self, digest: str, size: int, key: Hashable, compute: Callable[[], Result]) -> Result:
        """`size` is that of the source files, which stands for the memory that their results take."""
        with self._lock:
            shelves = self._shelves
            shelf = shelves[digest, size] = shelves.pop((digest, size), OrderedDict())
            slot = shelf[key] = shelf.pop(key, _Slot())
            if len(shelf) > self._results_each:
                shelf.popitem(last=False)
            while len(shelves) > self._data_sets or (len(shelves) > 1 and self._held() > self._source_bytes):
                shelves.popitem(last=False)
        with slot.lock:
            if slot.value is _PENDING:
                slot.value = compute()
            return slot.value

    def _held(self) -> int:
        return sum(size for _, size in self._shelves)


CACHE = Cache(data_sets=64, source_bytes=100 * 2**20, results_each=60)
