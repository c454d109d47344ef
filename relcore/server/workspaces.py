"""Each visitor's work, held in the server's memory under a token that only their browser knows."""

import hmac
import secrets
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Lock, Thread

from relcore.study.cache import CACHE
from relcore.study.study import Study

HOURS = 12


@dataclass(frozen=True)
class Desk:
    """`study` is the last whose files were understood; `draft` may still have a question open.

    `displaced` are the studies that the last upload pushed aside, and `news` what there is to say about that upload.
    """

    study: Study = field(default_factory=Study)
    draft: Study | None = None
    displaced: tuple[Study, ...] = ()
    news: tuple[str, ...] = ()

    @property
    def size(self) -> int:
        studies = filter(None, (self.study, self.draft, *self.displaced))
        return sum({id(file.data): len(file.data) for study in studies for file in study.files}.values())


class Desks:
    """Bounded in number, in bytes and in idle time. The longest idle goes first."""

    def __init__(
        self,
        most: int = 500,
        most_bytes: int = 2**30,
        idle: float = HOURS * 3600,
        clock: Callable[[], float] = time.time,
    ) -> None:
        self._most, self._most_bytes, self._idle, self._clock = most, most_bytes, idle, clock
        self._desks: OrderedDict[str, tuple[float, Desk]] = OrderedDict()
        self._secret, self._lock = secrets.token_bytes(32), Lock()

    def admit(self, token: object) -> str:
        """The same token if this server issued it, and otherwise a new one."""
        if isinstance(token, str) and token.isascii() and hmac.compare_digest(token, self._signed(token[:32])):
            return token
        return self._signed(secrets.token_hex(16))

    def get(self, token: str) -> Desk | None:
        with self._lock:
            self._clear()
            if token not in self._desks:
                return None
            self._desks[token] = self._clock(), self._desks.pop(token)[1]
            return self._desks[token][1]

    def put(self, token: str, desk: Desk) -> None:
        with self._lock:
            self._desks.pop(token, None)
            self._desks[token] = self._clock(), desk
            while len(self._desks) > self._most or (
                len(self._desks) > 1 and sum(each.size for _, each in self._desks.values()) > self._most_bytes
            ):
                CACHE.forget(self._desks.popitem(last=False)[0])

    def keep_clearing(self) -> None:
        """So that idle work goes on time, even if nobody visits."""

        def rounds() -> None:
            while True:
                time.sleep(60)
                with self._lock:
                    self._clear()

        Thread(target=rounds, daemon=True).start()

    def _clear(self) -> None:
        while self._desks and next(iter(self._desks.values()))[0] < self._clock() - self._idle:
            CACHE.forget(self._desks.popitem(last=False)[0])

    def _signed(self, name: str) -> str:
        return name + hmac.new(self._secret, name.encode(), "sha256").hexdigest()[:32]
