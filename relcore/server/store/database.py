"""The SQLite file: its schema, who may read it, and what to say when it cannot be used."""

import errno
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock

from relcore.core.errors import RelcoreError

FILE_NAME = "studies.sqlite"
APPLICATION_ID = int.from_bytes(b"Relc")
OWNER_ONLY_FILE = 0o600
OWNER_ONLY_FOLDER = 0o700

SECONDS_TO_WAIT = 10
"""For another Relcore on the same folder to finish a save. The largest study takes less."""

PAGE_BYTES = 4096

# SQLite zeroes what it deletes, but leaves stray copies of the first page's worth of a row when it moves rows about.
# So that much padding stands before anything of the user's.
_PADDING = f"padding BLOB NOT NULL DEFAULT (zeroblob({PAGE_BYTES}))"

MIGRATIONS: tuple[tuple[str, ...], ...] = (
    (
        "CREATE TABLE secret (value BLOB NOT NULL)",
        "CREATE TABLE keyholders (visitor TEXT PRIMARY KEY)",
        f"""CREATE TABLE studies (
            id TEXT PRIMARY KEY, visitor TEXT NOT NULL, lasting INTEGER NOT NULL, revision TEXT NOT NULL,
            changed REAL NOT NULL, used REAL NOT NULL, sources TEXT NOT NULL, size INTEGER NOT NULL,
            {_PADDING}, name TEXT NOT NULL, state BLOB NOT NULL)""",
        "CREATE INDEX studies_by_visitor ON studies (visitor)",
        f"""CREATE TABLE files (
            id INTEGER PRIMARY KEY, visitor TEXT NOT NULL, digest TEXT NOT NULL, size INTEGER NOT NULL,
            {_PADDING}, data BLOB NOT NULL, UNIQUE (visitor, digest))""",
        "CREATE TABLE uses (study TEXT NOT NULL, file INTEGER NOT NULL, PRIMARY KEY (study, file))",
        "CREATE INDEX uses_by_file ON uses (file)",
    ),
)
"""The statements that lead to each version of the schema from the one before. Never edit one that was released."""


class StoreError(RelcoreError):
    """The store cannot do this. What it holds is as it was."""


class Database:
    """One connection, which threads take in turn. Once the file is found damaged, nothing more is written to it."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self.damage = ""
        self._lock = Lock()
        with self._explaining():
            folder.mkdir(OWNER_ONLY_FOLDER, parents=True, exist_ok=True)
            if not self.path.exists():
                self.path.touch(OWNER_ONLY_FILE)  # SQLite gives its journal the same permissions.
            self._connection = sqlite3.connect(
                self.path, timeout=SECONDS_TO_WAIT, isolation_level=None, check_same_thread=False
            )
        try:
            self._prepare()
        except StoreError:
            self.close()
            raise

    def close(self) -> None:
        self._connection.close()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        with self._transaction("BEGIN") as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All of it reaches the disk, or none."""
        if self.damage:
            raise StoreError(self.damage)
        with self._transaction("BEGIN IMMEDIATE") as connection:
            self._version()  # A newer Relcore may have migrated the file since it was opened.
            yield connection

    @contextmanager
    def _transaction(self, beginning: str) -> Iterator[sqlite3.Connection]:
        with self._lock, self._explaining(), self._connection:
            self._connection.execute(beginning)
            yield self._connection

    def _prepare(self) -> None:
        with self._explaining():
            version = self._version()
            self.path.chmod(OWNER_ONLY_FILE)
            # The default journal is removed after each save. A write-ahead log would keep what was deleted.
            self._connection.executescript("PRAGMA secure_delete = ON; PRAGMA temp_store = MEMORY")
            if not version:
                self._connection.executescript(f"PRAGMA page_size = {PAGE_BYTES}; PRAGMA auto_vacuum = FULL")
            if not self._is_sound():
                self.damage = self._damaged()
        if version < len(MIGRATIONS):
            self._migrate()

    def _is_sound(self) -> bool:
        try:
            return self._connection.execute("PRAGMA quick_check(1)").fetchone() == ("ok",)
        except sqlite3.DatabaseError as error:
            if _code_of(error) != sqlite3.SQLITE_CORRUPT:
                raise
            return False

    def _migrate(self) -> None:
        with self.writing() as connection:
            version = self._version()
            for statements in MIGRATIONS[version:]:
                for statement in statements:
                    connection.execute(statement)
            if not version:
                connection.execute("INSERT INTO secret VALUES (?)", [secrets.token_bytes()])
            connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
            connection.execute(f"PRAGMA user_version = {len(MIGRATIONS)}")

    def _version(self) -> int:
        """It is 0 for an empty file. One that this release must not touch is refused."""
        application, version, tables = self._connection.execute(
            "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
        ).fetchone()
        if tables and application != APPLICATION_ID:
            raise StoreError(
                f"{self.path} is another program's database, and is left as it is. Start Relcore with another "
                "--data-dir."
            )
        if version > len(MIGRATIONS):
            raise StoreError(
                f"{self.path} was written by a newer Relcore, and is left as it is. Update Relcore to open its "
                "studies, or start it with another --data-dir."
            )
        return version

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
            raise StoreError(self._full() if is_full else self._unusable(error.strerror)) from error
        except sqlite3.Error as error:
            code = _code_of(error)
            if code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
                self.damage = self._damaged()
                raise StoreError(self.damage) from error
            raise StoreError(self._full() if code == sqlite3.SQLITE_FULL else self._unusable(error)) from error

    def _full(self) -> str:
        return f"The disk that holds {self.path} is full. Free some space on it."

    def _damaged(self) -> str:
        return (
            f"{self.path} is damaged, and is left as it is. Stop Relcore, and put a backup in its place or move it "
            "away to start a new one."
        )

    def _unusable(self, reason: object) -> str:
        return (
            f"{self.path} cannot be used ({reason}). Check that its disk has room and that you may write there, or "
            "start Relcore with another --data-dir."
        )


def _code_of(error: sqlite3.Error) -> int:
    """The lowest byte is the kind of error, and the others its detail."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
