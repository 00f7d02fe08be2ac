"""What is stored of a group outside any election: settings, sightings and waiting commands."""

import json
from typing import Any, NamedTuple

from storage.proposals import Content
from storage.sql import Queries, Row, Table


class Awaited(NamedTuple):
    """What is kept of a bare /start_election until its question comes."""

    options: str
    in_comments: bool
    picture: Content | None


class Groups(Queries):
    """Who was seen in a group, and who has been asked for a question there."""

    async def note_sighting(self, chat_id: int, user_id: int, unix: float) -> None:
        await self._sql.run(
            "REPLACE INTO sightings VALUES (?, ?, ?, false)", user_id, chat_id, unix
        )

    async def note_departure(self, chat_id: int, user_id: int, unix: float) -> None:
        await self._sql.run("REPLACE INTO sightings VALUES (?, ?, ?, true)", user_id, chat_id, unix)

    async def drop_sighting(self, chat_id: int, user_id: int) -> None:
        """Forget that a user was seen in a group. Only released callers use this."""
        await self._sql.run(
            "DELETE FROM sightings WHERE user_id = ? AND chat_id = ?", user_id, chat_id
        )

    async def was_seen(self, chat_id: int, user_id: int) -> bool:
        """Return whether a user was in the group when the bot last saw them."""
        return await self._last_seen(chat_id, user_id, gone=False)

    async def was_seen_since(self, chat_id: int, user_id: int, unix: float) -> bool:
        """Return whether a user has been seen in the group since then, and has not left."""
        query = "SELECT seen_unix > ? FROM sightings WHERE user_id = ? AND chat_id = ? AND NOT gone"
        return bool(await self._sql.value(query, unix, user_id, chat_id))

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
        in_comments: bool = False,
        picture: Content | None = None,
    ) -> None:
        """Record a bare /start_election, whose sender has been asked for the question."""
        row = user_id, chat_id, thread_id or 0, message_id, options, unix, in_comments
        await self._sql.run(
            "REPLACE INTO openings VALUES (?, ?, ?, ?, ?, ?, ?, ?)", *row, json.dumps(picture)
        )

    async def awaited(
        self, chat_id: int, thread_id: int | None, user_id: int, replied_to: int
    ) -> Awaited | None:
        """Find the user's bare /start_election, if it came before the message replied to."""
        rows = await self._sql.run(
            "SELECT options, in_comments, picture FROM openings"
            " WHERE user_id = ? AND chat_id = ? AND thread_id = ? AND message_id < ?",
            user_id,
            chat_id,
            thread_id or 0,
            replied_to,
        )
        if not rows:
            return None
        options, in_comments, stored = rows[0]
        picture = json.loads(stored or "null")
        return Awaited(options, bool(in_comments), picture and Content(*picture))

    async def awaited_options(
        self, chat_id: int, thread_id: int | None, user_id: int, replied_to: int
    ) -> str | None:
        """Return the options of what `awaited` finds. Only released callers use this."""
        awaited = await self.awaited(chat_id, thread_id, user_id, replied_to)
        return awaited.options if awaited else None

    async def stop_awaiting(
        self, chat_id: int, thread_id: int | None, user_id: int | None = None
    ) -> None:
        """Stop waiting for one user's question, or for everyone's."""
        await self._sql.run(
            "DELETE FROM openings"
            " WHERE chat_id = ? AND thread_id = ? AND user_id = ifnull(?, user_id)",
            chat_id,
            thread_id or 0,
            user_id,
        )


class Chats(Queries):
    """A group's settings, time zone and language, and what it was before it was a supergroup."""

    async def settings(self, chat_id: int) -> dict[str, str]:
        """Return what its admins have set, by name, as they could type it."""
        settings: dict[str, str] = json.loads(await self._get(chat_id, "settings") or "{}")
        return settings

    async def set_settings(self, chat_id: int, settings: dict[str, str]) -> None:
        await self._set(chat_id, settings=json.dumps(settings))

    async def language(self, chat_id: int) -> str | None:
        """Return the language that its admins set, or its last election's, or the last noted."""
        of_last = "SELECT language FROM elections WHERE chat_id = ? ORDER BY id DESC LIMIT 1"
        return (
            (await self.settings(chat_id)).get("lang")
            or await self._sql.value(of_last, chat_id)
            or await self._get(chat_id, "language")
        )

    async def note_language(self, chat_id: int, code: str) -> None:
        await self._set(chat_id, language=code)

    async def zone(self, chat_id: int) -> str | None:
        zone: str | None = await self._get(chat_id, "zone")
        return zone

    async def set_zone(self, chat_id: int, zone: str | None) -> None:
        await self._set(chat_id, zone=zone)

    async def bots(self, chat_id: int) -> set[int]:
        """Return the ids of the bots that were seen joining the group, and not seen leaving."""
        return set(json.loads(await self._get(chat_id, "bots") or "[]"))

    async def note_bot(self, chat_id: int, bot_id: int, *, is_in: bool) -> None:
        bots = await self.bots(chat_id)
        bots = bots | {bot_id} if is_in else bots - {bot_id}
        await self._set(chat_id, bots=json.dumps(sorted(bots)))

    async def former_id(self, chat_id: int) -> int | None:
        """Return the id that a supergroup had as a group."""
        former: int | None = await self._get(chat_id, "former_id")
        return former

    async def moved_since(self, chat_id: int, unix: float) -> bool:
        """Return whether the group became a supergroup after this time."""
        return bool((await self._get(chat_id, "moved_unix") or 0) > unix)

    async def note_move(self, old_chat_id: int, new_chat_id: int, unix: float) -> None:
        """Record that a group became a supergroup, which inherits whatever it has not set."""
        inherited = {
            column: await self._get(new_chat_id, column) or await self._get(old_chat_id, column)
            for column in ("zone", "settings", "language", "bots")
        }
        await self._set(new_chat_id, former_id=old_chat_id, moved_unix=unix, **inherited)

    async def note_refusal(self, chat_id: int) -> bool:
        """Record that the group was refused service, and return whether for the first time."""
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
        """Store a question, in place of any that the same user has open in that chat."""
        await self._sql.run(
            "DELETE FROM zone_questions WHERE user_id = ? AND chat_id = ?",
            question.user_id,
            question.chat_id,
        )
        return await self.add(question)
