"""All that the local Telegram knows. The bot reaches it by `methods`, and people by `Person`."""

import asyncio
import time
from collections.abc import Callable
from itertools import count
from typing import NamedTuple, TypeVar

from playground.api.chats import (
    CHANNEL_FORWARDER,
    Channel,
    Chat,
    File,
    Group,
    Json,
    Message,
    PrivateChat,
    User,
)
from playground.api.ephemeral import Ephemerals
from playground.api.faults import Fault, FloodLimits
from playground.api.markup import with_detected
from playground.api.updates import Updates

T = TypeVar("T")

# Real ids need up to 52 bits.
_FIRST_USER_ID = 7_000_000_001
_FIRST_GROUP_ID = -1_002_000_000_001


class Answer(NamedTuple):
    """What the bot said to a tap."""

    text: str
    url: str
    alert: bool = False
    """The text stays until it is dismissed, instead of fading."""


class Call(NamedTuple):
    method: str
    parameters: Json
    status: int
    refusal: str
    unix: float


class Telegram:
    token = "4200000001:local-playground-only"

    def __init__(self, now: Callable[[], float] = time.time) -> None:
        self.now = now
        self.bot = User(4_200_000_001, "Triadbot", bot_username="triad_bot")
        self.other_bot_usernames: list[str] = []
        self.version = 10, 5
        """Of the Bot API. An older server ignores the parameters that it does not know."""
        self.privacy_mode = True
        self.may_join_groups = True
        self.users: dict[int, User] = {}
        self.chats: dict[int, Chat] = {}
        self.files: dict[str, File] = {}
        self.downloads: dict[str, File] = {}
        """The files that `getFile` has given a path, by that path."""
        self.local_mode = False
        """As in a self-hosted server run with `--local`, `getFile` names a file on its own disk."""
        self.updates = Updates(now)
        self.ephemerals = Ephemerals(lambda: self.now())
        self.updates.on_update.append(self.ephemerals.note_update)
        self.open_taps: dict[str, tuple[float, asyncio.Future[Answer]]] = {}
        self.profile: dict[tuple[str, ...], object] = {}
        self.faults: list[Fault] = []
        self.flood_limits: FloodLimits | None = None
        self.on_message: list[Callable[[Message], None]] = []
        """Called for each message that is posted or edited, unless it is ephemeral."""
        self.on_ephemeral: list[Callable[[Message], None]] = []
        """Called for each ephemeral message that is posted or edited on its receiver's screen."""
        self.on_call: list[Callable[[Call], None]] = []
        self.tap_ids = count(1)
        self._user_ids = count(_FIRST_USER_ID)
        self._group_ids = count(_FIRST_GROUP_ID, -1)
        self._file_ids = count(1)
        self._changed = asyncio.Event()

    def add_user(self, name: str, language: str) -> tuple[User, PrivateChat]:
        user = User(next(self._user_ids), name, language)
        self.users[user.id] = user
        self.chats[user.id] = chat = PrivateChat(user.id)
        return user, chat

    def add_group(self, title: str, kind: str = "supergroup") -> Group:
        group = Group(next(self._group_ids), title=title, type=kind)
        self.chats[group.id] = group
        return group

    def add_channel(self, title: str) -> Channel:
        return Channel(next(self._group_ids), title)

    def post_from_channel(self, channel: Channel, group: Group, text: str) -> Message:
        """Forward a new channel post to the discussion group. Its comments are replies to it."""
        forward = Message(group, CHANNEL_FORWARDER, text, with_detected(text, []), channel=channel)
        self.tell_bot("message", self.post(forward))
        return forward

    def tell_bot(self, kind: str, message: Message, extra: Json | None = None) -> None:
        """Make an update of someone's message, unless privacy mode keeps it from the bot."""
        chat, name = message.chat, self.bot.bot_username
        if isinstance(chat, Group) and not any(
            chat.bot_hears(message, username, privacy_mode=self.privacy_mode)
            for username in (name, *self.other_bot_usernames)
        ):
            return
        if isinstance(chat, Group) and chat.is_channel:
            kind = kind.replace("message", "channel_post")
        self.updates.add(kind, message.as_json() | (extra or {}))

    def report_unchanged(self, message: Message) -> None:
        """Send an edit that changes nothing, as Telegram may when someone reacts to a message."""
        self.tell_bot("edited_message", message, {"edit_date": int(self.now())})

    def set_topic_open(self, group: Group, thread_id: int, by: User, *, is_open: bool) -> None:
        """Close or reopen a topic. A service message in the topic says so."""
        group.topics[thread_id] = is_open
        notice = Message(group, by, "", id=next(group.message_ids), thread_id=thread_id)
        notice.date = int(self.now())
        event = "forum_topic_reopened" if is_open else "forum_topic_closed"
        self.updates.add("message", notice.as_json() | {event: {}})

    def delete_topic(
        self, group: Group, thread_id: int, refusal: str = "message thread not found"
    ) -> None:
        """Delete a topic and its messages. No update tells the bot."""
        del group.topics[thread_id]
        group.deleted_topics[thread_id] = refusal
        for message in list(group.messages.values()):
            if message.thread_id == thread_id:
                self.delete(message)

    def lose_photo(self, file_id: str) -> None:
        """Refuse this photo from now on, by any of its ids."""
        lost = self.files[file_id]
        self.files = {other: file for other, file in self.files.items() if file is not lost}

    def delete(self, message: Message) -> None:
        del message.chat.messages[message.id]
        self._changed.set()

    def post(self, message: Message) -> Message:
        message.id, message.date = next(message.chat.message_ids), int(self.now())
        if message.file:
            message.spoiler |= message.sender.covers_photos
            self.attach(message, message.file)
        message.chat.messages[message.id] = message
        self.announce(message)
        if isinstance(chat := message.chat, Group) and chat.discussion:
            self.post_from_channel(Channel(chat.id, chat.title), chat.discussion, message.text)
        return message

    def post_ephemeral(self, message: Message, receiver: User) -> Message:
        message.date = int(self.now())
        self.ephemerals.add(message, receiver)
        if message.file:
            self.attach(message, message.file)
        self.announce(message)
        return message

    def attach(self, message: Message, file: File) -> None:
        """Give the message this file, under a new id by which it can be sent again."""
        serial = message.id or f"e{next(self._file_ids)}"
        message.file, message.file_id = file, f"file{message.chat.id}_{serial}"
        self.files[message.file_id] = file

    def announce(self, message: Message) -> None:
        if self.ephemerals.is_unseen(message):
            return
        for listener in self.on_ephemeral if message.receiver else self.on_message:
            listener(message)
        self._changed.set()

    def record(self, call: Call) -> None:
        for listener in self.on_call:
            listener(call)
        self._changed.set()

    def break_with(self, fault: Fault) -> Fault:
        self.faults.append(fault)
        self.updates.end_poll()
        return fault

    def count_strike(self, fault: Fault) -> None:
        fault.strikes += 1
        self._changed.set()

    async def until(self, found: Callable[[], T | None]) -> T:
        """Wait until `found` returns something, and return it. Check on each call and message."""
        while not (result := found()):
            self._changed.clear()
            await self._changed.wait()
        return result
