"""The running bot: its parts, wired together.

update -> inbox -> worker -> one transaction (state, outbox, done mark) -> sender
"""

import asyncio
import logging
from collections.abc import AsyncIterator, Coroutine
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from functools import partial
from typing import Any

from telegram import Bot
from telegram.error import TelegramError

from bot.clock import BotTime, Clock
from bot.dispatch.send_outcomes import delivery_event
from bot.dispatch.timers import Timers
from bot.dispatch.updates import Router
from bot.gateway.client import make_bot
from bot.gateway.connectivity import Contact
from bot.gateway.downloads import download
from bot.gateway.intake import Intake
from bot.gateway.network import Route
from bot.gateway.pacing import FloodPacer, Pacer
from bot.gateway.profile import register_profile
from bot.gateway.roles import (
    RetryBudget,
    count_other_bots,
    look_up_admins,
    look_up_role,
    look_up_size,
    look_up_usernames,
)
from bot.gateway.schedule import Schedule
from bot.gateway.sender import Sender
from bot.gateway.server import Webhook, serve
from bot.parsing.durations import DAY
from bot.results.chart_queue import Painter
from bot.runtime.file_reader import FileReader
from bot.runtime.subprocesses import read_apart
from bot.runtime.work import Context, Work
from bot.runtime.worker import Worker
from bot.settings import Settings, SettingsError
from storage.database import Database, open_for_bot, read_aside
from storage.inbox import RawUpdate
from storage.outbox import Outgoing

_STUCK_SECONDS = 60
# Two such waits fit well inside the five seconds that a service manager allows.
_GRACE_SECONDS = 1.5

log = logging.getLogger(__name__)


