"""How this server keeps work: where, for how long, and whom it lets at it. There is one in a process."""

import logging
import os
import secrets
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from threading import Lock, Thread

import platformdirs

from relcore.server.limits import Limits
from relcore.server.store.database import StoreError
from relcore.server.store.studies import Store
from relcore.server.visitors import Options, Tokens, Visitor, came_through_proxy, others_can_reach
from relcore.server.workspaces import Workspaces

DATA_DIR = "RELCORE_DATA_DIR"
NO_STORE = "RELCORE_NO_STORE"
"""The environment variables behind `--data-dir` and `--no-store`. They serve `streamlit run` too."""

KEY = "key"
"""The parameter of the address that holds the one-time key."""

SECONDS_BETWEEN_ROUNDS = 60


class Service:
    """With no `folder`, or one that cannot be used, all is held in memory. `say` writes to the server's terminal."""

    def __init__(
        self,
        folder: Path | None,
        *,
        is_shared: bool,
        address: str,
        say: Callable[[str], None],
        limits: Limits | None = None,
        clock: Callable[[], float] = time.time,
    ) -> None:
        self.is_shared = is_shared
        self.address = address
        self._say = say
        self._failure = ""
        self._store = None
        try:
            self._store = Store(folder) if folder else None
        except StoreError as error:
            self._failure = str(error)
        self._tokens = Tokens(self._store.secret if self._store else secrets.token_bytes())
        self._keyholders = set(self._store.keyholders if self._store else ())
        self._may_expire = is_shared
        self.workspaces = Workspaces(self._store, limits or Limits(), clock)

    @property
    def problem(self) -> str:
        """Why nothing at all can be stored, though that was wanted. It is empty if all is well."""
        return self._store.database.damage if self._store else self._failure

    @property
    def address_with_key(self) -> str:
        return f"{self.address}/?{KEY}={self._tokens.key}"

    def cookie_name(self, port: int) -> str:
        """Browsers share cookies between ports. So a store's cookie serves on any port, and displaces no other."""
        return f"relcore{self._tokens.issuer if self._store else port}"

    def admit(self, cookie: object, *, key: str = "", headers: Mapping[str, str] | None = None) -> Visitor:
        """The visitor whose cookie this is, or a new one. The key works only where nobody else can have come."""
        is_local = not self.is_shared and not came_through_proxy(headers or {})
        visitor = Visitor(self._tokens.admit(cookie), is_local)
        if not is_local:
            self._may_expire = True
        elif self._tokens.redeem(key):
            self._add_keyholder(visitor.name)
        visitor = Visitor(visitor.token, is_local, is_keyholder=visitor.name in self._keyholders)
        if is_local:
            self.workspaces.make_lasting(visitor)
        if self.has_more_for(visitor):
            self._say(f"To see all the studies of this machine in a browser, open {self.address_with_key}")
        return visitor

    def has_more_for(self, visitor: Visitor) -> bool:
        """Whether the key would show this visitor studies that they do not see now."""
        if not visitor.is_local or visitor.is_keyholder:
            return False
        with_key = Visitor(visitor.token, is_local=True, is_keyholder=True)
        return any(not visitor.may_open(entry) for entry in self.workspaces.entries(with_key))

    def keeping(self, *, is_local: bool) -> str:
        """Where work is kept and for how long."""
        limits = self.workspaces.limits
        if not self._store or self.problem:
            text = "New work is held in memory only, and is lost when Relcore stops."
            if is_local:
                return text
            return f"{text} A study goes after {limits.idle_hours_in_memory} idle hours, or sooner to make room."
        if is_local:
            return f"Studies and their data are saved in {self._store.database.path}, and kept until you delete them."
        return (
            f"Studies and their data are saved on the server, for the browser that made them: {limits.for_each} for "
            f"each. A study is deleted after {limits.idle_days} days without use."
        )

    def announcement(self) -> str:
        lines = [self.problem, self.keeping(is_local=not self.is_shared)]
        if self._store and not self.problem:
            if self.is_shared:
                lines.append(f"They are in {self._store.database.path}: {self.workspaces.limits.for_all} in all.")
            lines.append(f"Use --data-dir for another folder, or --no-store to keep nothing on disk ({_VARIABLES}).")
        if self.is_shared:
            lines.append("Relcore has no login: anyone who can reach this address can use it. See docs/serving.md.")
        return "\n".join(filter(None, lines))

    def do_round(self) -> None:
        self.workspaces.save_what_waits()
        self.workspaces.clear_idle(expiring=self._may_expire)

    def _add_keyholder(self, name: str) -> None:
        self._keyholders.add(name)
        if self._store:
            with suppress(StoreError):  # The next start gives another key.
                self._store.add_keyholder(name)


_VARIABLES = f"with streamlit run: {DATA_DIR}, {NO_STORE}=1"
_STARTING = Lock()
_running: Service | None = None


def running_service(option: Options) -> Service:
    """The first call starts it, and says in the terminal where work is kept."""
    global _running
    with _STARTING:
        if _running is None:
            _running = Service(data_folder(), is_shared=others_can_reach(option), address=_address(option), say=_say)
            _say(_running.announcement())
            Thread(target=_do_rounds, args=[_running], daemon=True).start()
        return _running


def data_folder() -> Path | None:
    if os.environ.get(NO_STORE, "").lower() not in ("", "0", "false", "no"):
        return None
    folder = os.environ.get(DATA_DIR) or platformdirs.user_data_dir("relcore", appauthor=False)
    return Path(os.path.abspath(os.path.expanduser(folder)))


def _say(text: str) -> None:
    with suppress(OSError, UnicodeError):  # A terminal that is gone, or lacks a letter, must not stop a page.
        print(text, flush=True)


def _address(option: Options) -> str:
    scheme = "https" if option("server.sslCertFile") else "http"
    host = option("server.address") or "localhost"
    if ":" in host:
        host = f"[{host}]"
    return f"{scheme}://{host}:{option('server.port')}/{option('server.baseUrlPath').strip('/')}".rstrip("/")


def _do_rounds(service: Service) -> None:
    """So that work expires on time, even if nobody visits."""
    while True:
        try:
            service.do_round()
        except Exception:
            logging.getLogger("relcore").exception("The round of saving and clearing failed")
        time.sleep(SECONDS_BETWEEN_ROUNDS)
