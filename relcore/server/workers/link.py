"""The messages between the server and a worker. What both ends hold already is sent by its number alone."""

import io
import pickle
from collections.abc import Callable, Hashable
from multiprocessing.connection import Connection
from typing import Any, NamedTuple

import cloudpickle

from relcore.ingest.files.sources import File
from relcore.records.counts import Counts
from relcore.records.fleet import Fleet
from relcore.records.lifetimes import Lifetimes
from relcore.records.repairs import Repairs
from relcore.study.cache import DataSet

LARGE = (File, Fleet, Lifetimes, Repairs, Counts)
"""Every job names its files, and nearly every fit holds its records."""


class Start(NamedTuple):
    """To the worker: make this call."""

    call: Callable[[], Any]


class Clear(NamedTuple):
    """To the worker: let go of all that you hold."""


class Ready(NamedTuple):
    """From the worker: it has started, or has cleared."""


class Step(NamedTuple):
    """From the worker: its progress."""

    text: str


class Wanted(NamedTuple):
    """From the worker: its job builds on this result. The answer is `Found`, or None if the server lacks it."""

    data: DataSet
    key: Hashable


class Found(NamedTuple):
    """Either way: a result for the cache."""

    data: DataSet
    key: Hashable
    value: Any


class Done(NamedTuple):
    """From the worker: what the call returned or raised, and Relcore's warnings on the way."""

    value: Any = None
    error: BaseException | None = None
    warnings: tuple[Warning, ...] = ()


class Link:
    """The two ends take turns to send, so each numbers the shared objects in the same order."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection
        self.shared: list[Any] = []
        self._numbers: dict[int, int] = {}

    def send(self, message: Any) -> None:
        buffer = io.BytesIO()
        pickler = _Pickler(buffer, self._numbers)
        pickler.dump(message)
        new = pickler.large
        if isinstance(message, Found | Done) and hasattr(message.value, "__dict__"):  # Later work builds on results.
            new.append(message.value)
        pickler.dump(tuple(new))
        self.connection.send_bytes(buffer.getbuffer())
        self._share(new)

    def receive(self) -> Any:
        unpickler = _Unpickler(io.BytesIO(self.connection.recv_bytes()), self.shared)
        message = unpickler.load()
        self._share(unpickler.load())
        return message

    def clear(self) -> None:
        self.shared.clear()
        self._numbers.clear()

    def _share(self, objects: list[Any]) -> None:
        for each in objects:
            self._numbers[id(each)] = len(self.shared)
            self.shared.append(each)


def _shared(number: int) -> Any:
    raise pickle.UnpicklingError(f"Only the other end of a link knows object {number}.")


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """A reading holds closures, which plain pickle refuses."""

    def __init__(self, file: io.BytesIO, numbers: dict[int, int]) -> None:
        super().__init__(file)
        self._numbers = numbers
        self.large: list[Any] = []

    def reducer_override(self, value: Any) -> Any:
        if id(value) in self._numbers:
            return _shared, (self._numbers[id(value)],)
        if isinstance(value, LARGE):
            self.large.append(value)
        return super().reducer_override(value)


class _Unpickler(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, shared: list[Any]) -> None:
        super().__init__(file)
        self._objects = shared

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _shared.__name__):
            return self._objects.__getitem__
        return super().find_class(module, name)
