"""Someone with a Telegram app, and all that they can do with it."""

import asyncio
from html import escape

from playground.api.chats import (
    ANONYMOUS_ADMIN,
    CHANNEL_SENDER,
    Channel,
    Chat,
    File,
    Group,
    Json,
    Message,
    User,
    member_json,
)
from playground.api.markup import Entity, parse_html, with_detected
from playground.api.telegram import Answer, Telegram


class Person:
    def __init__(
        self, telegram: Telegram, name: str, language: str = "en", username: str | None = None
    ) -> None:
        self.telegram = telegram
        self.user, self.chat = telegram.add_user(name, language)
        self.user.username = username

    @property
    def mention(self) -> str:
        """What the app inserts when this person is picked by name. Say it with `html=True`."""
        return f'<a href="tg://user?id={self.user.id}">{escape(self.user.name)}</a>'

    def say(
        self,
        text: str,
        chat: Chat | None = None,
        *,
        thread_id: int | None = None,
        reply_to: Message | None = None,
        anonymously: bool = False,
        html: bool = False,
        as_channel: Channel | None = None,
    ) -> Message:
        """Write in a group or, by default, to the bot. `html` stands for the app's formatting."""
        sender = CHANNEL_SENDER if as_channel else ANONYMOUS_ADMIN if anonymously else self.user
        message = Message(chat or self.chat, sender, *_typed(text, html), channel=as_channel)
        message.thread_id, message.reply_to = thread_id, reply_to
        self._post(message)
        return message

    def send_photo(
        self, content: bytes, caption: str = "", chat: Chat | None = None, album: str | None = None
    ) -> Message:
        """Photos with the same `album` were sent together."""
        message = Message(chat or self.chat, self.user, *_typed(caption, html=False), album=album)
        message.file = File("photo", "photo.jpg", content)
        self._post(message)
        return message

    def send_document(
        self,
        name: str,
        content: bytes,
        caption: str = "",
        chat: Chat | None = None,
        *,
        thread_id: int | None = None,
        anonymously: bool = False,
    ) -> Message:
        """Send a file to a group or, by default, to the bot."""
        sender = ANONYMOUS_ADMIN if anonymously else self.user
        message = Message(chat or self.chat, sender, *_typed(caption, html=False))
        message.file, message.thread_id = File("document", name, content), thread_id
        self._post(message)
        return message

    def send_media(self, kind: str, content: Json) -> None:
        self._post(Message(self.chat, self.user, ""), {kind: content})

    def edit(self, message: Message, text: str, *, html: bool = False) -> None:
        """Change a message's text, or a photo's caption."""
        message.text, message.entities = _typed(text, html)
        self.telegram.tell_bot("edited_message", message, {"edit_date": int(self.telegram.now())})

    def tap(self, message: Message, data: str, *, inline: bool = False) -> asyncio.Future[Answer]:
        """Send any data as a tap. A tap on a message sent in `inline` mode carries no message."""
        telegram, tap_id = self.telegram, str(next(self.telegram.tap_ids))
        answer: asyncio.Future[Answer] = asyncio.get_running_loop().create_future()
        telegram.open_taps[tap_id] = telegram.now(), answer
        query = {"id": tap_id, "from": self.user.as_json(), "chat_instance": "1", "data": data}
        tapped = {"inline_message_id": "1"} if inline else {"message": message.as_json()}
        telegram.updates.add("callback_query", query | tapped)
        return answer

    def open_link(self, url: str) -> None:
        self.say(f"/start {url.partition('?start=')[2]}")

    def block_bot(self) -> None:
        self.chat.blocked = True
        self._change_status("my_chat_member", self.chat, self.telegram.bot, "member", "kicked")

    def create_group(self, title: str, kind: str = "supergroup") -> Group:
        group = self.telegram.add_group(title, kind)
        group.statuses[self.user.id] = "creator"
        return group

    def set_bot_may_post(self, channel: Group, *, allowed: bool) -> None:
        """Make the bot an admin of a channel, with or without the right to post."""
        channel.bot_may_post = allowed
        self.set_bot_status(channel, "administrator")

    def set_bot_status(self, group: Group, status: str) -> None:
        """Add the bot (`member`), promote it, mute it (`restricted`) or remove it (`kicked`)."""
        before, group.bot_status = group.bot_status, status
        self._change_status("my_chat_member", group, self.telegram.bot, before, status)

    def join(self, group: Group) -> None:
        self._move(group, self.user, "member", {"new_chat_members": [self.user.as_json()]})

    def add_other_bot(self, group: Group, name: str, status: str = "member") -> "Person":
        """Add a bot that counts among the group's members, and does nothing."""
        other = Person(self.telegram, name)
        other.user.bot_username = f"{name.lower()}_bot"
        self._move(group, other.user, status, {"new_chat_members": [other.user.as_json()]})
        return other

    def join_from_community(self, group: Group) -> None:
        service = {"community_chat_joined": {"community": {"id": 1, "name": "Community"}}}
        self._move(group, self.user, "member", service)

    def leave(self, group: Group) -> None:
        self._move(group, self.user, "left", {"left_chat_member": self.user.as_json()})

    def ban(self, group: Group, other: "Person") -> None:
        """As in a large group, no service message says so: only an admin bot hears of it."""
        self._move(group, other.user, "kicked")

    def close_topic(self, group: Group, thread_id: int) -> None:
        group.topics[thread_id] = False
        self._serve(group, {"forum_topic_closed": {}, "message_thread_id": thread_id})

    def upgrade(self, group: Group, *, tell_bot: bool = True, join_event: bool = False) -> Group:
        """Turn a group into a supergroup, which has a new id and none of the old messages."""
        new = self.telegram.add_group(group.title)
        new.statuses, new.bot_status, group.migrated_to = group.statuses, group.bot_status, new.id
        if join_event:
            self._change_status("my_chat_member", new, self.telegram.bot, "left", new.bot_status)
        if tell_bot:
            self._serve(group, {"migrate_to_chat_id": new.id})
            self._serve(new, {"migrate_from_chat_id": group.id})
        return new

    def _post(self, message: Message, content: Json | None = None) -> None:
        self.telegram.post(message)
        if message.chat is self.chat:
            self.chat.started, self.chat.blocked = True, False
        self.telegram.tell_bot("message", message, content)

    def _move(self, group: Group, user: User, status: str, service: Json | None = None) -> None:
        before, group.statuses[user.id] = group.statuses.get(user.id, "left"), status
        if group.bot_status == "administrator":
            self._change_status("chat_member", group, user, before, status)
        if service and not group.is_channel and group.bot_status not in ("left", "kicked"):
            self._serve(group, service)

    def _serve(self, group: Group, service: Json) -> None:
        notice = Message(group, self.user, "")
        notice.id, notice.date = next(group.message_ids), int(self.telegram.now())
        self.telegram.updates.add("message", notice.as_json() | service)

    def _change_status(self, kind: str, chat: Chat, user: User, old: str, new: str) -> None:
        rights = chat.rights_of_admins if isinstance(chat, Group) else {}
        change = {
            "chat": chat.as_json(),
            "from": self.user.as_json(),
            "date": int(self.telegram.now()),
            "old_chat_member": member_json(user, old),
            "new_chat_member": member_json(user, new) | rights,
        }
        self.telegram.updates.add(kind, change)


def _typed(text: str, html: bool) -> tuple[str, list[Entity]]:
    return parse_html(text) if html else (text, with_detected(text, []))
