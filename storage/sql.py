"""Running statements, telling the file's faults from a query's, and mapping rows to models."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

import aiosqlite
from pydantic import BaseModel

_MANY_ROWS = 200

_NOT_THE_QUERYS_FAULT = {
    sqlite3.SQLITE_BUSY,
    sqlite3.SQLITE_CANTOPEN,
    sqlite3.SQLITE_CORRUPT,
    sqlite3.SQLITE_FULL,
    sqlite3.SQLITE_IOERR,
    sqlite3.SQLITE_LOCKED,
    sqlite3.SQLITE_NOMEM,
    sqlite3.SQLITE_NOTADB,
    sqlite3.SQLITE_PERM,
    sqlite3.SQLITE_READONLY,
}


class Sql:
    """One connection, reached through aiosqlite's thread for whatever may take long.

    A trip to that thread costs many times what an indexed statement does, and an answer needs about
    twenty of those. Inside a transaction they wait for no lock and no sync, so they run in place.
    """

    def __init__(self, threaded: aiosqlite.Connection, direct: sqlite3.Connection) -> None:
        self.threaded = threaded
        self._direct = direct

    @property
    def changes(self) -> int:
        return self._direct.total_changes

    async def run_in_thread(self, statement: str, *values: object) -> list[sqlite3.Row]:
        """Run a statement in the connection's thread, as it may wait for a lock or for the disk."""
        try:
            return list(await self.threaded.execute_fetchall(statement, values))
        except sqlite3.Error as error:
            _raise_if_unavailable(error)
            raise

    async def run(self, statement: str, *values: object) -> list[sqlite3.Row]:
        """Run a quick statement in place, and return its rows."""
        try:
            return self._direct.execute(statement, values).fetchall()
        except sqlite3.Error as error:
            _raise_if_unavailable(error)
            raise

    async def run_each(self, statement: str, rows: Iterable[Sequence[object]]) -> None:
        """Run a statement once for each row of values."""
        try:
            if len(rows := list(rows)) > _MANY_ROWS:
                await self.threaded.executemany(statement, rows)
            elif rows:
                self._direct.executemany(statement, rows)
        except sqlite3.Error as error:
            _raise_if_unavailable(error)
            raise

    async def value(self, statement: str, *values: object) -> Any:
        """Return the first column of the first row, or None if there is no row."""
        rows = await self.run(statement, *values)
        return rows[0][0] if rows else None


def _raise_if_unavailable(error: sqlite3.Error) -> None:
    if is_unavailable(error):
        raise StorageError(str(error)) from error


class Row(BaseModel):
    """A stored row. `model_fields_set` holds the columns changed since it was read or saved."""

    id: int = 0

    if not TYPE_CHECKING:  # Hidden, or mypy would accept assignment to any name.

        def __setattr__(self, name, value):
            if getattr(self, name) != value:
                super().__setattr__(name, value)


RowT = TypeVar("RowT", bound=Row)


class Queries:
    """The base of each group of queries."""

    def __init__(self, sql: Sql) -> None:
        self._sql = sql


class Table(Queries, Generic[RowT]):
    """The queries that read and write one table's rows as models."""

    name: ClassVar[str]
    model: type[RowT]

    async def find(self, row_id: int) -> RowT | None:
        """Return the row with this id, or None."""
        return await self._first("id = ?", row_id)

    async def get(self, row_id: int) -> RowT:
        """Return a row that must exist. For an id that came from a button, use `find`."""
        (row,) = await self._where("id = ?", row_id)
        return row

    async def with_ids(self, row_ids: Collection[int]) -> list[RowT]:
        if not row_ids:
            return []
        return await self._where("id IN (SELECT value FROM json_each(?))", json.dumps([*row_ids]))

    async def add(self, row: RowT) -> RowT:
        columns = row.model_dump(exclude=None if row.id else {"id"})
        names, marks = ", ".join(columns), ", ".join("?" * len(columns))
        row.id = await self._sql.value(
            f"INSERT INTO {self.name} ({names}) VALUES ({marks}) RETURNING id", *columns.values()
        )
        row.model_fields_set.clear()
        return row

    async def delete(self, row_id: int) -> None:
        await self._sql.run(f"DELETE FROM {self.name} WHERE id = ?", row_id)

    async def save(self, *rows: RowT) -> None:
        """Write the changed columns alone, which leaves most index pages untouched."""
        batches: defaultdict[tuple[str, ...], list[list[object]]] = defaultdict(list)
        for row in rows:
            if changed := tuple(sorted(row.model_fields_set)):
                batches[changed].append([*(getattr(row, name) for name in changed), row.id])
                row.model_fields_set.clear()
        for changed, values in batches.items():
            assignments = ", ".join(f"{name} = ?" for name in changed)
            await self._sql.run_each(f"UPDATE {self.name} SET {assignments} WHERE id = ?", values)

    async def _where(self, condition: str, *values: object) -> list[RowT]:
        found = await self._sql.run(f"SELECT * FROM {self.name} WHERE {condition}", *values)
        names = found[0].keys() if found else []
        rows = [self.model.model_validate(dict(zip(names, row, strict=True))) for row in found]
        for row in rows:
            row.model_fields_set.clear()
        return rows

    async def _first(self, condition: str, *values: object) -> RowT | None:
        return next(iter(await self._where(f"{condition} LIMIT 1", *values)), None)


class StorageError(Exception):
    """The file cannot be used now. The message says why, and holds no stored data."""


def is_unavailable(error: sqlite3.Error) -> bool:
    """Return whether an error is the fault of the file or the disk, and not of the query."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in _NOT_THE_QUERYS_FAULT
