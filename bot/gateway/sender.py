"""Sending what has been committed, and reporting what became of it."""

import asyncio
import logging
from collections.abc import Callable, Coroutine, Iterable
from contextlib import suppress
from math import inf
from typing import NamedTuple

from telegram import Bot
from telegram.error import TelegramError

from bot.clock import BotTime, Outage
from bot.gateway.calls import deliver
from bot.gateway.client import asked_wait, describe, is_transient
from bot.gateway.schedule import Schedule
from storage.outbox import Outgoing

_FAILURES_THAT_MAKE_AN_OUTAGE = 3
# Past this, the fault may lie with one message, which must not stop every election's clock.
_LONGEST_OUTAGE_SECONDS = 3_600

log = logging.getLogger(__name__)


class Ack(NamedTuple):
    """The answer to a tap. It is worthless within seconds, so it is neither stored nor retried."""

    query_id: str
    note: str | None = None
    url: str | None = None
    election_id: int | None = None


Report = Callable[[Outgoing, int | TelegramError], None]
"""Takes a message, and the id that it was delivered as or the error that refused it for good."""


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
        self._failures = 0
        self.failing_since: float | None = None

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
        """What was reported of this message is committed. Call `pump` afterwards."""
        self._schedule.release(message)

    def acknowledge(self, ack: Ack) -> None:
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
        with suppress(TelegramError):
            await self._bot.answer_callback_query(ack.query_id, ack.note, url=ack.url)

    async def _send(self, message: Outgoing) -> None:
        try:
            self._finish(message, await deliver(self._bot, message))
        except TelegramError as error:
            if is_transient(error):
                self._retry(message, error)
            else:
                log.info("Telegram refused a %s: %s", message.purpose, describe(error))
                self._finish(message, error)
        except Exception:
            log.exception("Could not send a %s", message.purpose)
            self._finish(message, TelegramError("it could not be sent"))
        self.pump()

    def _finish(self, message: Outgoing, outcome: int | TelegramError) -> None:
        self._schedule.finish(message, self._now())
        self._recover()
        self._report(message, outcome)

    def _retry(self, message: Outgoing, error: TelegramError) -> None:
        self._schedule.retry(message, self._now(), asked_wait(error))
        if asked_wait(error):
            log.warning("Telegram asked one chat to wait for %g s", asked_wait(error))
        self._failures += 1
        if self._failures == _FAILURES_THAT_MAKE_AN_OUTAGE:
            log.warning("Cannot send (%s); deadlines are paused", describe(error))
            self.failing_since = self._now()
            self._time.pause(Outage.SENDING)

    def _review_outage(self) -> None:
        if self._schedule.empty:
            self._recover()
        elif self.failing_since and self._now() - self.failing_since > _LONGEST_OUTAGE_SECONDS:
            self._time.resume(Outage.SENDING)

    def _recover(self) -> None:
        if self.failing_since is not None:
            log.info("Sending works again")
        self._failures, self.failing_since = 0, None
        self._time.resume(Outage.SENDING)
