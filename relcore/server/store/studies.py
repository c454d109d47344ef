"""Named studies in the database. A visitor's source file is stored once, however many of their studies use it."""

import sqlite3
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import NamedTuple

from relcore.server.limits import Limits
from relcore.server.store.database import Database, StoreError


@dataclass(frozen=True)
class Entry:
    """A study as it is listed.

    Attributes
    ----------
    id : str
        It stands in the address, and opens nothing for another visitor.
    visitor : str
        Who made it.
    lasting : bool
        Whether that was a lone user on this machine. Such a study never expires, and counts towards no limit.
    revision : str
        It is new after every change.
    changed, used : float
        When it was last changed and last looked at, in seconds since 1970.
    sources : str
        The same for studies of the same source files, and empty if there are none.
    name : str
    """

    id: str
    visitor: str
    lasting: bool
    revision: str
    changed: float
    used: float
    sources: str
    name: str


class Content(NamedTuple):
    """The source `files` by their digests, and all else as the `state`."""

    state: bytes
    files: Mapping[str, bytes]


_COLUMNS = ", ".join(field.name for field in fields(Entry))

_SAVE = f"""
    INSERT INTO studies ({_COLUMNS}, size, state)
    VALUES (:id, :visitor, :lasting, :revision, :changed, :used, :sources, :name, length(:state), :state)
    ON CONFLICT (id) DO UPDATE
    SET revision = :revision, changed = :changed, used = :used, sources = :sources, size = length(:state),
        state = :state"""

_ROOM_TAKEN = """
    WITH counted AS (SELECT id, size FROM studies WHERE NOT lasting AND (:visitor IS NULL OR visitor = :visitor))
    SELECT count(*), total(size) + (
        SELECT total(size) FROM files WHERE id IN (SELECT file FROM uses WHERE study IN (SELECT id FROM counted))
    ) FROM counted"""


class Store:
    """Each method is one transaction, and raises a StoreError if it cannot be done."""

    def __init__(self, folder: Path) -> None:
        self.database = Database(folder)
        with self.database.reading() as connection:
            (self.secret,) = connection.execute("SELECT value FROM secret").fetchone()
            self.keyholders = {visitor for (visitor,) in connection.execute("SELECT visitor FROM keyholders")}

    def add_keyholder(self, visitor: str) -> None:
        with self.database.writing() as connection:
            connection.execute("INSERT OR IGNORE INTO keyholders VALUES (?)", [visitor])

    def entry(self, study: str) -> Entry | None:
        return next(iter(self._entries("id = ?", study)), None)

    def entries_of(self, visitor: str) -> list[Entry]:
        return self._entries("visitor = ?", visitor)

    def lasting_entries(self) -> list[Entry]:
        return self._entries("lasting")

    def expired_entries(self, last_used: float) -> list[Entry]:
        return self._entries("NOT lasting AND used < ?", last_used)

    def _entries(self, condition: str, *values: object) -> list[Entry]:
        with self.database.reading() as connection:
            return [
                Entry(*row) for row in connection.execute(f"SELECT {_COLUMNS} FROM studies WHERE {condition}", values)
            ]

    def read(self, study: str) -> Content:
        with self.database.reading() as connection:
            row = connection.execute("SELECT state FROM studies WHERE id = ?", [study]).fetchone()
            if row is None:
                raise StoreError("That study has just been deleted.")
            files = connection.execute("SELECT digest, data FROM uses JOIN files ON file = id WHERE study = ?", [study])
            return Content(row[0], dict(files))

    def write(self, entry: Entry, content: Content, *, over: str, limits: Limits) -> None:
        """`over` is the revision that this one follows, and is empty for a new study. No other is overwritten."""
        with self.database.writing() as connection:
            row = connection.execute("SELECT revision, size FROM studies WHERE id = ?", [entry.id]).fetchone()
            revision, size = row or ("", 0)
            if revision != over:
                raise StoreError(
                    "Another running Relcore has changed or deleted this study. Copy it to keep this version too."
                )
            connection.execute(_SAVE, asdict(entry) | {"state": content.state})
            has_new_files = _use_files(connection, entry, content.files)
            if not entry.lasting and (has_new_files or len(content.state) > size):
                _require_room(connection, entry.visitor, limits)

    def rename(self, study: str, name: str) -> None:
        with self.database.writing() as connection:
            connection.execute("UPDATE studies SET name = ? WHERE id = ?", [name, study])

    def note_use(self, study: str, time: float) -> None:
        with self.database.writing() as connection:
            connection.execute("UPDATE studies SET used = ? WHERE id = ?", [time, study])

    def make_lasting(self, visitor: str) -> None:
        with self.database.writing() as connection:
            connection.execute("UPDATE studies SET lasting = 1 WHERE visitor = ? AND NOT lasting", [visitor])

    def delete(self, study: str) -> None:
        with self.database.writing() as connection:
            connection.execute("DELETE FROM studies WHERE id = ?", [study])
            _release(connection, study, _files_of(connection, study))


def _files_of(connection: sqlite3.Connection, study: str) -> dict[str, int]:
    return dict(connection.execute("SELECT digest, id FROM uses JOIN files ON file = id WHERE study = ?", [study]))


def _use_files(connection: sqlite3.Connection, entry: Entry, files: Mapping[str, bytes]) -> bool:
    """Makes these the files of the study. Returns whether any of them was not stored yet."""
    used = _files_of(connection, entry.id)
    _release(connection, entry.id, {digest: file for digest, file in used.items() if digest not in files})
    has_new_files = False
    for digest in files.keys() - used.keys():
        key = (entry.visitor, digest)
        if not connection.execute("SELECT 1 FROM files WHERE visitor = ? AND digest = ?", key).fetchone():
            data = files[digest]
            connection.execute(
                "INSERT INTO files (visitor, digest, size, data) VALUES (?, ?, ?, ?)", [*key, len(data), data]
            )
            has_new_files = True
        connection.execute(
            "INSERT INTO uses SELECT ?, id FROM files WHERE visitor = ? AND digest = ?", [entry.id, *key]
        )
    return has_new_files


def _release(connection: sqlite3.Connection, study: str, files: Mapping[str, int]) -> None:
    """A file goes with the last study that uses it."""
    for file in files.values():
        connection.execute("DELETE FROM uses WHERE study = ? AND file = ?", [study, file])
        connection.execute("DELETE FROM files WHERE id = ? AND id NOT IN (SELECT file FROM uses)", [file])


def _require_room(connection: sqlite3.Connection, visitor: str, limits: Limits) -> None:
    """Nothing is deleted to make room, or one visitor could push out the work of all the others."""
    studies, size = connection.execute(_ROOM_TAKEN, {"visitor": visitor}).fetchone()
    if studies > limits.studies_each or size > limits.bytes_each:
        raise StoreError(f"This server keeps {limits.for_each} for each visitor. Delete a study to make room.")
    studies, size = connection.execute(_ROOM_TAKEN, {"visitor": None}).fetchone()
    if studies > limits.studies or size > limits.bytes:
        raise StoreError(
            f"This server keeps {limits.for_all} in all, and is full. Delete a study, or tell whoever runs it."
        )
