"""Ephemeral messages: shown in a group to one member, in answer to their tap.

A server before Bot API 10.2 ignores the parameters that make a message ephemeral, and so would post
one that names a `chat_id` to everyone. A send therefore names only the tap, which such a server
refuses. None is stored, paced or retried, since a tap can be answered for only 15 seconds.
"""

import asyncio
import logging
from dataclasses import dataclass
from typing import NamedTuple

from telegram import Bot
from telegram.error import BadRequest, TelegramError, TimedOut

from bot.clock import Clock
from bot.gateway.calls import Request, done_already_if, markup_parameters, text_parameters
from bot.gateway.client import asked_wait, describe
from storage.outbox import Button

LONGEST_TEXT = 1_024
"""Edits to a longer text are reported to fail."""

# Of a tap's 15 seconds, the rest is kept for answering it with a link.
_USABLE_SECONDS = 10
_CALL_SECONDS = 4
_PAUSE_SECONDS = 600

log = logging.getLogger(__name__)


class EphemeralId(NamedTuple):
    """What names an ephemeral message in an edit, in the Bot API's words."""

    chat_id: int
    receiver_user_id: int
    ephemeral_message_id: int


@dataclass(frozen=True, slots=True)
class Ephemeral:
    """A new ephemeral message, or an edit of one. A new one has no chat that it could name."""

    text: str
    buttons: list[list[Button]]
    tapped_unix: float
    edits: EphemeralId | None = None
    note: str | None = None
    """The note for the tap once this is shown, when the link is no longer needed."""

    def call(self, query_id: str) -> tuple[str, Request]:
        """Return the Bot API method and parameters that send or edit this ephemeral message."""
        content = text_parameters(self.text) | markup_parameters(self.buttons)
        if self.edits:
            return "editEphemeralMessageText", content | self.edits._asdict()
        to_tapper = {"ephemeral_message_parameters": {"callback_query_id": query_id}}
        return "sendMessage", content | to_tapper


class EphemeralSender:
    """Tries each ephemeral message once. After a failure, its election tries none for a while."""

    def __init__(self, bot: Bot, clock: Clock) -> None:
        self._bot = bot
        self._clock = clock
        self._paused_until: dict[int | None, float] = {}

    async def show(self, message: Ephemeral, query_id: str, election_id: int | None) -> bool:
        """Make the call, unless it is too late or paused, and return whether Telegram took it."""
        now = self._clock.monotonic()
        self._paused_until = {key: end for key, end in self._paused_until.items() if end > now}
        seconds_left = message.tapped_unix + _USABLE_SECONDS - self._clock.unix()
        if seconds_left <= 0 or election_id in self._paused_until:
            return False
        try:
            async with asyncio.timeout(min(seconds_left, _CALL_SECONDS)):
                with done_already_if("message is not modified"):
                    await self._bot.do_api_request(*message.call(query_id))
        except TimeoutError:
            if seconds_left >= _CALL_SECONDS:
                self._pause(election_id, TimedOut())
            else:
                _log_one_failure(election_id, TimedOut())
        except TelegramError as error:
            if _concerns_one_tap(message, error):
                _log_one_failure(election_id, error)
            else:
                self._pause(election_id, error)
        else:
            return True
        return False

    def _pause(self, election_id: int | None, error: TelegramError) -> None:
        seconds = asked_wait(error) or _PAUSE_SECONDS
        self._paused_until[election_id] = self._clock.monotonic() + seconds
        log.info("Election %s asks in private for %g s: %s", election_id, seconds, describe(error))


def _log_one_failure(election_id: int | None, error: TelegramError) -> None:
    log.info("Election %s asks one voter in private: %s", election_id, describe(error))


def _concerns_one_tap(message: Ephemeral, error: TelegramError) -> bool:
    """Return whether a refusal only means that this tap, or the message under it, has expired."""
    has_expired = message.edits is not None or "query is too old" in error.message.lower()
    return isinstance(error, BadRequest) and has_expired
