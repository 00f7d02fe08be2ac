"""Asking Telegram what someone is in a group, and how large the group is.

A group's taps and commands wait behind each look-up, so none is given long.
"""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from enum import Enum, auto
from functools import partial
from typing import TypeVar

from telegram import Bot, ChatMember, ChatMemberAdministrator, ChatMemberRestricted
from telegram.error import TelegramError

from bot.clock import Clock, backoff
from bot.gateway.client import asked_wait, describe, is_transient

T = TypeVar("T")

# Together, these leave time to answer a tap within five seconds.
_MEMBER_SECONDS = 3.0
_ADMINS_SECONDS = 1.0
_RETRY_SECONDS = 2.5
_RETRY_PERIOD_SECONDS = 10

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


def may_post(member: ChatMember) -> bool:
    """Return whether this member of a channel has the right to post there."""
    return isinstance(member, ChatMemberAdministrator) and bool(member.can_post_messages)


class RetryBudget:
    """One short spell of retries for each group in a period, so that their waits never add up."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._began: dict[int, float] = {}

    def allows(self, chat_id: int, delay: float) -> bool:
        """Return whether a look-up that has failed may be tried again after this delay."""
        now = self._clock.monotonic()
        self._began = {
            chat: began
            for chat, began in self._began.items()
            if now - began < _RETRY_PERIOD_SECONDS
        }
        return now + delay <= self._began.setdefault(chat_id, now) + _RETRY_SECONDS


async def look_up_role(
    bot: Bot, chat_id: int, user_id: int, budget: RetryBudget | None = None
) -> Role:
    """Return someone's role in a group, or `UNKNOWN` if Telegram does not say in time."""
    if member := await _ask(partial(bot.get_chat_member, user_id=user_id), chat_id, budget):
        return Role.of(member)
    # Only an admin bot is sure of an answer about members, but any bot may list the admins.
    with suppress(TelegramError, TimeoutError):
        async with asyncio.timeout(_ADMINS_SECONDS):
            admins = await bot.get_chat_administrators(chat_id)
        if any(admin.user.id == user_id for admin in admins):
            return Role.ADMIN
    return Role.UNKNOWN


async def look_up_size(bot: Bot, chat_id: int) -> int | None:
    """Return how many members a group has, bots included, or None if Telegram does not say."""
    return await _ask(bot.get_chat_member_count, chat_id)


async def look_up_admins(bot: Bot, chat_id: int) -> list[int]:
    """Return the ids of a group's human admins, or none if Telegram does not say."""
    admins = await _ask(bot.get_chat_administrators, chat_id)
    return [admin.user.id for admin in admins or () if not admin.user.is_bot]


async def count_other_bots(bot: Bot, chat_id: int, seen: set[int]) -> int:
    """Count a group's other bots: its admins, and those of `seen` that are still there.

    Telegram lists no other bots, and does not always say when one is removed.
    """
    admins = await _ask(partial(bot.get_chat_administrators, return_bots=True), chat_id)
    bots = {admin.user.id for admin in admins or () if admin.user.is_bot} - {bot.id}
    look_ups = (look_up_role(bot, chat_id, other) for other in seen - bots - {bot.id})
    return len(bots) + sum(role is not Role.OUTSIDER for role in await asyncio.gather(*look_ups))


async def look_up_usernames(bot: Bot) -> frozenset[str]:
    """Return all of the bot's usernames in lower case, or none if Telegram does not say."""
    with suppress(TelegramError, TimeoutError):
        async with asyncio.timeout(_MEMBER_SECONDS):
            chat = await bot.do_api_request("getChat", {"chat_id": bot.id})
        return frozenset(name.lower() for name in chat.get("active_usernames", ()))
    return frozenset()


async def _ask(
    call: Callable[[int], Awaitable[T]], chat_id: int, budget: RetryBudget | None = None
) -> T | None:
    budget = budget or RetryBudget(Clock())
    with suppress(TimeoutError):
        async with asyncio.timeout(_MEMBER_SECONDS):
            for usual_delay in backoff():
                try:
                    return await call(chat_id)
                except TelegramError as error:
                    delay = asked_wait(error) or usual_delay
                    if not (is_transient(error) and budget.allows(chat_id, delay)):
                        log.info("Telegram did not tell of a group's members: %s", describe(error))
                        return None
                await asyncio.sleep(delay)
    log.info("Telegram did not tell of a group's members in time")
    return None
