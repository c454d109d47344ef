"""Who a browser is: the token in its cookie, the one-time key, and whether it can only be on this machine."""

import hmac
import ipaddress
import secrets
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from threading import Lock
from typing import Any
from urllib.parse import urlsplit

from relcore.server.store.studies import Entry

TOKEN_DIGITS = 32
"""A token is a random name and its signature, each of this many hexadecimal digits: 128 bits cannot be guessed."""

THIS_MACHINE = "this machine"
"""The owner in the cache of all lasting studies, since several browsers may open the same one."""

PROXY_HEADERS = ("forwarded", "via", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip")

Options = Callable[[str], Any]
"""Gives the value of one of Streamlit's options."""


@dataclass(frozen=True)
class Visitor:
    """One browser. It `is_local` if only this machine can reach the app, and a keyholder once it has used a key."""

    token: str = field(repr=False)
    is_local: bool
    is_keyholder: bool = False

    @property
    def name(self) -> str:
        return self.token[:TOKEN_DIGITS]

    @property
    def owner(self) -> str:
        """That of its new studies in the cache."""
        return THIS_MACHINE if self.is_local else self.name

    def may_open(self, entry: Entry) -> bool:
        return entry.visitor == self.name or bool(self.is_keyholder and entry.lasting)


def owner_of(entry: Entry) -> str:
    return THIS_MACHINE if entry.lasting else entry.visitor


class Tokens:
    """Issues the tokens for cookies, and knows its own again. The key is held in memory alone, and works once."""

    def __init__(self, secret: bytes) -> None:
        self.key = secrets.token_hex(TOKEN_DIGITS // 2)
        self._secret = secret
        self._lock = Lock()

    @property
    def issuer(self) -> str:
        """A short name that is the same wherever the same tokens are accepted."""
        return self._signature("issuer")[: TOKEN_DIGITS // 4]

    def admit(self, token: object) -> str:
        """The same token if it was issued here, and otherwise a new one."""
        if isinstance(token, str) and token.isascii():
            name = token[:TOKEN_DIGITS]
            if hmac.compare_digest(token, name + self._signature(name)):
                return token
        name = secrets.token_hex(TOKEN_DIGITS // 2)
        return name + self._signature(name)

    def redeem(self, key: str) -> bool:
        """Whether this is the key. If so, a new one takes its place."""
        with self._lock:
            if not key.isascii() or not hmac.compare_digest(key, self.key):
                return False
            self.key = secrets.token_hex(TOKEN_DIGITS // 2)
            return True

    def _signature(self, name: str) -> str:
        return hmac.new(self._secret, name.encode(), "sha256").hexdigest()[:TOKEN_DIGITS]


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def others_can_reach(option: Options) -> bool:
    """Whether the server listens on a network address, or on loopback for a proxy that serves a public host."""
    hosts = [option("server.address") or "", option("browser.serverAddress"), *(option("server.allowedHosts") or "*")]
    return not all(is_loopback(host) for host in hosts)


def came_through_proxy(headers: Mapping[str, str]) -> bool:
    """A proxy that calls itself localhost needs no setting of the server's, so only the request gives it away."""
    headers = {name.lower(): value for name, value in headers.items()}
    if any(name in headers for name in PROXY_HEADERS):
        return True
    try:
        return not is_loopback(urlsplit(headers.get("origin", "//localhost")).hostname or "")
    except ValueError:
        return True
