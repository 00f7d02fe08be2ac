"""Users, chats and messages, and how the Bot API spells them."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from hashlib import sha256
from itertools import accumulate, count
from typing import Any, NamedTuple
from unicodedata import east_asian_width

from telegram.constants import ChatID

from playground.api.faults import bad_request, forbidden
from playground.api.markup import Entity

Json = dict[str, Any]

PHOTO_SIGNATURES = b"\x89PNG", b"\xff\xd8"
_ROW_COLUMNS = 30


@dataclass(eq=False, slots=True)
class User:
    id: int
    name: str
    language: str = "en"
    """Empty if Telegram does not tell it."""
    bot_username: str | None = None
    covers_photos: bool = False
    """Sends photos under a spoiler."""
    sees_ephemeral: bool = True
    """An old app shows no ephemeral message, and the bot is not told."""
    username: str | None = None

    def as_json(self) -> Json:
        own = {"username": self.bot_username} if self.bot_username else {}
        spoken = {"language_code": self.language} if self.language and not own else {}
        named = own or ({"username": self.username} if self.username else {})
        return {"id": self.id, "is_bot": bool(own), "first_name": self.name, **named, **spoken}


# Placeholders, which stand as the sender of a message that a chat sends.
ANONYMOUS_ADMIN = User(int(ChatID.ANONYMOUS_ADMIN), "Group", bot_username="GroupAnonymousBot")
CHANNEL_SENDER = User(int(ChatID.FAKE_CHANNEL), "Channel", bot_username="Channel_Bot")
CHANNEL_FORWARDER = User(int(ChatID.SERVICE_CHAT), "Telegram")


class Button(NamedTuple):
    text: str
    callback_data: str


class File(NamedTuple):
    kind: str
    name: str
    content: bytes

    @property
    def unique_id(self) -> str:
        return sha256(self.content).hexdigest()[:16]

    @property
    def size(self) -> int:
        return len(self.content)

    def as_json(self, file_id: str) -> Json | list[Json]:
        """Return the file as the Bot API gives it: a document, or a photo in two sizes.

        A file has a new id in each message, and one unique id.
        """
        whole = {"file_id": file_id, "file_unique_id": self.unique_id}
        if self.kind != "photo":
            return whole | {"file_name": self.name, "file_size": self.size}
        small = {name: f"{value}-small" for name, value in whole.items()}
        return [small | {"width": 90, "height": 60}, whole | {"width": 1_280, "height": 853}]


class Channel(NamedTuple):
    id: int
    title: str

    def as_json(self) -> Json:
        return {"id": self.id, "type": "channel", "title": self.title}


@dataclass(eq=False)
class Chat(ABC):
    id: int
    messages: dict[int, "Message"] = field(default_factory=dict, repr=False)
    message_ids: "count[int]" = field(default_factory=lambda: count(1))

    @abstractmethod
    def as_json(self) -> Json: ...

    @abstractmethod
    def check_bot_may_write(self, thread_id: int | None) -> None: ...


@dataclass(eq=False)
class PrivateChat(Chat):
    started: bool = False
    blocked: bool = False
    deactivated: bool = False

    def as_json(self) -> Json:
        return {"id": self.id, "type": "private"}

    def check_bot_may_write(self, thread_id: int | None) -> None:
        if self.deactivated:
            raise forbidden("user is deactivated")
        if self.blocked:
            raise forbidden("bot was blocked by the user")
        if not self.started:
            raise forbidden("bot can't initiate conversation with a user")


@dataclass(eq=False)
class Group(Chat):
    title: str = "Group"
    type: str = "supergroup"
    username: str | None = None
    statuses: dict[int, str] = field(default_factory=dict, repr=False)
    bot_status: str = "left"
    bot_may_pin: bool = True
    bot_spoke_last: bool = False
    """Of the bots in the group. Only then does one in privacy mode get a bare command."""
    hides_members: bool = False
    topics: dict[int, bool] = field(default_factory=dict)
    """A forum's topics, and whether each is open."""
    pinned: int | None = None
    migrated_to: int | None = None
    deleted_topics: dict[int, str] = field(default_factory=dict)
    """The words with which a message to each is refused."""
    banned_files: set[str] = field(default_factory=set)
    """The kinds, `photo` or `document`, that only an admin may send."""
    hidden_admins: set[int] = field(default_factory=set)
    """Anonymous admins, whom Telegram reports as having left."""
    hides_languages: bool = False
    """Its messages come with no `language_code`, though taps have one."""
    discussion: "Group | None" = None
    """Of a channel: the group to which each of its posts is copied."""
    bot_may_post: bool = True
    """Of a channel: the right that an admin needs to write there."""

    @property
    def is_channel(self) -> bool:
        return self.type == "channel"

    @property
    def rights_of_admins(self) -> Json:
        """The fields that a `ChatMember` has only in a channel."""
        return {"can_post_messages": self.bot_may_post} if self.is_channel else {}

    @property
    def is_forum(self) -> bool:
        return bool(self.topics or self.deleted_topics)

    def reported_status(self, user_id: int) -> str:
        return "left" if user_id in self.hidden_admins else self.statuses.get(user_id, "left")

    def as_json(self) -> Json:
        extra = {"username": self.username, "is_forum": self.is_forum}
        basic = {"id": self.id, "type": self.type, "title": self.title}
        return basic | {key: value for key, value in extra.items() if value}

    def bot_hears(
        self, message: "Message", username: str | None, *, privacy_mode: bool = True
    ) -> bool:
        """Say whether the bot gets this message. Privacy mode does not bind an admin."""
        if self.bot_status in ("left", "kicked"):
            return False
        if self.bot_status == "administrator" or not privacy_mode:
            return True
        if message.command:
            addressee = message.command.partition("@")[2].lower()
            return addressee == username if addressee else self.bot_spoke_last
        return bool(message.reply_to and message.reply_to.sender.bot_username == username)

    def check_bot_is_in(self) -> None:
        if self.migrated_to:
            raise bad_request(
                "group chat was upgraded to a supergroup chat", migrate_to_chat_id=self.migrated_to
            )
        if self.bot_status == "kicked":
            raise forbidden(f"bot was kicked from the {self.type} chat")
        if self.bot_status == "left":
            raise forbidden(f"bot is not a member of the {self.type} chat")

    def check_bot_may_write(self, thread_id: int | None) -> None:
        self.check_bot_is_in()
        if self.is_channel and not self.bot_may_post:
            raise bad_request("need administrator rights in the channel chat")
        if self.bot_status == "restricted":
            raise bad_request("not enough rights to send text messages to the chat")
        if thread_id is not None and thread_id not in self.topics:
            raise bad_request(self.deleted_topics.get(thread_id, "message thread not found"))
        if thread_id is not None and not self.topics[thread_id]:
            raise bad_request("TOPIC_CLOSED")

    def check_bot_may_attach(self, file: File) -> None:
        if file.kind in self.banned_files and self.bot_status != "administrator":
            raise bad_request(f"not enough rights to send {file.kind}s to the chat")


