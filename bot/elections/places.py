"""Where a request was made: the kind of chat, and the topic or thread within it."""

from enum import Flag, auto

from telegram import Chat, Message


class Where(Flag):
    """The kinds of place in which a request can be made."""

    PRIVATE = auto()
    GROUP = auto()
    COMMENTS = auto()
    """A thread in a group that may be a channel post's comments, which outsiders read and write."""
    CHANNEL = auto()
    """A channel, where only admins write, and every post reaches every subscriber."""
    EPHEMERAL = auto()
    """A message in a group that only the tapper sees."""

    @classmethod
    def of(cls, chat: Chat) -> "Where":
        """Return the kind of a chat. Only a message shows whether it stands in comments."""
        kinds: dict[str, Where] = {Chat.PRIVATE: cls.PRIVATE, Chat.CHANNEL: cls.CHANNEL}
        return kinds.get(chat.type, cls.GROUP)


def topic_of(message: Message) -> int | None:
    """Return a message's forum topic. Other replies have a thread id too, which takes no posts."""
    return message.message_thread_id if message.is_topic_message else None


def may_be_a_comment(message: Message) -> bool:
    """Return whether a message may be a comment on a channel's post, which outsiders can write."""
    if message.message_thread_id is None or message.is_topic_message:
        return False
    parent = message.reply_to_message
    if parent and parent.message_id == message.message_thread_id:
        return bool(parent.is_automatic_forward)
    return True