class App:
    def __init__(
        self, settings: Settings, database: Database, bot: Bot, time: BotTime, shown_offset: float
    ) -> None:
        self.database = database
        self.time = time
        self._bot = bot
        self._context = Context(
            paced=settings.pacing,
            groups=settings.groups,
            look_up_size=partial(look_up_size, bot),
            count_other_bots=partial(count_other_bots, bot),
            look_up_admins=partial(look_up_admins, bot),
            read_aside=partial(read_aside, settings.db),
            read_apart=partial(read_apart, settings.db),
            files=FileReader(partial(download, bot, Route(str(settings.api_url)))),
        )
        self._router = Router(bot, time.clock)
        self._contact = Contact(time)
        self._intake = Intake(database, self._contact, time.clock, self._handle)
        role_of = partial(look_up_role, bot, budget=RetryBudget(time.clock))
        self.worker = Worker(database, self._context, time, role_of)
        schedule = Schedule(FloodPacer() if settings.pacing else Pacer())
        self.sender = Sender(bot, schedule, time, self._report)
        retention = settings.retention_days * DAY
        self.timers = Timers(time, self._contact, self.worker.submit, shown_offset, retention)
        self._painter = Painter(settings.db, self.worker.submit)
        url = settings.webhook_url
        self.webhook = Webhook(bot, self._intake, self._contact, str(url)) if url else None
        self._log_holds_erased = False
        self.started = asyncio.Event()

    async def run(self) -> None:
        """Run until cancelled, and then let the sends under way finish and be recorded."""
        await self._contact.insist(self._bot.initialize)
        self._context.username = self._bot.username
        self._router.aliases = await look_up_usernames(self._bot)
        await self._claim_database()
        await self._take_up_unfinished_work()
        async with AsyncExitStack() as stack:
            working = await stack.enter_async_context(_task(self.worker.run(self._publish)))
            stack.push_async_callback(self._wind_down)
            timing = await stack.enter_async_context(_task(self.timers.run()))
            await stack.enter_async_context(_task(register_profile(self._bot)))
            painting = await stack.enter_async_context(_task(self._painter.run()))
            listening = await stack.enter_async_context(_task(self._listen()))
            log.info("Running as @%s", self._bot.username)
            self.started.set()
            await next(asyncio.as_completed([working, timing, painting, listening]))

    def problems(self) -> list[str]:
        """Return what is stuck, for the health check. A healthy bot has no problems."""
        now = self.time.clock.monotonic()
        seconds = {
            "receiving": now - self._contact.last,
            "handling": self.worker.seconds_stuck,
            "sending": now - (self.sender.failing_since or now),
        }
        stuck = [f"{part} is stuck" for part, waited in seconds.items() if waited > _STUCK_SECONDS]
        if not self.started.is_set():
            return ["Telegram has not answered yet"]
        return self._contact.problems() + stuck

    async def _claim_database(self) -> None:
        """Refuse another bot's database, none of whose members this bot could reach."""
        async with self.database.transaction() as store:
            is_ours = await store.timetable.claim_for(self._bot.id)
        if not is_ours:
            raise SettingsError(
                f"the database belongs to another bot than @{self._bot.username}; put back that "
                "bot's TRIADBOT_TOKEN or, to start afresh, set TRIADBOT_DB to a new file"
            )

    async def _listen(self) -> None:
        if self.webhook:
            await self.webhook.watch()
        else:
            await self._intake.poll(self._bot, self.worker.has_room)

    async def _take_up_unfinished_work(self) -> None:
        async with self.database.transaction() as store:
            unsent = await store.outbox.unsent()
            unhandled = await store.inbox.unhandled()
            uncharted = await store.elections.awaiting_charts()
        self.worker.number_messages_from(unsent[-1].id + 1 if unsent else 1)
        self.sender.update([], unsent)
        self.sender.pump()
        for update in unhandled:
            self._handle(update)
        for election in uncharted:
            self._painter.request(election.id)

    def _handle(self, update: RawUpdate) -> None:
        self.worker.submit(self._router.event_for(update))

    def _report(self, message: Outgoing, outcome: int | TelegramError) -> None:
        event = delivery_event(message, outcome)
        event.after = partial(self.sender.note_recorded, message)
        self.worker.submit(event)

    async def _publish(self, committed: list[Work]) -> None:
        for work in committed:
            for ack in work.acks:
                self.sender.acknowledge(ack)
            self.sender.update(work.withdrawn, work.messages)
            self.timers.expect(work.next_due)
            for election_id in work.charts:
                self._painter.request(election_id)
        self.sender.pump()
        if self._log_holds_erased or any(work.erased for work in committed):
            self._log_holds_erased = not await self.database.empty_log()

    async def _wind_down(self) -> None:
        await self.sender.stop(_GRACE_SECONDS)
        with suppress(TimeoutError):
            async with asyncio.timeout(_GRACE_SECONDS):
                await self.worker.drain()
        log.info("Stopped")


@asynccontextmanager
async def open_app(settings: Settings, clock: Clock) -> AsyncIterator[App]:
    if settings.token is None:
        raise SettingsError(
            "TRIADBOT_TOKEN is not set; get a token from @BotFather, or try `triadbot playground`"
        )
    async with AsyncExitStack() as stack:
        database = await stack.enter_async_context(open_for_bot(settings.db))
        async with database.transaction() as store:
            saved, saved_unix = await store.timetable.saved_time()
        bot = make_bot(settings.token.get_secret_value(), str(settings.api_url))
        stack.push_async_callback(bot.request.shutdown)
        app = App(settings, database, bot, BotTime(clock, saved), saved_unix - saved)
        if settings.port is not None:
            server = serve(settings.host, settings.port, app.problems, app.webhook)
            await stack.enter_async_context(server)
        yield app


@asynccontextmanager
async def _task(coroutine: Coroutine[Any, Any, None]) -> AsyncIterator[asyncio.Task[None]]:
    task = asyncio.create_task(coroutine)
    try:
        yield task
    finally:
        task.cancel()
        await asyncio.wait([task])
