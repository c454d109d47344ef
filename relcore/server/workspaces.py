"""All visitors' named studies: in the store where there is one, and in memory while they are in use."""

import logging
import secrets
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from threading import RLock
from typing import Protocol
from weakref import WeakSet

from relcore.core.errors import RelcoreError
from relcore.server.limits import DAY, HOUR, Limits
from relcore.server.store.content import content_of, workspace_of
from relcore.server.store.database import StoreError
from relcore.server.store.studies import Content, Entry, Store
from relcore.server.visitors import Visitor, owner_of
from relcore.server.workspace import Workspace
from relcore.study.cache import CACHE

ID_BYTES = 8

SECONDS_BETWEEN_NOTES_OF_USE = HOUR
"""Looking at a study puts off its expiry. That is counted in days, so most looks need not be written down."""


class ChangedElsewhereError(Exception):
    """The study is no longer at the revision that a change started from."""


class Viewer(Protocol):
    """A tab. It is told when its study goes, so that it lets go of the data too."""

    entry: Entry | None

    def lose_study(self) -> None: ...


@dataclass
class _Held:
    entry: Entry
    workspace: Workspace
    stored: str = ""
    """The revision that the store has. It is empty if the store has none."""
    unwritten: Content | None = None
    problem: str = ""

    @property
    def is_stored(self) -> bool:
        return self.stored == self.entry.revision


