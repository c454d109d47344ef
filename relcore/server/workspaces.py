"""Each visitor's work, held in the server's memory under a token that only their browser knows."""

import hmac
import secrets
import time
from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Lock, Thread

from relcore.study.answers import Given
from relcore.study.cache import CACHE
from relcore.study.study import Study

# These bound the server's memory. The idle time outlasts a working day.
MOST_WORKSPACES = 500
MOST_BYTES = 2**30
IDLE_SECONDS = 12 * 3600
SECONDS_BETWEEN_CLEARINGS = 60

TOKEN_DIGITS = 32
"""A token is a random name and its signature, each of this many hexadecimal digits: 128 bits cannot be guessed."""


@dataclass(frozen=True)
class Workspace:
    """One visitor's work.

    Attributes
    ----------
    study : Study
        The last study whose files were understood.
    draft : Study or None
        A newer one, which may still have a question open.
    displaced : tuple of Study
        The studies that the last upload pushed aside.
    news : tuple of str
        What there is to say about that upload.
    answers : tuple of Given
        The questions answered since that upload, in their own words.
    was_saved : bool
        Whether that upload was a saved study, whose results need not wait for its open questions.
    """

    study: Study = field(default_factory=Study)
    draft: Study | None = None
    displaced: tuple[Study, ...] = ()
    news: tuple[str, ...] = ()
    answers: tuple[Given, ...] = ()
    was_saved: bool = False

    @property
    def size(self) -> int:
        """The bytes of its source files. Data that several of its studies share counts once."""
        studies = [study for study in (self.study, self.draft, *self.displaced) if study is not None]
        sizes = {id(file.data): len(file.data) for study in studies for file in study.files}
        return sum(sizes.values())


@dataclass
class _Held:
    workspace: Workspace
    last_used: float


class Workspaces:
    """All visitors' workspaces, bounded in number, in bytes and in `idle` seconds. The longest idle goes first."""

    def __init__(
        self,
        most: int = MOST_WORKSPACES,
        most_bytes: int = MOST_BYTES,
        idle: float = IDLE_SECONDS,
        clock: Callable[[], float] = time.time,
    ) -> None:
        self._most = most
        self._most_bytes = most_bytes
        self._idle = idle
        self._clock = clock
        self._held: OrderedDict[str, _Held] = OrderedDict()  # The longest idle comes first.
        self._secret = secrets.token_bytes(32)
        self._lock = Lock()

    def admit(self, token: object) -> str:
        """The same token if this server issued it, and otherwise a new one."""
        if isinstance(token, str) and token.isascii():
            name = token[:TOKEN_DIGITS]
            if hmac.compare_digest(token, self._signed(name)):
                return token
        return self._signed(secrets.token_hex(TOKEN_DIGITS // 2))

    def get(self, token: str) -> Workspace | None:
        with self._lock:
            self._clear_idle()
            held = self._held.get(token)
            if held is None:
                return None
            held.last_used = self._clock()
            self._held.move_to_end(token)
            return held.workspace

    def put(self, token: str, workspace: Workspace) -> None:
        with self._lock:
            self._held[token] = _Held(workspace, last_used=self._clock())
            self._held.move_to_end(token)
            while self._is_overfull():
                self._drop_longest_idle()

    def keep_clearing(self) -> None:
        """Starts a thread that clears idle work on time, even if nobody visits."""

        def clear_for_ever() -> None:
            while True:
                time.sleep(SECONDS_BETWEEN_CLEARINGS)
                with self._lock:
                    self._clear_idle()

        Thread(target=clear_for_ever, daemon=True).start()

    def _is_overfull(self) -> bool:
        if len(self._held) > self._most:
            return True
        size = sum(held.workspace.size for held in self._held.values())
        return size > self._most_bytes and len(self._held) > 1  # A lone visitor keeps their work, however large.

    def _clear_idle(self) -> None:
        while self._held:
            longest_idle = next(iter(self._held.values()))
            if longest_idle.last_used >= self._clock() - self._idle:
                return
            self._drop_longest_idle()

    def _drop_longest_idle(self) -> None:
        token, _ = self._held.popitem(last=False)
        CACHE.forget(token)

    def _signed(self, name: str) -> str:
        signature = hmac.new(self._secret, name.encode(), "sha256").hexdigest()
        return name + signature[:TOKEN_DIGITS]
