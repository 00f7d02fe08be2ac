"""What is remembered about a group outside any election."""

from storage.sql import Queries


class Groups(Queries):
    async def note_sighting(self, chat_id: int, user_id: int, unix: float) -> None:
        await self._sql.run(
            "REPLACE INTO sightings VALUES (?, ?, ?, false)", user_id, chat_id, unix
        )

    async def note_departure(self, chat_id: int, user_id: int, unix: float) -> None:
        await self._sql.run("REPLACE INTO sightings VALUES (?, ?, ?, true)", user_id, chat_id, unix)

    async def drop_sighting(self, chat_id: int, user_id: int) -> None:
        await self._sql.run(
            "DELETE FROM sightings WHERE user_id = ? AND chat_id = ?", user_id, chat_id
        )

    async def was_seen(self, chat_id: int, user_id: int) -> bool:
        return await self._last_seen(chat_id, user_id, gone=False)

    async def was_seen_leaving(self, chat_id: int, user_id: int) -> bool:
        return await self._last_seen(chat_id, user_id, gone=True)

    async def _last_seen(self, chat_id: int, user_id: int, *, gone: bool) -> bool:
        query = "SELECT 1 FROM sightings WHERE user_id = ? AND chat_id = ? AND gone = ?"
        return bool(await self._sql.run(query, user_id, chat_id, gone))

    async def await_question(
        self,
        chat_id: int,
        thread_id: int | None,
        user_id: int,
        message_id: int,
        options: str,
        unix: float,
    ) -> None:
        row = user_id, chat_id, thread_id or 0, message_id, options, unix
        await self._sql.run("REPLACE INTO openings VALUES (?, ?, ?, ?, ?, ?)", *row)

    async def awaited_options(
        self, chat_id: int, thread_id: int | None, user_id: int, replied_to: int
    ) -> str | None:
        """A reply to a message from before the command is about something else."""
        options: str | None = await self._sql.value(
            "SELECT options FROM openings"
            " WHERE user_id = ? AND chat_id = ? AND thread_id = ? AND message_id < ?",
            user_id,
            chat_id,
            thread_id or 0,
            replied_to,
        )
        return options

    async def stop_awaiting(
        self, chat_id: int, thread_id: int | None, user_id: int | None = None
    ) -> None:
        """For one user, or for everyone."""
        await self._sql.run(
            "DELETE FROM openings"
            " WHERE chat_id = ? AND thread_id = ? AND user_id = ifnull(?, user_id)",
            chat_id,
            thread_id or 0,
            user_id,
        )
