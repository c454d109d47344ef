"""Results kept in memory, under a digest of the data that they came from."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from threading import Lock
from typing import Any, NamedTuple, TypeVar

Result = TypeVar("Result")
SEED = 0  # All that is random in a study starts from this, so the same study gives the same numbers again.
_PENDING = object()


class DataSet(NamedTuple):
    """`size` is that of the source files, which stands for the memory that their results take."""

    owner: str
    digest: str
    size: int


@dataclass
class _Slot:
    lock: Lock = field(default_factory=Lock)
    value: Any = _PENDING


class Cache:
    """The least recently used go first. One thread computes a result while others that want just it wait."""

    def __init__(self, results: int, source_bytes: int) -> None:
        self._results, self._source_bytes = results, source_bytes
        self._slots: OrderedDict[tuple[DataSet, Hashable], _Slot] = OrderedDict()
        self._lock = Lock()

    def get(self, data: DataSet, key: Hashable, compute: Callable[[], Result]) -> Result:
        with self._lock:
            new = (data, key) not in self._slots
            slot = self._slots[data, key] = self._slots.pop((data, key), _Slot())
            if new:
                self._trim()
        with slot.lock:
            if slot.value is _PENDING:
                slot.value = compute()
            return slot.value

    def forget(self, owner: str) -> None:
        with self._lock:
            self._drop(lambda data: data.owner == owner)

    def _trim(self) -> None:
        if len(self._slots) > self._results:
            self._slots.popitem(last=False)
        newest_first = list(dict.fromkeys(data for data, _ in reversed(self._slots)))
        while len(newest_first) > 1 and sum(data.size for data in newest_first) > self._source_bytes:
            self._drop(newest_first.pop().__eq__)

    def _drop(self, unwanted: Callable[[DataSet], bool]) -> None:
        for data, key in list(self._slots):
            if unwanted(data):
                del self._slots[data, key]


CACHE = Cache(results=1000, source_bytes=100 * 2**20)
