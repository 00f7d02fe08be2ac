"""Asking Telegram what someone is in a group, and how large the group is."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from enum import Enum, auto
from functools import partial
from itertools import islice
from typing import TypeVar

from telegram import Bot, ChatMember, ChatMemberRestricted
from telegram.error import TelegramError

from bot.clock import backoff
from bot.gateway.client import asked_wait, describe, is_transient

T = TypeVar("T")

_ATTEMPTS = 4
_LONGEST_WAIT_SECONDS = 5

log = logging.getLogger(__name__)


class Role(Enum):
    ADMIN = auto()
    MEMBER = auto()
    OUTSIDER = auto()
    UNKNOWN = auto()

    @classmethod
    def of(cls, member: ChatMember) -> "Role":
        if member.status in (ChatMember.OWNER, ChatMember.ADMINISTRATOR):
            return cls.ADMIN
        if isinstance(member, ChatMemberRestricted):
            return cls.MEMBER if member.is_member else cls.OUTSIDER
        return cls.MEMBER if member.status == ChatMember.MEMBER else cls.OUTSIDER


async def look_up_role(bot: Bot, chat_id: int, user_id: int) -> Role:
    if member := await _ask(partial(bot.get_chat_member, chat_id, user_id)):
        return Role.of(member)
    # Only an admin bot is sure of an answer about members, but any bot may list the admins.
    with suppress(TelegramError):
        if any(admin.user.id == user_id for admin in await bot.get_chat_administrators(chat_id)):
            return Role.ADMIN
    return Role.UNKNOWN


async def look_up_size(bot: Bot, chat_id: int) -> int | None:
    """How many members a group has, bots included, or None if Telegram will not say."""
    return await _ask(partial(bot.get_chat_member_count, chat_id))


async def _ask(call: Callable[[], Awaitable[T]]) -> T | None:
    for delay in islice(backoff(), _ATTEMPTS):
        try:
            return await call()
        except TelegramError as error:
            if not is_transient(error):
                log.info("Telegram refused to tell of a group's members: %s", describe(error))
                break
            await asyncio.sleep(min(asked_wait(error), _LONGEST_WAIT_SECONDS) or delay)
    return None