@dataclass(eq=False, slots=True)
class Message:
    chat: Chat = field(repr=False)
    sender: User
    text: str
    entities: list[Entity] = field(default_factory=list, repr=False)
    keyboard: list[list[Button]] = field(default_factory=list)
    id: int = 0
    date: int = 0
    thread_id: int | None = None
    reply_to: "Message | None" = field(default=None, repr=False)
    asks_for_reply: bool = False
    previews_links: bool = True
    file: File | None = field(default=None, repr=False)
    edits: int = 0
    quiet: bool = False
    file_id: str = ""
    album: str | None = None
    channel: Channel | None = None
    """The channel in whose name it was sent."""
    spoiler: bool = False
    """Its photo is covered."""
    receiver: User | None = None
    """Who alone sees it, if it is ephemeral. Its `id` is then 0."""
    ephemeral_id: int = 0

    @property
    def command(self) -> str | None:
        """The command that it begins with, which ends where its entity does."""
        leading = (e for e in self.entities if e.type == "bot_command" and e.start == 0)
        return next((self.text[: entity.end] for entity in leading), None)

    @property
    def photo_id(self) -> str | None:
        return self.file_id if self.file and self.file.kind == "photo" else None

    @property
    def thread_start(self) -> "Message":
        """Where its chain of replies begins: for a comment, the channel's post."""
        return self.reply_to.thread_start if self.reply_to else self

    @property
    def buttons(self) -> list[Button]:
        return [button for row in self.keyboard for button in row]

    @property
    def shown_labels(self) -> list[str]:
        """The buttons' labels as a phone shows them: cut to their share of a row, never wrapped."""
        return [_cut(b.text, _ROW_COLUMNS // len(row)) for row in self.keyboard for b in row]

    def parts(self, entity_type: str) -> list[str]:
        return [self.text[e.start : e.end] for e in self.entities if e.type == entity_type]

    def as_json(self, *, nested: bool = False) -> Json:
        entities = [entity.as_json(self.text) for entity in self.entities]
        rows = [[button._asdict() for button in row] for row in self.keyboard]
        # Any reply in a supergroup has a thread id, even where there are no topics.
        replied = self.reply_to and isinstance(self.chat, Group) and self.thread_start
        sender_chat = self.chat if self.sender is ANONYMOUS_ADMIN else self.channel
        sender = self.sender.as_json()
        if isinstance(self.chat, Group) and self.chat.hides_languages:
            sender.pop("language_code", None)
        fields = {
            "date": self.date,
            "chat": self.chat.as_json(),
            "from": sender,
            "receiver_user": self.receiver and self.receiver.as_json(),
            "ephemeral_message_id": self.ephemeral_id,
            "has_media_spoiler": self.spoiler,
            "sender_chat": sender_chat and sender_chat.as_json(),
            "is_automatic_forward": self.sender is CHANNEL_FORWARDER,
            "media_group_id": self.album,
            "message_thread_id": self.thread_id or (replied and replied.id),
            "is_topic_message": self.thread_id is not None,
            "reply_to_message": not nested and self.reply_to and self.reply_to.as_json(nested=True),
            "caption" if self.file else "text": self.text,
            "caption_entities" if self.file else "entities": entities,
            "reply_markup": rows and {"inline_keyboard": rows},
        }
        if isinstance(self.chat, Group) and self.chat.is_channel:  # A post names no author.
            fields |= {"from": None, "sender_chat": self.chat.as_json(), "message_thread_id": None}
        if self.file:
            fields[self.file.kind] = self.file.as_json(self.file_id)
        return {"message_id": self.id} | {key: value for key, value in fields.items() if value}


def _cut(label: str, columns: int) -> str:
    ends = accumulate(2 if east_asian_width(letter) in "WF" else 1 for letter in label)
    fitting = sum(end <= columns for end in ends)
    return label if fitting == len(label) else f"{label[: fitting - 1]}…"


def member_json(user: User, status: str) -> Json:
    """A `ChatMember`, with every field that its status requires."""
    rights = dict.fromkeys(_RIGHTS.get(status, "").split(), status == "administrator")
    extra: dict[str, Json] = {
        "creator": {"is_anonymous": False},
        "administrator": {"is_anonymous": False},
        "restricted": {"is_member": True, "until_date": 0},
        "kicked": {"until_date": 0},
    }
    return {"user": user.as_json(), "status": status, **rights, **extra.get(status, {})}


_RIGHTS = {
    "administrator": """
        can_be_edited can_manage_chat can_delete_messages can_manage_video_chats can_change_info
        can_restrict_members can_promote_members can_invite_users can_post_stories
        can_edit_stories can_delete_stories
    """,
    "restricted": """
        can_change_info can_invite_users can_pin_messages can_send_messages can_send_polls
        can_send_other_messages can_add_web_page_previews can_manage_topics can_send_audios
        can_send_documents can_send_photos can_send_videos can_send_video_notes
        can_send_voice_notes can_edit_tag can_react_to_messages
    """,
}
