"""What falls due: timers in bot time, and repeats by the calendar."""

from storage.sql import Queries, Row, Table


class Timetable(Queries):
    """Queries for the saved bot time, and for the timers of all elections."""

    async def saved_time(self) -> tuple[float, float]:
        """Return the bot time and the calendar time at the last save."""
        (row,) = await self._sql.run("SELECT bot_time, saved_unix FROM uptime")
        return row[0], row[1]

    async def save_time(self, bot_time: float, unix: float) -> None:
        await self._sql.run("UPDATE uptime SET bot_time = ?, saved_unix = ?", bot_time, unix)

    async def claim_for(self, bot_id: int) -> bool:
        """Mark the file as this bot's, unless it is another's."""
        await self._sql.run("UPDATE uptime SET bot_id = ? WHERE bot_id IS NULL", bot_id)
        return bool(await self._sql.value("SELECT bot_id = ? FROM uptime", bot_id))

    async def next_due(self) -> float | None:
        """Return the bot time at which the next timer runs out, or the next repeat is due."""
        due: float | None = await self._sql.value(
            "SELECT min(due) FROM ("
            " SELECT min(due_at) AS due FROM elections WHERE due_at IS NOT NULL UNION ALL"
            " SELECT min(due_at) FROM members WHERE due_at IS NOT NULL UNION ALL"
            " SELECT (SELECT min(due_unix) FROM repeats) - saved_unix + bot_time FROM uptime)"
        )
        return due

    async def elections_due(self, now: float) -> list[tuple[int, int]]:
        """Return the id and chat of each election whose timer, or a member's, has run out."""
        rows = await self._sql.run(
            "SELECT id, chat_id FROM elections WHERE id IN ("
            " SELECT id FROM elections WHERE due_at <= ?"
            " UNION ALL SELECT election_id FROM members WHERE due_at <= ?)",
            now,
            now,
        )
        return [(election_id, chat_id) for election_id, chat_id in rows]

    async def postpone(self, election_id: int, until: float) -> None:
        """Put off an election's timers, and its members', until this bot time at the earliest."""
        for table, column in ("elections", "id"), ("members", "election_id"):
            await self._sql.run(
                f"UPDATE {table} SET due_at = ? WHERE {column} = ? AND due_at < ?",
                until,
                election_id,
                until,
            )


class Repeat(Row):
    """A series of elections, each of which opens by itself."""

    election_id: int
    """Its latest election, of which the next is a copy."""
    period: str
    zone: str | None
    """The group's when it began, if that was known."""
    first_unix: float
    """When its first election opened, which gives the day and the time of all."""
    due_unix: float
    by_anonymous_admin: bool
    unvoted: int = 0
    """How many in a row, before the latest, had no voter."""
    skipped: int = 0
    """How many of its times have been skipped since the latest."""


class Repeats(Table[Repeat]):
    name = "repeats"
    model = Repeat

    async def of(self, election_id: int) -> Repeat | None:
        """Find the series whose latest election this is."""
        return await self._first("election_id = ?", election_id)

    async def in_chat(self, chat_id: int) -> list[Repeat]:
        in_chat = "election_id IN (SELECT id FROM elections WHERE chat_id = ?)"
        return await self._where(in_chat, chat_id)

    async def due(self, unix: float) -> list[Repeat]:
        return await self._where("due_unix <= ? ORDER BY due_unix", unix)
