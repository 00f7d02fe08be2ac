"""Sending what has been committed, and reporting what became of it."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Iterable
from dataclasses import replace
from math import inf
from typing import Any, NamedTuple, Self

from telegram import Bot
from telegram.error import TelegramError

from bot.clock import BotTime, Outage
from bot.gateway.calls import deliver
from bot.gateway.client import asked_wait, describe, is_transient
from bot.gateway.ephemeral import Ephemeral, EphemeralSender
from bot.gateway.failures import ATTEMPTS_THAT_SHOW_A_FAULT, Failures
from bot.gateway.schedule import Schedule
from storage.outbox import Outgoing

log = logging.getLogger(__name__)


class _AckFields(NamedTuple):
    query_id: str
    note: str | None = None
    url: str | None = None
    election_id: int | None = None
    alert: bool = False
    """The note stays until it is dismissed, instead of fading within seconds."""
    ephemeral: Ephemeral | None = None
    """Shown in place of opening `url`, which is the way out if it cannot be."""


class Ack(_AckFields):
    """The answer to a tap. It is worthless within seconds, so it is neither stored nor retried.

    It holds a note or a link, never both, since apps ignore a link that comes with a note. Given
    both, it keeps the link, and passes the note to the ephemeral message that may take its place.
    """

    __slots__ = ()

    def __new__(
        cls,
        query_id: str,
        note: str | None = None,
        url: str | None = None,
        election_id: int | None = None,
        alert: bool = False,
        ephemeral: Ephemeral | None = None,
    ) -> Self:
        if url and note:
            note, ephemeral = None, ephemeral and replace(ephemeral, note=note)
        return super().__new__(cls, query_id, note, url, election_id, alert, ephemeral)

    @classmethod
    def _make(cls, iterable: Iterable[Any]) -> Self:  # type: ignore[override]
        return cls(*iterable)  # `_replace` comes through here, and would bypass `__new__`.


Report = Callable[[Outgoing, int | TelegramError], None]
"""Takes a message, and the id that it was delivered as or the error that ended its attempts."""


class Sender:
    def __init__(self, bot: Bot, schedule: Schedule, time: BotTime, report: Report) -> None:
        self._bot = bot
        self._schedule = schedule
        self._time = time
        self._now = time.clock.monotonic
        self._report = report
        self._calls: set[asyncio.Task[None]] = set()
        self._alarm: asyncio.TimerHandle | None = None
        self._stopped = False
        self._failures = Failures(time)
        self._ephemerals = EphemeralSender(bot, time.clock)

    @property
    def failing_since(self) -> float | None:
        """Since when messages have been failing, with none getting through."""
        return self._failures.stuck_since

    @failing_since.setter
    def failing_since(self, moment: float | None) -> None:
        self._failures.stuck_since = moment

    @property
    def idle(self) -> bool:
        return not self._calls

    @property
    def next_moment(self) -> float:
        """When a message that is waiting may next be sent."""
        return self._schedule.next_moment()

    def update(self, withdrawn: Iterable[int], added: Iterable[Outgoing]) -> None:
        """Follow a committed change to the outbox. Call `pump` afterwards."""
        now = self._now()
        self._schedule.withdraw(withdrawn, now)
        for message in added:
            self._schedule.add(message, now)

    def note_recorded(self, message: Outgoing) -> None:
        """Free a message's slot, now that its outcome is committed. Call `pump` afterwards."""
        self._schedule.release(message)

    def acknowledge(self, ack: Ack) -> None:
        """Answer a tap at once, ahead of the outbox and outside its pacing."""
        self._start(self._acknowledge(ack))

    def pump(self) -> None:
        """Start every call that may start now, and come back when the next one may."""
        if self._alarm:
            self._alarm.cancel()
        if self._stopped:
            return
        while message := self._schedule.take(self._now()):
            self._start(self._send(message))
        self._review_outage()
        if (moment := self.next_moment) < inf:
            self._alarm = asyncio.get_running_loop().call_later(moment - self._now(), self.pump)

    async def stop(self, grace: float) -> None:
        """Let calls under way end, so that they are not sent again after a restart."""
        self._stopped = True
        self.pump()
        if self._calls:
            await asyncio.wait(self._calls, timeout=grace)
        for call in self._calls:
            call.cancel()

    def _start(self, call: Coroutine[None, None, None]) -> None:
        task = asyncio.create_task(call)
        self._calls.add(task)
        task.add_done_callback(self._calls.discard)

    async def _acknowledge(self, ack: Ack) -> None:
        if ack.ephemeral and await self._ephemerals.show(
            ack.ephemeral, ack.query_id, ack.election_id
        ):
            ack = ack._replace(url=None, note=ack.note or ack.ephemeral.note)
        try:
            await self._bot.answer_callback_query(
                ack.query_id, ack.note, ack.alert or None, ack.url
            )
        except TelegramError as error:
            what = "a link to the private chat" if ack.url else "the answer to a tap"
            log.warning("Telegram did not take %s: %s", _in(ack.election_id, what), describe(error))

    async def _send(self, message: Outgoing) -> None:
        started = self._time.now()
        try:
            self._note_answer(message, await deliver(self._bot, message))
        except TelegramError as error:
            if is_transient(error):
                self._note_failure(message, error, started)
            else:
                log.info("Telegram refused %s: %s", _label(message), describe(error))
                self._note_answer(message, error)
        except Exception:
            log.exception("Could not send %s", _label(message))
            self._finish(message, TelegramError("it could not be sent"))
        self.pump()

    def _note_answer(self, message: Outgoing, outcome: int | TelegramError) -> None:
        if Outage.SENDING in self._time.outages and not message.is_chore:
            log.info("Sending works again")
        self._failures.note_answer(message)
        self._finish(message, outcome)

    def _note_failure(self, message: Outgoing, error: TelegramError, started: float) -> None:
        now, wait, what, cause = self._now(), asked_wait(error), _label(message), describe(error)
        failing = self._failures.note_failure(message, started, flooded=wait > 0)
        outage = self._failures.is_outage
        if wait:
            log.warning("Telegram asked one chat to wait for %g s, at %s", wait, what)
        elif failing.attempts == ATTEMPTS_THAT_SHOW_A_FAULT and not outage:
            log.warning("Cannot send %s (%s); retrying", what, cause)
        if outage and Outage.SENDING not in self._time.outages:
            log.warning("Cannot send (%s); deadlines are paused", cause)
            self._time.pause(Outage.SENDING)

        if not outage and failing.is_hopeless:
            log.warning("Gave up on %s: %s", what, cause)
            self._finish(message, error, rest=wait)
        elif not (outage or wait) and (seconds := failing.seconds_aside):
            self._schedule.set_aside(message, now, seconds)
        else:
            self._schedule.retry(message, now, wait)

    def _finish(self, message: Outgoing, outcome: int | TelegramError, rest: float = 0) -> None:
        self._schedule.finish(message, self._now(), rest)
        self._report(message, outcome)

    def _review_outage(self) -> None:
        self._failures.keep_only(self._schedule.is_unsent)
        if not self._failures.is_outage:
            self._time.resume(Outage.SENDING)


def _label(message: Outgoing) -> str:
    return _in(message.election_id, f"a message ({message.purpose})")


def _in(election_id: int | None, what: str) -> str:
    return what if election_id is None else f"{what} in election {election_id}"
