"""Erasing one ended election whole."""

from storage.errors import StorageError
from storage.sql import Queries

_LARGEST_ID = 2**63 - 1


class Deletion(Queries):
    """Works on a file of any format. Foreign keys must be off, as the tables come in no order."""

    async def delete_election(self, election_id: int) -> None:
        """Its id is never given out again, because the table is AUTOINCREMENT."""
        ended = 0 < election_id <= _LARGEST_ID and await self._sql.run(
            "SELECT ended_unix IS NOT NULL FROM elections WHERE id = ?", election_id
        )
        if not ended:
            raise StorageError(f"there is no election {election_id}; see `triadbot status --all`")
        if not ended[0][0]:
            raise StorageError(
                f"election {election_id} is still running; "
                "its organiser or an admin can end it with /cancel_election"
            )
        tables = await self._sql.run(
            "SELECT tables.name FROM sqlite_master AS tables, pragma_table_info(tables.name) AS c"
            " WHERE tables.type = 'table' AND c.name = 'election_id'"
        )
        for (table,) in tables:
            await self._sql.run_in_thread(f"DELETE FROM {table} WHERE election_id = ?", election_id)
        await self._sql.run("DELETE FROM elections WHERE id = ?", election_id)

    async def wipe_traces(self) -> bool:
        """Rebuild the file and empty its log, outside a transaction. Say whether both worked.

        Deleting zeroes a row, but not the copies left in pages that it was once moved out of.
        """
        try:
            await self._sql.run_in_thread("VACUUM")
            (outcome,) = await self._sql.run_in_thread("PRAGMA wal_checkpoint(TRUNCATE)")
        except StorageError:
            return False
        return not outcome["busy"]
