"""What came from Telegram: the queue of updates, and checksums of handled messages."""

import json
from collections.abc import Iterable, Sequence
from enum import Enum, auto
from typing import Any
from zlib import crc32

from storage.sql import Queries

RawUpdate = dict[str, Any]

# These stand in place of a checksum, which is never negative.
_UNREAD, _SPENT = -1, -2


class Inbox(Queries):
    """The queue of updates. A handled one keeps only its id, to recognise a redelivery by."""

    async def add(self, updates: Sequence[RawUpdate], unix: float) -> list[RawUpdate]:
        """Store the updates, and return those that were not already here."""
        by_id = {update["update_id"]: update for update in updates}
        known = await self._sql.run(
            "SELECT update_id FROM inbox WHERE update_id IN (SELECT value FROM json_each(?))",
            json.dumps(list(by_id)),
        )
        for (update_id,) in known:
            del by_id[update_id]
        await self._sql.run_each(
            "INSERT INTO inbox (update_id, received_unix, payload) VALUES (?, ?, ?)",
            ((update_id, unix, json.dumps(update)) for update_id, update in by_id.items()),
        )
        return list(by_id.values())

    async def unhandled(self) -> list[RawUpdate]:
        rows = await self._sql.run(
            "SELECT payload FROM inbox WHERE payload IS NOT NULL AND NOT set_aside ORDER BY id"
        )
        return [json.loads(row[0]) for row in rows]

    async def mark_done(self, update_ids: Iterable[int]) -> None:
        """Drop the contents of updates that were handled."""
        await self._sql.run_each(
            "UPDATE inbox SET payload = NULL WHERE update_id = ?", ((i,) for i in update_ids)
        )

    async def set_aside(self, update_id: int) -> None:
        """Mark an update as failed, so that it is not tried again."""
        await self._sql.run("UPDATE inbox SET set_aside = true WHERE update_id = ?", update_id)


class Novelty(Enum):
    """How a message compares with what the bot last saw of it."""

    NEW = auto()
    CHANGED = auto()
    UNCHANGED = auto()


class Fingerprints(Queries):
    """Checksums that tell a real edit from a false one, too short to give back a chat or a text."""

    async def note(self, chat_id: int, message_id: int, content: str, unix: float) -> Novelty:
        """Record what a message says, and return how that compares with what it said before."""
        address = _address(chat_id, message_id)
        place, checksum = crc32(address), crc32(content.encode(errors="replace") + address)
        before = await self._sql.value("SELECT content FROM fingerprints WHERE place = ?", place)
        if before in (checksum, _SPENT):
            return Novelty.UNCHANGED
        await self._sql.run("REPLACE INTO fingerprints VALUES (?, ?, ?)", place, checksum, unix)
        return Novelty.NEW if before in (None, _UNREAD) else Novelty.CHANGED

    async def note_thread(self, chat_id: int, message_id: int, unix: float) -> None:
        """Record that the thread which this message starts is not a channel post's comments."""
        place = crc32(_address(chat_id, message_id))
        await self._sql.run(
            "INSERT OR IGNORE INTO fingerprints VALUES (?, ?, ?)", place, _UNREAD, unix
        )

    async def is_known(self, chat_id: int, message_id: int) -> bool:
        """Return whether this message has been noted, which a channel's post never is."""
        place = crc32(_address(chat_id, message_id))
        return bool(await self._sql.run("SELECT 1 FROM fingerprints WHERE place = ?", place))

    async def ignore_edits(self, chat_id: int, message_id: int) -> None:
        """Have every later edit of this message count as no change."""
        place = crc32(_address(chat_id, message_id))
        await self._sql.run("UPDATE fingerprints SET content = ? WHERE place = ?", _SPENT, place)


def _address(chat_id: int, message_id: int) -> bytes:
    return f"{chat_id}:{message_id}".encode()
