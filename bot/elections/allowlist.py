"""Which groups the operator lets the bot serve."""

import logging

from bot.chat import texts
from bot.chat.language import language
from bot.chat.markup import code
from bot.runtime.work import Work
from storage.outbox import Outgoing, Purpose

UPGRADE_SECONDS = 1.5
"""How long a greeting waits, in case the new chat turns out to be an old one."""

log = logging.getLogger(__name__)


def greeting_key(chat_id: int) -> str:
    """Return the outbox key that a group's greeting and its refusal share."""
    return f"greeting:{chat_id}"


async def is_allowed(work: Work, chat_id: int) -> bool:
    """Return whether the operator allows this group, under its present id or its former one."""
    groups = work.context.groups
    return (
        groups is None or chat_id in groups or await work.store.chats.former_id(chat_id) in groups
    )


async def is_served(work: Work, chat_id: int) -> bool:
    """Return whether a group is allowed, or still has an election to be seen to its end."""
    return await is_allowed(work, chat_id) or bool(
        await work.store.elections.running_in_chat(chat_id)
    )


async def refuse_group(work: Work, chat_id: int, language_code: str | None) -> None:
    """Tell a group, once, that the bot does not serve it."""
    if await work.store.chats.note_refusal(chat_id):
        log.info("Refused group %d, which is not in TRIADBOT_GROUPS", chat_id)
        text = language(language_code)(texts.GROUP_NOT_SERVED, chat_id=code(str(chat_id)))
        held = {"key": greeting_key(chat_id), "hold": UPGRADE_SECONDS}
        work.send(Outgoing(chat_id=chat_id, purpose=Purpose.REPLY, text=text, quiet=True, **held))
