"""Opens the database for the bot, for a reader or for a deletion, and runs transactions on it."""

import asyncio
import sqlite3
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from pathlib import Path
from typing import TypeVar

from filelock import FileLock, Timeout

from storage import schema
from storage.connections import (
    BUSY_SECONDS,
    as_sql,
    connect,
    connect_to_inspect,
    connect_to_read,
    copy_to_memory,
)
from storage.erasure import Deletion
from storage.files import OWNER_ONLY, lock_of, written_whole
from storage.overview import Overview
from storage.soundness import find_damage
from storage.sql import Sql, StorageError
from storage.store import Store

# Long enough to outlast `has_running_bot`, which holds the lock for an instant.
_LOCK_SECONDS = 0.2
# A busy bot leaves only short gaps between its transactions.
_DELETION_SECONDS = 10
# SQLite's own message quotes the garbled bytes, so Python cannot decode it.
_GARBLED_SCHEMA = "it is damaged: its schema cannot be read"
_PRAGMAS = (
    "journal_mode = WAL",
    "synchronous = FULL",
    "foreign_keys = ON",
    "secure_delete = ON",
    "temp_store = MEMORY",
    "cache_size = -8000",  # In kB. Starting a vote of 10,000 would spill out of the default.
)

T = TypeVar("T")


class Database:
    """An open database, which runs one transaction at a time."""

    def __init__(self, sql: Sql, begin: str) -> None:
        self._sql = sql
        self._begin = begin
        self._store = Store(sql)
        self.overview = Overview(sql)
        # Tasks on one connection would otherwise share, and commit, each other's half-done work.
        self._lock = asyncio.Lock()

    @asynccontextmanager
    async def transaction(self) -> AsyncIterator[Store]:
        """Yield the store. Commit durably on leaving the block, or roll back if it raises."""
        async with self._lock:
            try:
                await self._sql.run_in_thread(self._begin)
                yield self._store
                await self._sql.run_in_thread("COMMIT")
            except BaseException:
                await self._sql.threaded.rollback()
                raise

    async def empty_log(self) -> bool:
        """Try to empty the write-ahead log, where erased rows linger until they are overwritten.

        A reader, such as a backup, prevents this, and is not waited for.
        """
        async with self._lock:
            await self._sql.run("PRAGMA busy_timeout = 0")
            try:
                (outcome,) = await self._sql.run_in_thread("PRAGMA wal_checkpoint(TRUNCATE)")
            except StorageError:
                return False
            finally:
                await self._sql.run(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1_000}")
            return not outcome["busy"]

    async def back_up(self, target: Path) -> None:
        """Write a consistent copy, which appears under its name only once it is whole."""
        with _explained("write", target), written_whole(target, OWNER_ONLY) as partial:
            async with self._lock:
                await self._sql.run_in_thread("VACUUM INTO ?", str(partial))


@asynccontextmanager
async def open_for_bot(path: Path) -> AsyncIterator[Database]:
    """Create or migrate the file, and keep every other bot away from it."""
    async with AsyncExitStack() as stack:
        with _explained("use the database", path):
            real = _create(path)
            try:
                stack.enter_context(FileLock(lock_of(real), timeout=_LOCK_SECONDS))
            except Timeout:
                raise StorageError("another triadbot is already running on it") from None
            sql = await stack.enter_async_context(as_sql(connect(real, "mode=rw")))
            scripts = schema.migrations()
            version = await schema.version_of(sql, len(scripts))
            for pragma in _PRAGMAS:
                await sql.run_in_thread(f"PRAGMA {pragma}")
            await schema.migrate(sql, version, scripts)
            # A write now, so that a read-only file is refused before any update is taken.
            await sql.run_in_thread(f"PRAGMA user_version = {len(scripts)}")
        yield Database(sql, "BEGIN IMMEDIATE")


@asynccontextmanager
async def open_for_reading(path: Path, *, any_version: bool = False) -> AsyncIterator[Database]:
    """Open the file beside a running bot, without changing it.

    An older format is brought up to date in a copy in memory, unless any version will do.
    """
    async with AsyncExitStack() as stack:
        with _explained("read the database", path):
            connection = connect_to_read(_existing(path))
            sql = await stack.enter_async_context(as_sql(connection))
            await sql.run("SELECT 1 FROM sqlite_master LIMIT 0")  # A bad schema is reported here.
            scripts = schema.migrations()
            if await schema.version_of(sql, len(scripts)) < len(scripts) and not any_version:
                sql = await stack.enter_async_context(as_sql(copy_to_memory(connection)))
                await sql.run("PRAGMA temp_store = MEMORY")
                await schema.migrate(sql, await schema.version_of(sql, len(scripts)), scripts)
        yield Database(sql, "BEGIN")


async def delete_election(path: Path, election_id: int) -> bool:
    """Erase an ended election, beside a running bot or not. Say whether its bytes are gone too."""
    with _explained("delete from", path):
        async with as_sql(connect(_existing(path), "mode=rw")) as sql:
            if not await schema.version_of(sql, len(schema.migrations())):
                raise StorageError("it is empty")
            patience = f"busy_timeout = {_DELETION_SECONDS * 1_000}"
            for pragma in patience, *_PRAGMAS, "foreign_keys = OFF":
                await sql.run_in_thread(f"PRAGMA {pragma}")
            async with Database(sql, "BEGIN IMMEDIATE").transaction():
                await Deletion(sql).delete_election(election_id)
            return await Deletion(sql).wipe_traces()


def has_running_bot(path: Path) -> bool | None:
    """Return whether a bot holds the file's lock, or None if there is no telling."""
    if not lock_of(path).exists():
        return False
    try:
        with FileLock(lock_of(path), timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return None


def _create(path: Path) -> Path:
    if path.is_dir():
        raise StorageError("it is a folder, not a file")
    if not path.exists():
        path.touch(OWNER_ONLY)
    return path.resolve()


def _existing(path: Path) -> Path:
    if not path.is_file():
        raise StorageError("there is no such file")
    return path.resolve()


@contextmanager
def _explained(action: str, path: Path) -> Iterator[None]:
    try:
        yield
    except (StorageError, sqlite3.Error, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        raise StorageError(f"cannot {action} {path}: {cause}") from error
    except UnicodeDecodeError:
        raise StorageError(f"cannot {action} {path}: {_GARBLED_SCHEMA}") from None


async def read_aside(path: Path, reading: Callable[[Store], Awaitable[T]]) -> T:
    """Run `reading` in a thread, with a connection of its own, on what is committed."""

    async def read() -> T:
        async with open_for_reading(path) as database, database.transaction() as store:
            return await reading(store)

    return await asyncio.to_thread(lambda: asyncio.run(read()))


async def check_format(path: Path) -> None:
    """Raise `StorageError` unless this file is ours and undamaged. It is only read."""
    scripts = schema.migrations()
    try:
        connection = connect_to_inspect(path)
        async with as_sql(connection) as sql:
            await sql.run("BEGIN")
            version = await schema.version_of(sql, len(scripts))
            damage = find_damage(connection, scripts, version)
    except sqlite3.Error as error:
        raise StorageError(str(error)) from error
    except UnicodeDecodeError:
        raise StorageError(_GARBLED_SCHEMA) from None
    if damage:
        raise StorageError(f"it is damaged: {damage}")
