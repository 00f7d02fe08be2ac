"""Bot time, and what falls due in it."""

from storage.sql import Queries


class Timetable(Queries):
    async def saved_time(self) -> tuple[float, float]:
        """The bot time and the calendar time at the last save."""
        (row,) = await self._sql.run("SELECT bot_time, saved_unix FROM uptime")
        return row[0], row[1]

    async def save_time(self, bot_time: float, unix: float) -> None:
        await self._sql.run("UPDATE uptime SET bot_time = ?, saved_unix = ?", bot_time, unix)

    async def claim_for(self, bot_id: int) -> bool:
        """Mark the file as this bot's, unless it is another's."""
        await self._sql.run("UPDATE uptime SET bot_id = ? WHERE bot_id IS NULL", bot_id)
        return bool(await self._sql.value("SELECT bot_id = ? FROM uptime", bot_id))

    async def next_due(self) -> float | None:
        due: float | None = await self._sql.value(
            "SELECT min(due) FROM ("
            " SELECT min(due_at) AS due FROM elections WHERE due_at IS NOT NULL UNION ALL"
            " SELECT min(due_at) FROM members WHERE due_at IS NOT NULL)"
        )
        return due

    async def elections_due(self, now: float) -> list[tuple[int, int]]:
        """The id and the chat of those whose own timer, or a member's, has run out."""
        rows = await self._sql.run(
            "SELECT id, chat_id FROM elections WHERE id IN ("
            " SELECT id FROM elections WHERE due_at <= ?"
            " UNION ALL SELECT election_id FROM members WHERE due_at <= ?)",
            now,
            now,
        )
        return [(election_id, chat_id) for election_id, chat_id in rows]

    async def postpone(self, election_id: int, until: float) -> None:
        for table, column in ("elections", "id"), ("members", "election_id"):
            await self._sql.run(
                f"UPDATE {table} SET due_at = ? WHERE {column} = ? AND due_at < ?",
                until,
                election_id,
                until,
            )
