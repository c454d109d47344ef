"""One tab of a browser: the study that it works on, and what it does when another tab has changed that study."""

import logging
import re
from contextlib import suppress
from dataclasses import replace
from itertools import count
from threading import RLock
from typing import Any

from relcore.core.errors import RelcoreError
from relcore.examples import EXAMPLES
from relcore.server.store.database import StoreError
from relcore.server.store.studies import Entry
from relcore.server.visitors import Visitor, owner_of
from relcore.server.workspace import Workspace
from relcore.server.workspaces import ChangedElsewhereError, Workspaces
from relcore.study.study import Study

LONGEST_NAME = 120
"""In characters. Three names of files fit."""

NOT_YOURS = (
    "The study in this address is not one of this browser's, so it was not opened. A link hands no study over: ask "
    "for its saved file. If it was yours, it has been deleted, has expired, or was held only in the server's memory."
)
GONE = "The study that was open here is gone. It was deleted in another tab, or the server has let go of it."
CAUGHT_UP = "This study was changed in another tab. You now see it with those changes."


class Tab:
    """It has no `entry` until there is something to keep. `notice` is what its user has yet to be told."""

    def __init__(self, workspaces: Workspaces, visitor: Visitor) -> None:
        self.workspaces = workspaces
        self.visitor = visitor
        self.entry: Entry | None = None
        self.workspace = Workspace()
        self.notice = ""
        self._shows_lost_study = False
        self._lock = RLock()  # A page's last run may still be going when its next begins.
        workspaces.add_viewer(self)

    def entries(self) -> list[Entry]:
        return self.workspaces.entries(self.visitor)

    def open(self, study: str) -> None:
        """Goes to the study with this id. If it cannot be opened, the notice says why, and the tab stays as it is."""
        with self._lock:
            entry = self.workspaces.entry(self.visitor, study)
            workspace = self.workspace_of(entry) if entry else None
            if entry is None:
                self.notice = NOT_YOURS
            elif workspace:
                self._show(entry, workspace)
                self.notice = " ".join(workspace.study.changes)
                self.workspaces.note_use(entry)

    def open_last_used(self) -> None:
        if entries := self.entries():
            self.open(entries[0].id)

    def workspace_of(self, entry: Entry) -> Workspace | None:
        """If there is none, the notice says why."""
        try:
            return self.workspaces.load(entry)
        except RelcoreError as refusal:
            self.notice = str(refusal)
        except Exception:
            logging.getLogger("relcore").exception("A stored study could not be opened")
            self.notice = f"Relcore failed to open “{entry.name}”, through a fault of its own. It is stored unchanged."
        return None

    def start_blank(self) -> None:
        with self._lock:
            self._show(None, Workspace())

    def lose_study(self) -> None:
        """Another tab's thread calls this, so it takes no lock."""
        self._show(None, Workspace())
        self._shows_lost_study = True
        self.notice = GONE

    def catch_up(self) -> None:
        """Takes in what has happened to the study elsewhere. Call it before a whole page is drawn."""
        with self._lock:
            if shown := self.entry:
                present = self.workspaces.entry(self.visitor, shown.id)
                if present is None:
                    self.lose_study()
                elif present.revision == shown.revision:
                    self.entry = present
                    self.workspaces.note_use(present)
                elif workspace := self.workspace_of(present):
                    self._show(present, workspace)
                    self.notice = CAUGHT_UP
            self._shows_lost_study = False

    def put(self, **parts: Any) -> None:
        """Changes these fields of the workspace. If another tab has changed it first, this one goes on in a copy."""
        with self._lock:
            entry = self.entry
            changed = replace(self.workspace, **parts)
            if self._shows_lost_study:
                return
            if entry is None:
                if changed != Workspace():
                    self._add(_name_of(changed.newest), changed)
                return
            changed = changed.owned_by(owner_of(entry))
            try:
                self.entry = self.workspaces.save(entry, changed)
                self.workspace = changed
            except ChangedElsewhereError:
                copy = self._add(f"{entry.name} (copy)", changed)
                self.notice = (
                    f"“{entry.name}” was changed in another tab first. So that neither change is lost, this tab now "
                    f"works on a copy, “{copy.name}”. Both are among your studies."
                )

    def propose(self, new: Study, *, was_saved: bool = False) -> None:
        """Starts a study of other data, with this as its draft. The one that was open stays as it is."""
        with self._lock:
            before = self.entry.id if self.entry and self.workspace.has_study else self.workspace.before
            self._add(
                _name_of(new), Workspace(draft=new, before=before, displaced=self._own_work(), was_saved=was_saved)
            )

    def settle(self, study: Study) -> None:
        """Puts this in the draft's place. An untouched example that was open before it is then of no more use."""
        before = self.before()
        self.put(study=study, draft=None, before="")
        if before and self._is_spare_example(before):
            with suppress(StoreError):
                self.workspaces.delete(before)

    def before(self) -> Entry | None:
        return self.workspaces.entry(self.visitor, self.workspace.before) if self.workspace.before else None

    def fall_back(self) -> bool:
        """From an upload that cannot be read, to the study that was open before it. Returns whether there is one."""
        unread = self.entry
        before = self.before()
        if unread and before:
            self.open(before.id)
        if not unread or not before or self.entry is unread:
            return False
        self.notice = (
            f"“{unread.name}” cannot be read yet, so this is “{before.name}” again. Both are among your studies."
        )
        return True

    def displaced(self) -> list[Entry]:
        """Those of the studies that were open before this one which still exist."""
        return [entry for study in self.workspace.displaced if (entry := self.workspaces.entry(self.visitor, study))]

    def copy(self, entry: Entry) -> None:
        """The tab goes on in the copy."""
        with self._lock:
            if workspace := self.workspace_of(entry):
                self._add(f"{entry.name} (copy)", replace(workspace, displaced=()))

    def rename(self, entry: Entry, name: str) -> None:
        name = _tidy(name)
        if not name:
            raise RelcoreError("A study needs a name. Type one.")
        if any(other.name == name and other.id != entry.id for other in self.entries()):
            raise RelcoreError(f"You have a study named “{name}” already. Choose another name.")
        self.workspaces.rename(entry, name)

    def delete(self, entry: Entry) -> None:
        with self._lock:
            was_open = self.entry and self.entry.id == entry.id
            self.workspaces.delete(entry)
            if was_open:
                self.start_blank()

    def _show(self, entry: Entry | None, workspace: Workspace) -> None:
        self.entry = entry
        self.workspace = workspace
        self.notice = ""
        self._shows_lost_study = False

    def _add(self, name: str, workspace: Workspace) -> Entry:
        workspace = workspace.owned_by(self.visitor.owner)
        entry = self.workspaces.add(self.visitor, self._unused(_tidy(name)), workspace)
        self._show(entry, workspace)
        return entry

    def _unused(self, name: str) -> str:
        taken = {entry.name for entry in self.entries()}
        if name not in taken:
            return name
        return next(numbered for number in count(2) if (numbered := f"{name} ({number})") not in taken)

    def _own_work(self) -> tuple[str, ...]:
        """The open study, and if its files were never understood, the one before it too."""
        if self.entry is None or self.workspace.newest.example:
            return self.workspace.displaced
        if not self.workspace.has_study:
            return (self.entry.id, *self.workspace.displaced[-1:])
        return (self.entry.id,)

    def _is_spare_example(self, entry: Entry) -> bool:
        """Whether it is an example that was neither renamed nor changed, and that no tab has open."""
        name = re.sub(r" \(\d+\)$", "", entry.name)
        key = next((key for key, example in EXAMPLES.items() if example.title == name), None)
        workspace = self.workspace_of(entry) if key and not self.workspaces.viewers_of(entry.id) else None
        if not key or not workspace:
            return False
        # The app may have chosen the unit of time by itself.
        return workspace.newest.choose(time_unit=None) == Study.of_example(key).choose(time_unit=None)


def _name_of(study: Study) -> str:
    return _tidy(study.title) or ("A model typed in" if study.settings.typed_model else "Untitled")


def _tidy(name: str) -> str:
    """On one line, and with nothing that cannot be shown."""
    printable = "".join(character if character.isprintable() else " " for character in name)
    return " ".join(printable.split())[:LONGEST_NAME].strip()
