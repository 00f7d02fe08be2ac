"""Taking in updates. Telegram learns that one has arrived only after it is committed."""

import asyncio
import logging
from collections.abc import Callable, Sequence
from typing import NoReturn

from telegram import Bot, Update
from telegram.constants import PollingLimit

from bot.clock import Clock
from bot.gateway.connectivity import Contact
from storage.database import Database
from storage.inbox import RawUpdate

ALLOWED_UPDATES = (
    Update.MESSAGE,
    Update.EDITED_MESSAGE,
    Update.CHANNEL_POST,
    Update.EDITED_CHANNEL_POST,
    Update.CALLBACK_QUERY,
    Update.MY_CHAT_MEMBER,
    Update.CHAT_MEMBER,
)
POLL_SECONDS = 10
_POLL_MARGIN_SECONDS = 5.0
_KEPT_OF_A_TAPPED_MESSAGE = (
    "message_id",
    "date",
    "chat",
    "message_thread_id",
    "is_topic_message",
    "ephemeral_message_id",
    "receiver_user",
)
# These tell whether the tapped message stands in a channel post's comments.
_KEPT_OF_ITS_PARENT = "message_id", "date", "chat", "is_automatic_forward"

log = logging.getLogger(__name__)


class Intake:
    def __init__(
        self,
        database: Database,
        contact: Contact,
        clock: Clock,
        handle: Callable[[RawUpdate], None],
    ) -> None:
        self._database = database
        self._contact = contact
        self._clock = clock
        self._handle = handle
        self._last_offset: int | None = None

    async def receive(self, updates: Sequence[object]) -> None:
        """Commit the updates and pass the new ones on. Raises `StorageError` if it cannot."""
        unix = self._clock.unix()
        usable = [_as_stored(update, unix) for update in _with_ids(updates)]
        if len(usable) < len(updates):
            log.error("Dropped an update that has no id")
        if usable:
            async with self._database.transaction() as store:
                fresh = await store.inbox.add(usable, unix)
            for update in fresh:
                self._handle(update)

    async def poll(self, bot: Bot, has_room: asyncio.Event) -> NoReturn:
        """Poll for updates for ever, confirming each batch only once it is committed.

        python-telegram-bot's own loop confirms updates that it holds only in memory, and fails a
        whole batch, for ever, if it cannot parse one of them.
        """
        contact = self._contact
        offset = 0

        async def poll_once() -> None:
            nonlocal offset
            if (updates := await self._ask(bot, offset)) is None:
                return
            await self.receive(updates)
            # Ids restart at random after an idle week, so an old offset is not kept.
            offset = max((update["update_id"] + 1 for update in _with_ids(updates)), default=0)
            contact.note_answer(caught_up=len(updates) < PollingLimit.MAX_LIMIT)

        await contact.insist(bot.delete_webhook)
        while True:
            if not has_room.is_set():
                contact.stop_time()  # A burst waits at Telegram, and no deadline may overtake it.
                await has_room.wait()
            await contact.insist(poll_once)

    async def _ask(self, bot: Bot, offset: int) -> list[object] | None:
        """Call `getUpdates` once, and return its updates, or None if the wait was cut short."""
        # Telegram holds a poll for 3 s if it repeats the last one's offset, whatever its timeout.
        # Neither 0 nor 1 confirms anything, and an update that comes twice is handled once.
        if offset == self._last_offset:
            offset = 0 if offset else 1
        self._last_offset = offset
        request = {
            "offset": offset,
            "timeout": 0 if self._contact.in_doubt else POLL_SECONDS,
            "allowed_updates": ALLOWED_UPDATES,
        }
        patience = POLL_SECONDS + _POLL_MARGIN_SECONDS
        async with self._contact.until_needed():
            return list(await bot.do_api_request("getUpdates", request, read_timeout=patience))
        return None


def _with_ids(updates: Sequence[object]) -> list[RawUpdate]:
    return [
        update
        for update in updates
        if isinstance(update, dict)
        and isinstance(update.get("update_id"), int)
        and abs(update["update_id"]) < 2**63
    ]


def _as_stored(update: RawUpdate, unix: float) -> RawUpdate:
    """Cut an update down to what the bot needs. A tap is dated, as Telegram does not do that."""
    match update:
        case {"channel_post": dict(post)}:
            return {"update_id": update["update_id"]} | _as_command("message", post)
        case {"edited_channel_post": dict(post)}:
            return {"update_id": update["update_id"]} | _as_command("edited_message", post)
        case {"callback_query": {"message": dict(message)} as query}:
            query["message"] = {k: message[k] for k in _KEPT_OF_A_TAPPED_MESSAGE if k in message}
            if isinstance(parent := message.get("reply_to_message"), dict):
                kept = {k: parent[k] for k in _KEPT_OF_ITS_PARENT if k in parent}
                query["message"]["reply_to_message"] = kept
            query["received_unix"] = unix
    return update


def _as_command(kind: str, post: RawUpdate) -> RawUpdate:
    """Make a command in a channel look like an anonymous admin's, and drop any other post."""
    match post:
        case {"chat": {"id": chat_id} as chat} if (
            str(post.get("text") or post.get("caption"))[0] == "/"
        ):
            sender = {"id": chat_id, "is_bot": True, "first_name": chat.get("title", "")}
            return {kind: post | {"from": sender, "sender_chat": chat}}
    return {}