class Workspaces:
    """A change is on disk before `save` returns. If it cannot be, it is kept in memory, and `problem_of` says why."""

    def __init__(self, store: Store | None, limits: Limits, clock: Callable[[], float] = time.time) -> None:
        self.store = store
        self.limits = limits
        self._clock = clock
        self._held: dict[str, _Held] = {}
        self._viewers: WeakSet[Viewer] = WeakSet()
        self._lock = RLock()

    def add_viewer(self, viewer: Viewer) -> None:
        with self._lock:
            self._viewers.add(viewer)

    def viewers_of(self, study: str) -> list[Viewer]:
        with self._lock:
            return [viewer for viewer in self._viewers if (entry := viewer.entry) and entry.id == study]

    def entries(self, visitor: Visitor) -> list[Entry]:
        """The visitor's studies, the last used first."""
        with self._lock:
            found = {}
            if self.store:
                with _logged():
                    lasting = self.store.lasting_entries() if visitor.is_keyholder else []
                    found = {entry.id: entry for entry in (*self.store.entries_of(visitor.name), *lasting)}
            in_use = [held.entry for held in self._held.values() if visitor.may_open(held.entry)]
            found |= {entry.id: entry for each in in_use if (entry := self._entry(each.id))}
        return sorted(found.values(), key=lambda entry: -entry.used)

    def entry(self, visitor: Visitor, study: str) -> Entry | None:
        """The study as it stands now. There is none if it is another visitor's."""
        with self._lock:
            entry = self._entry(study)
        return entry if entry and visitor.may_open(entry) else None

    def load(self, entry: Entry) -> Workspace:
        """Raises a RelcoreError if it cannot be opened, and leaves it as it is."""
        with self._lock:
            if held := self._held.get(entry.id):
                return held.workspace
            if not self.store:
                raise StoreError("That study has just been deleted.")
            content = self.store.read(entry.id)
        workspace = workspace_of(content, entry.name, owner_of(entry))  # It reads the files, so nobody waits for it.
        with self._lock:
            if self._entry(entry.id):
                self._held.setdefault(entry.id, _Held(entry, workspace, stored=entry.revision))
                self._trim(keeping=entry.id)
        return workspace

    def note_use(self, entry: Entry) -> None:
        now = self._clock()
        with self._lock:
            if held := self._held.get(entry.id):
                held.entry = replace(held.entry, used=now)
            if self.store:
                with suppress(StoreError):  # The next save says what is wrong.
                    stored = self.store.entry(entry.id)
                    if stored and now - stored.used > SECONDS_BETWEEN_NOTES_OF_USE:
                        self.store.note_use(entry.id, now)

    def add(self, visitor: Visitor, name: str, workspace: Workspace) -> Entry:
        entry = Entry(
            id=secrets.token_hex(ID_BYTES),
            visitor=visitor.name,
            lasting=visitor.is_local,
            revision="",
            changed=0,
            used=0,
            sources="",
            name=name,
        )
        return self.save(entry, workspace)

    def save(self, after: Entry, workspace: Workspace) -> Entry:
        """Makes this the revision that follows `after`, unless another has followed it already."""
        content, problem = self._content_of(workspace)
        with self._lock:
            present = self._entry(after.id) if after.revision else after
            if present is None or present.revision != after.revision:
                raise ChangedElsewhereError
            now = self._clock()
            entry = replace(
                present, revision=secrets.token_hex(ID_BYTES), changed=now, used=now, sources=workspace.sources
            )
            before = self._held.get(entry.id)
            stored = before.stored if before else after.revision
            held = _Held(entry, workspace, stored=stored, unwritten=content, problem=problem)
            self._held[entry.id] = held
            self._write(held)
            self._trim(keeping=entry.id)
        return entry

    def problem_of(self, entry: Entry) -> str:
        """Why the last change is not on disk, though there is a store. It is empty if all is well."""
        held = self._held.get(entry.id)
        return held.problem if held else ""

    def rename(self, entry: Entry, name: str) -> None:
        with self._lock:
            held = self._held.get(entry.id)
            if self.store and (held is None or held.stored):
                self.store.rename(entry.id, name)
            if held:
                held.entry = replace(held.entry, name=name)

    def delete(self, entry: Entry) -> None:
        """Removes the study from the disk, from memory and from every tab, and its results from the cache."""
        with self._lock:
            held = self._held.get(entry.id)
            if self.store and (held is None or held.stored):
                self.store.delete(entry.id)
            self._forget(entry)

    def make_lasting(self, visitor: Visitor) -> None:
        """For what a lone user made while they let others in."""
        with self._lock:
            if self.store and not all(entry.lasting for entry in self.entries(visitor)):
                with _logged():
                    self.store.make_lasting(visitor.name)

    def save_what_waits(self) -> None:
        """Tries again to write the changes that the store had no room for."""
        with self._lock:
            for held in self._held.values():
                self._write(held)

    def clear_idle(self, *, expiring: bool) -> None:
        """Frees the memory of idle studies. If work is `expiring`, it also deletes what has been idle for too long."""
        now = self._clock()
        with self._lock:
            for held in self._can_leave_memory():
                if now - held.entry.used > self.limits.idle_hours_in_memory * HOUR:
                    self._leave_memory(held)
            if self.store and expiring:
                with _logged():
                    for entry in self.store.expired_entries(now - self.limits.idle_days * DAY):
                        if entry.id not in self._held:
                            self.delete(entry)

    def _entry(self, study: str) -> Entry | None:
        """It asks the store each time, since another process may use the same one."""
        held = self._held.get(study)
        in_memory = held.entry if held else None
        if not self.store or (held and not held.is_stored):
            return in_memory
        try:
            stored = self.store.entry(study)
        except StoreError:
            return in_memory
        if held and stored and stored.revision == held.stored:
            held.entry = replace(stored, used=held.entry.used)
            return held.entry
        if held and not stored:
            self._forget(held.entry)
        self._held.pop(study, None)
        return stored

    def _content_of(self, workspace: Workspace) -> tuple[Content | None, str]:
        if not self.store:
            return None, ""
        try:
            return content_of(workspace), ""
        except RelcoreError as refusal:
            return None, str(refusal)
        except Exception:
            logging.getLogger("relcore").exception("A study could not be made ready for the store")
            return None, "Relcore failed to store it, through a fault of its own."

    def _write(self, held: _Held) -> None:
        if not self.store or not held.unwritten:
            return
        try:
            self.store.write(held.entry, held.unwritten, over=held.stored, limits=self.limits)
        except StoreError as error:
            held.problem = str(error)
        else:
            held.stored = held.entry.revision
            held.unwritten = None
            held.problem = ""

    def _trim(self, keeping: str) -> None:
        for held in self._can_leave_memory():
            if not self._is_overfull():
                return
            if held.entry.id != keeping:
                self._leave_memory(held)

    def _is_overfull(self) -> bool:
        sizes = {id(file.data): len(file.data) for held in self._held.values() for file in held.workspace.files}
        return len(self._held) > self.limits.studies_in_memory or sum(sizes.values()) > self.limits.bytes_in_memory

    def _can_leave_memory(self) -> list[_Held]:
        """First what the disk has, and then the longest idle. The only copy of a lone user's work always stays."""
        spare = [held for held in self._held.values() if held.is_stored or not held.entry.lasting]
        return sorted(spare, key=lambda held: (not held.is_stored, held.entry.used))

    def _leave_memory(self, held: _Held) -> None:
        del self._held[held.entry.id]
        if not held.is_stored:
            self._forget(held.entry)
        elif all(owner_of(other.entry) != owner_of(held.entry) for other in self._held.values()):
            CACHE.forget(owner_of(held.entry))

    def _forget(self, entry: Entry) -> None:
        held = self._held.pop(entry.id, None)
        for viewer in self.viewers_of(entry.id):
            viewer.lose_study()
        if held is None or not held.workspace.newest.example:  # An example's results are nobody's secret.
            CACHE.forget(owner_of(entry))


@contextmanager
def _logged() -> Iterator[None]:
    """For work on the store that nobody asked for, and that the app can go on without."""
    try:
        yield
    except StoreError as error:
        logging.getLogger("relcore").warning(error)
