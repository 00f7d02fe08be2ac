"""A group's own settings, which outlast its elections."""

from typing import Any

from storage.sql import Queries, Row, Table


class Chats(Queries):
    async def zone(self, chat_id: int) -> str | None:
        zone: str | None = await self._get(chat_id, "zone")
        return zone

    async def set_zone(self, chat_id: int, zone: str) -> None:
        await self._set(chat_id, zone=zone)

    async def former_id(self, chat_id: int) -> int | None:
        """The id that a supergroup had as a group."""
        former: int | None = await self._get(chat_id, "former_id")
        return former

    async def moved_since(self, chat_id: int, unix: float) -> bool:
        return bool((await self._get(chat_id, "moved_unix") or 0) > unix)

    async def note_move(self, old_chat_id: int, new_chat_id: int, unix: float) -> None:
        zone = await self.zone(new_chat_id) or await self.zone(old_chat_id)
        await self._set(new_chat_id, zone=zone, former_id=old_chat_id, moved_unix=unix)

    async def note_refusal(self, chat_id: int) -> bool:
        """Say whether it is the group's first."""
        if await self._get(chat_id, "refused"):
            return False
        await self._set(chat_id, refused=True)
        return True

    async def _get(self, chat_id: int, column: str) -> Any:
        return await self._sql.value(f"SELECT {column} FROM chats WHERE chat_id = ?", chat_id)

    async def _set(self, chat_id: int, **columns: object) -> None:
        await self._sql.run("INSERT OR IGNORE INTO chats (chat_id) VALUES (?)", chat_id)
        assignments = ", ".join(f"{name} = ?" for name in columns)
        await self._sql.run(
            f"UPDATE chats SET {assignments} WHERE chat_id = ?", *columns.values(), chat_id
        )


class ZoneQuestion(Row):
    """A command that is handled again once the group's time zone is known."""

    chat_id: int
    user_id: int
    message: str
    """The command's message, as Telegram's JSON."""
    request: str
    command: str
    asked_unix: float


class ZoneQuestions(Table[ZoneQuestion]):
    name = "zone_questions"
    model = ZoneQuestion

    async def replace(self, question: ZoneQuestion) -> ZoneQuestion:
        await self._sql.run(
            "DELETE FROM zone_questions WHERE user_id = ? AND chat_id = ?",
            question.user_id,
            question.chat_id,
        )
        return await self.add(question)
