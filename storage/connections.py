"""Opens SQLite connections, even on a disk that takes no writes."""

import os
import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from pathlib import Path

import aiosqlite

from storage.files import log_of
from storage.sql import Sql, StorageError

BUSY_SECONDS = 2

_WITHOUT_LOCKS = "vfs=win32-none" if os.name == "nt" else "vfs=unix-none"
_DISK_FAULTS = {
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_READONLY,
}


def connect(path: Path, parameters: str) -> sqlite3.Connection:
    return _connect(f"{path.as_uri()}?{parameters}")


def connect_to_read(path: Path) -> sqlite3.Connection:
    """Connect read-only, or to a copy in memory where the log's index cannot be written."""
    connection = connect(path, "mode=ro")
    try:
        connection.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        connection.close()
        if error.sqlite_errorcode & 0xFF not in _DISK_FAULTS:
            raise
        return _copy_without_writing(path)
    return connection


def connect_to_inspect(path: Path) -> sqlite3.Connection:
    """Connect read-only, and add no file to the folder. A running bot's log is read too."""
    has_log_index = Path(f"{path}-shm").exists()
    return connect_to_read(path) if has_log_index else _connect_without_writing(path)


def copy_to_memory(source: sqlite3.Connection) -> sqlite3.Connection:
    copy = _connect(":memory:")
    source.backup(copy)
    return copy


@asynccontextmanager
async def as_sql(direct: sqlite3.Connection) -> AsyncIterator[Sql]:
    """Wrap a connection as `Sql`, and close it on leaving the block."""
    async with aiosqlite.Connection(lambda: direct, iter_chunk_size=64) as threaded:
        yield Sql(threaded, direct)


def _connect(uri: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        uri, timeout=BUSY_SECONDS, uri=True, isolation_level=None, check_same_thread=False
    )
    connection.row_factory = sqlite3.Row
    return connection


def _connect_without_writing(path: Path) -> sqlite3.Connection:
    # Immutable needs no log, but would ignore one that a killed bot left behind.
    has_log = log_of(path).exists() and log_of(path).stat().st_size > 0
    connection = connect(path, f"mode=ro&{_WITHOUT_LOCKS if has_log else 'immutable=1'}")
    connection.execute("PRAGMA locking_mode = EXCLUSIVE")  # Keeps the log's index in memory.
    return connection


def _copy_without_writing(path: Path) -> sqlite3.Connection:
    """Copy the database into memory without a lock. Fail if it changes meanwhile."""
    before = _last_changes(path)
    with closing(_connect_without_writing(path)) as file:
        copy = copy_to_memory(file)
        if _last_changes(path) != before:
            copy.close()
            raise StorageError("it changed while it was being read; try again")
    return copy


def _last_changes(path: Path) -> list[tuple[int, int]]:
    found = (file.stat() for file in (path, log_of(path)) if file.exists())
    return [(status.st_size, status.st_mtime_ns) for status in found]
